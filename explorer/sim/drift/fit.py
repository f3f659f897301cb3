"""N_e by the paper's own protocol: wait for diversity to vanish, and fit a line to ln H(t)."""

import math

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.sim.drift.method import Method, Reading, Replicate
from explorer.sim.drift.motion import movement_of
from explorer.sim.fronts.plan import SLICE, Plan, run_in_slices, step_start, whole_strides
from explorer.sim.intervals import student
from explorer.sim.kernel.box import STRIDE
from explorer.sim.kernel.front import Front
from explorer.sim.kernel.streams import frozen_stream

PAPER_BOX = 300
_SURVIVORS = 50  # The fit ends when fewer are polymorphic, or 5% of a smaller ensemble.
_SHORTEST_FIT = 1000  # Generations.
_FEWEST_POINTS = 10
_RESAMPLES = 200
_TRUSTED = 200


def _survivors(replicates: float) -> int:
    return min(_SURVIVORS, math.ceil(0.05 * replicates))


def fit_decay(
    time: np.ndarray, heterozygosity: np.ndarray, polymorphic: np.ndarray, replicates: float
) -> tuple[float, float, float] | None:
    """N_e and the ends of the fit, whose start gives the best R^2. None if there is no room."""
    enough = polymorphic >= _survivors(replicates)
    usable = int(np.count_nonzero(np.logical_and.accumulate(enough & (heterozygosity > 0))))
    if usable < _FEWEST_POINTS:
        return None
    # Sums from the end backwards give the fits from every start at once.
    t, y = time[usable - 1 :: -1], np.log(heterozygosity[usable - 1 :: -1])
    end, count = t[0], np.arange(1, usable + 1)
    t, y = t - end, y - y[0]
    # A short stretch of a smooth curve can win on R^2 with any slope. Like the authors' own
    # script, this insists on a share of the records too.
    allowed = (t < -_SHORTEST_FIT) & (count >= min(100, usable / 2))

    def comoment(u: np.ndarray, v: np.ndarray) -> np.ndarray:
        return (np.cumsum(u * v) - np.cumsum(u) * np.cumsum(v) / count)[allowed]

    tt, ty, yy = comoment(t, t), comoment(t, y), comoment(y, y)
    if not (ty < 0).any():
        return None
    best = np.argmax(np.where(ty < 0, ty**2 / (tt * np.maximum(yy, 1e-300)), 0))
    return float(-tt[best] / ty[best]), float(end + t[allowed][best]), float(end)


class Fit(Method):
    name = "fit"

    def __init__(self, plan: Plan, sampler: str, seed: int) -> None:
        super().__init__(plan, sampler, seed)
        needed = 2 * max(plan.behind, math.ceil(plan.tip + 6 * plan.model.width))
        self.size = max(PAPER_BOX, needed)
        self._spacing = whole_strides(plan.rough_ne / 40)
        # Motion is read over a fixed time: a front's leaps and its fixation go together.
        self._settled, self._travelled = 8 * plan.relaxation, 20 * plan.relaxation
        # Sums of H and counts of polymorphic replicates. Row 0 counts each replicate once, and
        # the rest are bootstrap resamples with Poisson weights, so no replicate need be kept.
        self._sums = np.zeros((2, 1 + _RESAMPLES, 0))
        self._weights = np.zeros(1 + _RESAMPLES)
        self._resampling = frozen_stream(seed)

    @property
    def generations(self) -> float:
        """Roughly how long one replicate runs."""
        washout = self.size / 2 / self.plan.rough_speed  # For the last mixed deme to leave the box.
        return max(1.4 * self.plan.rough_ne + washout, self._travelled)

    def new_front(self, index: int) -> Front:
        return self._front(index, self.plan.bulk * step_start(self.size), self.size // 2)

    def replicate(self, index: int) -> Pausable[Replicate]:
        front, every = self.new_front(index), self._spacing // STRIDE
        records = [np.array([front.observe()])]
        track = yield from run_in_slices(front, self._travelled)
        movement = movement_of(track[self._settled // STRIDE :, 0], self.motion.lag)
        piece = whole_strides(min(self.plan.rough_ne / 8, SLICE / self.size))
        while True:
            before = front.generation // STRIDE - len(track)
            records.append(track[(-before - 1) % every :: every, :3].copy())
            if not 0 < track[-1, 1] < 1:
                break
            yield
            track = front.advance(piece)
        _, frequency, heterozygosity = np.concatenate(records).T
        polymorphic = (frequency > 0) & (frequency < 1)
        return Replicate(movement, front.touched_end, heterozygosity[polymorphic], None)

    def _tally(self, replicate: Replicate) -> None:
        length = len(replicate.heterozygosity)
        if length > self._sums.shape[2]:
            self._sums = np.pad(self._sums, ((0, 0), (0, 0), (0, length - self._sums.shape[2])))
        weights = np.append(1, self._resampling.poisson(1, _RESAMPLES))
        self._weights += weights
        self._sums[0, :, :length] += np.outer(weights, replicate.heterozygosity)
        self._sums[1, :, :length] += weights[:, None]

    def _read(self) -> Reading:
        time = np.arange(self._sums.shape[2]) * float(self._spacing)
        fit, *resampled = (
            fit_decay(time, sums, polymorphic, replicates)
            for sums, polymorphic, replicates in zip(*self._sums, self._weights, strict=True)
        )
        curves = {
            "time": time,
            "heterozygosity": self._sums[0, 0] / self.count,
            "window": fit and fit[1:],
        }
        warnings: tuple[str, ...] = ()
        if self.size > PAPER_BOX:
            warnings += (f"This front needs a box of {self.size} demes, not the paper's 300.",)
        values = [found[0] for found in resampled if found]
        if fit is None or self.count < 3 or len(values) < _RESAMPLES / 2:
            if self.count >= 3:
                warnings += (
                    f"Diversity is gone too soon for a fit over {_SHORTEST_FIT} generations. "
                    "Use the method lattice.",
                )
            return Reading(None, False, True, curves, warnings)
        ne, (low, high) = fit[0], np.quantile(values, [0.025, 0.975])
        if _survivors(self.count) < _SURVIVORS:
            # The slope rests on the few replicates that last longest. A small sample that lacks
            # them fits too low, and so do its resamples: plain percentiles cover as little as 87%.
            widening = student(_survivors(self.count) - 1) / student(math.inf)
            down, up = low / ne, max(high / ne, ne / low)
            low, high = ne * down**widening, ne * up**widening
        interval = ne, min(float(low), ne), max(float(high), ne)
        return Reading(interval, self.count >= _TRUSTED, True, curves, warnings)
