"""Settings for a process that serves nothing else. In a host's app they are left alone."""

import logging
import sys

from tornado.websocket import WebSocketClosedError


def _is_news(record: logging.LogRecord) -> bool:
    error = record.exc_info and record.exc_info[1]
    closed = record.msg == "Failed sending message as connection was closed"
    return not (closed or isinstance(error, WebSocketClosedError))


def dedicate_process() -> None:
    """Tune the interpreter and the logs for serving the dashboard."""
    # By default a worker may keep the GIL for 5 ms each time that the event loop lets go of it.
    sys.setswitchinterval(0.0005)
    # A page that closes while it is being answered is no fault, but three libraries report it.
    for name in "asyncio", "bokeh.server.views.ws", "panel.io.document":
        logging.getLogger(name).addFilter(_is_news)
