"""The live colonies. The pool grows them, and each frame carries the demes that are new in it.

``assets/views/plane.js`` is the other side.
"""

from binascii import b2a_base64
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from explorer.dashboard.transport.playback import FRAMES_PER_SECOND, Player, frames_wanted
from explorer.jobs.runs import Once
from explorer.jobs.sharing import Claims
from explorer.model import Model
from explorer.model.selection import Selection
from explorer.sim.plane.growth import Growth, Spread
from explorer.sim.plane.plan import PlanePlan, plane_plan_for
from explorer.sim.plane.request import SectorsRequest
from explorer.support.inputs import InputError

DISH = 320  # Demes across. A deme's number must fit in 17 bits.
SECONDS = 15  # In which the slower colony fills its dish, at pace 1.
_LEVELS = 126  # Of a share, in the other 7 bits. It is even, so that a half is exact.
_LEAD = 4  # How many requests' frames the pool grows ahead. A visitor seldom sees the end.
_MOST_DEMES = 760  # In one frame, which makes 76 kB a second.


@lru_cache
def dish_for(selection: Selection, frequency: float) -> SectorsRequest:
    return SectorsRequest(
        shape="colony", width=DISH, replicates=1, frequency=frequency, **vars(selection)
    )


def _coded(spread: Spread, start: int, stop: int) -> str:
    """Three bytes for each deme."""
    levels = np.rint(spread.shares[start:stop] * _LEVELS).astype(np.int32)
    codes = (spread.demes[start:stop] << 7 | levels).astype("<u4")
    return b2a_base64(codes.view(np.uint8).reshape(-1, 4)[:, :3].tobytes(), newline=False).decode()


class Colony(Once[Spread]):
    """A job whose ``growth`` can be watched."""

    def __init__(self, plan: PlanePlan, seed: int) -> None:
        self.growth = Growth(plan, seed)
        super().__init__(self.growth.run)


class Colonies(Player):
    """One colony, or two on one clock. If a model is refused, ``problem`` says why."""

    def __init__(
        self,
        models: Sequence[Model],
        seed: int,
        request: SectorsRequest,
        claims_while: Callable[[Callable[[], bool]], Claims],
    ) -> None:
        self._seed = seed
        self._claims = [claims_while(partial(self._needs, k)) for k in range(len(models))]
        self.plans, self.problem = [], ""
        try:
            self.plans = [plane_plan_for(model, request) for model in models]
        except InputError as error:
            self.problem = str(error)
        self._growths: list[Growth] = []
        self._wanted = 0.0  # The generation up to which the pool should grow them.
        self.is_starved = False  # Whether the last batch fell short, since the pool is behind.
        self.shown = 0  # The generation on the screen.
        self._clock = 0.0  # That of the last frame that was sent.
        self._sent = [0] * len(models)  # The demes sent of each colony.
        # Whether none has been sent yet, and whether the browser has forgotten the last run.
        self._is_new, self._is_cleared = True, False

    @property
    def expected(self) -> int:
        return max((plan.expected for plan in self.plans), default=1)

    def jobs(self) -> list[Colony]:
        jobs = [
            claims.job(Colony, plan, self._seed)
            for claims, plan in zip(self._claims, self.plans, strict=False)
        ]
        self._growths = [job.growth for job in jobs]
        return jobs

    def close(self) -> None:
        for claims in self._claims:
            claims.release(everything=True)
        self._growths = []  # Its claims refer back to it, so it may be a while until it goes.

    def _needs(self, which: int) -> bool:
        """Whether a colony should be grown further just now. Workers ask this."""
        spreads = [each.spread for each in self._growths[which : which + 1]]
        return all(each is None or each.generation < self._wanted for each in spreads)

    def see(self, generation: int) -> None:
        if not self._is_new:
            self.shown = min(max(generation, 0), int(self._clock))

    def _frame(self, spreads: list[Spread], step: float, most: int = _MOST_DEMES) -> dict[str, Any]:
        """The next one. Where it would hold too many demes, the clock waits for the rest."""
        wanted = self._clock = min(self._clock + step, max(each.generation for each in spreads))
        due = [each.count_at(wanted) - sent for each, sent in zip(spreads, self._sent, strict=True)]
        share = min(most / max(sum(due), 1), 1)
        fronts: list[dict[str, Any]] = []
        for which, (spread, start) in enumerate(zip(spreads, self._sent, strict=True)):
            stop = self._sent[which] = start + max(round(share * due[which]), 0)
            if stop < start + due[which]:
                self._clock = min(self._clock, float(spread.times[stop]))
            fronts.append({"demes": _coded(spread, start, stop)})
        for which, front in enumerate(fronts):
            front["generation"] = self.age_of(which, int(self._clock))
        return {"generation": int(self._clock), "fronts": fronts}

    def age_of(self, which: int, clock: int) -> int:
        """A colony stops when it has filled its dish, while the clock goes on for the other."""
        spreads = [each.spread for each in self._growths[which : which + 1]]
        return min([clock, *(each.generation for each in spreads if each and each.is_over)])

    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        """Frames to last until the next request. They slow down to what the pool has grown."""
        count = frames_wanted(0 if self._is_new else queued, audience)
        step = pace * self.expected / (SECONDS * FRAMES_PER_SECOND)
        self._wanted = self._clock + _LEAD * frames_wanted(0, audience) * step
        spreads = [spread for job in self.jobs() if (spread := job.growth.spread)]
        cut, frames = "", []
        if len(spreads) < len(self._sent):
            if not self._is_cleared:  # An empty dish, until the pool has begun.
                empty = {"generation": 0, "fronts": [{"demes": ""}] * len(self._sent)}
                cut, frames = "restart", [empty]
        elif count > 0:
            if self._is_new:  # A paused page shows this frame, so it has the whole starting disc.
                cut, frames, self._is_new = "restart", [self._frame(spreads, 0, DISH**2)], False
            if growing := [each.generation for each in spreads if not each.is_over]:
                step = min(step, (min(growing) - self._clock) / (2 * count))  # Half stays in hand.
            while len(frames) < count and step > 0 and not self._has_sent(spreads):
                frames.append(self._frame(spreads, step))
        self._is_cleared = True
        is_grown = all(each.spread and each.spread.is_over for each in self._growths)
        self.is_starved = len(frames) < count and not is_grown
        return {"reel": "dish", "cut": cut, "dish": DISH, "frames": frames} if frames else None

    def _has_sent(self, spreads: list[Spread]) -> bool:
        is_late = self._clock >= max(each.generation for each in spreads)
        return is_late and self._sent == [len(each.demes) for each in spreads]
