"""Results in words and numbers: for JSON, a terminal and a notebook."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from html import escape
from typing import Any, ClassVar

from explorer.support.formatting import supported
from explorer.support.migrations import current_fields

GENERATIONS, SPEED, DIFFUSION = "generations", "demes per generation", "demes^2 per generation"
INTERRUPTED = "This result is partial: it was interrupted, and holds only the work done by then."


Row = tuple[str, str, str]  # A quantity's name, its value with its unit, and its interval.


class Drawing:
    """One of a result's charts: a function in ``explorer/charts``, and what it takes besides the
    result. ``film`` gives the frames of a GIF from the same arguments.

    They are named, as "trees.spectrum", so that a result imports no chart.
    """

    def __init__(self, function: str, *arguments: str, film: str = "") -> None:
        self.function, self.arguments, self.film = function, arguments, film


class Joint(Drawing):
    """A chart that a list of results make together. A plain ``Drawing`` is overlaid for a list.

    ``options`` are those of the keywords "x" and "labels" that its function takes.
    """

    def __init__(self, function: str, *arguments: str, options: Sequence[str] = ()) -> None:
        super().__init__(function, *arguments)
        self.options = options


def against(quantity: str) -> Joint:
    """The chart of one field of each result, against a parameter or nu."""
    return Joint("sweeps.against", quantity, options=("x", "labels"))


Charts = dict[str, Drawing]  # By their kinds. The first is the default.


def only(charts: Charts, *kinds: str) -> Charts:
    return {kind: charts[kind] for kind in kinds}


def was_interrupted(result: object) -> bool:
    return INTERRUPTED in getattr(result, "warnings", ())


def interruption(result: object) -> dict[str, bool]:
    """The entry that marks a partial result in a report, a table or a caption."""
    return {"interrupted": True} if was_interrupted(result) else {}


def as_interrupted(result: Any) -> Any:
    """The same result, or list of results, with a warning that says so."""
    if isinstance(result, list):
        return type(result)(map(as_interrupted, result))
    if not hasattr(result, "warnings"):
        return result
    return replace(result, warnings=(*result.warnings, INTERRUPTED))


def record(result: Any) -> dict[str, Any]:
    """A dataclass's numbers and words, without its arrays and functions."""
    found = {}
    for field in fields(result):
        value = getattr(result, field.name)
        is_array = bool(getattr(value, "shape", ()))
        if not field.repr or is_array or (callable(value) and not isinstance(value, str)):
            continue
        if isinstance(value, Result):
            value = value._record()
        elif is_dataclass(value):
            value = record(value)
        found[field.name] = value
    return found | interruption(result)


def for_json(value: Any) -> Any:
    """Python's own lists, numbers and text. JSON has no infinity, so that becomes None."""
    if isinstance(value, dict):
        return {name: for_json(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [for_json(each) for each in value]
    if hasattr(value, "tolist"):  # One of NumPy's.
        return for_json(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_plain(x)}" for key, x in value.items() if x is not None)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " ".join(value)
    if isinstance(value, float):
        return "infinite" if value == math.inf else f"{value:.7g}"
    return "-" if value is None else str(value)


def as_columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_html(title: str, rows: Iterable[Sequence[str]], notes: Iterable[str] = ()) -> str:
    cell = '<td style="text-align: left">{}</td>'.format
    body = "".join(f"<tr>{''.join(cell(escape(text)) for text in row)}</tr>" for row in rows)
    below = "".join(f"<p>⚠ {escape(note)}</p>" for note in notes)
    return f"<b>{escape(title)}</b><table>{body}</table>{below}"


def field_with_interval(result: object, name: str, unknown: str) -> tuple[str, str]:
    """A field's value and its interval as text. ``unknown`` stands for a value that is None."""
    value, low, high = (getattr(result, name + end) for end in ("", "_low", "_high"))
    return (unknown, "") if value is None else supported(value, low, high)


class Result:
    """It prints itself, shows itself in a notebook and names its charts.

    The names in its report are those of its fields. One with ``_low`` and ``_high`` beside it is
    shown with that interval.
    """

    _units: ClassVar[Mapping[str, str]] = {}  # By field.
    _charts: ClassVar[Charts] = {}
    _charts_of_several: ClassVar[Charts] = {}  # Of a list of such results.
    _conditions: ClassVar[tuple[str, ...]] = ()  # Fields beside the model that set results apart.

    def __setstate__(self, pickled: Mapping[str, Any]) -> None:
        vars(self).update(current_fields(type(self).__name__, pickled))

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with ``--json``: plain numbers, text, lists and dictionaries.

        An infinite value becomes None. Arrays are left out, except those of a ``Profile``.
        """
        return dict(for_json(self._record()))

    def _subject(self) -> "Result":
        """The result whose charts stand for it."""
        return self

    def _record(self) -> dict[str, Any]:
        """What a command reports of it."""
        return record(self)

    def _table_rows(self) -> list[dict[str, Any]]:
        """Its rows in ``to_frame``."""
        return [self._record()]

    def _summary(self) -> dict[str, Any]:
        """What a notebook shows of it."""
        return self._record()

    @classmethod
    def _rows_of(cls, name: str, report: Mapping[str, Any]) -> list[Row]:
        """How one entry of its report is shown."""
        value, low, high = (report.get(name + end) for end in ("", "_low", "_high"))
        if value is None:
            return [] if name == "libraries" else [(name, "-", "")]
        text, span = (_plain(value), "") if low == high else supported(value, low, high)
        return [(name, f"{text} {cls._units.get(name, '')}".rstrip(), span and f"(95%: {span})")]

    @classmethod
    def _rows(cls, report: Mapping[str, Any]) -> list[Row]:
        names = (x for x in report if x != "warnings" and not x.endswith(("_low", "_high")))
        return [row for name in names for row in cls._rows_of(name, report)]

    @classmethod
    def _lines(cls, report: Mapping[str, Any]) -> str:
        lines = [f"{name:<16} {text}  {span}".rstrip() for name, text, span in cls._rows(report)]
        return "\n".join(lines + [f"Warning: {each}" for each in report.get("warnings", ())])

    def _text(self) -> str:
        """What a command prints of it."""
        return self._lines(self._record())

    def _repr_html_(self) -> str:
        known = {name: value for name, value in self._summary().items() if value is not None}
        return as_html(type(self).__name__, self._rows(known), getattr(self, "warnings", ()))
