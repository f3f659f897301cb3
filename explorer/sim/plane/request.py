"""What may be asked of ``sectors``."""

from typing import Annotated

from explorer.jobs.pool import Workers
from explorer.model.selection import Frequency
from explorer.sim.request import FreshSeed, WithSelection
from explorer.support.inputs import check_whole
from explorer.support.options import Choice, Whole
from explorer.support.reports import Drawing

DISH_WIDTHS = 24, 2000
STRIP_GENERATIONS, MAX_GENERATIONS = 3000, 10**8
_GENERATIONS = Whole(
    "how long to run",
    1,
    MAX_GENERATIONS,
    otherwise=f"{STRIP_GENERATIONS}, or until a colony fills its dish",
)


class SectorsRequest(WithSelection):
    shape: Annotated[str, Choice("how it starts", ("strip", "colony"))] = "strip"
    width: Annotated[int, Whole("demes across the strip or the dish", 1, 10_000)] = 256
    generations: Annotated[int | None, _GENERATIONS] = None
    replicates: Annotated[int, Whole("independent runs", 1, 10_000)] = 8
    frequency: Frequency = 0.5
    seed: FreshSeed = None
    workers: Workers = None

    charts = {
        "picture": Drawing("plane.picture_of", film="plane.film"),
        "decay": Drawing("plane.course", "heterozygosity"),
        "sectors": Drawing("plane.course", "sectors"),
        "travel": Drawing("plane.course", "position"),
    }

    def __post_init__(self) -> None:
        if self.is_dish:  # First, so that a refusal names the narrower limits.
            check_whole("The colony's width", self.width, *DISH_WIDTHS)
        elif self.generations is None:
            object.__setattr__(self, "generations", STRIP_GENERATIONS)
        super().__post_init__()

    @property
    def is_dish(self) -> bool:
        return self.shape == "colony"
