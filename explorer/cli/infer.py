"""the laws, the regime and N_e of an experiment, from its counts"""

import explorer
from explorer.cli import options
from explorer.support.choices import ORDERS
from explorer.support.inputs import parse_number


def declare(parser: options.Parser) -> None:
    options.add_table(parser, "counts")
    option = parser.add_argument
    option("--quantity", choices=["count"], help="say so, if a wide table leaves it in doubt")
    option("--generation-time", metavar="X", help="in the table's unit of time; N_e needs it")
    option(
        "--counted", choices=ORDERS, help="when in a generation (both are fitted, and must agree)"
    )
    options.add_seed_and_workers(parser, seed="1")
    options.add_outputs(parser, "Inference")


def run(args: options.Arguments) -> options.Output:
    options.check_outputs(args, "Inference")
    how = options.hints_of(args) | options.numbers_of(args, "seed", "workers")
    if args.generation_time is not None:
        how["generation_time"] = parse_number("generation_time", args.generation_time)
    how |= {"quantity": args.quantity, "counted": args.counted}
    found = explorer.infer(args.file, progress=True, **how)
    return options.Output(found._record(), found)
