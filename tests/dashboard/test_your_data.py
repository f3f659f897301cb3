"""All that "Your data" shows follows from its present inputs."""

import base64
import csv
import json
import threading
import time
from dataclasses import replace

import pytest

from explorer import Model, measure
from explorer.dashboard.assembly import PageState
from explorer.dashboard.transport.session import Session
from explorer.inference.running import Inferring
from tests.dashboard.asking import ask, open_session, saved, text_of, text_when, until
from tests.measurements.test_counts import long
from tests.measurements.test_surveys import DIVERSITY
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


def upload(session, data, name="a.csv"):
    return ask(session, ("own-table", f"{name}:{base64.b64encode(data).decode()}"))


def speed_after(session, *events):
    """The speed that is classified, once it is there. It is never the earlier one meanwhile."""
    before = session.state.v
    ask(session, *events)
    assert not events or session.state.v != before
    until(lambda: session.state.v, session)
    return float(session.state.v)


def value_of(session, name):
    return session._out._sent["values", name]


def results(session, name="results.csv"):
    return list(csv.DictReader(saved(session, name).decode("utf-8-sig").splitlines()))


@pytest.fixture
def session(room):
    return open_session(room, tab="classify", method="scaled")


@pytest.mark.slow
def test_the_classified_speed_follows_the_file_the_sheet_the_column_and_the_skip(session):
    upload(session, as_csv(edges(2)))
    first = speed_after(session)
    ask(session, ("r", "1"), ("D", "1"))
    text_when(session, "classification", "readout-class")
    assert speed_after(session, ("skip", "50")) == pytest.approx(2.015) != first
    upload(session, workbook(One=edges(4), Two=edges(8)))
    assert (session.state.v, session.state.skip) == ("", "10")
    ask(session, ("skip", "50"))
    assert speed_after(session) == pytest.approx(4.015)
    assert speed_after(session, ("role-3", "position")) == pytest.approx(7)
    ask(session, ("guess-again", ""))
    assert speed_after(session) == pytest.approx(4.015)
    assert speed_after(session, ("read-sheet", "Two")) == 8.015
    ask(session, ("r", "1"), ("D", "1"))
    assert value_of(session, "role-3") == "left out" and text_when(
        session, "classification", r"4\.0"
    )
    (row,) = results(session)
    assert (row["regime"], float(row["speed"])) == ("fully-pushed", 8.015)
    ask(session, ("close-table", ""))
    assert (session.state.v, session.state.r) == ("2.3", "0.5")  # The made-up example.


def speeds_after(session, *events):
    ask(session, *events)
    view = session._tabs["classify"].speeds
    until(lambda: view.groups, session)
    return {group.name: round(group.speed, 6) for group in view.groups}


SOILS = b"soil,rep,0,1,2,3\n=a,1,0,1,2,3\n=a,2,0,3,6,9\n<b>,1,0,4,8,12\n<b>,2,0,6,12,20\n"


def test_the_results_follow_each_column_s_role_and_the_layout_can_be_saved(session):
    upload(session, SOILS)
    assert speeds_after(session) == {"=a": 2, "<b>": 5.5}
    roles = [value_of(session, f"role-{k}") for k in range(3)]
    assert roles == ["treatment", "population", "position"]
    assert "&lt;b&gt;" in text_of(session, "first-rows") + text_of(session, "options-control")
    assert speeds_after(session, ("role-5", "left out")) == {"=a": 2, "<b>": 5}
    assert speeds_after(session, ("role-0", "population")) == {"All": 3.5}
    layout = saved(session, "layout.json")
    assert measure(SOILS, layout=json.loads(layout)).groups[0].speed == pytest.approx(3.5)
    assert speeds_after(session, ("role-5", "position")) == {"All": 3.75}
    ask(session, ("role-2", "heterozygosity"))
    text_when(session, "read-as", "outside 0 to 1")
    assert value_of(session, "role-4") == "heterozygosity"
    assert speeds_after(session, ("guess-again", "")) == {"=a": 2, "<b>": 5.5}
    assert speeds_after(session, ("read-window", "0:2")) == {"=a": 2, "<b>": 5}
    assert speeds_after(session, ("read-window", "soon")) == {"=a": 2, "<b>": 5.5}
    upload(session, layout, "layout.json")
    assert speeds_after(session) == {"All": 3.5} and value_of(session, "read-window") == ""
    upload(session, SOILS + b"\n")
    assert speeds_after(session) == {"=a": 2, "<b>": 5.5}


def test_groups_are_compared_with_the_chosen_control_and_each_population_is_saved(session):
    upload(session, SOILS)
    speeds_after(session)
    assert [row["speed_difference"] for row in results(session)] == ["", "3.5"]
    speeds_after(session, ("control", "<b>"))
    assert [row["speed_difference"] for row in results(session)] == ["-3.5", ""]
    rows = results(session, "populations.csv")
    assert [(x["soil"], x["population"], x["speed"]) for x in rows[1:3]] == [
        ("'=a", "2", "3"),
        ("<b>", "1", "4"),
    ]


