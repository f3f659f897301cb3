"""The Panel page that carries a session."""

import json
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.io.resources import get_dist_path

from explorer.assets import read_asset
from explorer.dashboard import seats
from explorer.dashboard.logs import ignore_departures
from explorer.dashboard.room import the_room
from explorer.dashboard.session import Session

_FULL = (
    "This server takes {} pages at once, and all are in use. "
    "Close any spare tabs or share a neighbour's screen, then reload."
)


class Explorer(JSComponent):
    """Passes the browser's requests to a session, and its answers back."""

    _esm = "\n".join(
        read_asset(f"scripts/{name}.js") for name in ("charts", "downloads", "player", "page")
    )

    def __init__(self, session: Session | None) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._session = session

    def _handle_msg(self, data: Any) -> None:
        if self._session:
            with the_room().lock:
                answer = self._session.answer(data)
            self._send_msg(answer)
        else:  # The room filled up while this page was loading.
            self._send_msg(json.dumps({"starting": _FULL.format(seats.MAX_VIEWERS)}))


def create_page() -> pn.Template:
    """The page for one visitor, or the one that says that the room is full."""
    ignore_departures()
    page, document, session = pn.Template(read_asset("page.html")), pn.state.curdoc, None
    page.add_variable("style", read_asset("style.css"))
    if document:
        # Panel points its style sheets away from its CDN only while it writes the page's HTML,
        # which it does not do for a session that begins with a connection.
        document.template_variables.setdefault("dist_url", get_dist_path())
    seat = seats.Seat(document and document.session_context)
    if the_room().seats.admit(seat):
        arguments = pn.state.session_args.items()
        link = {key: values[-1].decode(errors="replace") for key, values in arguments}
        session = Session(the_room(), link, seat.is_connected)
    else:
        page.add_variable("full", _FULL.format(seats.MAX_VIEWERS))
    page.add_panel("explorer", Explorer(session))
    return page
