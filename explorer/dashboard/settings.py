"""The options of the page as Param parameters, and their values as text in a link."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import param

from explorer.model import (
    LAWS,
    PARAMETERS,
    STORED,
    Model,
    check_model,
    later_changes,
    parse_parameter,
)
from explorer.model.typed import check_law, model_from
from explorer.sim.maps.drawn import kinds_in
from explorer.support.formatting import exact
from explorer.support.inputs import InputError, check_choice, parse_number, quote
from explorer.support.options import Choice, Number, Option, Seed, Whole

LONGEST_TEXT = 200
REFUSALS = {  # The handout uses them too.
    "text": f"{{name}} = {{text}} is not text of up to {LONGEST_TEXT} characters.",
    "pictures": "{name} = {text} has pictures of the views {views}: choose those of one.",
    "pin": f"{{name}} = {{text}} must be {', '.join(STORED)} joined by underscores.",
    "within": "In {name}, {cause}",
    "models": "{name} has {count} models, and the limit is {most}.",
}
Settings = Mapping[str, Option]
_KEYS = {"stage": "show"}  # An Explorer's own ``show`` is Panel's method.


def key_of(name: str) -> str:
    """What a link and the browser call a setting."""
    return _KEYS.get(name, name)


def name_of(key: str) -> str:
    return next((name for name, known in _KEYS.items() if known == key), key)


@dataclass(frozen=True, eq=False)
class Text(Option):
    """Kept as typed, so that a half-finished entry survives a reload."""

    default: Any = field(default="", kw_only=True)

    def check(self, name: str, value: Any) -> str:
        if not isinstance(value, str) or len(value) > LONGEST_TEXT:
            raise InputError(REFUSALS["text"].format(name=name, text=quote(value)))
        return value


class Law(Text):
    def check(self, name: str, value: Any) -> str:
        return str(check_law(name, value))


@dataclass(frozen=True, eq=False)
class Names(Text):
    """Some of the ``known`` names, with commas between them."""

    known: Collection[str]

    def check(self, name: str, value: Any) -> str:
        given = dict.fromkeys(super().check(name, value).replace(",", " ").split())
        return ",".join(check_choice(name, each, list(self.known)) for each in given)


@dataclass(frozen=True, eq=False)
class Pictures(Names):
    """Charts of one view. Each is ``known`` with that view's key."""

    known: Mapping[str, str]

    def views_of(self, text: str) -> set[str]:
        return set(filter(None, map(self.known.get, text.split(","))))

    def check(self, name: str, value: Any) -> str:
        text = super().check(name, value)
        if len(views := self.views_of(text)) > 1:
            both = " and ".join(sorted(views))
            raise InputError(REFUSALS["pictures"].format(name=name, text=quote(text), views=both))
        return text


@dataclass(frozen=True, eq=False)
class Tuples(Text):
    """Each has two or more ``parts``, joined by colons. The second may be the ``word`` instead.

    A subclass checks them. These fields tell the handout how to.
    """

    parts: Mapping[str, Whole]  # By what a refusal calls them.
    word: str


class Drawn(Text):
    """A map, as in ``sim/maps/drawn.py``."""

    def check(self, name: str, value: Any) -> str:
        kinds_in(str(value), name)
        return str(value).removesuffix(":")


class Pace(Choice):
    def parse(self, name: str, text: str) -> str:
        pace = exact(parse_number(name, text))
        return pace if pace in self.values else text


class Pin(Option):
    """A model, whose text is as in ``spelled``."""

    def parse(self, name: str, text: str) -> Model:
        parts = text.split("_")
        texts = dict(zip(STORED, parts, strict=False))
        texts |= dict(part.partition(":")[::2] for part in parts[len(STORED) :])
        if len(parts) < len(STORED) or not texts.keys() <= {*PARAMETERS, *LAWS}:
            raise InputError(REFUSALS["pin"].format(name=name, text=quote(text)))
        try:
            numbers = {x: parse_parameter(x, texts[x]) for x in texts if x not in LAWS}
            return model_from(texts | numbers)
        except InputError as error:
            raise InputError(REFUSALS["within"].format(name=name, cause=error)) from None

    def check(self, name: str, value: Any) -> Model:
        if not isinstance(value, Model):
            raise InputError(f"{name} = {quote(value)} is not a Model or None.")
        return value


@dataclass(frozen=True, eq=False)
class Models(Option):
    """Up to ``most`` models, each written as a ``Pin`` is, with semicolons between them."""

    most: int
    default: Any = field(default="", kw_only=True)

    def models_in(self, name: str, text: str) -> tuple[Model, ...]:
        texts = [each.strip() for each in text.split(";") if each.strip()]
        if len(texts) > self.most:
            raise InputError(REFUSALS["models"].format(name=name, count=len(texts), most=self.most))
        return tuple(dict.fromkeys(Pin("").parse(name, each) for each in texts))

    def check(self, name: str, value: Any) -> str:
        """A script may give a list of models."""
        if isinstance(value, list | tuple):
            value = ";".join(spelled(check_model(each, f"Each of {name}")) for each in value)
        if not isinstance(value, str):
            raise InputError(f"{name} = {quote(value)} is neither text nor a list of models.")
        return ";".join(map(spelled, self.models_in(name, value)))


def spelled(value: object) -> str:
    if isinstance(value, Model):
        later = (f"{name}:{spelled(each)}" for name, each in later_changes(value).items())
        return "_".join([*(exact(getattr(value, name)) for name in STORED), *later])
    return exact(value) if isinstance(value, float) else "" if value is None else str(value)


def parameter_for(name: str, option: Option) -> param.Parameter:
    """The option as a Param parameter. ``option_of`` gives the option back."""
    default = None if option.default is None else option.check(name, option.default)
    label = option.label or name.replace("_", " ").capitalize()
    how: Any = {"doc": option.help, "label": label, "metadata": {"option": option}}
    how["default"] = default
    if isinstance(option, Choice):
        words = option.values if isinstance(option.values, Mapping) else {}
        return param.Selector(objects={words.get(x, x): x for x in option.values}, **how)
    if isinstance(option, Whole):
        return param.Integer(bounds=(int(option.low), int(option.high)), **how)
    if isinstance(option, Number):
        return param.Number(bounds=(option.low, option.high), **how)
    if isinstance(option, Seed):
        return param.Integer(bounds=(0, None), **how)
    if isinstance(option, Pin):
        return param.ClassSelector(class_=Model, **how)
    return param.String(**how)


def parameters_for(settings: Settings) -> dict[str, param.Parameter]:
    return {name: parameter_for(name, option) for name, option in settings.items()}


def option_of(declared: param.Parameter) -> Option:
    return declared.metadata["option"]  # type: ignore[index, no-any-return]
