"""The live invasions of a landscape, run after run. ``assets/views/route.js`` is the other side."""

from binascii import b2a_base64
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.dashboard.transport.playback import (
    FRAMES_PER_SECOND,
    Player,
    coded_counts,
    frames_wanted,
)
from explorer.sim.kernel.founders import heterozygosity
from explorer.sim.kernel.landscape import HOME
from explorer.sim.route.crossing import Crossing, Journey
from explorer.sim.route.request import Introduction

SECONDS = 15  # In which the slower front crosses, at pace 1.
_REST = 3 * FRAMES_PER_SECOND  # Frames for which a finished run stays.
_MOST_KEPT = 6  # Finished runs that stay as faint lines.
_LEVELS, _UNSETTLED = 250, 255  # H, from 0 to 1, in a byte.


@dataclass(frozen=True, eq=False)
class Moment:
    """One frame."""

    number: int
    run: int
    clock: float  # In generations. A run that is over stays behind it.
    rested: int  # Frames since every route was settled.
    counts: list[np.ndarray]  # For each lane, indexed [allele, deme].
    settled: list[np.ndarray]  # For each lane, as in a ``Landscape``.
    generations: list[int]
    landings: list[list[int]]

    def diversity(self, lane: int) -> np.ndarray:
        """H in each deme: as it is now at home, and as it was at settling along the route."""
        return heterozygosity(np.hstack([self.counts[lane][:, :HOME], self.settled[lane]]))


class Race(Player):
    """One lane, or two on one clock. Its runs are the first ones of ``route`` with that seed.

    A run starts again from generation 0, so a frame's "generation" is only its number.
    """

    def __init__(self, seed: int, *_: object) -> None:
        """A change in the other arguments makes a new race."""
        self._seed = seed
        self._journeys: Sequence[Journey] = ()
        self._crossings: list[Crossing] = []
        self._sent: deque[Moment] = deque()  # From the frame on the screen on.
        self._cut, self._pace = "restart", 0.0
        self.finished: deque[Moment] = deque(maxlen=_MOST_KEPT)  # The last frames that were shown.
        self.winners: list[
            list[int]
        ] = []  # For each lane: runs that each allele won, and the rest.

    @property
    def shown(self) -> Moment | None:
        return self._sent[0] if self._sent else None

    def follow(self, journeys: Sequence[Journey]) -> None:
        """Newcomers that land from the frame on the screen on join the run. Others restart it."""
        if list(journeys) == list(self._journeys):
            return
        now = self.shown

        def landed(journey: Journey) -> list[Introduction]:
            return [x for x in journey.introductions if now and x.generation < int(now.clock)]

        changes_the_past = self._journeys and landed(journeys[0]) != landed(self._journeys[0])
        if changes_the_past or (now and now.rested):
            self._sent.clear()
            self._cut = "restart"
        self._journeys, self._cut = journeys, self._cut or "queue"
        self.finished.clear()
        self.winners = [[0] * (each.founders.alleles + 1) for each in journeys]

    def see(self, generation: int) -> None:
        while self._cut != "restart" and len(self._sent) > 1 and self._sent[1].number <= generation:
            self._sent.popleft()
            if self._sent[0].rested == 1:
                self.finished.append(self._sent[0])
                for tally, settled in zip(self.winners, self._sent[0].settled, strict=True):
                    present = np.flatnonzero(settled[:, -1])
                    tally[present[0] if len(present) == 1 else -1] += len(present) > 0

    def _moment(self, number: int, run: int, clock: float, rested: int = 0) -> Moment:
        if not self._crossings:
            self._crossings = [Crossing(each, self._seed, run) for each in self._journeys]
        counts, demes = [], HOME + self._journeys[0].distance
        for crossing in self._crossings:
            if not crossing.is_over or not clock:
                crossing.run_to(int(clock))
            counts.append(crossing.land.counts[:, :demes].astype(np.float32))
        lands = [each.land for each in self._crossings]
        settled, generations = [x.settled.copy() for x in lands], [x.generation for x in lands]
        landings = [list(each.landings) for each in self._crossings]
        return Moment(number, run, clock, rested, counts, settled, generations, landings)

    def _next(self, last: Moment, step: float) -> Moment:
        if last.rested >= _REST:
            self._crossings = []
            return self._moment(last.number + 1, last.run + 1, 0)
        is_over = all(each.is_over for each in self._crossings)
        clock = last.clock if is_over else last.clock + step
        return self._moment(last.number + 1, last.run, clock, last.rested + is_over)

    def _frame(self, now: Moment) -> dict[str, Any]:
        fronts = []
        for k, journey in enumerate(self._journeys):
            levels = np.nan_to_num(_LEVELS * now.diversity(k) + 0.5, nan=_UNSETTLED)
            fronts.append(
                {
                    "generation": now.generations[k],
                    "counts": coded_counts([now.counts[k]], journey.line.model.N)[0],
                    "diversity": b2a_base64(
                        levels.astype(np.uint8).tobytes(), newline=False
                    ).decode(),
                    "landings": now.landings[k],
                }
            )
        return {"generation": now.number, "fronts": fronts}

    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        cut, self._cut = self._cut, ""
        if not cut and self._pace not in (0, pace):
            cut = "queue"
        count, self._pace = frames_wanted(0 if cut else queued, audience), pace
        if count <= 0 or not self._journeys:
            self._cut = cut
            return None
        moments = []
        if cut:  # The run on the screen is made afresh, up to the frame that is showing.
            self._crossings, now = [], self.shown
            moments = [
                self._moment(*(now.number, now.run, now.clock, now.rested) if now else (0, 0, 0))
            ]
            self._sent = deque(moments)
        step = pace * max(each.expected for each in self._journeys) / (SECONDS * FRAMES_PER_SECOND)
        while len(moments) < count:
            moments.append(self._next(self._sent[-1], step))
            self._sent.append(moments[-1])
        first = self._journeys[0]
        scene = {"capacities": [x.line.model.N for x in self._journeys], "ice": first.habitat_speed}
        return {
            "reel": "route",
            "cut": cut,
            "home": HOME,
            "alleles": first.founders.alleles,
            **scene,
            "frames": list(map(self._frame, moments)),
        }
