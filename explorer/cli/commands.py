"""Finds the command that was asked for, runs it and prints its outcome.

A command is a module with ``declare`` and ``run``. Its docstring is its line in the help. It
imports the science only once its flags are checked, since that takes most of a second.
"""

import argparse
import io
import json
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from explorer.cli import classify, estimate, genealogy, measure, serve, simulate, sweep, theory
from explorer.inputs import InputError
from explorer.version import __version__


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-([\d.(]|rho|exp|log|sqrt|tanh)")  # Values.

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{' '.join(message.split())} (see {self.prog} --help)")


def _parser() -> _Parser:
    parser = _Parser(prog="front-explorer", description="Genetic drift in range expansions.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in serve, theory, simulate, estimate, genealogy, sweep, measure, classify:
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(run=module.run)
        module.declare(command)
    return parser


def run(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Some consoles lack superscripts.
    try:
        args = _parser().parse_args(argv)
        if (outcome := args.run(args)) is None:
            return 0
        report = outcome.report
        print(json.dumps(report, allow_nan=False) if args.json else outcome.text, flush=True)
        if outcome.save:
            outcome.save()
        if args.plot:  # Last, so that no trouble with it costs the numbers.
            from explorer.charts.saving import save

            save(outcome.result, args.plot, args.kind, outcome.about)
    except (InputError, OSError) as error:
        print(f"front-explorer: {error}", file=sys.stderr)
        return 2
    return int(outcome.status)
