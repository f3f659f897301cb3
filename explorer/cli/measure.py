"""the speed, D_f or N_e of an experiment, from a table"""

import explorer
from explorer.cli import options
from explorer.support.choices import HOLDINGS, QUANTITIES
from explorer.support.inputs import parse_number


def declare(parser: options.Parser) -> None:
    options.add_table(parser, "edges", QUANTITIES)
    option = parser.add_argument
    option("--quantity", choices=HOLDINGS, help="what a wide table holds (guessed)")
    option("--skip", default="0.1", help="the share of the time to leave out at the start (0.1)")
    options.add_outputs(parser, "Measurements")


def run(args: options.Arguments) -> options.Output:
    options.check_outputs(args, "Measurements")
    skip = parse_number("skip", args.skip)
    how = options.hints_of(args) | {x: getattr(args, x) for x in (*QUANTITIES, "quantity")}
    found = explorer.measure(args.file, skip=skip, **how)
    return options.Output(found._record(), found)
