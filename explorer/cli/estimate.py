"""measure N_e, the speed and D_f"""

from explorer.cli import options
from explorer.interrupts import INTERRUPTED
from explorer.reports import record
from explorer.sim.estimation import Interrupted, estimate
from explorer.sim.results import Estimate


def declare(parser: options.Parser) -> None:
    options.add_model(parser, Estimate)
    options.add_stopping(parser)


def run(args: options.Arguments) -> options.Outcome:
    try:
        found, status = estimate(options.model_of(args, Estimate), **options.stopping_of(args)), 0
    except Interrupted as interrupt:
        found, status = interrupt.partial, INTERRUPTED
    return options.Outcome(record(found), found, status=status)
