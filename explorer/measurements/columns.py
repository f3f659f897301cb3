"""What each column of a table is for."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from explorer.measurements import cells
from explorer.support.inputs import InputError, quote
from explorer.tables.delimited import Table

_IDLE = re.compile(r"(notes?|comments?|remarks?)", re.IGNORECASE)
_SUMMARY = re.compile(r"totals?|sum|mean|average|median|sd|se", re.IGNORECASE)
_ROW_NUMBERS = re.compile(r"|X|\.\.\.1|Unnamed: 0|index")  # As R and pandas name them.


class Columns:
    """``named`` gives the column of a role, where the user has said."""

    def __init__(self, table: Table, named: Mapping[str, str], by: Sequence[str] | None) -> None:
        self.notes = list(table.notes)
        while len(table.rows) > 1 and _SUMMARY.fullmatch(
            word := next(filter(None, table.rows[-1][1]))
        ):
            if sum(word in row for _, row in table.rows) > 1:  # A treatment of that name.
                break
            self.notes.append(f"Row {table.rows.pop()[0]} was left out: it is a {word.lower()}.")
        self.table = table
        self._by = None if by is None else [self._index(name) for name in by]
        self.roles = {role: self._index(name) for role, name in named.items()}
        self.free = [k for k in range(len(table.header)) if any(self.texts(k))]
        if self.free[:1] == [0] and _ROW_NUMBERS.fullmatch(table.header[0]):
            is_count = self.texts(0) in (
                [str(k + s) for k in range(len(table.rows))] for s in (0, 1)
            )
            self.free = self.free[is_count:]
        self.claim([*self.roles.values(), *(self._by or ())])
        for column in [k for k in self.free if _SUMMARY.fullmatch(table.header[k])]:
            self.leave_out(column, "it sums up others")
        for role in [role for role in cells.NAMES if role not in named]:
            self._guess(role)

    def _index(self, name: str) -> int:
        header = self.table.header
        found = [k for k, x in enumerate(header) if x == name]
        found = found or [k for k, x in enumerate(header) if x.lower() == str(name).lower()]
        if len(found) != 1:
            cause = "is named twice" if found else "is not in the table"
            raise InputError(f"Column {quote(name)} {cause}; it has {self.listed()}.")
        return found[0]

    def _guess(self, role: str) -> None:
        names = {k: cells.bare(self.table.header[k]) for k in self.free}
        found = [k for k in names if names[k] == role]
        found = found or [k for k in names if names[k] in cells.NAMES[role]]
        if len(found) > 1:
            raise self.ambiguous(role, found)
        if found:
            self.roles[role] = found[0]
            self.claim(found)

    def ambiguous(self, role: str, columns: Sequence[int]) -> InputError:
        return InputError(
            f"The {role} could be in {self.listed(columns)}: say which with --{role}, or name "
            f"that column alone {role}."
        )

    def claim(self, columns: Sequence[int]) -> None:
        self.free = [k for k in self.free if k not in columns]

    def texts(self, column: int) -> list[str]:
        return [row[column] for _, row in self.table.rows]

    def name(self, column: int) -> str:
        return self.table.header[column] or f"column {column + 1}"

    def listed(self, columns: Sequence[int] | None = None) -> str:
        columns = range(len(self.table.header)) if columns is None else columns
        return ", ".join(quote(self.name(k)) for k in columns[:8]) + ", …" * (len(columns) > 8)

    def keys(self, columns: Sequence[int]) -> list[tuple[str, ...]]:
        return [tuple(row[k] for k in columns) for _, row in self.table.rows]

    def leave_out(self, column: int, reason: str) -> None:
        self.claim([column])
        self.notes.append(f"Column {quote(self.name(column))} was left out: {reason}.")

    def drop_observations(self, time: int) -> None:
        """Columns that change within a population, such as a count or a date, are no treatments."""
        for column in sorted(self.free, key=lambda k: -len(set(self.texts(k)))):
            others = [k for k in (*self.free, *(self._by or ())) if k != column]
            others += [self.roles["replicate"]] if "replicate" in self.roles else []
            pieces = Counter(key for key in self.keys([column, *others]) if key[0])
            is_needed = len(set(self.keys([time, *others]))) < len(self.table.rows)
            if not is_needed and np.median([*pieces.values()]) < 3 < len(self.table.rows):
                self.leave_out(column, "it changes within a population")

    def treatments(self, each_row: bool) -> list[int]:
        """The columns to group by. Any other that is left only names the populations."""
        if self._by is not None:
            return self._by
        for column in [k for k in self.free if _IDLE.fullmatch(self.table.header[k])]:
            self.leave_out(column, "it holds remarks")
        columns = list(self.free)
        own = [self.roles["replicate"]] if "replicate" in self.roles else []
        count = len(self.table.rows) if each_row else len(set(self.keys([*own, *columns])))
        if own and len(set(self.texts(own[0]))) == 1:
            return columns
        while columns and len(set(self.keys(columns))) == count > 1:  # No group has a replicate.
            levels = {k: len(set(self.texts(k))) for k in columns}
            first, *rest = sorted(columns, key=lambda k: -levels[k])
            if rest and levels[first] < min(2 * levels[rest[0]], count):
                if own:
                    break
                raise self.ambiguous("replicate", [first, rest[0]])
            columns.remove(first)
        return columns
