"""The page, put together from whichever views there are in ``views/``."""

import threading
from collections import Counter
from functools import cache
from importlib import import_module
from pkgutil import walk_packages

from panel.viewable import Layoutable

from explorer.dashboard import views
from explorer.dashboard.room import Room
from explorer.dashboard.settings import parameters_for
from explorer.dashboard.state import SHARED, State
from explorer.dashboard.views.base import Tab, View
from explorer.support.options import Choice


def _find_views() -> list[type[View]]:
    found = []
    for module in walk_packages(views.__path__, f"{views.__name__}."):
        for each in vars(import_module(module.name)).values():
            if isinstance(each, type) and issubclass(each, View) and each.__module__ == module.name:
                found.append(each)
    return found


def _check_unique(what: str, names: list[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"The page has two {what} called {repeated[0]!r}: rename the new one.")


_VIEWS = _find_views()
TABS = sorted(
    (each for each in _VIEWS if issubclass(each, Tab) and "place" in vars(each)),
    key=lambda each: each.place.rank,
)
_PLACES = {each.place.key: each.place for each in TABS}
_LABELS = {key: place.label for key, place in _PLACES.items()}
_OWN = {
    "tab": Choice("the view", _LABELS, default=TABS[0].place.key, label="View"),
    **{name: option for each in _VIEWS for name, option in each.settings.items()},
}
_check_unique("views", [each.place.key for each in TABS])
_TAKEN = {*State.param, *Layoutable.param, "tab"}  # An Explorer has Panel's, such as "margin".
_check_unique("settings", [*_TAKEN, *(name for each in _VIEWS for name in each.settings)])
_check_unique("charts", [name for each in _VIEWS for name in each.figures()])


class PageState(State):
    _options = {**SHARED, **_OWN}
    _places = _PLACES

    vars().update(parameters_for(_OWN))


def new_room() -> Room:
    return Room([step for each in TABS for step in each.preparations])


_opening, _open = threading.Lock(), cache(new_room)


def the_room() -> Room:
    with _opening:
        return _open()
