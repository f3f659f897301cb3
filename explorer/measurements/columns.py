"""A table under one line of headings, and its cells as numbers."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from unicodedata import normalize

import numpy as np
import pandas as pd

from explorer.measurements import times
from explorer.measurements.doubts import Answer, Doubt
from explorer.measurements.grid import CellGrid
from explorer.measurements.names import MISSING, NO_NAME, bare
from explorer.support.inputs import InputError, parse_number, quote

_MOST_LISTED = 8  # Columns in one message.
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_GROUPED_BY_POINTS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+")
_DIGITS = re.compile(r"[-+−\d.,eE'’\s]+")
_LIKE_A_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+")


def _doubt_about_marks(text: str) -> Doubt:
    """For a number such as 1,250 or 1.250."""
    mark, other = ",." if "," in text else ".,"
    meanings = {mark: "it is a fraction", other: "it is over a thousand"}
    return Doubt(
        f"{quote(text)} could have a decimal mark or a thousands separator.",
        [Answer(y, f"--decimal {x!r}", settings={"decimal": x}) for x, y in meanings.items()],
    )


def _decimal_mark(texts: Collection[str]) -> str:
    """A point, unless the numbers have commas that cannot all group thousands."""
    with_commas = [text for text in texts if "," in text and _DIGITS.fullmatch(text)]
    if not all(map(_THOUSANDS.fullmatch, with_commas)):
        for text in filter(_GROUPED_BY_POINTS.fullmatch, texts):
            raise _doubt_about_marks(text)
        return ","
    pointed = [text for text in texts if "." in text and text != "."]
    if with_commas and not pointed:
        raise _doubt_about_marks(with_commas[0])
    # Among whole numbers such as 950, a cell of 1.170 is as likely to be over a thousand.
    are_grouped = pointed and all(map(_GROUPED_BY_POINTS.fullmatch, pointed))
    if are_grouped and any(len(text) == 3 and text.isdecimal() for text in texts):
        raise _doubt_about_marks(pointed[0])
    return "."


def _number(text: str, decimal: str) -> float:
    if decimal == ".":
        if "," in text and _DIGITS.fullmatch(text) and not _THOUSANDS.fullmatch(text):
            raise InputError(f"{quote(text)} has a comma, though the decimal mark is a point.")
        text = text.replace(",", "") if _THOUSANDS.fullmatch(text) else text
    elif _GROUPED_BY_POINTS.fullmatch(text.partition(",")[0]):
        text = text.replace(".", "")
    return parse_number("The cell", text)


@dataclass(frozen=True, eq=False)
class Columns:
    headings: list[str]
    codes: np.ndarray  # Indexed [row, column]. Each is a cell's place among the ``values``.
    rows: np.ndarray  # Their numbers, for messages.
    values: list[str | float]
    as_numbers: np.ndarray  # For each of the values, with NaN where it is none.
    is_blank: np.ndarray  # For each, whether it is one of the usual marks for a missing one.
    units: Sequence[str] = ()
    across: str = ""  # What the headings are values of, where the table says.
    _counts: dict[frozenset[int], int] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, headings: list[str], grid: CellGrid, across: str) -> "Columns":
        """Without the rows that hold nothing, or only the number of an index."""
        numbers = np.fromiter(map(times.plain_number, grid.values), float)
        texts = {k: str(grid.values[k]) for k in np.flatnonzero(np.isnan(numbers)).tolist()}
        if dated := {k: text for k, text in texts.items() if times.is_dated(text)}:
            numbers[list(dated)] = times.days_of(list(dated.values()))
        is_blank = np.zeros(len(numbers), bool)
        is_blank[list(texts)] = [text.lower() in MISSING for text in texts.values()]
        table = cls(headings, grid.codes, grid.rows, grid.values, numbers, is_blank, (), across)
        index = len(headings) > 1 and bool(NO_NAME.fullmatch(headings[0]))
        return table.only(~is_blank[grid.codes[:, index:]].all(axis=1))

    def only(self, is_kept: np.ndarray) -> "Columns":
        """With some of the rows."""
        if is_kept.all():
            return self
        return replace(self, codes=self.codes[is_kept], rows=self.rows[is_kept])

    @cached_property
    def names(self) -> list[str]:
        """What a layout calls the columns. No two are the same."""
        names, seen, taken = [], Counter[str](), set(self.headings)
        for k, heading in enumerate(self.headings):
            name = base = heading or f"column {k + 1}"
            while seen[name] or (name != heading and name in taken):
                seen[base] = max(seen[base], 1) + 1
                name = f"{base} ({seen[base]})"
            seen[name] = 1
            names.append(name)
        return names

    @cached_property
    def _places(self) -> dict[str, int]:
        folded = Counter(name.lower() for name in self.names)
        places = {name: k for k, name in enumerate(self.names)}
        return {x.lower(): k for x, k in places.items() if folded[x.lower()] == 1} | places

    def find(self, name: str) -> int | None:
        spellings = name, normalize("NFC", name), normalize("NFC", name).lower()
        return next((self._places[x] for x in spellings if x in self._places), None)

    def index(self, name: str) -> int:
        if (column := self.find(name)) is None:
            raise InputError(f"Column {quote(name)} is not in the table; it has {self.listed()}.")
        return column

    def listed(self, columns: Sequence[int] | None = None) -> str:
        columns = range(len(self.names)) if columns is None else columns
        names = ", ".join(quote(self.names[k]) for k in columns[:_MOST_LISTED])
        return f"{names}, …" if len(columns) > _MOST_LISTED else names

    def span(self, columns: Sequence[int]) -> str:
        first, last = self.listed(columns[:1]), self.listed(columns[-1:])
        return first if first == last else f"{first} to {last}"

    @cached_property
    def words(self) -> list[str]:
        """The headings without their case and their units."""
        return list(map(bare, self.headings))

    @cached_property
    def filled(self) -> set[int]:
        """The columns that are not empty."""
        return set(np.flatnonzero(self.codes.any(axis=0)).tolist())

    @cached_property
    def numeric(self) -> set[int]:
        """Those that hold numbers or dates more often than words, which may be slips."""
        is_number = ~np.isnan(self.as_numbers)
        numbers = is_number[self.codes].sum(axis=0)
        words = (~is_number & ~self.is_blank)[self.codes].sum(axis=0)
        return set(np.flatnonzero((numbers > 0) & (numbers >= words)).tolist())

    def text(self, row: int, column: int) -> str:
        return str(self.values[self.codes[row, column]])

    def row(self, row: int) -> list[str]:
        return [str(self.values[code]) for code in self.codes[row].tolist()]

    def labels(self, column: int) -> list[str]:
        """The different cells, in the order of the table."""
        return [str(self.values[code]) for code in pd.unique(self.codes[:, column]).tolist()]

    def words_in(self, column: int) -> list[str]:
        """Those of them that are no numbers."""
        codes = pd.unique(self.codes[:, column])
        return [str(self.values[code]) for code in codes[np.isnan(self.as_numbers[codes])]]

    def has(self, column: int, labels: Collection[str]) -> np.ndarray:
        """Which rows have one of these labels."""
        codes, wanted = pd.unique(self.codes[:, column]).tolist() if labels else [], set(labels)
        return np.isin(self.codes[:, column], [x for x in codes if str(self.values[x]) in wanted])

    def columns_with(self, label: str) -> list[int]:
        codes = [code for code, value in enumerate(self.values) if value == label]
        return [int(k) for k in np.flatnonzero(np.isin(self.codes, codes).any(axis=0))]

    def key(self, columns: Iterable[int]) -> np.ndarray:
        """A number for each row, from 0 up. Rows that agree in these columns have the same."""
        key = np.zeros(len(self.rows), np.int64)
        for column in columns:
            key, kinds = pd.factorize(key * len(self.values) + self.codes[:, column])
            if len(kinds) == len(key):
                break
        return key

    def distinct(self, columns: Iterable[int]) -> int:
        """How many different rows these columns have."""
        if (own := frozenset(columns)) not in self._counts:
            self._counts[own] = int(self.key(own).max(initial=-1)) + 1
        return self._counts[own]

    def rough(self, columns: Sequence[int]) -> np.ndarray:
        """These columns, with NaN where there is no number."""
        return np.asarray(self.as_numbers[self.codes[:, columns]])

    def used(self, columns: Sequence[int]) -> list[int]:
        """The codes of the different cells in these columns."""
        is_used = np.zeros(len(self.values), bool)
        is_used[self.codes[:, columns]] = True
        return list(np.flatnonzero(is_used).tolist())

    def texts_in(self, columns: Sequence[int]) -> dict[int, str]:
        """Those of the cells that are text, by their codes."""
        used = ((code, self.values[code]) for code in self.used(columns))
        return {code: value for code, value in used if isinstance(value, str)}

    def decimal_mark(self, columns: Sequence[int]) -> str:
        cells = map(self.values.__getitem__, self.used(columns))
        return _decimal_mark([cell for cell in cells if isinstance(cell, str)])

    def numbers(
        self, columns: Sequence[int], decimal: str, missing: Collection[str] = MISSING
    ) -> np.ndarray:
        """These columns, with NaN where a value is missing. Any other text is refused."""
        codes, marks = self.codes[:, columns], {"", *map(str.lower, missing)}
        known, other_mark = self.as_numbers.copy(), "," if decimal == "." else "."
        is_known, faults = (~np.isnan(known)).tolist(), {}
        texts = {
            code: text
            for code in self.used(columns)
            if isinstance(text := self.values[code], str)
            and (not is_known[code] or (other_mark in text and not times.is_dated(text)))
        }
        for code, text in texts.items():
            if text.lower() in marks:
                continue
            try:
                known[code] = _number(text, decimal)
            except ValueError as error:
                faults[code] = str(error)
                if _LIKE_A_DATE.match(text) or times.is_dated(text):
                    faults[code] = (
                        f"write {quote(text)} as a number or a real date like 2024-05-31."
                    )
        is_faulty = abs(known) > times.LARGEST
        is_faulty[np.isnan(known) & ~self.is_blank] = True  # As for a DataFrame's infinity.
        is_faulty[[code for code, text in texts.items() if text.lower() in marks]] = False
        is_faulty[list(faults)] = True
        for row, k in np.argwhere(is_faulty[codes])[:1]:
            cause = faults.get(codes[row, k], "the number is beyond 1e30.")
            raise InputError(f"Row {self.rows[row]}, column {self.listed([columns[k]])}: {cause}")
        known[np.isin(known, [times.plain_number(mark) for mark in marks])] = math.nan
        return np.asarray(known[codes])
