"""The commands, their flags, and what they print."""

import argparse
import io
import json
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NoReturn

import explorer
from explorer.files import check_writable
from explorer.inputs import InputError, check_seed, check_whole, parse_number
from explorer.interrupts import INTERRUPTED
from explorer.model import PARAMETERS, Model, parse_parameter
from explorer.reports import as_lines, record, write_columns
from explorer.sim.ensemble import METHODS
from explorer.sim.estimation import Interrupted
from explorer.sim.front import SAMPLERS
from explorer.sweeps.results import is_unfinished
from explorer.theory.formula import parse_formula
from explorer.theory.wave import DISPERSAL_LAWS

Report = dict[str, Any]


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-[\d.]")  # Lets "--A -1e-1" be a value.

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{' '.join(message.split())} (see {self.prog} --help)")


def _model(args: argparse.Namespace) -> Model:
    given = {name: getattr(args, name) for name in PARAMETERS if getattr(args, name) is not None}
    values: dict[str, Any] = {name: parse_parameter(name, text) for name, text in given.items()}
    return Model(**values)


def _options(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The numeric options that were given."""
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    fractional = ("seconds", "precision", "nu")
    return {
        name: check_seed(text)
        if name == "seed"
        else parse_number(name, text, whole=name not in fractional)
        for name, text in given.items()
    }


def _estimate_options(args: argparse.Namespace) -> dict[str, Any]:
    numbers = _options(args, "replicates", "seconds", "precision", "seed", "workers")
    return numbers | {"method": args.method, "sampler": args.sampler, "progress": True}


def _serve(args: argparse.Namespace) -> None:
    from explorer.dashboard.server import serve  # Panel takes seconds to import.

    port = check_whole("port", _options(args, "port")["port"], 1, 65535)
    options = {name: getattr(args, name) for name in ("classroom", "address", "lessons")}
    serve(port=port, allowed=args.allow_host, **options)


def _theory(args: argparse.Namespace) -> Report:
    model = _model(args)
    check_writable(args.out)
    if (args.solve is None) != (args.nu is None):
        raise InputError("--solve and --nu go together, as in --solve A --nu 1.03.")
    if args.solve:
        value: Any = explorer.feedback_for(_options(args, "nu")["nu"], model, vary=args.solve)
        model = replace(model, **{args.solve: value})
    shape: Any
    if args.exact or args.diffusion or args.growth:
        if args.solve or (args.exact and (args.diffusion or args.growth or args.dispersal)):
            raise InputError("Choose one of --solve, --exact, and --diffusion with --growth.")
        shape, report = _other_wave(args, model)
    elif args.dispersal:
        raise InputError("--dispersal goes with --diffusion; a model gives both ne and ne_flux.")
    else:
        shape = explorer.profile(model)
        report = {"model": asdict(model)} | record(explorer.predict(model))
    if args.out:
        if shape is None:
            raise InputError(f"There is no profile to write. {model.warnings[0]}")
        shown = (shape.density > 1e-12) & (shape.density < 1 - 1e-6)
        arrays = {x: getattr(shape, x) for x in ("position", "density", "ancestors", "drift")}
        columns = {x: values[shown] for x, values in arrays.items() if values is not None}
        write_columns(
            args.out, columns, report.get("model", {}) | {"version": explorer.__version__}
        )
    return report


def _other_wave(args: argparse.Namespace, model: Model) -> tuple[explorer.Wave, Report]:
    """An exactly solved model, or the user's own rates."""
    extra: Report = {"dispersal": args.dispersal or "flux", "warnings": ()}
    if args.exact:
        values = (parse_number(args.exact[0], text) for text in args.exact[1:])
        solved = explorer.exact_wave(
            args.exact[0], *values, D0=model.m0 / 2, r0=model.r0, N=model.N
        )
        rates = solved.diffusion, solved.growth
        extra["exact"] = {x: getattr(solved, x) for x in ("speed", "ne", "front_diffusion")}
    elif args.diffusion and args.growth:
        rates = parse_formula("diffusion", args.diffusion), parse_formula("growth", args.growth)
    else:
        raise InputError("--diffusion and --growth go together.")
    wave = explorer.solve_wave(*rates, N=model.N, dispersal=extra["dispersal"])
    return wave, record(wave) | extra


def _simulate(args: argparse.Namespace) -> Report:
    model, options = _model(args), _options(args, "generations", "seed", "box")
    check_writable(args.out)
    run = explorer.simulate(model, sampler=args.sampler, progress=True, **options)
    if args.out:
        how = {name: getattr(run, name) for name in ("seed", "box", "sampler", "version")}
        write_columns(args.out, run.series, asdict(model) | how)
    return record(run)


def _estimate(args: argparse.Namespace) -> Report:
    return record(explorer.estimate(_model(args), **_estimate_options(args)))


def _sweep(args: argparse.Namespace) -> Report:
    try:
        found = explorer.sweep(
            args.points,
            args.out,
            defaults=_model(args),
            scheduler=args.scheduler,
            encoding=args.encoding,
            **_estimate_options(args),
        )
    except KeyboardInterrupt:
        print(f"\nFinished points are in {args.out}; the same command resumes.", file=sys.stderr)
        raise KeyboardInterrupt from None
    provisional = sum(estimate.provisional for estimate in found)
    counts = {"provisional": provisional, "unfinished": sum(map(is_unfinished, found))}
    return {"out": str(args.out), "points": len(found), **counts}


def _parser() -> _Parser:
    parser = _Parser(prog="front-explorer", description="Genetic drift in range expansions.")
    parser.add_argument("--version", action="version", version=explorer.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[..., Any], summary: str, *, model: bool = True) -> Any:
        sub = commands.add_parser(run.__name__[1:], help=summary, description=summary)
        sub.set_defaults(run=run, json=False)
        if model:
            group = sub.add_argument_group("model")
            for name, p in PARAMETERS.items():
                text = f"{p.label.lower()}, {p.low:g} to {p.high:g} ({getattr(Model(), name):g})"
                group.add_argument(f"--{name}", metavar="X", help=text)
            sub.add_argument("--json", action="store_true", help="print one JSON object")
        return sub.add_argument

    def randomness(option: Any) -> None:
        option("--seed", help="a whole number (a fresh one, which is reported)")
        option("--sampler", choices=SAMPLERS, default="fast", help="exact is the slow reference")

    def stopping(option: Any) -> None:
        option("--precision", help="stop at this relative half-width of N_e's interval (0.05)")
        option("--replicates", help="stop after this many (1000 for the fit)")
        option("--seconds", help="stop after this long")
        option("--method", choices=METHODS, default="ancestry", help="fit is the paper's protocol")
        option("--workers", help="threads (one for each core, up to 8)")
        randomness(option)

    option = command(_serve, "open the dashboard", model=False)
    option("--port", default="5006", help="the port to listen on (5006)")
    option("--classroom", action="store_true", help="let the local network in")
    option("--address", help="with --classroom, which of this machine's addresses to use")
    option(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="another name that visitors reach it by, such as a proxy's",
    )
    option("--lessons", type=Path, metavar="FOLDER", help="more lessons, as Markdown files")

    option = command(_theory, "speed, regime and drift from the continuum theory")
    option("--solve", choices=("A", "B"), help="find the A or B that gives --nu")
    option("--nu", help="the speed over the Fisher speed, for --solve")
    option("--exact", nargs="+", metavar="WORD", help="linear a | cubic threshold | pq p q")
    option("--diffusion", metavar="FORMULA", help='your own D, such as "0.02 * (1 + rho^2)"')
    option("--growth", metavar="FORMULA", help='your own r, such as "0.01 * (1 - rho)"')
    option("--dispersal", choices=DISPERSAL_LAWS, help="the law that --diffusion obeys (flux)")
    option("--out", type=Path, metavar="FILE.csv", help="write the profile and the ancestors")

    option = command(_simulate, "run one front")
    option("--generations", help="how long to run (10000)")
    option("--box", help="demes in the moving box (sized from the front)")
    option("--out", type=Path, metavar="FILE.csv", help="write the run's course")
    randomness(option)

    stopping(command(_estimate, "measure N_e, the speed and D_f"))

    option = command(_sweep, "estimate every row of a file")
    option("points", metavar="POINTS.csv", help="or example:fig2, example:fig4, example:fig5")
    option("--out", type=Path, required=True, metavar="RESULTS.csv", help="resumed if it exists")
    option("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    option("--encoding", help="the points file's code page, if not UTF-8 or Windows-1252")
    stopping(option)
    return parser


def run(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Some consoles lack superscripts.
    status = 0
    try:
        args = _parser().parse_args(argv)
        report = args.run(args)
    except (InputError, OSError) as error:
        print(f"front-explorer: {error}", file=sys.stderr)
        return 2
    except Interrupted as interrupt:
        report, status = record(interrupt.partial), INTERRUPTED
    if report is not None:
        status = status or int(bool(report.get("unfinished")))
        print(json.dumps(report, allow_nan=False) if args.json else as_lines(report))
    return status
