"""Rewrites the reference's tables from the declarations. In a clone: python docs/reference.py"""

import inspect
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from explorer.cli.command import Input
from explorer.cli.running import command_called, summaries
from explorer.dashboard.assembly import TABS, PageState
from explorer.dashboard.settings import key_of
from explorer.model import LAWS, PARAMETERS
from explorer.support.options import Option

FOLDER = Path(__file__).parent / "reference"
_IN_THE_TEXT = *PARAMETERS, *LAWS, "json", "plot", "kind"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _marked_up(text: str | None) -> str:
    return re.sub(r"\b([ND])_([ef])\b", r"\1<sub>\2</sub>", " ".join((text or "").split()))


def _flag(name: str, option: Option) -> str:
    usual = "" if option.default is None else option.usual or "required"
    facts = "; ".join(filter(None, (option.limits, usual)))
    return f"`--{name.replace('_', '-')}`" + (f" ({facts})" if facts else "")


def _command(name: str, summary: str) -> list[str]:
    command = command_called(name)
    flags = command.flags()
    inputs = [each.upper() for each, option in flags.items() if isinstance(option, Input)]
    shared = _IN_THE_TEXT if command.charts else ("json",)
    listed = [
        _flag(each, option)
        for each, option in flags.items()
        if not isinstance(option, Input) and each not in shared
    ]
    kinds = ", ".join(f"`{kind}`" for kind in command.charts)
    return [f"`{' '.join([name, *inputs])}`", _marked_up(summary), ", ".join(listed), kinds]


def tables() -> dict[str, str]:
    """By the comment that stands above each."""
    model = ([name, x.label, x.limits, x.usual] for name, x in PARAMETERS.items())
    views = (
        [x.place.group or x.place.label, x.place.label, _marked_up(inspect.getdoc(x))] for x in TABS
    )
    settings = {k: x for k, x in PageState._options.items() if k not in PARAMETERS}
    keys = (
        [f"`{key_of(name)}`", _marked_up(x.help[0].upper() + x.help[1:]), x.limits, x.usual]
        for name, x in settings.items()
    )
    commands = (_command(*each) for each in summaries().items())
    return {
        "model": _table(["Symbol", "Meaning", "Range", "Default"], model),
        "views": _table(["Tab", "View", "What it shows"], views),
        "keys": _table(["Key", "What it sets", "Values", "Default"], keys),
        "commands": _table(["Command", "Purpose", "Flags (values; default)", "Charts"], commands),
    }


def rewritten(text: str) -> str:
    made, old = tables(), re.compile(r"^(<!-- table: (\w+) -->\n\n)(?:\|.*\n)*", re.MULTILINE)
    return old.sub(lambda table: table[1] + made[table[2]], text)


if __name__ == "__main__":
    for page in FOLDER.glob("*.md"):
        page.write_text(rewritten(page.read_text(encoding="utf-8")), encoding="utf-8")
