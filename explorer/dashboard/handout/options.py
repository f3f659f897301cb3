"""Which of the page's settings the handout has, and the rules by which it reads and shows them.

``assets/handout`` applies these. It spells out no limit, pattern or refusal of its own.
"""

from collections.abc import Collection, Mapping
from typing import Any

from explorer.dashboard import links, scenes, settings, state
from explorer.dashboard.assembly import FIGURES, STAGE, TABS, WHOLE_VIEW, PageState
from explorer.dashboard.settings import (
    Drawn,
    Law,
    Models,
    Names,
    Pace,
    Pin,
    Tuples,
    key_of,
    spelled,
)
from explorer.model import LAWS, STORED, definition
from explorer.model.typed import FormulaModel
from explorer.sim.maps import drawn
from explorer.support import inputs
from explorer.support.options import Choice, Number, Option, Seed, Whole

_TABS = [each for each in TABS if each.place.in_handout]
_VIEWS = [each.place.key for each in _TABS]
_CHARTS = [name for name, (tab, figure) in FIGURES.items() if tab in _VIEWS and figure.in_handout]
_PICTURES = list(dict.fromkeys([WHOLE_VIEW, *_VIEWS, *_CHARTS]))
_NAMES = (
    *(*STORED, *LAWS, "seed", "pace", "pin", "lesson", "theme", "tab", "stage", "controls"),
    *("paused", "alleles", "founders", *(name for each in _TABS for name in each.settings)),
)
_REFUSALS = {
    **inputs.REFUSALS,
    **settings.REFUSALS,
    **{name: text for each in _TABS for name, text in each.refusals.items()},
    "impossible": definition.IMPOSSIBLE,
    "long": links.TOO_LONG,
    "unknown": state.UNKNOWN,
    "full": "{name} = {text} needs the full program.",
}


def can_show(scene: Mapping[str, Any]) -> bool:
    is_typed = any(map(scene.get, LAWS)) or isinstance(scene.get("pin"), FormulaModel)
    is_typed = is_typed or ":" in scene.get("keep", "")
    has_pictures = all(name in _PICTURES for name in scene.get("stage", "").split(",") if name)
    has_view = scene.get("tab", _VIEWS[0]) in _VIEWS
    return has_view and has_pictures and not is_typed and not scene.get("s")


def texts_of(scene: Mapping[str, Any]) -> dict[str, str]:
    """As they are kept, since the handout shows a scene without reading it."""
    options, given = PageState._options, {name: scene[name] for name in scene if name in _NAMES}
    return {key_of(name): spelled(x and options[name].check(name, x)) for name, x in given.items()}


def _declared(option: Option, offered: Collection[str] | None = None) -> dict[str, Any]:
    """``offered`` are its values, if the handout has only some."""
    if isinstance(option, Number):
        limits = {"low": option.low, "high": option.high, "isWhole": isinstance(option, Whole)}
        return {"kind": "number", **limits}
    if isinstance(option, Choice | Names) or offered is not None:
        known = list(getattr(option, "values", getattr(option, "known", offered or ())))
        kind = "names" if isinstance(option, Names) else "choice"
        values = {"known": known, "offered": known if offered is None else offered}
        return {"kind": "pace" if isinstance(option, Pace) else kind, **values}
    if isinstance(option, Drawn):
        return {"kind": "drawn", "scenes": drawn.scenes()}
    if isinstance(option, Models):
        return {"kind": "models", "most": option.most}
    if isinstance(option, Tuples):
        parts = [(what, _declared(part)) for what, part in option.parts.items()]
        return {"kind": "tuples", "parts": parts, "word": option.word}
    kinds: dict[type, str] = {Seed: "seed", Pin: "pin", Law: "law"}
    return {"kind": kinds[type(option)]}


def _reading() -> dict[str, Any]:
    """For ``assets/handout/reading.js``."""
    return {
        "patterns": inputs.PATTERNS | {"lostPlus": links.LOST_PLUS},
        "respellings": inputs.RESPELLINGS,
        "refusals": _REFUSALS,
        "rounding": inputs.ROUNDING,
        "longestQuote": inputs.LONGEST_QUOTE,
        "longestText": settings.LONGEST_TEXT,
        "maxSeed": str(inputs.MAX_SEED),
        "roundedSeed": _declared(Whole("", 0, inputs.MAX_ROUNDED_SEED)),
        "symbols": STORED,
        "laws": list(LAWS),
        "limited": definition.LIMITED,
        "owners": STAGE.known,
        "idle": [name for name in PageState._options if name not in _NAMES],
        "tracking": links.TRACKING,
    }


def _scenes() -> dict[str, Any]:
    """For ``assets/handout/settings.js``."""
    defaults = {
        each.place.key: {
            "scene": texts_of(each.defaults.scene),
            "suited": texts_of(each.defaults.suited),
            "hasRival": each.defaults.for_model is scenes.with_rival,
        }
        for each in _TABS
    }
    return {
        "viewDefaults": defaults,
        "rivals": list(map(texts_of, scenes.RIVALS)),
        "units": scenes.UNITS,
        "pairKeys": scenes.PAIR_KEYS,
        "lasting": list(map(key_of, scenes.LASTING)),
        "ownPrefix": links.OWN,
    }


def declared_options(lessons: list[str]) -> dict[str, Any]:
    offered = {"tab": _VIEWS, "stage": _PICTURES, "lesson": lessons}
    options = {
        key_of(name): _declared(PageState._options[name], offered.get(name))
        | {"initial": spelled(PageState._default(name))}
        for name in _NAMES
    }
    return {"reading": _reading() | {"options": options}, **_scenes()}
