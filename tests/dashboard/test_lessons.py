"""Each lesson's claim is what appears. ``verification/lessons.py`` has those that take long."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest

from explorer import invade, predict
from explorer.jobs.runs import finish
from explorer.sim.fronts.shares import RUNS
from explorer.sim.kernel.founders import richness
from explorer.sim.maps.settling import Settling
from tests.dashboard.asking import ask, fact_of, open_lesson, play, saved, text_of, text_when, until
from verification.lessons import CLEARLY_MANY, colours_of_the_tip, has_lost_a_colour
from verification.plane import PULLED, PUSHED

pytestmark = pytest.mark.slow


def first_fixation(room, name):
    """For each front. A run does not depend on how N_e is measured, so the twin will do."""
    session, answer = open_lesson(room, name, own_seed=3)
    ask(session, ("method", "scaled"))
    playback = session.visit.playback
    play(session, answer, lambda _: playback.fixation(0) or playback.fixation(1))
    return fact_of(session, "fates")


def readout(name, html):
    return float(re.search(rf'readout-{name}">([\d.]+)', html)[1])


def test_drift(room):
    (fate,) = first_fixation(room, "drift")
    assert fate["generation"] < 30 * 2500  # Half a minute at speed 1.


def test_drift_beside_a_well_mixed_population(room):
    """``tests/browser/test_mixed.py`` has what the well-mixed populations then do."""
    session, _ = open_lesson(room, "drift")
    ask(session, ("scene", "drift/1"), ("method", "scaled"))
    view, model = session._tabs["front"].mixed, session.state.model
    until(lambda: view.found and len(view.found.runs) == RUNS, session)
    assert view.found.individuals == pytest.approx(240_000, abs=5000)
    assert predict(model).ne == pytest.approx(12_000, abs=500)
    assert sum(has_lost_a_colour(run) for run in view.found.runs) >= CLEARLY_MANY


def test_pulled_and_pushed(room):
    current, pinned = first_fixation(room, "pulled-and-pushed")
    assert current is None and pinned["generation"] < 60 * 10_000  # A minute at speed 4.


def test_why_n_barely_helps(room):
    session, _ = open_lesson(room, "why-n-barely-helps")
    small = session.state.model
    ask(session, ("scene", "why-n-barely-helps/1"))
    large = session.state.model
    assert large.N == 10_000 * small.N
    assert predict(large).ne / predict(small).ne == pytest.approx(15, rel=0.1)
    pushed = [predict(replace(each, A=6, B=4)).ne for each in (large, small)]
    assert pushed[0] / pushed[1] == pytest.approx(10_000, rel=0.05)


def test_same_nu(room):
    state = open_lesson(room, "same-nu")[0].state
    models = [state.model, *state._options["keep"].models_in("keep", state.keep)]
    models.sort(key=lambda model: predict(model).nu)
    ne = np.array([[predict(replace(x, N=N)).ne for N in (10**5, 10**7)] for x in models])
    slopes = np.log10(ne[:, 1] / ne[:, 0]).reshape(3, 2) / 2
    assert np.ptp(slopes, axis=1).max() < 0.05 and np.diff(slopes.mean(axis=1)).min() > 0.2


def test_family_trees(room):
    def seen():
        """Where the first tree's ancestors lived, and the score of ten trees or more."""
        html = text_when(session, "genealogy-findings", r'readout-trees">\d\d')
        nodes = csv.DictReader(saved(session, "lineages CSV").decode("utf-8-sig").splitlines())
        places = [float(each["position (demes)"]) for each in nodes]
        return np.median(places[20:]), readout("beta", html)

    session, _ = open_lesson(room, "family-trees")
    place, beta = seen()
    assert place > 35 and beta < 1.5
    assert any("Three or more meet" in x.name for x in session._tabs["genealogy"].tree().series)
    ask(session, ("start", "fully-pushed"))
    place, beta = seen()
    assert place < 25 and beta > 1.5


def test_classify(room):
    session, _ = open_lesson(room, "classify")
    ask(session, ("method", "scaled"))  # For the model on the controls, which is not shown.
    text_when(session, "expansions", "none.*mild.*strong")
    for group, regime in enumerate(("pulled", "undetermined", "fully-pushed")):
        ask(session, ("show-group", str(group)))
        verdict = text_of(session, "inferred")
        assert re.search(r'class="badge[^>]*>(.*?)<', verdict)[1] == regime
        assert ("populations would decide" in verdict) == (regime == "undetermined")
    assert ask(session, ("run-fitted", ""))["facts"]["fronts"][0]["regime"] == "fully-pushed"
    assert session.state.lesson == "classify"  # Its instructions go on from here.


@pytest.mark.parametrize("name", ["harmful-allele", "faster-disperser"])
def test_blue_loses_the_current_front_and_wins_the_pinned_one(room, name):
    session, answer = open_lesson(room, name)
    playback, state = session.visit.playback, session.state
    play(session, answer, lambda _: playback.fixation(0) and playback.fixation(1))
    generations, winners = zip(*map(playback.fixation, (0, 1)), strict=True)
    assert winners == (2, 1)
    assert max(generations) < 15 * float(state.pace) * 2.5 / state.model.rate  # Seconds.


@pytest.mark.parametrize("seed", range(3))
def test_colours_of_the_tip(seed):
    pulled, pushed = colours_of_the_tip(seed)
    assert pulled[-1] > 0.9 and pushed[-1] < 0.5 and (pushed > 0.03).sum() >= 4


@pytest.mark.parametrize(("name", "habitat"), [("sectors", "dish"), ("bottleneck", "pass")])
def test_on_a_map_the_pulled_invader_ends_in_plain_colours(room, name, habitat):
    session, _ = open_lesson(room, name)
    assert session.state.habitat == habitat
    runs = [
        finish(Settling(x, session.state.seed).run()) for x in session._tabs["plane"].player.plans
    ]
    pushed, pulled = (richness(each.counts[:, -500:]).mean() for each in runs)
    assert pulled < 1.3 and 1.9 < pushed < 6


def test_the_bottleneck_s_numbers():
    def diversity(model, habitat):
        found = invade(model, habitat, alleles=8, replicates=12, seed=1)
        return found.maps["heterozygosity"][:, [35, -1]].mean(axis=0)

    assert diversity(PUSHED, "pass") == pytest.approx([0.8, 0.5], abs=0.1)
    assert diversity(PUSHED, "open")[1] == pytest.approx(0.7, abs=0.05)
    assert diversity(PULLED, "pass")[1] < 0.05


def test_surfing(room):
    session, _ = open_lesson(room, "surfing")
    ask(session, ("method", "scaled"))
    text_when(session, "replicates-note", "done")
    answer = ask(session, ("mark", "-20"))
    assert "under 0.1%" in answer["facts"]["mark"]["chance"]
    play(session, answer, lambda _: session.visit.playback.fixation(0))
    assert session.visit.playback.fixation(0)[1] == 2
    news = ask(session, ("mark", "15"))["facts"]["mark"]["chance"]
    assert 17 <= float(re.search(r"<b>([\d.]+)%", news)[1]) <= 23  # About one time in five.
