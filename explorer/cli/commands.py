"""Finds the command that was asked for, runs it and prints its output.

A command is a module with ``declare`` and ``run``. Its docstring is its line in the help. It
imports the science only once its flags are checked, since that takes most of a second.
"""

import argparse
import json
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from explorer.cli import (
    classify,
    estimate,
    fixation,
    genealogy,
    infer,
    measure,
    sectors,
    serve,
    simulate,
    sweep,
    theory,
)
from explorer.cli.console import tolerant_streams
from explorer.cli.options import Output
from explorer.support.inputs import InputError
from explorer.support.reports import for_json
from explorer.support.version import __version__

BAD_INPUT = 2  # The exit status.


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # A value may start with a minus sign.
        self._negative_number_matcher = re.compile(r"-([\d.,(\[{ρ]|rho|exp|l[no]|sqrt|tanh)")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{' '.join(message.split())} (see {self.prog} --help)")


def _parser() -> _Parser:
    parser = _Parser(prog="front-explorer", description="Genetic drift in range expansions.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    simulated = simulate, estimate, genealogy, fixation, sectors, sweep
    for module in serve, theory, *simulated, measure, infer, classify:
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(run=module.run)
        module.declare(command)
    return parser


def _attempt(step: Callable[[], None]) -> bool:
    """Whether it worked. If not, one line says why."""
    try:
        step()
    except (InputError, OSError) as error:
        print(f"front-explorer: {error}", file=sys.stderr)
        return False
    return True


def _deliver(output: Output, args: argparse.Namespace) -> int:
    """Save, print and plot, in that order. Trouble with one of them costs neither of the others."""

    def show() -> None:
        print(json.dumps(for_json(output.report)) if args.json else output.text)

    def draw() -> None:
        from explorer.charts.saving import save

        save(output.result, args.plot, args.kind, output.about)

    try:
        is_saved = output.save is None or _attempt(output.save)
    finally:  # Ctrl-C may end the wait for a file that is in use.
        is_shown = _attempt(show)
    is_drawn = args.plot is None or _attempt(draw)
    return output.status if is_saved and is_shown and is_drawn else BAD_INPUT


def run(argv: Sequence[str] | None) -> int:
    with tolerant_streams():
        try:
            args = _parser().parse_args(argv)
            output = args.run(args)
        except (InputError, OSError) as error:
            print(f"front-explorer: {error}", file=sys.stderr)
            return BAD_INPUT
        return 0 if output is None else _deliver(output, args)
