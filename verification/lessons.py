"""The lessons whose claims take long to measure, opened as a page opens them."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from explorer import estimate, predict, simulate
from explorer.dashboard.assembly import PageState, new_room
from explorer.dashboard.lessons.files import read_lessons
from explorer.dashboard.room import Room
from explorer.dashboard.transport.playback import Playback
from explorer.jobs.waiting import wait_for
from explorer.model.typed import model_from
from explorer.sim.fronts.shares import ShareRuns
from explorer.sim.route.crossing import Crossing, journey_for
from explorer.sim.route.request import RouteRequest
from explorer.support.assets import LESSONS
from tests.dashboard.asking import open_lesson, until
from verification.common import Report

CLEARLY_MANY = 8  # Runs of a front that lose a colour, to set against none that are well mixed.
_PATIENCE = 600  # Seconds.
# The bounds on the chance of fixation that each lesson gives, for the current and the pinned front.
_CHANCES = {
    "harmful-allele": ((0, 0.01), (0.25, 0.45)),
    "faster-disperser": ((0.1, 0.35), (0.65, 0.9)),
}


@cache
def _room() -> Room:
    room = new_room()
    room.ready.wait()
    return room


def has_lost_a_colour(shares: np.ndarray) -> bool:
    """As the legend of ``assets/views/mixed.js`` counts it."""
    return not 0.01 < shares[-1] < 0.99


def colours_of_the_tip(seed: int) -> list[np.ndarray]:
    """In each of that lesson's scenes, each allele's share of the front after half a minute."""
    shares = []
    for scene in read_lessons([LESSONS], PageState)[0]["colours-of-the-tip"].scenes:
        model, how = (
            model_from(scene.settings),
            {x: scene.settings[x] for x in ("alleles", "founders")},
        )
        generations = round(30 * 2500 * float(scene.settings["pace"]))
        box = simulate(model, generations=generations, seed=seed, **how).counts
        counts = box[:, box.sum(axis=0) < 0.95 * model.N].sum(axis=1)
        shares.append(counts / counts.sum())
    return shares


def own_seeds(students: int = 300) -> Report:
    """Each student has another run, so what these lessons say must hold for nearly every seed."""
    report, lessons = Report(), read_lessons([LESSONS], PageState)[0]
    founders, drift = (lessons[name].scenes[0].settings for name in ("founder-effect", "drift"))
    request = RouteRequest(distance=founders["distance"])
    journey, shares, fixed = journey_for(model_from(founders), request), [], 0
    blue_wins, lost = 0, []
    for seed in range(students):
        crossing = Crossing(journey, seed, 0)
        crossing.run_to(100 * journey.expected)
        shares.append(crossing.land.settled[0, -1] / crossing.land.settled[:, -1].sum())
        playback = Playback([model_from(drift)], seed)
        for _ in range(30):  # Seconds, of which a batch holds 1.12.
            playback.see(min(playback.batch(0, 1, 1)["frames"][-1]["generation"], 75_000))
        if fixation := playback.fixation():
            fixed, blue_wins = fixed + 1, blue_wins + (fixation[1] == 1)
        found = wait_for(ShareRuns(model_from(drift), seed), None)
        assert found
        lost.append(sum(map(has_lost_a_colour, found.runs)))
    blue, orange = (np.mean(np.equal(shares, share)) for share in (1, 0))
    report.claim(f"blue alone for {blue:.0%}, orange for {orange:.0%}", min(blue, orange) > 0.38)
    report.claim(f"{fixed} of {students} fix within half a minute", fixed > 0.95 * students)
    report.claim(f"blue wins {blue_wins} of those", abs(blue_wins - fixed / 2) < 1.5 * fixed**0.5)
    clear = np.mean(np.greater_equal(lost, CLEARLY_MANY))
    text = f"{clear:.0%} see {CLEARLY_MANY} or more runs lose a colour, and all see {min(lost)}"
    report.claim(text, clear > 0.95)
    pulled, pushed = np.transpose([colours_of_the_tip(seed) for seed in range(students)], (1, 2, 0))
    tip = np.mean((pulled[-1] > 0.9) & (pushed[-1] < 0.5))
    report.claim(f"for {tip:.0%}, yellow takes the pulled front and not the pushed one", tip > 0.95)
    return report


def pulled_and_pushed() -> Report:
    report, (session, _) = Report(), open_lesson(_room(), "pulled-and-pushed")
    until(lambda: session.visit.done == [True, True], session, seconds=_PATIENCE)
    pushed, pulled = (each.result.ne for each in session.visit.ensembles())
    report.claim(f"the pushed N_e is {pushed / pulled:.0f} times larger", 40 < pushed / pulled < 70)
    return report


def same_nu() -> Report:
    report, (session, _) = Report(), open_lesson(_room(), "same-nu")
    state = session.state
    models = [state.model, *state._options["keep"].models_in("keep", state.keep)]
    slopes = []
    for model in sorted(models, key=lambda each: predict(each).nu):
        sized = (replace(model, N=N) for N in (10**4, 10**6))
        small, large = (estimate(each, method="scaled", seed=1).ne for each in sized)
        slopes.append(math.log10(large / small) / 2)
    report.add(slopes=slopes)
    low, middle, high = groups = slopes[:2], slopes[2:4], slopes[4:]
    report.claim("mixtures of one nu climb alike", all(max(x) - min(x) < 0.09 for x in groups))
    report.claim("a higher nu climbs faster", max(low) < min(middle) and max(middle) < min(high))
    return report


def selection(name: str) -> Report:
    report, (session, _) = Report(), open_lesson(_room(), name)
    view = session._tabs["selection"]
    until(lambda: all((each[0].precision or 1) < 0.08 for each in view.points), session)
    for (found, *_), (low, high) in zip(view.points, _CHANCES[name], strict=True):
        is_sound = not (found.warnings and found.fixed)  # With no win, it warns of just that.
        holds = low <= found.probability <= high and is_sound
        report.claim(f"a chance of {found.probability:.3f} lies in {low} to {high}", holds)
    return report
