"""What joins a state to the browsers that show it."""

import json
import time
from typing import Any

import panel as pn
import param
from bokeh.document import Document

from explorer.dashboard.assembly import the_room
from explorer.dashboard.private.of_panel import Component
from explorer.dashboard.server.seats import Seat
from explorer.dashboard.state import State
from explorer.dashboard.transport import page
from explorer.dashboard.transport.bundling import bundle
from explorer.dashboard.transport.session import Session
from explorer.support.priority import urgently

_MOST_SESSIONS = 100  # Of one component. The longest silent goes, and starts afresh if it speaks.


class Bridge(Component):
    """Passes each browser's requests to a session of its own, and the answers back."""

    answer = param.List(doc="The latest, where the host drops messages. See connection.js.")

    _esm = bundle("main")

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

    def _reply(self, request: dict[str, Any], client: str, text: str) -> None:
        if request.get("byProperty"):
            self.answer = [client, text, time.monotonic()]  # Two equal answers are both changes.
        else:
            self._send_msg([client, text])

    def _handle_msg(self, data: dict[str, Any]) -> None:
        client = str(data.get("client"))[:40]
        with the_room().lock, urgently():
            session = self._sessions.pop(client, None) or self._open()
            if isinstance(session, str):
                return self._reply(data, client, json.dumps({"starting": session}))
            others = [*self._sessions.items()][-_MOST_SESSIONS:]
            self._sessions = {key: each for key, each in others if each.visit.connected()}
            self._sessions[client] = session
            answer = session.answer(data)
        self._reply(data, client, answer)
        session.visit.publish()  # Last, since it runs whatever watches the estimate.
