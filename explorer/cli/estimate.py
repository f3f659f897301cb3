"""measure N_e, the speed and D_f"""

import explorer
from explorer.cli import options


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Estimate")
    options.add_stopping(parser)


def run(args: options.Arguments) -> options.Output:
    model, how = options.model_of(args, "Estimate"), options.stopping_of(args)
    return options.until_interrupted(explorer.estimate, model, **how)
