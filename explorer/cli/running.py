"""Finds the command that was asked for, runs it and prints its output."""

import argparse
import json
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, NoReturn

from explorer.cli import commands
from explorer.cli.command import Command, Input, Output
from explorer.cli.console import tolerant_streams
from explorer.support.inputs import InputError
from explorer.support.options import FileName, Option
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


def find_commands(*wanted: str) -> dict[str, type[Command]]:
    """Those of these names, or else all."""
    names = [module.name for module in iter_modules(commands.__path__)]
    found = {}
    for name in [x for x in names if x in wanted] or names:
        module = import_module(f"{commands.__name__}.{name}")
        found[name] = getattr(module, f"{name.title().replace('_', '')}Command")
    return found


def _add_flag(parser: _Parser, name: str, option: Option) -> None:
    how: dict[str, Any] = {"help": option.summary.replace("%", "%%"), "metavar": "X"}
    if isinstance(option, FileName | Input):
        how["metavar"] = "FILE"
    if not isinstance(option, Input):
        name, how["required"] = f"--{name.replace('_', '-')}", option.default is MISSING
    parser.add_argument(name, **how | dict(option.flag))


def parse(argv: Sequence[str]) -> Command:
    parser = _Parser(prog="front-explorer", description="Genetic drift in range expansions.")
    parser.add_argument("--version", action="version", version=__version__)
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in find_commands(*argv[:1]).items():
        summary = sys.modules[command.__module__].__doc__
        own = choices.add_parser(name, help=summary, description=summary)
        own.set_defaults(command=command)
        for flag, option in command.flags().items():
            _add_flag(own, flag, option)
    texts = vars(parser.parse_args(argv))
    chosen: type[Command] = texts.pop("command")
    return chosen({name: text for name, text in texts.items() if text is not None})


def _attempt(step: Callable[[], None]) -> bool:
    """Whether it worked. If not, one line says why."""
    try:
        step()
    except (InputError, OSError) as error:
        print(f"front-explorer: {error}", file=sys.stderr)
        return False
    return True


def _deliver(output: Output, given: Mapping[str, Any]) -> int:
    """Save, print and plot, in that order. Trouble with one of them costs neither of the others."""

    def show() -> None:
        print(json.dumps(for_json(output.report)) if "json" in given else output.text)

    def draw() -> None:
        from explorer.charts.saving import save

        save(output.subject, given["plot"], given.get("kind"), output.about)

    try:
        is_saved = output.save is None or _attempt(output.save)
    finally:  # Ctrl-C may end the wait for a file that is in use.
        is_shown = _attempt(show)
    is_drawn = "plot" not in given or _attempt(draw)
    return output.status if is_saved and is_shown and is_drawn else BAD_INPUT


def run(argv: Sequence[str] | None) -> int:
    with tolerant_streams():
        try:
            command = parse(sys.argv[1:] if argv is None else argv)
            output = command.run()
        except (InputError, OSError) as error:
            print(f"front-explorer: {error}", file=sys.stderr)
            return BAD_INPUT
        return 0 if output is None else _deliver(output, command.given)
