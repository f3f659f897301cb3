"""The private parts of Bokeh's server. Those of BokehJS are in ``assets/scripts/private.js``."""

from typing import Any

from bokeh.server.server import BaseServer
from bokeh.server.session import ServerSession
from tornado.web import Application


def application_of(server: BaseServer) -> Application:
    return server._tornado


def start_pinging(session: ServerSession, seconds: float) -> None:
    """Bokeh never gives up on a silent connection, and "panel serve" has no option for that."""
    for connection in list(session._subscribed_connections):
        socket: Any = connection._socket
        protocol = socket.ws_connection
        if protocol and not protocol.ping_interval:
            protocol.params.ping_interval = seconds
            protocol.stream.io_loop.add_callback(protocol.start_pinging)
