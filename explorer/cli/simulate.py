"""run one front"""

from functools import partial

import explorer
from explorer.cli import options
from explorer.support.files import check_writable


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Simulation")
    option = parser.add_argument
    option("--generations", help="how long to run (10000)")
    option("--box", help="demes in the moving box (sized from the front)")
    option("--out", type=options.path, metavar="FILE.csv", help="write the run's course")
    options.add_selection(parser)
    options.add_randomness(parser)


def run(args: options.Arguments) -> options.Output:
    model = options.model_of(args, "Simulation")
    numbers = options.numbers_of(args, "generations", "seed", "box")
    selection = options.selection_of(args)
    check_writable(args.out)
    found = explorer.simulate(
        model, sampler=args.sampler, progress=True, **numbers, **vars(selection)
    )
    names = "seed", "box", "sampler", "version", "libraries"
    save = partial(options.write_course, args.out, found, names)
    return options.Output(found._record(), found, save=save if args.out else None)
