"""What a table's headings say, and the drafts of layouts that are made from that."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from explorer.measurements.columns import Columns
from explorer.measurements.header import UNNAMED_VALUES
from explorer.measurements.layout import QUANTITIES, VALUES
from explorer.measurements.names import NAMES, NO_NAME, bare
from explorer.measurements.request import Hints
from explorer.measurements.times import Family, family_of
from explorer.tables.frames import counts_rows


@dataclass(frozen=True)
class Draft:
    """A possible shape of the table: where its values are, but not yet what labels them."""

    roles: dict[int, str]
    looks_like: str
    flags: dict[str, str]  # The options that would choose it.
    notes: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)  # Other fields of a layout.
    obstacle: str = ""  # Why it must be refused all the same.


@dataclass(frozen=True, eq=False)
class Clues:
    """A table, what the user has said of it, and one choice for its column of times."""

    table: Columns
    hints: Hints
    said: Mapping[int, str]  # The roles that the user has given.
    time: int | None
    wants_counts: bool  # Whether counts come before an edge that stands beside them.

    def told(self, role: str) -> list[int]:
        return sorted(k for k, said in self.said.items() if said == role)

    @cached_property
    def kind(self) -> str | None:
        """The role of the values, if the user has said."""
        hints = self.hints
        if hints.loci or hints.alleles or hints.ploidy:
            return "locus"
        told = (role for role in VALUES if self.told(role))
        return hints.quantity or ("count" if self.told("patch") else next(told, None))

    @cached_property
    def free(self) -> list[int]:
        """The columns that hold something, and have no role yet."""
        return [k for k in self.table.filled if k not in self.said and k != self.time]

    def name(self, column: int) -> str:
        return bare(self.table.headings[column])

    def is_unnamed(self, column: int) -> bool:
        """Whether it is one of the first columns, as an index of R or pandas is."""
        return column < 3 and all(map(NO_NAME.fullmatch, self.table.headings[: column + 1]))

    def called(self, role: str, among: list[int] | None = None) -> list[int]:
        """The columns that were given this role, or else whose headings are a word for it."""
        among = self.free if among is None else among
        ours = [k for k in among if self.name(k) == NAMES[role][0]]
        return self.told(role) or ours or [k for k in among if self.name(k) in NAMES[role]]

    def is_of_a_block(self, role: str) -> bool:
        """Whether the columns that the page's menus gave this role are some of several."""
        told = self.told(role)
        is_numbered = len(self.family.numbers) > 1 and self.family.numbers.keys() >= set(told)
        return not getattr(self.hints, role) and (is_numbered or len(told) > 1)

    def why_no_heterozygosity(self, column: int) -> str:
        """H may be a height. Alone it is not doubted, so that percentages are refused as such."""
        table, values = self.table, self.table.rough([column])
        if column in self.said or self.name(column) == "heterozygosity":
            return ""
        if not self.called("position") and not (values > 100).any():
            return ""
        if column not in table.numeric or ((values < 0) | (values > 1)).any():
            return "it is not from 0 to 1"
        if self.time is None:
            return ""
        pairs, clock = table.distinct([self.time, column]), table.distinct([self.time])
        return "it does not change in time" if pairs == clock * table.distinct([column]) else ""

    @cached_property
    def quantities(self) -> dict[str, list[int]]:
        """The columns that may hold each. The key is "" where the table does not say which."""
        table = self.table
        if (column := table.find(UNNAMED_VALUES)) in self.free:
            return {"": [column or 0]}
        found = {role: self.called(role) for role in QUANTITIES}
        for role in (role for role in QUANTITIES if self.told(role) and self.is_of_a_block(role)):
            found[role] = []
        if (
            found["position"][:1] == [0]
            and table.headings[0] == "X"
            and counts_rows(table.cells(0))
        ):
            found["position"] = found["position"][1:]  # As R heads its row numbers.
        found["heterozygosity"] = [
            k for k in found["heterozygosity"] if not self.why_no_heterozygosity(k)
        ]
        return {role: columns for role, columns in found.items() if columns}

    @cached_property
    def family(self) -> Family:
        """The numbered headings. Bare numbers take the word that a DataFrame has for them."""
        headings = enumerate(self.table.headings)
        family = family_of(
            {k: x for k, x in headings if k != self.time and self.said.get(k, "count") in VALUES}
        )
        return Family(family.word or self.table.across.lower(), family.numbers)

    @cached_property
    def is_sideways(self) -> bool:
        """Whether there is a row for each time, and so a column for each population."""
        if self.time is None or self.called("population") or self.quantities:
            return False
        return self.table.distinct([self.time]) == len(self.table.rows)
