"""Finds the command that was asked for, runs it and prints its output."""

import argparse
import ast
import json
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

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


def summaries() -> dict[str, str]:
    """Each command's docstring. It is read from the source, as importing them all would be slow."""
    paths = sorted(Path(__file__).with_name("commands").glob("[a-z]*.py"))
    return {path.stem: ast.get_docstring(ast.parse(path.read_bytes())) or "" for path in paths}


def command_called(name: str) -> type[Command]:
    module = import_module(f"explorer.cli.commands.{name}")
    return getattr(module, f"{name.title().replace('_', '')}Command")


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
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in summaries().items():
        own = choices.add_parser(name, help=summary, description=summary)
        if name in argv:
            for flag, option in command_called(name).flags().items():
                _add_flag(own, flag, option)
    texts = vars(parser.parse_args(argv))
    command = command_called(texts.pop("command"))
    return command({name: text for name, text in texts.items() if text is not None})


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

        save(output.subject, given["plot"], given.get("kind"), output.about, given.get("x"))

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
