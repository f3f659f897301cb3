"""The Panel page that carries a session."""

import time
from typing import Any

import panel as pn
from panel.custom import JSComponent

from explorer.assets import read_asset
from explorer.dashboard.logs import ignore_departures
from explorer.dashboard.room import MAX_VIEWERS, the_room
from explorer.dashboard.session import Session

_ARRIVAL = 10  # Seconds for which a page that has yet to connect holds its place.


class Explorer(JSComponent):
    """Passes the browser's requests to a session, and its answers back."""

    _esm = "\n".join(
        read_asset(f"scripts/{name}.js") for name in ("charts", "downloads", "player", "page")
    )

    def __init__(self, link: dict[str, str]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        context: Any = pn.state.curdoc.session_context if pn.state.curdoc else None

        def connected() -> bool:
            session = context and context.session
            return bool(session and not session.destroyed and session.connection_count)

        self._connected, self._expected_until = connected, time.monotonic() + _ARRIVAL
        self._session = Session(the_room(), link, connected)
        the_room().viewers.add(self)

    def is_present(self) -> bool:
        return self._connected() or time.monotonic() < self._expected_until

    def _handle_msg(self, data: Any) -> None:
        self._expected_until = 0
        self._send_msg(self._session.answer(data))


def create_page() -> pn.Template:
    """The page for one visitor, or the one that says that the room is full."""
    ignore_departures()
    page = pn.Template(read_asset("page.html"))
    page.add_variable("style", read_asset("style.css"))
    if the_room().audience >= MAX_VIEWERS:
        page.add_variable("limit", MAX_VIEWERS)
        page.add_panel("explorer", pn.Spacer())
    else:
        arguments = pn.state.session_args.items()
        link = {key: values[-1].decode(errors="replace") for key, values in arguments}
        page.add_panel("explorer", Explorer(link))
    return page
