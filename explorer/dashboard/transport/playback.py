"""The live fronts, cut into frames that the browser plays at its own pace."""

import math
from abc import ABC, abstractmethod
from binascii import b2a_base64
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from explorer.model import Model
from explorer.model.founders import TWO_MIXED, Founders
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.drift.forecast import generation_seconds
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.fronts.snapshots import Camera
from explorer.sim.fronts.surfing import mark
from explorer.sim.kernel.front import Front
from explorer.sim.results import Snapshot

FRAMES_PER_SECOND = 25
_HISTORY = 200  # Frames in the space-time picture, here and in player.js.
_TRACE = 1500  # Points of f(t), beyond which every other one goes.
_SPARE = 0.7  # Seconds of frames that the browser keeps in hand, for a late answer.


def compile_many() -> None:
    """Compile the line's kernel for more than two alleles, or load it from the cache."""
    Playback([Model()], 0, NEUTRAL, Founders(3)).batch(0, 1, 1)


def poll_interval(audience: int) -> float:
    """Seconds between a page's requests. Each costs milliseconds, so a crowd asks less often."""
    return min(max(0.035 * audience, 0.4), 2.0)


def frames_wanted(queued: int, audience: int) -> int:
    """To last until the next request, beside those that the browser has."""
    return round((poll_interval(audience) + _SPARE) * FRAMES_PER_SECOND) - max(queued, 0)


def _loop_share(audience: int) -> float:
    """Of the event loop's time, what one page's fronts may take. A crowd's answers need most."""
    return min(0.2, 6 / max(audience, 1)) / max(audience, 4)


def coded_counts(frames: Sequence[np.ndarray], N: int) -> list[str]:
    """Logarithms in 16 bits, which halves the traffic. Counts are exact up to 3,000."""
    counts = np.concatenate(frames, axis=None)
    data = (np.log1p(counts) * (65535 / math.log1p(N)) + 0.5).astype("<u2").tobytes()
    edges = accumulate((2 * each.size for each in frames), initial=0)
    return [b2a_base64(data[a:b], newline=False).decode() for a, b in pairwise(edges)]


@dataclass(frozen=True)
class Mark:
    spot: float  # Demes from the front's midpoint.
    count: int


class Player(ABC):
    """What makes the frames of a live view. ``assets/scripts/player.js`` plays them."""

    @abstractmethod
    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        """The ``frames`` that are due, the ``reel`` that reads them, and any ``cut``."""

    @abstractmethod
    def see(self, generation: int) -> None:
        """Note what the browser is showing, unless that is a run which it has yet to forget."""

    def close(self) -> None:  # noqa: B027
        """Another takes its place."""


class Playback(Player):
    """One front, or two in step. The server runs ahead of the screen, and rewinds to act on it."""

    def __init__(
        self,
        models: Sequence[Model],
        seed: int,
        selection: Selection = NEUTRAL,
        founders: Founders = TWO_MIXED,
    ) -> None:
        self.models, self._alleles = tuple(models), founders.alleles
        plans = [plan_for(model).with_room_for(selection) for model in models]
        self._behind = behind = max(plan.scenery for plan in plans)  # For one axis.
        self._fronts = []
        for plan in plans:
            start = developed_start(plan.model, behind, plan.ahead)[0]
            self._fronts.append(plan.front(start, behind, seed, 0, "fast", selection, founders))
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
                front.film(0, 1, max(self.shown - front.generation, 0))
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

    def _frames_of(self, films: list[list[Snapshot]]) -> list[dict[str, Any]]:
        """Remember these, and make them ready to send."""
        now = films[0][0].generation
        while self._frames and self._frames[-1][0].generation >= now:  # After a rewind.
            self._frames.pop()
        while self._trace and self._trace[-1][0] >= now:
            self._trace.pop()
        if len(self._trace) > _TRACE:
            del self._trace[1::2]
        self._frames.extend(zip(*films, strict=True))
        self._trace += [(shot.generation, shot.frequency) for shot in films[0]]
        frames: list[dict[str, Any]] = [
            {"generation": x.generation, "fronts": []} for x in films[0]
        ]
        for which, film in enumerate(films):
            coded = coded_counts([shot.counts for shot in film], self.models[which].N)
            for frame, shot, counts in zip(frames, film, coded, strict=True):
                if which not in self._fixed and shot.frequency in (0, 1):
                    present = np.flatnonzero(shot.counts.any(axis=1))
                    if len(present) == 1:
                        self._fixed[which] = shot.generation, int(present[0]) + 1
                origin, advance = round(shot.origin, 3), round(shot.advance, 3)
                place = {"origin": origin, "advance": advance, "frequency": shot.frequency}
                frame["fronts"].append(place | {"counts": counts})
        return frames

    def batch(self, queued: int, pace: float, audience: int) -> dict[str, Any] | None:
        """Frames to last until the next request. At pace 1, a second is 2.5 / r0 generations."""
        if self._pace not in (None, pace):
            self.rewind()
        self._pace = pace
        cut, self._cut = self._cut, ""
        count = frames_wanted(0 if cut else queued, audience)
        if count <= 0:
            return None
        demes = sum(self._behind + plan.tip for plan in map(plan_for, self.models))
        affordable = (
            _loop_share(audience)
            / FRAMES_PER_SECOND
            / generation_seconds(demes * self._alleles / 2)
        )
        step = max(round(min(pace * 0.1 / self.models[0].rate, affordable)), 1)
        if len(self._checkpoints) < 2:  # One at or before the screen, and one on its way.
            self._checkpoints.append([front.copy() for front in self._fronts])
        films = [
            camera.film(front, step, count, 0 if cut else step)
            for camera, front in zip(self._cameras, self._fronts, strict=True)
        ]
        frames = self._frames_of(films)
        scene = {"capacities": [model.N for model in self.models], "alleles": self._alleles}
        return {"reel": "line", "cut": cut, **scene, "frames": frames}
