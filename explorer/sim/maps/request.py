"""What may be asked of ``invade``."""

from dataclasses import MISSING, replace
from typing import Annotated, Any, get_args

from explorer.jobs.pool import Workers
from explorer.model.selection import Frequency
from explorer.sim.request import FreshSeed, WithFounders, WithSelection
from explorer.support.options import Option, Whole
from explorer.support.reports import Drawing

SCENES = "europe", "pass", "island", "dish", "open"  # Those of assets/maps.toml.
MAX_DEMES = 10**6

HABITAT = Option(
    f"a scene ({', '.join(SCENES)}), or a picture or an ESRI ASCII grid of shares of N",
    default=MISSING,
)
_HOMELAND = Option(
    "a picture in which it is white, a grid, or places as ROW,COLUMN,RADIUS (by default 3)",
    otherwise="the scene's own",
    flag={"nargs": "+", "action": "extend"},
)
_FREQUENCY = replace(get_args(Frequency)[1], otherwise="as common as each other allele")


class InvadeRequest(WithFounders, WithSelection):
    homeland: Annotated[Any, _HOMELAND] = None
    replicates: Annotated[int, Whole("independent runs", 1, 10_000)] = 16
    frequency: Annotated[float | None, _FREQUENCY] = None
    seed: FreshSeed = None
    workers: Workers = None

    charts = {
        "picture": Drawing("maps.picture_of", film="maps.film"),
        **{x: Drawing("maps.mean_of", x) for x in ("heterozygosity", "alleles", "generation")},
    }
