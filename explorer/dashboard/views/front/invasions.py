"""The live invasions of a map. The pool runs them, and each frame carries the demes that are new.

``assets/scripts/settled.js`` is the other side.
"""

from binascii import b2a_base64
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from explorer.charts.maps import sampled
from explorer.dashboard.transport.playback import FRAMES_PER_SECOND, Player, frames_wanted
from explorer.jobs.runs import Once
from explorer.jobs.sharing import Claims
from explorer.model import Model
from explorer.model.founders import Founders
from explorer.model.selection import Selection
from explorer.sim.kernel.founders import heterozygosity, richness
from explorer.sim.maps.habitat import habitat_from
from explorer.sim.maps.plan import MapPlan, map_plan_for
from explorer.sim.maps.settling import Settlement, Settling

SECONDS = 15  # In which the slower invader crosses the map, at pace 1.
LEVELS, UNKNOWN = 250, 255  # H, from 0 to 1, in a byte.
# A deme's number, the alleles of four of its individuals in four bits each, its H, and its alleles.
DEME = np.dtype([("number", "<u2"), ("sample", "<u2"), ("H", "u1"), ("alleles", "u1")])
_LEAD = 4  # How many requests' frames the pool runs ahead. A visitor seldom sees the end.
_MOST_DEMES = 440  # In one frame, which makes 88 kB a second.


@lru_cache(maxsize=64)
def live_plan(
    model: Model, habitat: str, founders: Founders, selection: Selection, frequency: float | None
) -> MapPlan:
    return map_plan_for(model, habitat_from(habitat), founders, selection, frequency)


def in_bytes(diversity: np.ndarray) -> np.ndarray:
    return np.nan_to_num(LEVELS * diversity + 0.5, nan=UNKNOWN).astype(np.uint8)


def as_text(values: np.ndarray) -> str:
    return b2a_base64(values.tobytes(), newline=False).decode()


def _coded(settlement: Settlement, start: int, stop: int) -> np.ndarray:
    demes, counts = settlement.demes[start:stop], settlement.counts[:, start:stop]
    coded = np.zeros(len(demes), DEME)
    coded["number"], coded["alleles"] = demes, richness(counts)
    coded["sample"] = 16 ** np.arange(4) @ sampled(counts, demes, 4)
    coded["H"] = in_bytes(heterozygosity(counts))
    return coded


class LiveRun(Once[Settlement]):
    """A job whose ``settling`` can be watched."""

    def __init__(self, plan: MapPlan, seed: int) -> None:
        self.settling = Settling(plan, seed)
        super().__init__(self.settling.run)


class Invasions(Player):
    """One, or two on one clock. With no ``plans``, it shows the empty ``habitat``."""

    def __init__(
        self,
        plans: Sequence[MapPlan],
        habitat: str,
        seed: int,
        claims_while: Callable[[Callable[[], bool]], Claims],
    ) -> None:
        self.plans, self._habitat, self._seed = plans, habitat, seed
        self._claims = [claims_while(partial(self._needs, k)) for k in range(len(plans))]
        self._runs: list[Settling] = []
        self._wanted = 0.0  # The generation up to which the pool should run them.
        self.is_starved = False  # Whether the last batch fell short, since the pool is behind.
        self.shown = 0  # The generation on the screen.
        self._clock = 0.0  # That of the last frame that was sent.
        self._sent = [0] * len(plans)  # The demes sent of each.
        # Whether none has been sent yet, and whether the browser has forgotten the last run.
        self._is_new, self._is_cleared = True, False

    @property
    def expected(self) -> int:
        return max((plan.expected for plan in self.plans), default=1)

    def jobs(self) -> list[LiveRun]:
        pairs = zip(self._claims, self.plans, strict=True)
        jobs = [claims.job(LiveRun, plan, self._seed) for claims, plan in pairs]
        self._runs = [job.settling for job in jobs]
        return jobs

    def close(self) -> None:
        for claims in self._claims:
            claims.release(everything=True)
        self._runs = []  # Its claims refer back to it, so it may be a while until it goes.

    def _needs(self, which: int) -> bool:
        """Whether one should be run further just now. Workers ask this."""
        known = [each.settlement for each in self._runs[which : which + 1]]
        return all(each is None or each.generation < self._wanted for each in known)

    def see(self, generation: int) -> None:
        if not self._is_new:
            self.shown = min(max(generation, 0), int(self._clock))

    def _frame(self, known: list[Settlement], step: float, most: float) -> dict[str, Any]:
        """The next one. Where it would hold too many demes, the clock waits for the rest."""
        latest = max(self._clock, *(each.generation for each in known))
        wanted = self._clock = min(self._clock + step, latest)
        due = [each.count_at(wanted) - sent for each, sent in zip(known, self._sent, strict=True)]
        share = min(most / max(sum(due), 1), 1)
        for which, (each, start) in enumerate(zip(known, self._sent, strict=True)):
            stop = self._sent[which] = start + max(round(share * due[which]), 0)
            if stop < start + due[which]:
                self._clock = min(self._clock, float(each.times[stop]))
        # One that has crossed stops, while the clock goes on for the other.
        ages = [
            min(x.generation, int(self._clock)) if x.is_over else int(self._clock) for x in known
        ]
        fronts = [
            {"generation": age, "demes": sent} for age, sent in zip(ages, self._sent, strict=True)
        ]
        return {"generation": int(self._clock), "fronts": fronts}

    def _frames(self, known: list[Settlement], count: int, step: float) -> list[dict[str, Any]]:
        """Their demes are coded all at once, which is far quicker than frame by frame."""
        starts = list(self._sent)
        # A paused page shows the first frame, so that has the whole homeland.
        frames = [self._frame(known, 0, np.inf)] if self._is_new else []
        if going := [each.generation for each in known if not each.is_over]:
            step = min(step, (min(going) - self._clock) / (2 * count))  # Half stays in hand.
        while len(frames) < count and step > 0 and not self._has_sent(known):
            frames.append(self._frame(known, step, _MOST_DEMES))
        for which, (each, start) in enumerate(zip(known, starts, strict=True)):
            coded, done = _coded(each, start, self._sent[which]), 0
            for front in (frame["fronts"][which] for frame in frames):
                until = front["demes"] - start
                front["demes"], done = as_text(coded[done:until]), until
        return frames

    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        """Frames to last until the next request. They slow down to what the pool has run."""
        count = frames_wanted(0 if self._is_new else queued, audience)
        step = pace * self.expected / (SECONDS * FRAMES_PER_SECOND)
        self._wanted = self._clock + _LEAD * frames_wanted(0, audience) * step
        known = [each for job in self.jobs() if (each := job.settling.settlement)]
        cut, frames = "restart" if self._is_new else "", []
        if len(known) < max(len(self.plans), 1):
            if not self._is_cleared:  # An empty map, until the pool has begun.
                frames = [{"generation": 0, "fronts": [{"demes": ""}] * 2}]
        elif count > 0:
            frames, self._is_new = self._frames(known, count, step), False
        self._is_cleared = True
        is_over = all(each.settlement and each.settlement.is_over for each in self._runs)
        self.is_starved = len(frames) < count and not is_over
        scene = {"habitat": self._habitat, "expected": self.expected} if cut else {}
        return {"reel": "map", "cut": cut, **scene, "frames": frames} if frames else None

    def _has_sent(self, known: list[Settlement]) -> bool:
        is_late = self._clock >= max(each.generation for each in known)
        return is_late and self._sent == [len(each.demes) for each in known]
