"""The live fronts, cut into frames that the browser plays at its own pace."""

import base64
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.forecast import generation_seconds
from explorer.sim.front import Front
from explorer.sim.plan import developed_start, plan_for
from explorer.sim.surfing import mark

FRAMES_PER_SECOND = 25
_SPARE = 0.7  # Seconds of frames that the browser keeps in hand, for a late answer.
_LOOP_SHARE = 0.2  # Of the event loop's time, which all live fronts together may take.


def poll_interval(audience: int) -> float:
    """Seconds between a page's requests. Each costs milliseconds, so a crowd asks less often."""
    return min(max(0.035 * audience, 0.4), 2.0)


def packed(values: np.ndarray) -> str:
    """Single-precision numbers as text."""
    return base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()


@dataclass(frozen=True)
class Mark:
    spot: float  # Demes from the front's midpoint.
    count: int


class Playback:
    """One front, or two in step. The server runs ahead of the screen, and rewinds to act on it."""

    def __init__(self, models: Sequence[Model], seed: int) -> None:
        self.models, self.seed = tuple(models), seed
        self._fronts, self._midpoints = [], []
        self._behind = max(plan_for(model).scenery for model in models)  # They share one axis.
        for model in models:
            start, midpoint = developed_start(model, self._behind, plan_for(model).ahead)
            self._fronts.append(Front(model, start, behind=self._behind, seed=seed))
            self._midpoints.append(midpoint)
        self.shown = 0  # The generation on the screen.
        self.mark: Mark | None = None
        self._fixed: dict[int, tuple[int, int]] = {}  # For each front, a generation and an allele.
        self._checkpoints: deque[list[Front]] = deque()
        self._cut = "restart"  # What the browser must forget: "restart", "queue" or nothing.

    def fixation(self, which: int = 0) -> tuple[int, int] | None:
        """When an allele took over and which, once the screen has got that far."""
        found = self._fixed.get(which)
        return found if found and found[0] <= self.shown else None

    def see(self, generation: int) -> None:
        """Note what the browser is showing, unless that is a run which it has yet to forget."""
        if self._cut != "restart":
            self.shown = min(max(generation, 0), self._fronts[0].generation)
        while len(self._checkpoints) > 1 and self._checkpoints[1][0].generation <= self.shown:
            self._checkpoints.popleft()

    def rewind(self) -> None:
        """Go back to the frame on the screen, and drop those that are queued after it."""
        if self._checkpoints:
            self._fronts = self._checkpoints[0]
            self._checkpoints.clear()
            for front in self._fronts:
                front.advance(max(self.shown - front.generation, 0))
            self.shown = self._fronts[0].generation
            self._fixed = {k: fixed for k, fixed in self._fixed.items() if self.fixation(k)}
        self._cut = self._cut or "queue"

    def recolour(self) -> None:
        self.rewind()
        for front in self._fronts:
            front.recolour()
        self._fixed, self.mark = {}, None

    def mark_at(self, spot: float) -> bool:
        """Mark everyone this far from the first front's midpoint, if anyone is there."""
        self.rewind()
        origin = self._origin(0, self._fronts[0].observe()[0])
        deme = round(origin + spot)
        if count := mark(self._fronts[0], self.models[0], deme):
            self.mark = Mark(deme - origin, count)
            self._fixed.pop(0, None)
        return count > 0

    def _origin(self, which: int, position: float) -> float:
        """Where in its box a front's midpoint now lies."""
        front = self._fronts[which]
        return self._midpoints[which] + position - front.dropped - (front.box.behind - 0.5)

    def _picture(self, which: int) -> dict[str, Any]:
        front = self._fronts[which]
        position, frequency, _ = front.observe()
        if frequency in (0, 1):
            self._fixed.setdefault(which, (front.generation, 1 if frequency else 2))
        total, occupied = front.total, front.total.nonzero()[0]
        shown = occupied[-1] + 2 if len(occupied) else 1
        first = front.first[:shown]
        return {
            "origin": round(self._origin(which, position), 3),
            "advance": round(position - front.box.behind + 0.5, 3),
            "frequency": frequency,
            "counts": packed(np.concatenate([first, total[:shown] - first])),
        }

    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        """Frames to last until the next request. At pace 1, a second is 2.5 / r0 generations."""
        cut, self._cut = self._cut, ""
        enough = round((poll_interval(audience) + _SPARE) * FRAMES_PER_SECOND)
        count = enough if cut else enough - max(queued, 0)
        if count <= 0:
            return None
        demes = sum(self._behind + plan.tip for plan in map(plan_for, self.models))
        affordable = _LOOP_SHARE / max(audience, 4) / FRAMES_PER_SECOND / generation_seconds(demes)
        step = max(round(min(pace * 0.1 / self.models[0].r0, affordable)), 1)
        if len(self._checkpoints) < 2:  # One at or before the screen, and one on its way.
            self._checkpoints.append([front.copy() for front in self._fronts])
        frames = []
        for index in range(count):
            if index or not cut:
                for front in self._fronts:
                    front.advance(step)
            pictures = [self._picture(which) for which in range(len(self._fronts))]
            frames.append({"generation": self._fronts[0].generation, "fronts": pictures})
        return {"cut": cut, "capacities": [model.N for model in self.models], "frames": frames}
