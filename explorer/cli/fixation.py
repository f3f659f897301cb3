"""measure the chance that an allele with an advantage takes over"""

import re
from dataclasses import replace

import explorer
from explorer.cli import options
from explorer.jobs.goal import Goal
from explorer.model.selection import check_frequency
from explorer.sim.fixation.request import selections_of
from explorer.support.choices import FIXATION_METHODS
from explorer.support.inputs import parse_share

_DECIMAL_COMMA = re.compile(r"[^,.]*\d,\d[^,.]*")


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Fixation")
    text = "allele 1's advantage, negative if harmful; several give a curve (0)"
    options.add_selection(parser, nargs="+", action="extend", help=text)
    option = parser.add_argument
    option("--frequency", help="its share of every deme at the start (0.5)")
    option("--precision", help="stop when the probability is known to within this much (0.03)")
    option("--replicates", help="stop after this many runs for each s")
    option("--seconds", help="stop after this long")
    text = "auto uses a faster, coarser twin (scaled) where that is known to hold"
    option("--method", choices=FIXATION_METHODS, default="auto", help=text)
    options.add_seed_and_workers(parser)


def _advantages(words: list[str]) -> list[float]:
    """A comma parts two numbers, unless it is the decimal mark of the only one, as in 0,02."""
    words = " ".join(words).replace(";", " ").split()
    parts = (
        x for each in words for x in ([each] if _DECIMAL_COMMA.fullmatch(each) else each.split(","))
    )
    return [parse_share("s", text) for text in parts if text]


def run(args: options.Arguments) -> options.Output:
    model, advantages = options.model_of(args, "Fixation"), _advantages(args.s or ["0"])
    selections_of(advantages, args.trait)
    asked = options.numbers_of(args, "replicates", "seconds", "precision")
    Goal(**asked)
    asked |= options.numbers_of(args, "frequency") | options.seed_and_workers_of(args)
    check_frequency(asked.get("frequency", 0.5))
    is_curve = len(advantages) > 1
    asked |= {"s": advantages if is_curve else advantages[0], "trait": args.trait}
    asked |= {"method": args.method, "progress": True}
    output = options.until_interrupted(explorer.fixation, model, **asked)
    return replace(output, table=output.result._rows()) if is_curve else output
