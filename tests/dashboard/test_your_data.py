"""All that "Your data" shows follows from its present inputs."""

import base64
import csv
import threading
import time

import pytest

from explorer import Model
from explorer.dashboard.assembly import PageState
from explorer.dashboard.transport.session import Session
from tests.dashboard.asking import ask, open_session, saved, text_of, text_when, until
from tests.tables.test_workbooks import workbook
from verification.experiments import Design, table_of

PULLED, SMALL = Model(m0=0.1, r0=0.05, N=1000), Design(populations=4, censuses=8, patches=16)


def edges(speed, heading="position"):
    """It is slower in its first half."""
    rows = [
        [k, t, speed * max(t, 2 + t / 2) + k * t / 100, 7 * t] for k in (1, 2) for t in range(9)
    ]
    return [["replicate", "time", heading, "other"], *rows]


def as_csv(rows):
    return "".join(",".join(map(str, row[:3])) + "\n" for row in rows).encode()


def upload(session, data):
    return ask(session, ("own-table", f"a.csv:{base64.b64encode(data).decode()}"))


def speed_after(session, *events):
    """The speed that is classified, once it is there. It is never the earlier one meanwhile."""
    before = session.state.v
    ask(session, *events)
    assert not events or session.state.v != before
    until(lambda: session.state.v, session)
    return float(session.state.v)


def value_of(session, name):
    return session._out._sent["values", name]


def results(session):
    return list(csv.DictReader(saved(session, "results.csv").decode("utf-8-sig").splitlines()))


@pytest.fixture
def session(room):
    return open_session(room, tab="classify", method="scaled")


def test_the_classified_speed_follows_the_file_the_sheet_the_column_and_the_skip(session):
    upload(session, as_csv(edges(2)))
    first = speed_after(session)
    ask(session, ("r", "1"), ("D", "1"))
    assert "pulled" in text_of(session, "classification")
    assert speed_after(session, ("skip", "50")) == pytest.approx(2.015) != first
    upload(session, workbook(One=edges(4), Two=edges(8)))
    assert (session.state.v, session.state.skip) == ("", "10")
    ask(session, ("read-by", "(nothing)"), ("skip", "50"))
    assert speed_after(session) == pytest.approx(4.015)
    assert speed_after(session, ("read-position", "other")) == pytest.approx(7)
    assert speed_after(session, ("read-sheet", "Two"), ("read-by", "(nothing)")) == 8.015
    assert value_of(session, "read-position") == "" and "4.0" in text_of(session, "classification")
    (row,) = results(session)
    assert (row["regime"], float(row["speed"])) == ("fully-pushed", 8.015)
    ask(session, ("close-table", ""))
    assert session.state.v == "" and "readout-class" not in text_of(session, "classification")


def test_a_link_s_speed_chooses_its_group(room):
    link = {"tab": "classify", "table": "example", "units": "mm-hour", "r": "0.02", "D": "0.05"}
    first = open_session(room, **link)
    until(lambda: first._tabs["classify"].speeds.groups, first)
    ask(first, ("use-group", "2"))
    second = open_session(room, **link, v=first.state.v)
    until(lambda: second._tabs["classify"].table.chosen == 2, second)
    assert second.state.v == first.state.v


def test_a_typed_value_does_not_keep_the_example_s_error(session):
    ask(session, ("v", "30"), ("r_error", "0.01"), ("r", "2"), ("D", "3"))
    state = session.state
    assert (state.v_error, state.r_error, state.D_error) == ("", "0.01", "")
    assert results(session)[0]["speed"] == "30"


def test_a_first_sheet_of_notes_is_named_and_the_others_are_offered(session):
    upload(session, workbook(Notes=[["Counted by two people"], ["See the next"]], Data=edges(2)))
    assert "&#x27;Notes&#x27;, holds no table" in text_when(session, "read-as", "error")
    assert (
        ">Data<" in text_of(session, "options-read-sheet")
        and session._out._sent["visible", "sheets"]
    )


@pytest.mark.slow
def test_counts_have_a_speed_and_a_download_and_their_generation_time_goes_with_them(session):
    upload(session, table_of(PULLED, SMALL, 1).assign(site="a").to_csv(index=False).encode())
    ask(session, ("counted", "after-moving"), ("save", "results.csv"))
    text_when(session, "problems", "no results to save yet")
    assert "Speed" in text_when(session, "inferred", r"Run the fitted(?s:.*)<td>0\.\d")
    (row,) = results(session)
    assert row["site"] == "a" and row["verdict"] and float(row["speed_low"]) < float(row["speed"])
    rows = csv.DictReader(saved(session, "censuses CSV").decode("utf-8-sig").splitlines())
    assert len({x["detail"] for x in rows if x["series"] == "Fitted model"}) == 4

    ask(session, ("generation", "1"))
    tiny = table_of(Model(m0=0.1, r0=0.1, N=10), SMALL, 1)
    upload(session, tiny.to_csv(index=False).encode())
    assert (session.state.generation, session.state.counted) == ("", "")
    assert "Run the fitted" not in text_when(session, "inferred", "Do not rely")
    ask(session, ("run-fitted", ""))
    assert session.state.tab == "classify"


@pytest.mark.slow
def test_a_closed_page_s_fit_gives_up_its_workers(room):
    closed, table = threading.Event(), table_of(PULLED, SMALL, 1)
    table.loc[table.time == 70, "time"] = 9000
    two = table.assign(site="a").to_csv(index=False) + table.assign(site="b").to_csv(
        None, header=False, index=False
    )
    session = Session(room, PageState(), {"tab": "classify"}, lambda: not closed.is_set())
    upload(session, two.encode())
    text_when(session, "fitting", "Fitting")
    job = session._tabs["classify"].counts._inferring._job
    until(lambda: job.effort > 0.2, session)
    closed.set()

    def is_idle():
        before = job.seconds
        time.sleep(0.2)
        return job.seconds == before

    until(is_idle, seconds=10)
    assert not job.done.is_set()
