"""What each column of a table is for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from explorer.measurements import extras
from explorer.measurements.cells import are_numbers, rough_numbers
from explorer.measurements.names import ROLES, SUMMARY, bare
from explorer.measurements.request import QUANTITIES
from explorer.measurements.stacked import VALUES
from explorer.measurements.times import Family, family_of
from explorer.support.inputs import InputError, quote
from explorer.tables.delimited import Table
from explorer.tables.frames import counts_rows

_REMARKS = re.compile(r"notes?|comments?|remarks?", re.IGNORECASE)
_MOST_LISTED = 8  # Columns in one message.
_FEWEST_TIMES = 3  # A label that holds for fewer rows than this is an observation.


class Columns:
    """A table's columns, which start free and are claimed as their purpose becomes known.

    ``named`` gives the column of a role and ``by`` the treatments, where the user has said.
    """

    def __init__(self, table: Table, named: Mapping[str, str], by: Sequence[str] | None) -> None:
        table, self.units = extras.without_units(table)
        self.table, margins = extras.without_summaries(table)
        self.notes, self.named = list(self.table.notes), named
        # These wait, since a table of the wrong kind should be refused for that first.
        self.ambiguities: list[InputError] = []
        self.by = None if by is None else [self._index(name) for name in by]
        self.roles = {role: self._index(name) for role, name in named.items()}
        self.free = [k for k in range(len(table.header)) if any(self.texts(k))]
        self.claim([*self.roles.values(), *(self.by or ())])
        for column in list(self.free):
            if SUMMARY.fullmatch(table.header[column]) or table.header[column] in margins:
                self.leave_out(column, "it sums up others")
        for role in ROLES:
            if role not in named:
                self.guess(role)

    def _index(self, name: str) -> int:
        names = [self.name(k) for k in range(len(self.table.header))]
        found = [k for k, x in enumerate(names) if x == name]
        found = found or [k for k, x in enumerate(names) if x.lower() == str(name).lower()]
        if len(found) != 1:
            cause = "is named twice" if found else "is not in the table"
            raise InputError(f"Column {quote(name)} {cause}; it has {self.listed()}.")
        return found[0]

    def guess(self, role: str) -> None:
        names = {k: bare(self.table.header[k]) for k in self.free}
        found = [k for k in names if names[k] == role]
        found = found or [k for k in names if names[k] in ROLES[role] and self._may_hold(role, k)]
        if len(found) > 1:
            self.ambiguities.append(self.ambiguous(role, found))
        elif found:
            self.assign(role, found[0])

    def _may_hold(self, role: str, column: int) -> bool:
        """Whether the values bear out a short name: X may number rows, and H may be a height."""
        if role == "position":
            return column > 0 or self.name(column) != "X" or not counts_rows(self.texts(column))
        if role != "heterozygosity":
            return True
        values = rough_numbers(self.table, [column])
        if "position" not in self.roles and not (values > 100).any():  # Percentages are refused.
            return True
        is_share = are_numbers(self.texts(column)) and not ((values < 0) | (values > 1)).any()
        if is_share and self._changes_in_time(column):
            return True
        cause = "it does not change in time" if is_share else "it is not from 0 to 1"
        self.notes.append(f"Column {quote(self.name(column))} is no heterozygosity: {cause}.")
        return False

    def _changes_in_time(self, column: int) -> bool:
        if "time" not in self.roles:
            return True
        seen = defaultdict(set)
        for time, text in self.keys([self.roles["time"], column]):
            seen[time].add(text)
        return len({frozenset(texts) for texts in seen.values()}) > 1

    def ambiguous(self, role: str, columns: Sequence[int]) -> InputError:
        return InputError(
            f"The {role} could be in {self.listed(columns)}: say which with --{role}, or name "
            f"that column alone {role}."
        )

    @property
    def row_numbers(self) -> np.ndarray:
        return np.array([number for number, _ in self.table.rows])

    def texts(self, column: int) -> list[str]:
        return [row[column] for _, row in self.table.rows]

    def keys(self, columns: Sequence[int]) -> list[tuple[str, ...]]:
        return [tuple(row[k] for k in columns) for _, row in self.table.rows]

    def distinct(self, columns: Sequence[int]) -> int:
        """How many different rows these columns have."""
        return len(set(self.keys(columns)))

    def name(self, column: int) -> str:
        return self.table.header[column] or f"column {column + 1}"

    def listed(self, columns: Sequence[int] | None = None) -> str:
        columns = range(len(self.table.header)) if columns is None else columns
        names = ", ".join(quote(self.name(k)) for k in columns[:_MOST_LISTED])
        return f"{names}, …" if len(columns) > _MOST_LISTED else names

    def assign(self, role: str, column: int) -> None:
        self.roles[role] = column
        self.claim([column])

    def claim(self, columns: Iterable[int]) -> None:
        taken = set(columns)
        self.free = [k for k in self.free if k not in taken]

    def leave_out(self, column: int, reason: str) -> None:
        self.claim([column])
        self.notes.append(f"Column {quote(self.name(column))} was left out: {reason}.")

    @property
    def replicate(self) -> list[int]:
        """The replicate column, if there is one."""
        return [self.roles["replicate"]] if "replicate" in self.roles else []

    @property
    def quantities(self) -> dict[str, int]:
        """The columns of values in a long table. The key is "" where the quantity is not known."""
        if VALUES in self.table.header:
            return {"": self.table.header.index(VALUES)}
        return {name: self.roles[name] for name in QUANTITIES if name in self.roles}

    @property
    def is_sideways(self) -> bool:
        """Whether there is a row for each time, and so a column for each population."""
        if "time" not in self.roles or self.replicate or self.quantities:
            return False
        return self.distinct([self.roles["time"]]) == len(self.table.rows)

    def headings(self) -> dict[int, str]:
        """Those of the columns that are free, or empty as for a time that nobody measured."""
        free = set(self.free)
        return {
            k: heading
            for k, heading in enumerate(self.table.header)
            if k in free or not any(self.texts(k))
        }

    def family(self) -> Family:
        """The numbered headings. Bare numbers take the word that a DataFrame has for them."""
        family = family_of(self.headings())
        return Family(family.word or self.table.across.lower(), family.numbers)

    def labels_beside(self, column: int) -> list[int]:
        """The other columns that may say which population a row is of."""
        labels = *self.free, *(self.by or ()), *self.replicate
        return [k for k in labels if k != column and k not in self.quantities.values()]

    def tells_apart(self, column: int) -> bool:
        """Whether a long table would have two rows for one population and time without it."""
        if "time" not in self.roles or not self.quantities:
            return False
        visits = self.distinct([self.roles["time"], *self.labels_beside(column)])
        return visits < len(self.table.rows)

    def _wanders(self, column: int) -> bool:
        """Whether its numbers differ both within a replicate and between those of one time."""
        keys = self.labels_beside(column), [self.roles["time"]]
        varies = all(self.distinct([column, *x]) > self.distinct(x) for x in keys)
        return bool(self.replicate) and varies and are_numbers(self.texts(column))

    def drop_observations(self) -> None:
        """Columns that change within a population, such as a count or a date, are no treatments."""
        for column in sorted(self.free, key=lambda k: -self.distinct([k])):
            keys = self.keys([column, *self.labels_beside(column)])
            lengths = list(Counter(key for key in keys if key[0]).values())
            is_brief = np.median(lengths) < _FEWEST_TIMES < len(self.table.rows)
            if (is_brief or self._wanders(column)) and not self.tells_apart(column):
                self.leave_out(column, "it changes within a population")

    def drop_followers(self, keys: list[int], parts: Sequence[int] = ()) -> None:
        """Leave out columns that follow the census or the patch, such as a date or an observer.

        ``keys`` and ``parts`` are the columns that tell one population's rows apart.
        """
        for column in sorted(self.free, key=lambda k: -self.distinct([k])):
            others, row = self.labels_beside(column), [*keys, *parts]
            if self.distinct([*others, *row]) < self.distinct([column, *others, *row]):
                continue  # It tells populations apart.
            follows_a_key = any(self.distinct([column, x]) == self.distinct([x]) for x in keys)
            changes = self.distinct([column, *others]) > self.distinct(others)
            if changes or (follows_a_key and self.distinct([column]) > 1):
                self.leave_out(column, "it changes within a population")

    def treatments(self, each_row: bool) -> list[int]:
        """The columns to group by. ``each_row`` says that every row is a population."""
        if self.by is not None:
            return self.by
        for column in [k for k in self.free if _REMARKS.fullmatch(self.table.header[k])]:
            self.leave_out(column, "it holds remarks")
        columns = list(self.free)
        if self.replicate and self.distinct(self.replicate) == 1:
            return columns
        count = len(self.table.rows) if each_row else self.distinct([*self.replicate, *columns])
        # While no group has two populations, the column with the most labels only names them.
        while columns and self.distinct(columns) == count > 1:
            levels = {k: self.distinct([k]) for k in columns}
            first, *rest = sorted(columns, key=lambda k: -levels[k])
            if rest and levels[first] < min(2 * levels[rest[0]], count):
                if self.replicate:
                    self.notes.append(
                        "No group has two populations: choose the treatments with --by."
                    )
                    break
                raise self.ambiguous("replicate", [first, rest[0]])
            columns.remove(first)
        return columns

    def namers(self, treatments: Sequence[int]) -> list[int]:
        """The columns that tell the populations of one group apart."""
        return self.replicate + [k for k in self.free if k not in treatments]
