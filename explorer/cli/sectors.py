"""grow the front on a plane, where it breaks into sectors"""

from functools import partial

from explorer.cli import options
from explorer.sim.plane.request import (
    DEFAULT_REPLICATES,
    DEFAULT_WIDTH,
    STRIP_GENERATIONS,
    PlaneRequest,
)
from explorer.support.choices import SHAPES
from explorer.support.files import check_writable
from explorer.support.interrupts import INTERRUPTED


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
    asked = options.numbers_of(args, "width", "generations", "replicates", "frequency") | {
        "shape": args.shape
    }
    PlaneRequest(**asked)
    asked |= options.seed_and_workers_of(args) | vars(selection)
    check_writable(args.out)
    from explorer.jobs.waiting import Interrupted
    from explorer.sim.plane.running import sectors

    try:
        found, status = sectors(model, progress=True, **asked), 0
    except Interrupted as interrupt:
        found, status = interrupt.partial, INTERRUPTED
    how = {
        x: getattr(found, x)
        for x in ("frequency", "shape", "width", "replicates", "seed", "version")
    }
    constants = model.in_use() | selection.settings | how
    save = partial(options.write_columns, args.out, found.series, constants)
    is_saved = args.out and found.series
    return options.Output(found._record(), found, status=status, save=save if is_saved else None)
