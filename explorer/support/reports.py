"""Results in words and numbers: for JSON, a terminal and a notebook."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from html import escape
from typing import Any, ClassVar

from explorer.support.formatting import digits, supported

_UNITS = {
    "ne": "generations",
    "ne_flux": "generations",
    "pair_time": "generations",
    "root_age": "generations",
    "time": "generations",
    "position": "demes",
    "speed": "demes per generation",
    "fisher_speed": "demes per generation",
    "lattice_speed": "demes per generation",
    "finite_speed": "demes per generation",
    "tip_decay": "per deme",
    "bulk_decay": "per deme",
    "front_diffusion": "demes^2 per generation",
}
_DIGITS = {"kimura": 2, "s_effective": 3}  # Of predictions, which have no interval.
_MOST_GROUPS = 30  # A notebook shows this many, which is about a screenful.
INTERRUPTED = "This result is partial: it was interrupted, and holds only the work done by then."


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


def _rows(report: Mapping[str, Any], units: bool = True) -> Iterable[tuple[str, str, str]]:
    """Each quantity's name, its value with its unit, and its interval."""
    for name, value in report.items():
        if name == "spectrum" and value:
            ends = (report[name + end] or [None] * 3 for end in ("_low", "_high"))
            for k, share in enumerate(zip(value[:3], *ends, strict=False), 1):
                text, span = supported(*share)
                text = f"{text} of the branch length leads to {k} of the sampled"
                yield name if k == 1 else "", text, span and f"(95%: {span})"
        elif name == "libraries" and value is None:
            continue
        elif name != "warnings" and not name.endswith(("_low", "_high")):
            text, span = _plain(value), ""
            if value and name in _DIGITS:
                text = digits(value, _DIGITS[name])
            if value is not None and report.get(f"{name}_low") != report.get(f"{name}_high"):
                text, span = supported(value, report[f"{name}_low"], report[f"{name}_high"])
            unit = _UNITS.get(name, "") if units and value is not None else ""
            yield name, f"{text} {unit}".rstrip(), span and f"(95%: {span})"


def as_lines(report: Mapping[str, Any], units: bool = True) -> str:
    lines = [f"{name:<16} {text}  {span}".rstrip() for name, text, span in _rows(report, units)]
    return "\n".join(lines + [f"Warning: {warning}" for warning in report.get("warnings", ())])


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
    """A result that a notebook shows as a short table, whose names are those of its fields."""

    _units = True

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with ``--json``: plain numbers, text, lists and dictionaries.

        An infinite value becomes None. Arrays are left out, except those of a ``Profile``.
        """
        return dict(for_json(self._record()))

    def _record(self) -> dict[str, Any]:
        """What a command reports of it."""
        return record(self)

    def _table_rows(self) -> list[dict[str, Any]]:
        """Its rows in ``to_frame``."""
        return [self._record()]

    def _summary(self) -> dict[str, Any]:
        """What a notebook shows of it."""
        return self._record()

    def _repr_html_(self) -> str:
        known = {name: value for name, value in self._summary().items() if value is not None}
        return as_html(
            type(self).__name__, _rows(known, self._units), getattr(self, "warnings", ())
        )


class Treatment(Result):
    """A result for the populations of one treatment in a table."""

    labels: dict[str, str]
    _units = False  # They are the table's own.

    @property
    def name(self) -> str:
        return ", ".join(text or "(blank)" for text in self.labels.values()) or "All"

    def shown(self, name: str) -> str:
        """A field and its interval as text, with the digits that the data support.

        Parameters
        ----------
        name
            The field's, such as "ne".
        """
        text, span = field_with_interval(self, name, "–")
        return f"{text} ({span})" if span else text


class Treatments(Result):
    """A result for a table, which has a ``Treatment`` for each of its groups."""

    groups: Sequence[Any]
    read_as: str
    warnings: tuple[str, ...]
    _headings: ClassVar[tuple[str, ...]]  # A plain field of the groups, then those with intervals.

    def _record(self) -> dict[str, Any]:
        return super()._record() | {"groups": [group._record() for group in self.groups]}

    def _table_rows(self) -> list[dict[str, Any]]:
        return [row for group in self.groups for row in group._table_rows()]

    def _repr_html_(self) -> str:
        shown, (plain, *measured) = self.groups[:_MOST_GROUPS], self._headings
        rows = [[x.name, str(getattr(x, plain)), *map(x.shown, measured)] for x in shown]
        notes = [f"{x.name}: {text}" for x in shown for text in x.warnings]
        return as_html(self.read_as, [["group", *self._headings], *rows], [*self.warnings, *notes])
