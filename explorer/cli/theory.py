"""speed, regime and drift from the continuum theory"""

from dataclasses import replace
from functools import partial
from typing import Any

import explorer
from explorer.cli import options
from explorer.model import Model
from explorer.support.choices import DISPERSAL_LAWS
from explorer.support.files import check_writable
from explorer.support.inputs import InputError, parse_number
from explorer.support.reports import record


def declare(parser: options.Parser) -> None:
    options.add_model(parser, "Model")
    option = parser.add_argument
    option("--solve", choices=("A", "B"), help="find the A or B that gives --nu")
    option("--nu", help="the speed over the Fisher speed, for --solve")
    option("--exact", nargs="+", metavar="WORD", help="linear a | cubic threshold | pq p q")
    option("--diffusion", metavar="FORMULA", help="a D in place of the model, with --growth")
    option("--dispersal", choices=DISPERSAL_LAWS, help="the law that --diffusion obeys (flux)")
    option(
        "--out", type=options.path, metavar="FILE.csv", help="write the profile and the ancestors"
    )


def _other_wave(args: options.Arguments, model: Model) -> options.Output:
    """An exactly solved model, or the user's own rates."""
    from explorer.model.formula import parse_formula
    from explorer.model.typed import logistic_note

    extra: dict[str, Any] = {"dispersal": args.dispersal or "flux", "warnings": ()}
    if args.exact:
        values = (parse_number(args.exact[0], text) for text in args.exact[1:])
        scales: Any = {"D0": model.m0 / 2, "r0": model.r0}
        solved = explorer.exact_wave(args.exact[0], *values, N=model.N, **scales)
        rates, about = (solved.diffusion, solved.growth), {"exact": " ".join(args.exact)} | scales
        extra["exact"] = {x: getattr(solved, x) for x in ("speed", "ne", "front_diffusion")}
    elif args.diffusion and args.growth:
        about = {"diffusion": args.diffusion, "growth": args.growth}
        rates = parse_formula("diffusion", args.diffusion), parse_formula("growth", args.growth)
        extra["warnings"] = logistic_note(rates[1])
    else:
        raise InputError("--diffusion and --growth go together.")
    wave = explorer.solve_wave(*rates, N=model.N, dispersal=extra["dispersal"])
    about |= {"N": model.N, "dispersal": extra["dispersal"]}
    return options.Output(record(wave) | extra, wave, about)


def run(args: options.Arguments) -> options.Output:
    is_other = args.exact or args.diffusion
    if is_other and args.migration:
        raise InputError("--migration goes with neither --diffusion nor --exact.")
    model = options.model_of(args, "Wave" if is_other else "Model", typed=not is_other)
    check_writable(args.out)
    if (args.solve is None) != (args.nu is None):
        raise InputError("--solve and --nu go together, as in --solve A --nu 1.03.")
    if args.solve:
        nu = options.numbers_of(args, "nu")["nu"]
        value: Any = explorer.feedback_for(nu, model, vary=args.solve)
        model = replace(model, **{args.solve: value})
    if is_other:
        if args.solve or (args.exact and (args.diffusion or args.growth or args.dispersal)):
            raise InputError("Choose one of --solve, --exact, and --diffusion with --growth.")
        output = _other_wave(args, model)
    elif args.dispersal:
        raise InputError("--dispersal goes with --diffusion; a model gives both ne and ne_flux.")
    else:
        output = options.Output(explorer.predict(model)._record(), model)
    if args.out:
        shape: Any = output.result if is_other else explorer.profile(model)
        if shape is None:
            raise InputError(f"There is no profile to write. {model.warnings[0]}")
        shown = (shape.density > 1e-12) & (shape.density < 1 - 1e-6)
        arrays = {x: getattr(shape, x) for x in ("position", "density", "ancestors", "drift")}
        columns = {x: values[shown] for x, values in arrays.items() if values is not None}
        constants = ({} if is_other else model.in_use()) | {"version": explorer.__version__}
        return replace(output, save=partial(options.write_columns, args.out, columns, constants))
    return output
