"""The conversation with one browser.

The browser asks and the server answers, one message at a time. A slow, hidden or closed page asks
less or not at all, so nothing queues up for it. ``assets/scripts/page.js`` is the other side.
"""

import json
import logging
from collections.abc import Callable, Mapping
from typing import Any

from explorer.assets import read_asset
from explorer.dashboard.markup import button, notice, notices, words
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.playback import poll_interval
from explorer.dashboard.room import Room
from explorer.dashboard.state import SETTINGS, State
from explorer.dashboard.views.base import View
from explorer.dashboard.views.classify import ClassifyView
from explorer.dashboard.views.compare import CompareView
from explorer.dashboard.views.controls import ControlsView
from explorer.dashboard.views.experiments import ExperimentsView
from explorer.dashboard.views.front import FrontView
from explorer.dashboard.views.header import HeaderView
from explorer.dashboard.views.lessons import LessonBanner, LessonsView
from explorer.dashboard.views.surfing import SurfingView
from explorer.dashboard.views.theory import TheoryView
from explorer.dashboard.views.verdict import VerdictView
from explorer.dashboard.visit import Visit
from explorer.inputs import InputError

_MOST_PROBLEMS = 8
_MOST_EVENTS = 50

log = logging.getLogger(__name__)


class Session:
    def __init__(self, room: Room, link: Mapping[str, str], connected: Callable[[], bool]) -> None:
        self.state = State()
        self.visit = visit = Visit(room, self.state, connected)
        lessons = LessonsView(visit)
        self._always: dict[str, View] = {
            "header": HeaderView(visit),
            "controls": ControlsView(visit),
            "lesson": LessonBanner(visit, lessons),
            "verdict": VerdictView(visit),
        }
        self._tabs: dict[str, View] = {
            "front": FrontView(visit),
            "surfing": SurfingView(visit),
            "theory": TheoryView(visit),
            "compare": CompareView(visit),
            "experiments": ExperimentsView(visit),
            "classify": ClassifyView(visit),
            "lessons": lessons,
        }
        self._actions: dict[str, Callable[[str], None]] = {"dismiss": lambda _: None}
        for view in (*self._always.values(), *self._tabs.values()):
            self._actions |= view.actions()
        self._out = Outbox()
        problems = self.state.apply(link) + lessons.check_link()
        visit.problems = ["Part of the link was left out.", *problems] if problems else []

    def answer(self, request: Mapping[str, Any]) -> str:
        """Act on a browser's request, and return as JSON what it should now show.

        The browser waits for each answer before it asks again, so this never raises.
        """
        room = self.visit.room
        interval = poll_interval(room.seats.audience)
        self.visit.expect_in(interval)
        if not room.ready.is_set() or room.failure:
            failure = room.failure and f"Front Explorer could not start: {room.failure}"
            return json.dumps({"interval": 1000 * interval, "starting": failure or True})
        try:
            if request.get("fresh"):
                self._out = Outbox()
                self.visit.restart()
            self._act(request)
            self._render(int(request.get("queued", 0)))
        except Exception as error:
            log.exception("A request failed")
            self.visit.problems = [f"Something went wrong: {error!r}. Try other settings."]
        shown = words(" ".join(self.visit.problems[:_MOST_PROBLEMS]))
        dismiss = button("dismiss", "Dismiss")
        self._out.html("problems", shown and notice(f"<span>{shown}</span>{dismiss}", "error"))
        self._out.extra("interval", 1000 * interval)
        return self._out.flush()

    def _act(self, request: Mapping[str, Any]) -> None:
        visit = self.visit
        visit.playback.see(int(request.get("shown", 0)))
        for name, value in request.get("events", ())[:_MOST_EVENTS]:
            visit.problems = []
            self._out.resend(name)
            try:
                if name in self._actions:
                    self._actions[name](str(value))
                else:
                    visit.problems = self.state.apply({name: str(value)})
            except InputError as error:
                visit.problems = [str(error)]

    def _render(self, queued: int) -> None:
        out, state, visit = self._out, self.state, self.visit
        if out.changed("page", True):
            parts = {name: view.markup() for name, view in self._always.items()}
            tabs = "".join(
                f'<section class="{name}" id="view-{name}" data-visible="tab-{name}" hidden '
                f'role="tabpanel" aria-labelledby="tab-{name}">{view.markup()}</section>'
                for name, view in self._tabs.items()
            )
            out.extra("page", read_asset("layout.html").format(**parts, tabs=tabs))
        for name in SETTINGS:
            out.value(name, state.text(name))
        for name in self._tabs:
            out.visible(f"tab-{name}", name == state.tab)
        if out.changed("link", query := state.query()):
            out.extra("query", query)
        tab = self._tabs[state.tab]
        out.visible("model", tab.shows_model)
        out.html("scope", tab.scope)
        out.visible("live", tab.is_live)
        out.html("model-warnings", notices(state.model.warnings if tab.shows_model else ()))
        if tab.is_live:
            if out.changed("pace", state.pace):
                visit.playback.rewind()
            audience = visit.room.seats.audience
            out.extra("batch", visit.playback.batch(queued, float(state.pace), audience))
        for view in (*self._always.values(), tab):
            view.render(out)
