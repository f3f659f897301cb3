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


def until(condition, *sessions, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        for session in sessions:
            ask(session)
        time.sleep(0.02)


def saved(session, request, **more):
    files = ask(session, ("save", request), **more)["files"]
    until(lambda: files or files.extend(ask(session, **more)["files"]))
    return base64.b64decode(files[0][1])


def open_lesson(room, name, method="scaled"):
    session = open_session(room, tab="lessons", method=method)
    return session, ask(session, ("scene", name))


def play(session, answer, is_over):
    """Show every frame at once, until ``is_over(frames)``. Returns them."""
    frames, deadline = [], time.monotonic() + 100
    while not is_over(frames):
        assert time.monotonic() < deadline
        if batch := answer.get("batch"):
            frames = batch["frames"] if batch["cut"] else frames + batch["frames"]
        time.sleep(0.02)
        answer = ask(session, shown=frames[-1]["generation"] if frames else 0)
    return frames
