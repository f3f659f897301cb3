"""The live fronts, cut into frames that the browser plays at its own pace."""

import base64
import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.sim.kernel.front import Front
from explorer.sim.measure.plan import developed_start, plan_for
from explorer.sim.measure.snapshots import Camera
from explorer.sim.measure.surfing import mark
from explorer.sim.results import Snapshot
from explorer.sim.schedule.forecast import generation_seconds

FRAMES_PER_SECOND = 25
_HISTORY = 200  # Frames in the space-time picture, here and in player.js.
_TRACE = 1500  # Points of f(t), beyond which every other one goes.
_SPARE = 0.7  # Seconds of frames that the browser keeps in hand, for a late answer.


def poll_interval(audience: int) -> float:
    """Seconds between a page's requests. Each costs milliseconds, so a crowd asks less often."""
    return min(max(0.035 * audience, 0.4), 2.0)


def _loop_share(audience: int) -> float:
    """Of the event loop's time, what one page's fronts may take. A crowd's answers need most."""
    return min(0.2, 6 / max(audience, 1)) / max(audience, 4)


def _coded(counts: np.ndarray, N: int) -> str:
    """Logarithms in 16 bits, which halves the traffic. Counts are exact up to 3,000."""
    codes = np.log1p(counts) * (65535 / math.log1p(N)) + 0.5
    return base64.b64encode(codes.astype("<u2").tobytes()).decode()


@dataclass(frozen=True)
class Mark:
    spot: float  # Demes from the front's midpoint.
    count: int


class Playback:
    """One front, or two in step. The server runs ahead of the screen, and rewinds to act on it."""

    def __init__(self, models: Sequence[Model], seed: int) -> None:
        self.models, self.seed = tuple(models), seed
        self._behind = behind = max(plan_for(model).scenery for model in models)  # For one axis.
        self._fronts = []
        for plan in map(plan_for, models):
            start = developed_start(plan.model, behind, plan.ahead)[0]
            self._fronts.append(Front(plan.model, start, behind=behind, seed=seed, bulk=plan.bulk))
        self._cameras = [Camera(model, behind) for model in models]
        # What has been sent, for the charts that a visitor may save.
        self._frames: deque[tuple[Snapshot, ...]] = deque(maxlen=_HISTORY + 4 * FRAMES_PER_SECOND)
        self._trace: list[tuple[int, float]] = []
        self._pace: float | None = None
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
        origin = self._cameras[0].origin(self._fronts[0], self._fronts[0].observe()[0])
        deme = round(origin + spot)
        if count := mark(self._fronts[0], self.models[0], deme):
            self.mark = Mark(deme - origin, count)
            self._fixed.pop(0, None)
        return count > 0

    def past(self, which: int) -> tuple[list[Snapshot], dict[str, Any]]:
        """Up to the frame on the screen: a front's last snapshots, and the first one's f(t)."""
        shown = [frame[which] for frame in self._frames if frame[0].generation <= self.shown]
        trace = np.reshape([point for point in self._trace if point[0] <= self.shown], (-1, 2))
        return shown[-_HISTORY:], {"generation": trace[:, 0], "frequency": trace[:, 1]}

    def _frame(self, *shots: Snapshot) -> dict[str, Any]:
        now = shots[0].generation
        while self._frames and self._frames[-1][0].generation >= now:  # After a rewind.
            self._frames.pop()
        while self._trace and self._trace[-1][0] >= now:
            self._trace.pop()
        if len(self._trace) > _TRACE:
            del self._trace[1::2]
        self._frames.append(shots)
        self._trace.append((now, shots[0].frequency))
        pictures = []
        for which, shot in enumerate(shots):
            if shot.frequency in (0, 1) and shot.counts.any():
                self._fixed.setdefault(which, (now, 1 if shot.frequency else 2))
            place = {"origin": round(shot.origin, 3), "advance": round(shot.advance, 3)}
            counts = _coded(shot.counts, self.models[which].N)
            pictures.append(place | {"frequency": shot.frequency, "counts": counts})
        return {"generation": now, "fronts": pictures}

    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        """Frames to last until the next request. At pace 1, a second is 2.5 / r0 generations."""
        if self._pace not in (None, pace):
            self.rewind()
        self._pace = pace
        cut, self._cut = self._cut, ""
        enough = round((poll_interval(audience) + _SPARE) * FRAMES_PER_SECOND)
        count = enough if cut else enough - max(queued, 0)
        if count <= 0:
            return None
        demes = sum(self._behind + plan.tip for plan in map(plan_for, self.models))
        affordable = _loop_share(audience) / FRAMES_PER_SECOND / generation_seconds(demes)
        step = max(round(min(pace * 0.1 / self.models[0].rate, affordable)), 1)
        if len(self._checkpoints) < 2:  # One at or before the screen, and one on its way.
            self._checkpoints.append([front.copy() for front in self._fronts])
        films = (
            camera.film(front, step, count, 0 if cut else step)
            for camera, front in zip(self._cameras, self._fronts, strict=True)
        )
        frames = list(map(self._frame, *films))
        return {"cut": cut, "capacities": [model.N for model in self.models], "frames": frames}
