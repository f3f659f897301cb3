"""When the server runs the front for the picture beside the well-mixed populations."""

import pytest

from explorer.dashboard.settings import spelled
from explorer.sim.fronts.shares import RUNS
from tests.dashboard.asking import ask, open_session, until


def jobs_of(session):
    return list(session._tabs["front"].mixed.claims.jobs.values())


def sent(session):
    return session._out._sent["facts", "shares"]


@pytest.mark.parametrize(
    ("link", "runs"),
    [
        ({}, False),
        ({"row": "mixed"}, True),
        ({"show": "runs-front,runs-ne"}, True),
        ({"row": "mixed", "show": "front"}, False),
        ({"row": "mixed", "N": "10"}, False),
        ({"row": "mixed", "growth": "0.01*(1-rho)*(rho-0.8)"}, False),
    ],
)
def test_it_runs_only_while_the_picture_shows_and_there_is_an_ne(room, link, runs):
    session = open_session(room, method="scaled", **link)
    assert not session.visit.problems
    assert bool(jobs_of(session)) == runs


@pytest.mark.parametrize("leaving", [("row", "details"), ("tab", "diagram")])
def test_visitors_share_the_runs_which_stop_when_the_last_leaves(room, leaving):
    link = {"row": "mixed", "method": "scaled", "A": "4", "N": "1e9", "seed": "7"}
    one, other = (open_session(room, **link) for _ in range(2))
    (job,) = jobs_of(one)
    ask(one, leaving)
    ask(other)
    assert jobs_of(other) == [job] and job.is_wanted()
    ask(other, leaving)
    assert not job.is_wanted()


def test_the_runs_follow_the_model_and_the_seed(room):
    session = open_session(room, row="mixed", method="scaled", N="1000")
    seen = []
    for change in ("seed", "5"), ("seed", "6"), ("A", "1"):
        ask(session, change)
        until(lambda: sent(session) and len(sent(session)["runs"]) == RUNS, session)
        assert sent(session)["model"] == spelled(session.state.model)
        assert sent(session)["seed"] == str(session.state.seed)
        assert sent(session)["runs"] not in seen
        seen.append(sent(session)["runs"])
