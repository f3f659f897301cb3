"""Settings as text, which is how a link, a lesson and a control give them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from explorer.dashboard.state import LONGEST_TEXT, SETTINGS, State, check_setting
from explorer.model import LAWS, PARAMETERS, STORED, Model, later_changes, parse_parameter
from explorer.model.typed import model_from
from explorer.support.formatting import exact
from explorer.support.inputs import InputError, parse_number, quote

_TRACKING = ("bokeh-", "utm_", "fbclid", "gclid")  # Keys that other software adds to links.
_LIMITED = "A", "B"  # By the rates, so those go in first.


def spelled(value: object) -> str:
    if isinstance(value, Model):
        later = (f"{name}:{spelled(each)}" for name, each in later_changes(value).items())
        return "_".join([*(exact(getattr(value, name)) for name in STORED), *later])
    return exact(value) if isinstance(value, float) else "" if value is None else str(value)


def query(values: Mapping[str, Any], start: Mapping[str, Any]) -> str:
    """The settings that differ from their defaults, or from how they were at the ``start``.

    The model and the seed are always there, so that a link outlives any change of defaults.
    """
    kept = (
        name
        for name, value in values.items()
        if name in (*STORED, "seed")
        or not value == SETTINGS[name].default == start.get(name, value)
    )
    return urlencode({name: spelled(values[name]) for name in kept})


def _parse_pin(text: str) -> Model:
    parts = text.split("_")
    texts = dict(zip(STORED, parts, strict=False))
    texts |= dict(part.partition(":")[::2] for part in parts[len(STORED) :])
    if len(parts) < len(STORED) or not texts.keys() <= {*PARAMETERS, *LAWS}:
        raise InputError(f"pin = {quote(text)} must be {', '.join(STORED)} joined by underscores.")
    try:
        return model_from(texts | {x: parse_parameter(x, texts[x]) for x in texts if x not in LAWS})
    except InputError as error:
        raise InputError(f"In pin, {error}") from None


def _parse(name: str, text: str) -> Any:
    if name in SETTINGS.keys() - {*LAWS, "pin"} and len(text) > LONGEST_TEXT:
        raise InputError(f"{name} = {quote(text)} is longer than {LONGEST_TEXT} characters.")
    if name in PARAMETERS:
        return parse_parameter(name, text)
    if name == "pin":
        return _parse_pin(text) if text else None
    return check_setting(name, parse_number(name, text) if name == "pace" else text)


def with_pluses(link: Mapping[str, str]) -> dict[str, str]:
    """An address turns each + into a space. So a space between two terms was a plus."""
    gap = re.compile(r"((?<=[\d.)\]}ρ⁰¹²³⁴⁵⁶⁷⁸⁹])|(?<=rho)|(?<=\de)) +(?=[\w.(\[{])")
    return {x: gap.sub("+", text) if x in (*LAWS, "pin") else text for x, text in link.items()}


def read(texts: Mapping[str, str], model: Model) -> tuple[dict[str, Any], list[str]]:
    """Every setting that can be taken, starting from ``model``, and what is wrong with the rest."""
    values, problems = {}, []
    for name, text in texts.items():
        try:
            if not name.startswith(_TRACKING):
                values[name] = _parse(name, text)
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


def apply(state: State, texts: Mapping[str, str]) -> list[str]:
    """Take what can be taken, and say what was wrong with the rest."""
    values, problems = read(texts, state._built_in())
    try:
        state._choose(**values)
    except InputError as error:
        if "s" not in values:  # It alone can be impossible for the rest.
            raise
        state._choose(**{name: value for name, value in values.items() if name != "s"})
        problems.append(str(error))
    return problems
