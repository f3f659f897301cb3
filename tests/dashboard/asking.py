"""Driving the server's side of the page as a browser does."""

import base64
import json
import time

from explorer.dashboard.state import State
from explorer.dashboard.transport.session import Session


def ask(session, *events, **request):
    return json.loads(session.answer({"events": events, **request}))


def open_session(room, **link):
    session = Session(room, State(), link, lambda: True)
    ask(session)
    return session


def until(condition, *sessions):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        for session in sessions:
            ask(session)
        time.sleep(0.02)


def saved(session, request, **more):
    files = ask(session, ("save", request), **more)["files"]
    until(lambda: files or files.extend(ask(session, **more)["files"]))
    return base64.b64decode(files[0][1])
