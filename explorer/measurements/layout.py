"""How a table is to be read, as a value."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any, NoReturn

from explorer.measurements.names import MISSING
from explorer.measurements.times import rough_number
from explorer.support.files import check_path, read_bytes, write_whole
from explorer.support.inputs import (
    InputError,
    check_choice,
    check_number,
    check_whole,
    parse_number,
    parse_share,
    quote,
)
from explorer.support.reports import Result
from explorer.tables.request import TITLE_LINES

FORMAT = 1
MOST_LINES = 5  # Of headings: four levels, and a line for the names of the index.
QUANTITIES = "position", "heterozygosity"
NUMBERS = *QUANTITIES, "count"
VALUES = *NUMBERS, "locus"
LEFT_OUT, AGO = "left out", "before present"
ROLES = "population", "treatment", "time", AGO, "patch", "distance", *VALUES, "pooled", LEFT_OUT
ALLELES = "plain", "3-digits", "2-digits", "two-columns", "dosages"
PLOIDIES = "diploid", "haploid", "haplodiploid"
FRONTS = {"forwards": (1,), "backwards": (-1,), "outwards": (1, -1), "inwards": (1, -1)}
DECIMALS = ".", ","
_MOST_BYTES = 2_000_000
_MOST_BYTES_OF_A_RESULT = 50_000_000  # A whole one may be given, with all its populations.
_IN_A_RESULT = re.compile(rb'"layout":\s*(?=\{)')
_GUESSED = "columns", "header_row", "units_row", "missing", "edge", "fronts", "alleles", "ploidy"

Window = tuple[float | None, float | None]


class _Fixed(dict[str, Any]):
    """A dictionary that cannot be changed."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("A Layout cannot be changed: make another with dataclasses.replace.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Fixed, (dict(self),)


def check_texts(name: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} = {quote(value)} is not a list of texts.")
    return tuple(map(str, value))


def _by_column(name: str, value: object) -> list[tuple[str, Any]]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} = {quote(value)} is not a dictionary, with headings as its keys.")
    return [(str(column), each) for column, each in value.items()]


def check_switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} = {quote(value)} is neither true nor false.")
    return value


def check_edge(name: str, value: object) -> float | str:
    """A count, or a share as a percentage."""
    if isinstance(value, str) and "%" in value:
        return f"{check_number(f'{name} in %', 100 * parse_share(name, value), 1, 99):g}%"
    return check_number(
        name, parse_number(name, value) if isinstance(value, str) else value, 0, 1e30
    )


def check_window(name: str, value: Any) -> Window:
    """From "2:10", "2024-05-01:" or a pair, in which None leaves an end open."""
    ends = value.split(":") if isinstance(value, str) else value
    if isinstance(ends, list | tuple) and len(ends) == 2:
        texts = ["" if end is None else str(end).strip() for end in ends]
        first, last = (rough_number(text) if text else None for text in texts)
        if (-math.inf if first is None else first) < (math.inf if last is None else last):
            return first, last
    raise InputError(f"{name} = {quote(value)} is not a first and a later time, like 2:10 or 2:.")


