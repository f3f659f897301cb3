"""What joins a state to the browsers that show it."""

import base64
import hashlib
import json
import re
from functools import cache
from typing import Any

import panel as pn
from bokeh.document import Document

from explorer.dashboard.private.of_panel import Component
from explorer.dashboard.room import the_room
from explorer.dashboard.server.seats import Seat
from explorer.dashboard.state import State
from explorer.dashboard.transport import page
from explorer.dashboard.transport.session import Session
from explorer.support.assets import ASSETS
from explorer.support.priority import urgently

_MOST_SESSIONS = 100  # Of one component. The longest silent goes, and starts afresh if it speaks.


@cache
def _modules() -> tuple[str, dict[str, str]]:
    """The entry point and an import map that holds every module, since nothing serves the files.

    The names carry a digest, so that they clash with no host's and no other version's.
    """
    sources = {p.name: p.read_text(encoding="utf-8") for p in sorted(ASSETS.glob("scripts/*.js"))}
    prefix = f"front-explorer-{hashlib.sha256(str(sources).encode()).hexdigest()[:8]}/"

    def address(source: str) -> str:
        linked = re.sub(r'(?<= from ")\./', prefix, source)
        return f"data:text/javascript;base64,{base64.b64encode(linked.encode()).decode()}"

    imports = {prefix + name: address(source) for name, source in sources.items()}
    return f'export {{ render }} from "{prefix}main.js";', imports


class Bridge(Component):
    """Passes each browser's requests to a session of its own, and the answers back."""

    _esm = _modules()[0]
    _importmap = {"imports": _modules()[1]}  # noqa: RUF012

    def __init__(self, state: State, **layout: Any) -> None:
        super().__init__(**layout)
        self._state = state
        self._sessions: dict[str, Session] = {}
        self._seats: dict[Document, Seat] = {}

    def _seat(self, document: Document) -> Seat:
        if document not in self._seats:
            self._seats[document] = Seat(document.session_context)
            document.on_session_destroyed(lambda _: self._leave(document))
        return self._seats[document]

    def _leave(self, document: Document) -> None:
        self._seats.pop(document, None)

    def server_doc(self, doc: Any = None, title: Any = None, location: Any = True) -> Document:
        """Served by itself, it is the whole page. Panel's own link to the address is not used."""
        doc = doc or pn.state.curdoc
        if doc:
            page.offer(doc, lambda: the_room().seats.admit(self._seat(doc)))
        return super().server_doc(doc, title, location=False)

    def _open(self) -> Session | str:
        """A session for the browser that is asking, or the reason why there is none."""
        room, document = the_room(), pn.state.curdoc
        if not (document and document.session_context):  # A notebook.
            return Session(room, self._state, None, lambda: self.is_rendered)
        seat, link = self._seat(document), None
        if page.is_ours(document):
            if reason := page.refusal(document):  # The room filled up while the page was loading.
                return reason
            arguments = pn.state.session_args.items()
            link = {key: values[-1].decode(errors="replace") for key, values in arguments}
        else:
            room.seats.add(seat)
        return Session(room, self._state, link, seat.is_connected)

    def _handle_msg(self, data: dict[str, Any]) -> None:
        client = str(data.get("client"))[:40]
        with the_room().lock, urgently():
            session = self._sessions.pop(client, None) or self._open()
            if isinstance(session, str):
                return self._send_msg([client, json.dumps({"starting": session})])
            others = [*self._sessions.items()][-_MOST_SESSIONS:]
            self._sessions = {key: each for key, each in others if each.visit.connected()}
            self._sessions[client] = session
            answer = session.answer(data)
        self._send_msg([client, answer])
        session.visit.publish()  # Last, since it runs whatever watches the estimate.
