"""Keep ordinary departures out of the server's log."""

import logging

from tornado.websocket import WebSocketClosedError


def _is_news(record: logging.LogRecord) -> bool:
    error = record.exc_info and record.exc_info[1]
    closed = record.msg == "Failed sending message as connection was closed"
    return not (closed or isinstance(error, WebSocketClosedError))


def ignore_departures() -> None:
    """A page that closes while it is being answered is no fault, but three libraries report it."""
    for name in "asyncio", "bokeh.server.views.ws", "panel.io.document":
        logging.getLogger(name).addFilter(_is_news)
