"""Settings as text, which is how a link, a lesson and a control give them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from explorer.dashboard.scenes import LASTING, PAIR_KEYS
from explorer.dashboard.settings import (
    LONGEST_TEXT,
    Drawn,
    Law,
    Models,
    Pin,
    Settings,
    key_of,
    name_of,
    spelled,
)
from explorer.dashboard.state import State, option_called
from explorer.model import LAWS, PARAMETERS, STORED, Model
from explorer.model.definition import LIMITED
from explorer.model.typed import model_from
from explorer.support.inputs import InputError, quote
from explorer.support.migrations import current_link

OWN = "own."  # Before the key of a setting of the visitor's, in whose place a scene shows another.
TRACKING = ("bokeh-", "utm_", "fbclid", "gclid")  # Keys that other software adds to links.
LOST_PLUS = r"([\d.)\]}ρ⁰¹²³⁴⁵⁶⁷⁸⁹]|rho|\de) +(?=[\w.(\[{])"  # A space between two terms.
TOO_LONG = f"{{name}} = {{text}} is longer than {LONGEST_TEXT} characters."
_LIMITED = [feedback for _, feedback, _ in LIMITED]  # By the rates, so those go in first.


def query(state: State, start: Mapping[str, Any]) -> str:
    """The settings that differ from their defaults, or from how they were at the ``start``.

    The model and the seed are always there, so that a link outlives any change of defaults.
    """
    kept = {
        key_of(name): spelled(value)
        for name, value in state._settings().items()
        if name in (*STORED, "seed") or not value == state._default(name) == start.get(name, value)
    }
    own = {OWN + key_of(name): spelled(value) for name, value in state._own.items()}
    return urlencode(kept | own, safe=",")


def _parse(name: str, text: str, options: Settings) -> Any:
    option = option_called(name_of(name), options)
    if len(text) > LONGEST_TEXT and not isinstance(option, Drawn | Law | Pin | Models):
        raise InputError(TOO_LONG.format(name=name, text=quote(text)))
    return None if option.default is None and not text else option.read(name, text)


def with_pluses(link: Mapping[str, str]) -> dict[str, str]:
    """An address turns each + into a space. So a space between two terms was a plus."""
    return {
        x: re.sub(LOST_PLUS, r"\1+", text) if x in (*LAWS, "pin", "keep") else text
        for x, text in link.items()
    }


def read(
    texts: Mapping[str, str], model: Model, options: Settings
) -> tuple[dict[str, Any], list[str]]:
    """Every setting that can be taken, starting from ``model``, and what is wrong with the rest."""
    values, problems = {}, []
    for name, text in current_link(texts).items():
        try:
            if not name.startswith((OWN, *TRACKING)):
                values[name_of(name)] = _parse(name, text, options)
        except InputError as error:
            problems.append(str(error))
    order = sorted(PARAMETERS.keys() & values, key=lambda name: (name in _LIMITED, name))
    wanted = {name: values.pop(name) for name in order}
    try:
        model = replace(model, **wanted)
    except InputError:
        for name, value in wanted.items():
            try:
                model = replace(model, **{name: value})
            except InputError as error:
                problems.append(str(error))
    return values | {name: getattr(model, name) for name in wanted}, problems


def follow(state: State, link: Mapping[str, str]) -> list[str]:
    """``apply`` for an address. One that names a model does without the scene that was showing."""
    if link.keys() & PAIR_KEYS:
        state._show(state._own)
    return apply(state, with_pluses(link))


def apply(state: State, texts: Mapping[str, str]) -> list[str]:
    """Take what can be taken, and say what was wrong with the rest."""
    values, problems = read(texts, state._built_in(), state._options)
    try:
        state._choose(**values)
    except InputError as error:
        if "s" not in values:  # It alone can be impossible for the rest.
            raise
        state._choose(**{name: value for name, value in values.items() if name != "s"})
        problems.append(str(error))
    return problems + _remember_own(state, texts)


def _remember_own(state: State, texts: Mapping[str, str]) -> list[str]:
    given = {key.removeprefix(OWN): text for key, text in texts.items() if key.startswith(OWN)}
    if not given:
        return []
    own, problems = read(given, state._built_in(state._own), state._options)
    own = state._own | {name: value for name, value in own.items() if name not in LASTING}
    try:
        model_from(state._settings() | own)  # The scene must be able to end.
        state._own = own
    except InputError as error:
        problems.append(str(error))
    return problems