@dataclass(frozen=True, kw_only=True)
class Layout(Result):
    """What each part of a table is. ``measure`` and ``infer`` report one, and take one back.

    Where no column is the time, the headings of the values are. Where counts have no column for
    the patch, their headings are the patches. Otherwise each column of values is a population.

    Attributes
    ----------
    columns
        The role of each heading: "population", "treatment", "time", "patch", "left out", a value
        ("position", "heterozygosity", "count" or "locus"), or "pooled" for a column such as the
        sex, whose rows are taken together. "before present" is a time that counts backwards.
        "distance" makes the table a survey, in which each row is a site.
    others
        The role of all other columns, such as the times of a wide table. None refuses them.
    header_row
        The row in which the headings start. If they are not there, the first 30 are searched.
    header_lines
        How many lines they take up. Each of several lines becomes a column, with its own role.
    units_row
        Whether a row of units follows them.
    sheet, encoding
        As for ``measure``.
    decimal
        "." or ",". None takes the one that the numbers have, and refuses if that is in doubt.
    missing
        The texts that stand for a missing value or allele, in any case.
    leave_out, only
        For a heading, the labels of the rows to leave out, or of the only rows to read.
    average_repeats
        Whether several readings of one population, time and patch are averaged, and not refused.
    window
        The first and the last time to use. None leaves an end open. Dates are days since 1970.
    edge
        Of counts: the furthest patch that is occupied and holds at least this many. A text such
        as "50%" makes it where they fall to that share of the level behind the front.
    fronts
        Which way they spread along the patches: "forwards", "backwards", "outwards" from a release
        in the middle, or "inwards" as a scratch closes.
    length
        Of the habitat, in the unit of the patches or positions. Later censuses of a front that has
        reached it give no speed. With None, it ends with the patches if empty ones are listed.
    alleles
        How a locus is written: "plain" (A/G, AG or 119/121), "3-digits" (119121), "2-digits"
        (0102), "two-columns" or "dosages" (0, 1 or 2 copies).
    ploidy
        "diploid", "haploid" or "haplodiploid".
    format
        The version of this format.
    undecided
        The fields that are left to the rules for reading tables. With "columns" among them, so are
        the columns that have no role. A result's layout has none, and they are not saved.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from explorer import measure
    >>> layout = measure("example:edges").layout
    >>> layout.columns["crowding"]
    'treatment'
    >>> pooled = replace(layout, columns=layout.columns | {"crowding": "population"})
    >>> measure("example:edges", layout=pooled).groups[0].replicates
    24
    """

    columns: Mapping[str, str]
    others: str | None = None
    header_row: int = 1
    header_lines: int = 1
    units_row: bool = False
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    missing: Sequence[str] = MISSING
    leave_out: Mapping[str, Sequence[str]] = _Fixed()
    only: Mapping[str, Sequence[str]] = _Fixed()
    average_repeats: bool = False
    window: Window = None, None
    edge: float | str = 0.0
    fronts: str = "forwards"
    length: float | None = None
    alleles: str = "plain"
    ploidy: str = "diploid"
    format: int = FORMAT
    undecided: Sequence[str] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        roles = _by_column("columns", self.columns)
        checked = {
            "columns": _Fixed(
                {x: check_choice(f"The role of {quote(x)}", y, ROLES) for x, y in roles}
            ),
            "header_row": check_whole("header_row", self.header_row, 1, TITLE_LINES),
            "header_lines": check_whole("header_lines", self.header_lines, 1, MOST_LINES),
            "missing": check_texts("missing", self.missing),
            "undecided": tuple(sorted(set(check_texts("undecided", self.undecided)))),
            "window": check_window("window", self.window),
            "edge": check_edge("edge", self.edge),
            "format": check_whole("format", self.format, 1, FORMAT),
        }
        for name in "leave_out", "only":
            labels = _by_column(name, getattr(self, name))
            checked[name] = _Fixed({column: check_texts(name, each) for column, each in labels})
        for name in "sheet", "encoding":
            checked[name] = getattr(self, name) and str(getattr(self, name))
        for name in "units_row", "average_repeats":
            check_switch(name, getattr(self, name))
        for name, choices in ("others", ROLES), ("decimal", DECIMALS):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        check_choice("fronts", self.fronts, list(FRONTS))
        check_choice("alleles", self.alleles, ALLELES)
        check_choice("ploidy", self.ploidy, PLOIDIES)
        if self.length is not None:
            checked["length"] = check_number("length", self.length, 1e-30, 1e30)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _with(self, **decided: Any) -> "Layout":
        """What a 0 means depends on how the alleles are written, so that is then open again."""
        undecided = {*self.undecided}
        if decided.get("alleles", self.alleles) != self.alleles:
            undecided.add("missing")
        return replace(self, **decided, undecided=tuple(undecided - decided.keys()))

    def _reopened(self, *names: str) -> "Layout":
        return replace(self, undecided=(*self.undecided, *names))

    @property
    def _is_survey(self) -> bool:
        return "distance" in self.columns.values()

    @property
    def _kinds(self) -> set[str]:
        """The roles of its values."""
        return {role for role in VALUES if role in (*self.columns.values(), self.others)}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON, which ``layout=`` and ``--layout`` take.

        Parameters
        ----------
        path
            The file's name.
        """
        write_whole(check_path("path", path), self._json())

    def _json(self) -> bytes:
        return f"{json.dumps(self.to_dict(), indent=2, ensure_ascii=False)}\n".encode()

    def _summary(self) -> dict[str, Any]:
        return {**self.columns, "(all others)": self.others}

    def _table_rows(self) -> list[dict[str, Any]]:
        return [{"column": name, "role": role} for name, role in self._summary().items() if role]


UNDECIDED = Layout(columns={}, undecided=_GUESSED)


def _parsed(data: bytes) -> Any:
    """Of a large result, only the layout is parsed."""
    try:
        if len(data) <= _MOST_BYTES:
            return json.loads(data)
        if key := _IN_A_RESULT.search(data):
            with suppress(json.JSONDecodeError):
                text = data[key.end() : key.end() + _MOST_BYTES].decode(errors="replace")
                return json.JSONDecoder().raw_decode(text)[0]
    except (ValueError, RecursionError) as error:
        raise InputError(f"The layout is not JSON: {error}.") from None
    raise InputError(f"The layout is larger than the limit of {_MOST_BYTES // 10**6} MB.")


def layout_from(source: object) -> Layout:
    """Of a layout, its dictionary or its JSON, by name or as bytes. A whole result does too."""
    if isinstance(source, Layout):
        return source
    if not isinstance(source, Mapping | bytes):
        source = read_bytes(check_path("layout", source), _MOST_BYTES_OF_A_RESULT)
    found = _parsed(source) if isinstance(source, bytes) else source
    found = found.get("layout", found) if isinstance(found, Mapping) else None
    if not isinstance(found, Mapping) or "columns" not in found:
        raise InputError('A layout is a JSON object like {"columns": {"day": "time", ...}}.')
    if isinstance(found.get("format"), int) and found["format"] > FORMAT:
        raise InputError(f"This layout has format {found['format']}: update Front Explorer.")
    known = [each.name for each in fields(Layout)]
    for name in (name for name in found if name not in known):
        raise InputError(f"A layout has no {quote(name)}; it may have {', '.join(known)}.")
    return Layout(**found)
