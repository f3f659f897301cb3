"""The two parts of a lesson that are written in YAML: its front matter, and a ``record`` block."""

import tomllib
from collections.abc import Iterable
from typing import Any

import yaml

from explorer.dashboard.lessons.pages import FrontMatter, PlotAxis, Readings
from explorer.model import PARAMETERS
from explorer.support.assets import read_asset
from explorer.support.inputs import InputError, check_choice, quote

WORDS: dict[str, str] = tomllib.loads(read_asset("lesson-words.toml"))
# assets/scripts/readings.js reads them off the page.
COLUMNS = (
    *(*PARAMETERS, "s", "distance", "habitat_speed", "seed"),
    *("regime", "nu", "speed", "Ne", "ratio", "generation", "share", "kept"),
)
_TEXTS = "title", "lang", "dir", "part", "minutes", "picture"
_RECORD_KEYS = "columns", "x", "y", "curves"


def _mapping(text: str, what: str) -> dict[str, Any]:
    """Every value stays text, so that "lang: no" is Norwegian."""
    try:
        found = yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise InputError(f"{what} is not YAML: {getattr(error, 'problem', error)}.") from None
    if not isinstance(found or {}, dict):
        raise InputError(f'{what} must have lines like "key: value".')
    return found or {}


def _check_texts(given: dict[str, Any], names: Iterable[str], what: str) -> None:
    for name in names:
        if not isinstance(given.get(name, ""), str):
            raise InputError(f"{quote(name)} in {what} must be text. Put it in quotes.")


def front_matter(text: str) -> FrontMatter:
    """Other keys, such as Pandoc's ``author``, are left alone."""
    given = _mapping(text, "the front matter")
    words = given.get("words") or {}
    if not isinstance(words, dict):
        raise InputError('"words" must be followed by indented lines like "next: Weiter".')
    _check_texts(given, _TEXTS, "the front matter")
    _check_texts(words, words, "words")
    for name in words:
        check_choice("a key of words", name, list(WORDS))
    check_choice("dir", given.get("dir", "auto"), ("ltr", "rtl", "auto"))
    return FrontMatter(WORDS | words, **{name: given[name] for name in _TEXTS if name in given})


def _column(name: str) -> str:
    return check_choice("a column of record", name, COLUMNS)


def _axis(text: str) -> PlotAxis:
    name = text.removeprefix("log ").strip()
    if name == "regime":
        raise InputError('the regime is no number for an axis. Write "curves: regime".')
    return PlotAxis(_column(name), log=text.startswith("log "))


def readings(text: str) -> Readings:
    given = _mapping(text, "a record block")
    for name in given:
        check_choice("a key of record", name, _RECORD_KEYS)
    named = given.pop("columns", "")
    _check_texts(given, given, "a record block")
    if ("x" in given) != ("y" in given):
        raise InputError("a record block needs both x and y for its plot.")
    axes = [_axis(given[name]) for name in "xy" if name in given]
    curves = given.get("curves", "") and _column(given["curves"])
    names = named.replace(",", " ").split() if isinstance(named, str) else list(map(str, named))
    names += filter(None, (curves, *(axis.name for axis in axes)))
    if not names:
        raise InputError('a record block needs a line like "columns: N, Ne".')
    x, y = axes or (None, None)
    return Readings(tuple(dict.fromkeys(map(_column, names))), x, y, curves)
