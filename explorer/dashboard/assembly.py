"""The page, put together from whichever views there are in ``views/``."""

import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any

from panel.viewable import Layoutable, Viewer

from explorer.dashboard import views
from explorer.dashboard.room import Room
from explorer.dashboard.scenes import Values
from explorer.dashboard.settings import Pictures, parameters_for
from explorer.dashboard.state import SHARED, Place, State
from explorer.dashboard.views.around.header import HeaderView
from explorer.dashboard.views.around.sidebar import SidebarView
from explorer.dashboard.views.around.verdict import VerdictView
from explorer.dashboard.views.base import Tab, View
from explorer.dashboard.views.lessons import LessonBanner
from explorer.dashboard.visit import Visit
from explorer.support.assets import read_asset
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


def _key_of(view: type[View]) -> str:
    """That of its tab. A part of a tab is in the same folder."""
    folder = view.__module__.rpartition(".")[0]
    tabs = [view] if view in TABS else [x for x in TABS if x.__module__.startswith(f"{folder}.")]
    return tabs[0].place.key  # type: ignore[attr-defined]


# Each chart's view and figure, by its name.
FIGURES = {name: (_key_of(each), x) for each in _VIEWS for name, x in each.figures().items()}
WHOLE_VIEW = "view"  # On the stage: whichever is open.
STAGE = Pictures(
    "what fills the screen: chart names such as front,phase, or the key of a view, "
    "or the word view for whichever is open",
    {WHOLE_VIEW: ""}
    | {key: key for key in _PLACES}
    | {name: key for name, (key, _) in FIGURES.items()},
)
_OWN = {
    "stage": STAGE,
    "tab": Choice("the view that is open", _LABELS, default=TABS[0].place.key, label="View"),
    **{name: option for each in _VIEWS for name, option in each.settings.items()},
}
_check_unique("views", [each.place.key for each in TABS])
# An Explorer has Panel's names too, such as "margin".
_TAKEN = {*State.param, *Layoutable.param, *dir(Viewer), "tab", "stage"}
_check_unique("settings", [*_TAKEN, *(name for each in _VIEWS for name in each.settings)])
_check_unique("charts", [name for each in _VIEWS for name in each.figures()])


class PageState(State):
    _options = {**SHARED, **_OWN}
    _places = _PLACES
    _view_defaults = {each.place.key: each.defaults for each in TABS}

    vars().update(parameters_for(_OWN))

    def _checked(self, values: Values) -> dict[str, Any]:
        """The view that is open is always the one whose pictures are on the stage."""
        checked = super()._checked(values)
        if views := STAGE.views_of(checked.get("stage", "")):
            checked["tab"] = views.pop()
        return checked

    def _completed(self, values: dict[str, Any], is_s_chosen: bool) -> dict[str, Any]:
        if self.stage and values.get("tab", self.tab) != self.tab:
            values.setdefault("stage", WHOLE_VIEW)
        return super()._completed(values, is_s_chosen)


def around(visit: Visit, places: Sequence[Place]) -> dict[str, View]:
    """What stands around the tabs at these places, by its own place in ``assets/layout.html``."""
    return {
        "header": HeaderView(visit, places=places),
        "controls": SidebarView(visit),
        "lesson": LessonBanner(visit),
        "verdict": VerdictView(visit),
    }


def page_of(parts: Mapping[str, View], tabs: Iterable[Tab], note: str = "") -> str:
    """The HTML that never changes."""
    sections = "".join(
        f"""<section class="{x.place.key}" id="view-{x.place.key}" role="tabpanel" hidden
          data-visible="tab-{x.place.key}" data-pictures="{x.place.pictures}"
          aria-label="{x.place.label}" {"data-paired" if x.place.is_paired else ""}
          >{x.markup()}</section>"""
        for x in tabs
    )
    markup = {name: view.markup() for name, view in parts.items()}
    return read_asset("layout.html").format(**markup, tabs=sections, note=note)


def new_room() -> Room:
    room = Room()
    room.prepare([step for each in TABS for step in each.preparations])
    return room


_opening, _open = threading.Lock(), cache(new_room)


def the_room() -> Room:
    with _opening:
        return _open()
