"""What may be asked of ``sectors``. A command checks this before it imports the science."""

from dataclasses import dataclass

from explorer.model.selection import NEUTRAL, Selection, check_frequency
from explorer.support.choices import SHAPES
from explorer.support.inputs import check_choice, check_whole

WIDTHS = {"strip": (1, 10_000), "colony": (24, 2000)}
DEFAULT_WIDTH, STRIP_GENERATIONS, DEFAULT_REPLICATES = 256, 3000, 8
MAX_GENERATIONS, MAX_REPLICATES = 10**8, 10_000


@dataclass(frozen=True, kw_only=True)
class PlaneRequest:
    shape: str = "strip"
    width: int = DEFAULT_WIDTH
    generations: int | None = None  # A colony then grows until it fills its dish.
    replicates: int = DEFAULT_REPLICATES
    frequency: float = 0.5
    selection: Selection = NEUTRAL

    def __post_init__(self) -> None:
        limits, generations = WIDTHS[check_choice("shape", self.shape, SHAPES)], self.generations
        if generations is not None:
            generations = check_whole("generations", generations, 1, MAX_GENERATIONS)
        vars(self).update(
            width=check_whole(f"The {self.shape}'s width", self.width, *limits),
            generations=generations or (None if self.is_dish else STRIP_GENERATIONS),
            frequency=check_frequency(self.frequency),
            replicates=check_whole("replicates", self.replicates, 1, MAX_REPLICATES),
        )

    @property
    def is_dish(self) -> bool:
        return self.shape == "colony"
