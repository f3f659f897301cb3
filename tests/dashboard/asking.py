"""Driving the server's side of the page as a browser does."""

import base64
import json
import re
import time

from explorer.dashboard.assembly import PageState
from explorer.dashboard.transport.session import Session


def ask(session, *events, **request):
    return json.loads(session.answer({"events": events, **request}))


def open_session(room, **link):
    session = Session(room, PageState(), link, lambda: True)
    ask(session)
    return session


def until(condition, *sessions, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        for session in sessions:
            ask(session)
        time.sleep(0.02)


def text_of(session, name):
    """The HTML that the page now shows in the part of this name."""
    return session._out._sent.get(("html", name), "")


def fact_of(session, name):
    """What the browser has been told under this name, to draw from."""
    return session._out._sent.get(("facts", name))


def front_of(session, which=0):
    """What the readouts of the current model, or of the pinned one, are drawn from."""
    return fact_of(session, "fronts")[which]


def points_of(session):
    """The measured N_e that the browser has been sent, by their models' texts."""
    sent = session._out._sent.items()
    return {key[1]: point for key, point in sent if key[0] == "measured"}


def text_when(session, name, pattern, seconds=60):
    until(lambda: re.search(pattern, text_of(session, name)), session, seconds=seconds)
    return text_of(session, name)


def saved(session, request, **more):
    files = ask(session, ("save", request), **more)["files"]
    until(lambda: files or files.extend(ask(session, **more)["files"]))
    return base64.b64decode(files[0][1])


def open_lesson(room, name, own_seed=15):
    session = open_session(room, tab="lessons")
    has_own_seed = session.visit.lessons[name].scenes[0].has_own_seed
    return session, ask(session, ("scene", name), *[("seed", own_seed)] if has_own_seed else [])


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