def test_a_failure_is_named_and_can_be_tried_again(session, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr("explorer.dashboard.views.your_data.groups.measured", lambda *_: 1 / 0)
        upload(session, as_csv(edges(3)))
        text_when(session, "failure", "ZeroDivisionError.*Try again")
    assert speeds_after(session, ("retry", "")) and not text_of(session, "failure")


def test_two_readings_are_both_offered(session):
    upload(session, b"rep,day,hour,edge\n1,0,0,0\n1,1,24,48\n1,2,48,96\n")
    assert "hour&#x27; holds the time" in text_when(session, "choices", "day&#x27; holds")
    assert speeds_after(session, ("read-as-choice", "1")) == {"All": 2}
    assert not text_of(session, "choices")
    assert speeds_after(session, ("role-1", "time")) == {"All": 48}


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
    text_when(session, "classification", "fully-pushed")
    assert results(session)[0]["speed"] == "30"


def test_a_first_sheet_of_notes_is_named_and_the_others_are_offered(session):
    upload(session, workbook(Notes=[["Counted by two people"], ["See the next"]], Data=edges(2)))
    assert "&#x27;Notes&#x27; was read" in text_when(session, "read-as", "error")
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
    assert row["generation_time"] == "" and float(row["model_step"]) > 0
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
    jobs = session._tabs["classify"].counts.claims.jobs.values()
    (job,) = (each for each in jobs if isinstance(each, Inferring))
    until(lambda: job.effort > 0.2, session)
    closed.set()

    def is_idle():
        before = job.seconds
        time.sleep(0.2)
        return job.seconds == before

    until(is_idle, seconds=10)
    assert not job.done.is_set()


RUNS = workbook(**{"Run 1": edges(2), "Run 2": edges(4)})


def test_the_controls_show_a_loaded_layout(session):
    layout = measure(RUNS, sheet="Run 2", window="4:", average_repeats=True, length=90).layout
    upload(session, RUNS)
    speeds_after(session)
    assert value_of(session, "read-sheet") == "Run 1"
    upload(session, layout._json(), "layout.json")
    assert speeds_after(session) == {"All": 4.015}
    shown = [
        value_of(session, f"read-{x}") for x in ("sheet", "window", "average_repeats", "length")
    ]
    assert shown == ["Run 2", "4:", "yes", "90"]
    assert speeds_after(session, ("read-sheet", "Run 1")) == {"All": 2.015}  # The window stays.
    assert json.loads(saved(session, "layout.json")) == replace(layout, sheet="Run 1").to_dict()


@pytest.mark.parametrize("change", ["sheet", "file"])
def test_what_was_typed_for_one_experiment_gives_no_verdict_on_the_next(session, change):
    upload(session, RUNS)
    speeds_after(session)
    typed = {"r": "1", "D": "1", "units": "mm-hour", "generation": "3", "capacity": "1e6"}
    ask(session, *typed.items())
    text_when(session, "classification", "readout-class")
    if change == "sheet":
        ask(session, ("read-sheet", "Run 2"))
    else:
        upload(session, as_csv(edges(4)))
    text_when(session, "classification", "A speed alone")
    assert [getattr(session.state, name) for name in typed] == ["", "", "length-time", "", ""]


def test_saved_results_keep_the_measured_speed_beside_a_typed_one(session):
    upload(session, RUNS)
    (measured,) = speeds_after(session, ("read-sheet", "Run 2"), ("skip", "0")).values()
    ask(session, ("r", "1"), ("D", "1"), ("v", "30"))
    text_when(session, "classification", "readout-class")
    (row,) = results(session)
    assert (float(row["speed"]), row["typed_speed"]) == (pytest.approx(measured), "30")
    assert "accelerating" in row["warnings"] and row["sheet"] == "Run 2"


def test_choosing_the_other_species_column_does_not_pool_both(session):
    table = long().rename(columns={"count": "moths"}).assign(mites=long(middle=3)["count"])
    reading = session._tabs["classify"].table
    upload(session, table.to_csv(index=False).encode())
    text_when(session, "choices", "moths")
    for event, roles in [
        (("read-as-choice", "0"), ["count", "left out"]),
        (("role-4", "count"), ["left out", "count"]),
        (("read-species", "moths"), ["count", "left out"]),
    ]:
        ask(session, ("generation", "2"), event)
        until(lambda: reading.contents, session)
        assert [value_of(session, f"role-{k}") for k in (3, 4)] == roles
        assert len(reading.contents.censuses[()]) == 3 and session.state.generation == ""
    assert (value_of(session, "read-edge"), value_of(session, "read-fronts")) == ("0", "forwards")


def test_a_group_called_control_is_the_control(session):
    upload(session, SOILS.replace(b"<b>", b"Control"))
    speeds_after(session)
    assert value_of(session, "control") == "Control"


def test_a_survey_of_diversity(session):
    upload(session, DIVERSITY.to_csv(index=False).encode())
    assert "Share lost" in text_when(session, "groups", "Halving distance")
    assert float(results(session)[0]["halving_distance"]) == pytest.approx(250, rel=0.02)
    assert not any(session._out._sent["visible", x] for x in ("skip", "by-hand", "populations"))
