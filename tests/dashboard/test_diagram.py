"""The server's part in the Diagram: its scenes, measuring, typed laws, files and old links."""

import csv
import json
from urllib.parse import parse_qsl

import pytest

from explorer import Explorer, FormulaModel, InputError, Model, predict
from explorer.dashboard import links
from explorer.dashboard.assembly import PageState
from explorer.dashboard.lessons.files import read_lessons
from explorer.dashboard.settings import Models, spelled
from explorer.sweeps.points import points_of as sweep_points
from explorer.sweeps.running import read_points
from tests.dashboard.asking import ask, fact_of, open_session, points_of, saved, text_of, until

QUICK = [Model(A=A, m0=0.1, r0=0.02, N=2000) for A in (0, 3)]


def kept_by(state):
    return Models("", 15).models_in("keep", state.keep)


@pytest.mark.parametrize("figure", "245")
def test_a_scene_sets_the_real_controls_to_the_paper_s_models(room, figure):
    session = open_session(room, tab="diagram", growth="0.01 * (1 - rho)")
    ask(session, ("start", f"Fig. {figure}"))
    papers = {point.model for point in sweep_points(read_points(f"example:fig{figure}"), Model())}
    shown = {session.state.model, *kept_by(session.state)}
    assert shown <= papers
    if figure != "2":
        assert len(shown) == len(papers) / 3  # Each at one of the three N.


def test_nothing_is_measured_until_it_is_asked_for_and_a_new_scene_asks_afresh(room):
    session = open_session(room, tab="diagram", m0="0.1", r0="0.02", N="2000", seed="31")
    texts = list(map(spelled, QUICK))
    ask(session, ("points", ";".join(texts)))
    assert not fact_of(session, "hasPoints") and not session.visit.ensembles()[0].is_wanted()
    ask(session, ("set", "measure=upper"), ("points", ";".join(texts)))
    until(lambda: fact_of(session, "isMeasured"), session)
    assert "2 of 2" in text_of(session, "measuring")
    for model, text in zip(QUICK, texts, strict=True):
        point = points_of(session)[text]
        assert point["isFirm"] and 1.02 < point["high"] / point["low"] < 1.25
        assert point["value"] == pytest.approx(predict(model).ne, rel=0.25)
    session.visit.restart()
    ask(session)
    assert not fact_of(session, "hasPoints") and not text_of(session, "measuring")


def test_measuring_waits_while_another_view_is_open(room):
    session = open_session(room, tab="diagram", measure="map", method="lattice")
    ask(session, ("points", spelled(Model(A=1.5, N=10**9))))
    (job,) = session._tabs["diagram"].parts[0].claims.jobs.values()
    assert job.is_wanted()
    ask(session, ("tab", "theory"))
    assert not job.is_wanted()


def test_the_first_screen_sends_the_ne_that_it_has_measured(room):
    session = open_session(room, A="4", r0="0.02", method="scaled")
    until(lambda: session.visit.done == [True], session)
    (point,) = points_of(session).values()
    assert point["value"] == session.visit.estimate.ne


def test_a_typed_law_s_cut_is_solved_and_may_run_into_impossible_models(room):
    law = FormulaModel(growth="0.01 * (1 - rho^2)", m0=0.2)
    possible, impossible = (spelled(law).replace("0_", f"{A}_", 1) for A in (1, 9))
    session = open_session(room, tab="diagram")
    ask(session, ("solve", f"{possible};{impossible}"))
    until(lambda: fact_of(session, "solved"), session)
    solved = fact_of(session, "solved")
    assert solved[possible]["ne"] == predict(FormulaModel(growth=law.growth, m0=0.2, A=1)).ne
    assert solved[impossible] == {}


def test_kept_models_can_be_given_from_python_and_have_a_limit():
    app = Explorer(tab="diagram", keep=[Model(N=100), FormulaModel(migration="0.1 + rho / 10")])
    assert [each.N for each in kept_by(app)] == [100, 10_000]
    with pytest.raises(InputError, match="keep has 16 models, and the limit is 15"):
        app.keep = [Model(N=100 + k) for k in range(16)]
    with pytest.raises(InputError, match="A = 99"):
        app.keep = "99_1_0_0.05_0.001_100"


def test_a_chart_that_the_browser_has_drawn_is_saved_as_it_is(room):
    line = {"kind": "line", "name": "=N", "color": "turn-0", "x": [1, 2], "y": [5, None], "ring": 1}
    axes = {"x": {"label": "Along", "range": [0, 3]}, "y": {"label": "Up", "log": True}}
    chart = json.dumps({"title": "Cut", "series": [line], "about": {"b": 2}, "waiting": "", **axes})
    session = open_session(room, tab="diagram")
    rows = list(csv.reader(saved(session, f"upper CSV {chart}").decode("utf-8-sig").splitlines()))
    assert rows[0] == ["series", "Along", "Up", "b"] and rows[1][1:] == ["1", "5", "2"]
    assert not rows[1][0].startswith("=")
    assert "b = 2" in saved(session, f"upper SVG {chart}").decode()
    assert "nothing in that chart" in ask(session, ("save", "upper CSV"))["html"]["problems"]


@pytest.mark.parametrize(
    ("link", "wanted"),
    [
        ("tab=experiments", {"tab": "diagram", "N": 10**6, "measure": "upper"}),
        ("tab=experiments&experiment=fig5&N=300&measure=collapsed", {"m0": 0.01, "N": 10**5}),
        ("tab=experiments&experiment=map&N=300", {"measure": "map", "shading": "ne", "N": 300}),
        ("tab=experiments&experiment=genealogies&setting=paper", {"tab": "genealogy"}),
        ("tab=experiments&experiment=own&vary=r0&start=0.001&stop=0.1", {"upper_x": "r0"}),
        ("tab=experiments&experiment=file", {"tab": "diagram", "measure": "none"}),
        ("experiment=map&show=map-ne,map-exponent", {"tab": "diagram", "stage": "view"}),
        ("tab=theory&show=along-B", {"tab": "diagram", "stage": "lower", "lower_x": "B"}),
        ("experiment=fig4&shading=regimes&show=tip", {"tab": "front", "shading": "regimes"}),
    ],
)
def test_a_stored_link_or_lesson_to_a_removed_view_opens(link, wanted, tmp_path):
    state = PageState()
    assert links.apply(state, dict(parse_qsl(link))) == []
    assert {name: getattr(state, name) for name in wanted} == wanted
    (tmp_path / "old.md").write_text(f"# Old\n\n[Go](?{link})\n")
    lessons, problems = read_lessons([tmp_path], PageState)
    assert list(lessons) == ["old"] and not problems


@pytest.mark.parametrize(
    ("tab", "event"), [("front", "solve"), ("front", "recolour"), ("diagram", "points")]
)
def test_what_the_browser_asks_by_itself_leaves_the_visitor_s_error_showing(room, tab, event):
    session = open_session(room, tab=tab, method="scaled")
    ask(session, ("A", "x"))
    ask(session, (event, ""))
    assert "is not a number" in text_of(session, "problems")
    ask(session, ("A", "1"))
    assert not text_of(session, "problems")
