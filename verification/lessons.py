"""The lessons whose claims take long to measure, opened as a page opens them."""

import re
from functools import cache

from explorer.dashboard.room import Room
from tests.dashboard.asking import ask, open_lesson, play, text_of, text_when, until
from verification.common import Report

_PATIENCE = 600  # Seconds.
# The bounds on the chance of fixation that each lesson gives, for the current and the pinned front.
_CHANCES = {
    "harmful-allele": ((0, 0.01), (0.25, 0.45)),
    "faster-disperser": ((0.1, 0.35), (0.65, 0.9)),
}


@cache
def _room() -> Room:
    room = Room()
    room.ready.wait()
    return room


def pulled_and_pushed() -> Report:
    report, (session, _) = Report(), open_lesson(_room(), "pulled-and-pushed")
    until(lambda: session.visit.done == [True, True], session, seconds=_PATIENCE)
    pushed, pulled = (each.result.ne for each in session.visit.ensembles())
    report.claim(f"the pushed N_e is {pushed / pulled:.0f} times larger", 40 < pushed / pulled < 70)
    return report


def same_nu() -> Report:
    report, (session, _) = Report(), open_lesson(_room(), "same-nu")
    text_when(session, "progress", "All 27 points", _PATIENCE)
    slopes = [float(text) for text in re.findall(r"<b>(.*?)</b>", text_of(session, "exponents"))]
    report.add(slopes=slopes)
    low, middle, high = groups = slopes[:3], slopes[3:6], slopes[6:]
    report.claim("mixtures of one nu climb alike", all(max(x) - min(x) < 0.09 for x in groups))
    report.claim("a higher nu climbs faster", max(low) < min(middle) and max(middle) < min(high))
    return report


def surfing() -> Report:
    report, (session, _) = Report(), open_lesson(_room(), "surfing")
    text_when(session, "replicates-note", "done", _PATIENCE)
    answer = ask(session, ("mark", "-20"))
    report.claim("a mark at -20 has almost no chance", "under 0.1%" in answer["html"]["news-0"])
    play(session, answer, lambda _: session.visit.playback.fixation(0))
    report.claim("it falls behind", session.visit.playback.fixation(0)[1] == 2)
    chance = float(re.findall(r"<b>([\d.]+)%", ask(session, ("mark", "15"))["html"]["news-0"])[0])
    report.claim(f"one at +15 has {chance:g}%, about one in five", 18 <= chance <= 22)
    return report


def selection(name: str) -> Report:
    report, (session, answer) = Report(), open_lesson(_room(), name)
    playback, view = session.visit.playback, session._tabs["selection"]
    play(session, answer, lambda _: playback.fixation(0) and playback.fixation(1))
    generations, winners = zip(*map(playback.fixation, (0, 1)), strict=True)
    seconds = max(generations) / (float(session.state.pace) * 2.5 / session.state.model.rate)
    report.claim("allele 1 loses the current front and wins the pinned one", winners == (2, 1))
    report.claim(f"that takes {seconds:.0f} s, under 15", seconds < 15)
    until(lambda: all((each[0].precision or 1) < 0.08 for each in view.points), session)
    for (found, *_), (low, high) in zip(view.points, _CHANCES[name], strict=True):
        holds = low <= found.probability <= high and not found.warnings
        report.claim(f"a chance of {found.probability:.3f} lies in {low} to {high}", holds)
    return report
