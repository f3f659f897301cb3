"""the speed, D_f or N_e of an experiment, from a table"""

import explorer
from explorer.cli import options
from explorer.support.choices import QUANTITIES
from explorer.support.inputs import parse_number

_COLUMNS = "replicate", "time", *QUANTITIES


def declare(parser: options.Parser) -> None:
    option = parser.add_argument
    option("file", metavar="FILE.csv", help="or example:edges, which is simulated")
    for name in _COLUMNS:
        option(f"--{name}", metavar="COLUMN", help=f"the column that holds the {name} (guessed)")
    option("--by", nargs="*", metavar="COLUMN", help="the treatments (all other columns)")
    option("--quantity", choices=QUANTITIES, help="what a wide table holds (guessed)")
    option("--skip", default="0.1", help="the share of the time to leave out at the start (0.1)")
    option("--encoding", help="the file's code page, if not UTF-8 or Windows-1252")
    options.add_outputs(parser, "Measurements")


def run(args: options.Arguments) -> options.Output:
    options.check_outputs(args, "Measurements")
    skip = parse_number("skip", args.skip)
    how = {name: getattr(args, name) for name in (*_COLUMNS, "by", "quantity", "encoding")}
    found = explorer.measure(args.file, skip=skip, **how)
    return options.Output(found._record(), found)
