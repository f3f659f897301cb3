"""The front beside two well-mixed populations: the browser's own runs, and the three charts."""

import json
import re

import pytest
from playwright.sync_api import expect

from explorer import Model, predict
from explorer.cli import main
from explorer.dashboard.browser_theory import browser_theory
from explorer.dashboard.transport.bundling import bundle
from explorer.dashboard.transport.outbox import as_json
from explorer.jobs.waiting import wait_for
from explorer.sim.fronts.shares import INTERVALS, LIFETIMES, RUNS, ShareRuns
from tests.browser.driving import data_of, download, on_plot, press, type_in, wait_for_rows
from tests.sim.decay import agree, decay_rate, predicted_rate

CHARTS = "runs-front", "runs-mixed", "runs-ne"
QUICK = Model(m0=0.1, r0=0.05, N=300)  # The handout runs it in moments.
_WELL_MIXED = """Array.from({{ length: {runs} }}, (_, seed) =>
  modules["wright-fisher"].wrightFisher({size}, {interval}, modules.mixed.INTERVALS, seed))"""
_HANDOUT = """(() => {{
  const shares = new modules.shares.ShareRuns({model}, theory, "1", {runs});
  shares.work(() => true);
  return shares.facts;
}})()"""


@pytest.fixture(scope="module")
def evaluate(browser):
    """Evaluates an expression among the scripts' modules."""
    page, modules = browser.new_page(), bundle("shares").rpartition("\nexport ")[0]
    theory = f"const theory = new modules.theory.Theory({as_json(browser_theory())});"
    page.add_script_tag(content=f"{modules}\n{theory}")
    yield lambda code: json.loads(page.evaluate(f"JSON.stringify({code})"))
    page.close()


def well_mixed_rate(evaluate, size, interval, runs=2000):
    code = _WELL_MIXED.format(size=size, interval=interval, runs=runs)
    return decay_rate(evaluate(code), interval)


def test_the_script_has_the_server_s_constants(evaluate):
    wanted = {"RUNS": RUNS, "LIFETIMES": LIFETIMES, "INTERVALS": INTERVALS}
    assert evaluate("modules.mixed") == wanted


@pytest.mark.parametrize(("size", "interval"), [(50, 1), (12_000, 234), (3e10, 1e5)])
def test_a_well_mixed_population_loses_one_part_in_its_size(evaluate, size, interval):
    assert agree(well_mixed_rate(evaluate, size, interval), (1 / size, 0))


@pytest.mark.parametrize("source", ["server", "handout"])
def test_the_front_spreads_as_ne_individuals_do_and_not_as_its_own(evaluate, source):
    if source == "server":
        model = Model(N=10**6)  # Its twin is quick.
        found = wait_for(ShareRuns(model, seed=1, runs=400), 1)
        runs, interval = found.runs, found.interval
    else:
        model = QUICK
        facts = evaluate(_HANDOUT.format(model=json.dumps(model.in_use()), runs=600))
        runs, interval = facts["runs"], facts["interval"]
    individuals = evaluate(f"theory.shapeOf({json.dumps(model.in_use())}).individuals")
    front, error_of_ne = decay_rate(runs, interval), predicted_rate(model)[1]
    assert agree(front, well_mixed_rate(evaluate, predict(model).ne, interval), error_of_ne)
    assert not agree(front, well_mixed_rate(evaluate, individuals, interval), error_of_ne)


def outcomes(page, name):
    """The runs that blue won, that orange won, and that neither did, once all have ended."""
    wait_for_rows(page, name, "thin", RUNS)
    figure = page.locator(f"[data-chart={name}]")
    expect(figure).not_to_have_attribute("aria-busy", "true")
    return [int(count) for count in re.findall(r"\d+", figure.locator(".legend").inner_text())]


def test_the_three_charts_share_their_axes_are_saved_and_follow_the_controls(visit):
    page = visit(f"show={','.join(CHARTS)}&controls=N", ready=False, paused=True)
    front, mixed, small = (outcomes(page, name) for name in CHARTS)
    assert mixed == [0, 0, RUNS] and max(front[2], small[2]) < RUNS / 2
    expect(page.locator(".readout-individuals")).to_have_text("240,000")
    ranges = "[plot.x_range.end, plot.y_range.start, plot.y_range.end].join()"
    assert len({on_plot(page, name, ranges) for name in CHARTS}) == 1
    for name, method in ("runs-front", "lattice"), ("runs-mixed", "Wright-Fisher"):
        rows = data_of(page, name)
        assert len(rows) == RUNS * (INTERVALS + 1) and rows[0]["method"] == method
    assert b"Blue won" in download(page, "runs-ne", "SVG").read_bytes()
    type_in(page, "N", "10")
    for name in CHARTS:
        expect(page.locator(f"[data-chart={name}] .waiting")).to_contain_text("too few individuals")
        assert on_plot(page, name, "plot.renderers.every(r => !r.data_source.length)")


def test_the_handout_runs_the_front_once_the_picture_is_asked_for(visit, tmp_path):
    main(["handout", "--out", str(tmp_path / "handout.html")])
    query = "&".join(f"{name}={value}" for name, value in QUICK.in_use().items())
    page = visit(query, url=(tmp_path / "handout.html").as_uri(), paused=True, reads_ne=True)
    press(page, "Beside a well-mixed population")
    assert sum(outcomes(page, "runs-front")[:2]) > RUNS / 4
    type_in(page, "N", "10")
    expect(page.locator("[data-chart=runs-front] .waiting")).to_contain_text("Raise N")
