"""The conversation with one browser.

The browser asks and the server answers, one message at a time. A slow, hidden or closed page asks
less or not at all, so nothing queues up for it. ``assets/scripts/connection.js`` is the other side.
"""

import json
import logging
from collections.abc import Callable, Mapping
from html import escape
from typing import Any
from urllib.parse import parse_qsl

from explorer.dashboard import links
from explorer.dashboard.assembly import TABS, around, page_of
from explorer.dashboard.browser_theory import browser_theory
from explorer.dashboard.calls import scripts_for
from explorer.dashboard.handout.lessons import words_on
from explorer.dashboard.room import Room
from explorer.dashboard.settings import key_of, spelled
from explorer.dashboard.state import State
from explorer.dashboard.transport import page
from explorer.dashboard.transport.downloads import Downloads
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.transport.playback import poll_interval
from explorer.dashboard.views.base import Actions
from explorer.dashboard.views.markup import button, failure, notice, notices, words
from explorer.dashboard.visit import Visit
from explorer.support.inputs import InputError

_MOST_PROBLEMS = 8
_MOST_EVENTS = 50
_UNPROMPTED = "solve", "points", "recolour"  # The browser sends these itself, so an error stays.
_EAGER = 0.375  # Of the usual time between requests, while a file is being made or read.

log = logging.getLogger(__name__)


class Session:
    def __init__(
        self,
        room: Room,
        state: State,
        link: Mapping[str, str] | None,
        connected: Callable[[], bool],
    ) -> None:
        """``link`` is the page's address, or None where that belongs to a host."""
        self.state = state
        self.visit = visit = Visit(room, state, connected)
        self._always = around(visit, [kind.place for kind in TABS])
        self._tabs = {kind.place.key: kind(visit) for kind in TABS}
        self._downloads = Downloads(visit)
        self._actions: Actions = {
            "dismiss": lambda _: None,
            "retry": lambda _: visit.retry(),
            "set": self._set,
            "start": lambda preset: self._tabs[state.tab].start(preset),
            "save": lambda request: self._downloads.start(self._tabs[state.tab], request),
        }
        for view in self._always.values():
            self._actions |= view.actions()
        self._out, self._is_built = Outbox(), False
        self._start = None if link is None else state._settings()
        self._linked: object = None
        problems = links.follow(state, link or {}) + visit.check_lesson()
        visit.problems = ["Part of the link was left out.", *problems] if problems else []

    def answer(self, request: Mapping[str, Any]) -> str:
        """Act on a browser's request, and return as JSON what it should now show.

        The browser waits for each answer before it asks again, so this never raises.
        """
        room, out = self.visit.room, self._out
        interval = poll_interval(room.seats.audience)
        self.visit.expect_in(interval)
        if not room.ready.is_set() or room.failure:
            cause = room.failure and f"Front Explorer could not start: {room.failure}"
            return json.dumps({"interval": 1000 * interval, "starting": cause or True})
        try:
            if not self._is_built:
                self._build()
            self._act(request)
            self._render(int(request.get("queued", 0)))
            out.extra("files", self._downloads.collect())
        except InputError as error:  # From a download.
            self.visit.problems = [str(error)]
        except Exception as error:
            log.exception("A request failed")
            self.visit.problems = [f"Something went wrong: {error!r}. Try other settings."]
        shown = words(" ".join(self.visit.problems[:_MOST_PROBLEMS]))
        dismiss = button("dismiss", "Dismiss")
        out.html("problems", shown and notice(f"<span>{shown}</span>{dismiss}", "error"))
        out.html("failure", failure(self.visit.failure))
        out.visible("saving", self._downloads.pending)
        is_waiting = self._downloads.pending or self._tabs[self.state.tab].is_busy
        out.extra("interval", 1000 * (_EAGER * interval if is_waiting else interval))
        return out.flush()

    def _build(self) -> None:
        self._out.extra("page", page_of(self._always, self._tabs.values()))
        self._out.extra("theory", browser_theory())
        self._out.html("lacking", words_on(self.visit.lessons))
        self._out.blanks()
        if self._start is None:
            self._out.extra("style", page.style())
        self._is_built = True

    def _set(self, query: str) -> None:
        """Several settings at once, written as in a link."""
        self.visit.problems = links.apply(self.state, dict(parse_qsl(query, True)))

    def _act(self, request: Mapping[str, Any]) -> None:
        visit = self.visit
        if visit.player:
            visit.player.see(int(request.get("shown", 0)))
        for name, value in request.get("events", ())[:_MOST_EVENTS]:
            if name not in _UNPROMPTED:
                visit.problems = []
            self._out.resend("paused" if name in ("begin", "scene") else name)
            try:
                actions = self._actions | self._tabs[self.state.tab].actions()
                if name in actions:
                    actions[name](str(value))
                else:
                    visit.problems = links.apply(self.state, {name: str(value)})
            except InputError as error:
                visit.problems = [str(error)]

    def _render(self, queued: int) -> None:
        out, state, visit = self._out, self.state, self.visit
        visit.refresh()
        tab = self._tabs[state.tab]
        for name, is_shown in tab.visible(state._places.values()).items():
            out.visible(name, is_shown)
        out.html("scope", tab.scope)
        out.visible("live", tab.is_live)
        out.visible("pinned", state.pin)
        out.visible("unpinned", not state.pin)
        out.html("model-warnings", notices(state.model.warnings if tab.shows_model else ()))
        if tab.is_live:
            audience = visit.room.seats.audience
            out.extra("batch", tab.player.batch(queued, float(state.pace), audience))
        for view in (*self._always.values(), tab):
            view.render(out)
        calls = tab.calls()
        out.visible("calls", calls)
        for name, text in zip(("command", "python"), scripts_for(*calls), strict=True):
            out.html(name, escape(text, quote=False))
        settings = state._settings()  # Last, since a view may have filled some in.
        for name, value in settings.items():
            out.value(key_of(name), visit.drafts.get(name) or spelled(value))
        if self._start is not None and (settings, state._own) != self._linked:
            out.extra("query", links.query(state, self._start))
            self._linked = settings, state._own
