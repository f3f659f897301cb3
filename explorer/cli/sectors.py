"""grow the front on a plane, where it breaks into sectors"""

from dataclasses import replace
from functools import partial

import explorer
from explorer.cli import options
from explorer.sim.plane.request import (
    DEFAULT_REPLICATES,
    DEFAULT_WIDTH,
    STRIP_GENERATIONS,
    PlaneRequest,
)
from explorer.support.choices import SHAPES
from explorer.support.files import check_writable


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Sectors")
    option = parser.add_argument
    option("--shape", choices=SHAPES, default="strip", help="how it starts (strip)")
    option("--width", help=f"demes across the strip or the dish ({DEFAULT_WIDTH})")
    option(
        "--generations", help=f"how long ({STRIP_GENERATIONS}; a colony, until it fills its dish)"
    )
    option("--replicates", help=f"independent runs ({DEFAULT_REPLICATES})")
    option("--out", type=options.path, metavar="FILE.csv", help="write the course in time")
    options.add_selection(parser)
    option("--frequency", help="allele 1's share at the start (0.5)")
    options.add_seed_and_workers(parser)


def run(args: options.Arguments) -> options.Output:
    model, selection = options.model_of(args, "Sectors"), options.selection_of(args)
    asked = options.numbers_of(args, "width", "generations", "replicates", "frequency")
    asked["shape"] = args.shape
    PlaneRequest(**asked)
    asked |= options.seed_and_workers_of(args) | vars(selection)
    check_writable(args.out)
    output = options.until_interrupted(explorer.sectors, model, progress=True, **asked)
    if not (args.out and output.result.series):
        return output
    names = "frequency", "shape", "width", "replicates", "seed", "version"
    return replace(output, save=partial(options.write_course, args.out, output.result, names))
