"""measure N_e, the speed and D_f"""

from explorer.cli import options
from explorer.support.interrupts import INTERRUPTED


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Estimate")
    options.add_stopping(parser)


def run(args: options.Arguments) -> options.Output:
    model, how = options.model_of(args, "Estimate"), options.stopping_of(args)
    from explorer.sim.estimation import Interrupted, estimate

    try:
        found, status = estimate(model, **how), 0
    except Interrupted as interrupt:
        found, status = interrupt.partial, INTERRUPTED
    return options.Output(found._record(), found, status=status)
