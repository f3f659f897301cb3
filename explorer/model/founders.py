"""The alleles that an expansion starts with."""

from typing import Annotated, Any, NamedTuple

from explorer.support.options import Choice, Whole

MOST_ALLELES = 12
MIXED, PLACED = "mixed", "placed"

Alleles = Annotated[int, Whole("how many alleles the founders have", 2, MOST_ALLELES)]
Colouring = Annotated[
    str,
    Choice(
        "whether the founders' alleles are mixed, or depend on where they start",
        {MIXED: "Mixed", PLACED: "By place"},
    ),
]


class Founders(NamedTuple):
    alleles: int = 2
    is_placed: bool = False

    @classmethod
    def of(cls, alleles: int, name: str) -> "Founders":
        return cls(alleles, name == PLACED)

    @property
    def name(self) -> str:
        return PLACED if self.is_placed else MIXED

    @property
    def heterozygosity(self) -> float:
        """Of all of them together."""
        return 1 - 1 / self.alleles

    @property
    def settings(self) -> dict[str, Any]:
        """What a caption or a command must say of them."""
        return {} if self == TWO_MIXED else {"alleles": self.alleles, "founders": self.name}


TWO_MIXED = Founders()
