"""Options, each declared once, and the requests that hold them.

A command's flags, the checks, the page's controls and link keys, and the tables of the reference
all follow from these. Neither this module nor any request imports NumPy, so that ``--help`` and a
refusal come at once.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields, replace
from functools import cache
from typing import Any, ClassVar, Self, dataclass_transform, get_args

from explorer.support.files import check_path
from explorer.support.formatting import limit
from explorer.support.inputs import (
    check_choice,
    check_number,
    check_seed,
    check_whole,
    parse_number,
    parse_share,
)
from explorer.support.reports import Charts

SWITCH = {"action": "store_const", "const": True}  # The ``flag`` of an option that takes no value.


@dataclass(frozen=True, eq=False)
class Option:
    """One that takes its value as it is. The subclasses read and check it."""

    help: str
    _: KW_ONLY
    default: Any = None  # A request takes it from the field. MISSING makes the option required.
    otherwise: str = ""  # What it means to leave it out, if the default does not say.
    label: str = ""  # Of its control in the page.
    placeholder: str = ""  # In that control, while it is empty.
    flag: Mapping[str, Any] = field(default_factory=dict)  # More for argparse, such as ``nargs``.

    def parse(self, name: str, text: Any) -> Any:
        """The value that a user has typed, not yet checked."""
        return text

    def check(self, name: str, value: Any) -> Any:
        """The value as it is kept. A bad one raises ``InputError``."""
        return value

    def read(self, name: str, text: Any) -> Any:
        return self.check(name, self.parse(name, text))

    @property
    def limits(self) -> str:
        """What it may be, in a few words."""
        return ""

    @property
    def usual(self) -> str:
        """Its default, in a few words."""
        if self.default in (None, "", MISSING):
            return self.otherwise
        return self.default if isinstance(self.default, str) else limit(self.default)

    @property
    def summary(self) -> str:
        text = f"{self.help.removesuffix('.')}: {self.limits}" if self.limits else self.help
        return f"{text} ({self.usual})" if self.usual else text


@dataclass(frozen=True, eq=False)
class Number(Option):
    low: float
    high: float
    logarithmic: bool = False  # Whether a slider or a range is spaced by factors.

    def parse(self, name: str, text: str, decimal: str = "") -> float:
        return parse_number(name, text, whole=isinstance(self, Whole), decimal=decimal)

    def check(self, name: str, value: Any) -> Any:
        return check_number(name, value, self.low, self.high)

    @property
    def limits(self) -> str:
        return f"{limit(self.low)} to {limit(self.high)}"


class Whole(Number):
    def check(self, name: str, value: Any) -> int:
        return check_whole(name, value, int(self.low), int(self.high))


class Share(Number):
    """A number that may be typed as a percentage."""

    def parse(self, name: str, text: str, decimal: str = "") -> float:
        return parse_share(name, text)


@dataclass(frozen=True, eq=False)
class Checked(Option):
    """One with a check of its own, which takes its name and its value or text."""

    function: Callable[[str, Any], Any]

    def check(self, name: str, value: Any) -> Any:
        return self.function(name, value)


class Seed(Option):
    def check(self, name: str, value: Any) -> int:
        return check_seed(value)


class FileName(Option):
    def check(self, name: str, value: Any) -> Any:
        return check_path(name, value)


@dataclass(frozen=True, eq=False)
class Choice(Option):
    values: Collection[str]  # A dictionary gives the words for each in the page.

    def check(self, name: str, value: Any) -> str:
        return check_choice(name, value, list(self.values))

    @property
    def limits(self) -> str:
        return ", ".join(filter(None, self.values))


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Request:
    """What may be asked of a verb. A subclass is a frozen dataclass, which checks its fields.

    Each field carries its option, as in ``samples: Annotated[int, Whole("...", 2, 500)] = 20``. A
    check that takes several fields goes in ``__post_init__``, after that of this class.
    """

    charts: ClassVar[Charts] = {}  # Those of the verb's result, for --kind.

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    def __post_init__(self) -> None:
        for name, option in self.options().items():
            value = getattr(self, name)
            if value is not None or option.default is not None:
                object.__setattr__(self, name, option.check(name, value))

    @classmethod
    @cache
    def options(cls) -> dict[str, Option]:
        declared = () if cls is Request else fields(cls)  # type: ignore[arg-type]
        return {x.name: replace(get_args(x.type)[1], default=x.default) for x in declared}

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """From those of the values that are its own. A verb passes its ``locals()``."""
        return cls(**{name: values[name] for name in cls.options() if name in values})
