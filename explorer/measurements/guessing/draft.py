"""A table, and the roles that its columns have been given so far."""

import shlex
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer.measurements.columns import Columns
from explorer.measurements.doubts import Answer, Doubt
from explorer.measurements.layout import LEFT_OUT, VALUES, Layout
from explorer.measurements.names import NO_NAME, bare, is_missing
from explorer.measurements.request import COLUMNS, HOLDINGS, Hints
from explorer.measurements.times import NUMBERED, Family, family_of
from explorer.support.inputs import InputError, quote

MOST_ANSWERS = 6  # To one doubt.
_FLAGS = {role: flag.replace("_", "-") for flag, role in COLUMNS.items()}
_FLAGS |= {"treatment": "by", LEFT_OUT: "leave-out"}
_MEANINGS = {
    "population": "names the populations",
    "treatment": "is a treatment",
    "distance": "is each site's distance",
    LEFT_OUT: "is not needed",
}


@dataclass(eq=False)
class Draft:
    table: Columns
    layout: Layout
    hints: Hints
    wants_counts: bool  # Whether counts come before an edge that stands beside them.
    roles: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # On what was left out or assumed.

    def having(self, *roles: str) -> list[int]:
        return sorted(k for k, role in self.roles.items() if role in roles)

    def give(self, role: str, columns: Iterable[int]) -> None:
        self.roles |= dict.fromkeys(columns, role)

    def leave_out(self, columns: Sequence[int], cause: str) -> None:
        self.give(LEFT_OUT, columns)
        if columns:
            self.notes.append(f"Left out, as {cause}: {self.table.listed(columns)}.")

    @property
    def kind(self) -> str | None:
        """The role of the values, if that is known."""
        hints = self.hints
        if hints.alleles or hints.ploidy:
            return "locus"
        given = (role for role in VALUES if self.having(role))
        return hints.quantity or ("count" if self.having("patch") else next(given, None))

    @property
    def free(self) -> list[int]:
        """The columns that hold something, and have no role yet."""
        return sorted(self.table.filled - self.roles.keys())

    @property
    def numbers(self) -> list[int]:
        """Those of them that hold numbers, without an unnamed index."""
        return [k for k in self.free if k in self.table.numeric and not self.is_unnamed(k)]

    def name(self, column: int) -> str:
        return bare(self.table.headings[column])

    def is_unnamed(self, column: int) -> bool:
        """Whether it is an index of R or pandas. R's is headed X, and starts at 1."""
        headings = self.table.headings[: min(column, 3) + 1]
        if headings == ["X"]:
            return counts_up(self.table.rough([0])[:, 0])
        return column < 3 and all(map(NO_NAME.fullmatch, headings))

    def called(self, words: Collection[str]) -> list[int]:
        """The free columns that are headed by one of these words."""
        return [k for k in self.free if self.table.words[k] in words and not self.is_unnamed(k)]

    @property
    def family(self) -> Family:
        """The numbered headings. Bare numbers take the word that a DataFrame has for them."""
        headings = enumerate(self.table.headings)
        family = family_of({k: x for k, x in headings if self.roles.get(k, "count") in VALUES})
        numbers = family.numbers if len(family.numbers) > 1 else {}
        return Family((family.word or bare(self.table.across)) if numbers else "", numbers)

    def block(self) -> list[int]:
        """The numbered columns. One among or beside them that is misspelt will be refused."""
        table, numbered = self.table, list(self.family.numbers)
        self._check_no_repeats(numbered)
        first, last = numbered[0], numbered[-1]

        def is_misspelt(column: int) -> bool:
            heading = table.headings[column]
            is_lost = is_missing(heading) or heading.startswith("#") or NUMBERED.fullmatch(heading)
            return bool(is_lost) and not self.is_unnamed(column)

        beside = [k for k in (first - 1, last + 1) if k in self.free and is_misspelt(k)]
        return sorted({*numbered, *beside, *(k for k in self.free if first < k < last)})

    def _check_no_repeats(self, columns: list[int]) -> None:
        headings, half = [self.table.headings[k] for k in columns], len(columns) // 2
        first, second = headings[:half], headings[half:]
        # pandas and R add ".1" to a repeated heading.
        if half > 1 and second in (first, [f"{heading}.1" for heading in first]):
            names = f"{self.table.names[columns[half]]}:{self.table.names[columns[-1]]}"
            meaning = "the second run holds errors or the like"
            raise Doubt(
                "The headings come twice. Other populations need rows of their own.",
                [
                    Answer(
                        meaning,
                        f"--leave-out {shlex.quote(names)}",
                        dict.fromkeys(columns[half:], LEFT_OUT),
                    )
                ],
            )
        if len(set(headings)) < len(headings):
            ((twice, _),) = Counter(headings).most_common(1)
            raise InputError(f"The heading {quote(twice)} comes twice: give each column its own.")

    def as_role(self, column: int, role: str) -> Answer:
        name = self.table.names[column]
        meaning = _MEANINGS.get(role, f"holds the {role}")
        return Answer(
            f"{quote(name)} {meaning}", f"--{_FLAGS[role]} {shlex.quote(name)}", {column: role}
        )

    def as_values(self, columns: Sequence[int], role: str) -> Answer:
        meaning = f"they hold {HOLDINGS[role]}"
        return Answer(meaning, f"--quantity {role}", dict.fromkeys(columns, role))

    def give_one(self, role: str, candidates: Sequence[int]) -> None:
        """To the only one of these columns, unless another has the role. Between several, ask."""
        if self.having(role):
            return
        if len(candidates) > 1:
            answers = [self.as_role(k, role) for k in candidates[:MOST_ANSWERS]]
            raise Doubt(f"The {role} could be in {self.table.listed(candidates)}.", answers)
        self.give(role, candidates)

    def ours_first(self, word: str, words: Collection[str]) -> list[int]:
        """The columns that have our own word for a role, or else those that have another."""
        return self.called([word]) or self.called(words)


def counts_up(numbers: Iterable[float]) -> bool:
    """Whether they are 0, 1, 2 … or 1, 2, 3 …, as are those of anything that is only numbered."""
    values = np.fromiter(numbers, float)
    return len(values) > 0 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())
