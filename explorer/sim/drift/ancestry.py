"""N_e from the rate of drift along the front's ancestry.

Let P_t be where the ancestors of the final front lived at time t. Then M = sum of P f is a
martingale, and each generation adds a known variance q to it, so that

    1 - exp(-STRIDE / N_e) = sum of q / sum of M (1 - M)

with both sums over the strides of a window and over all replicates.
``docs/background/methods.md`` has more.
"""

import math
from array import array
from dataclasses import dataclass

import numpy as np

from explorer.jobs.runs import Pausable
from explorer.sim.drift.method import Method, Reading, Replicate
from explorer.sim.drift.motion import movement_of
from explorer.sim.fronts.plan import Plan, developed_start, run_in_slices, whole_strides
from explorer.sim.intervals import skewed_interval, unseen_share
from explorer.sim.kernel.backward import trace_back
from explorer.sim.kernel.box import STRIDE, Tape
from explorer.sim.kernel.front import Front
from explorer.sim.kernel.lanes import LANES, padded
from explorer.sim.kernel.tapes import TAPE_VALUES, shared_tapes

_CURVE_POINTS = 120
# An interval is trusted from this many effective replicates on, if its allowance for unseen sweeps
# is small. These are the least at which ``verification/coverage.py`` finds that it covers.
_FEW, _FEW_WITHOUT_SWEEPS, _MOST_UNSEEN = 40, 23.5, 0.15


@dataclass(frozen=True)
class Schedule:
    """A replicate's stages, in generations.

    After the warm-up come several colourings, each a burn-in and then a window. One colouring's
    burn-in is the look-ahead of the one before, so only the last needs its own.
    """

    warm_up: int
    burn_in: int
    window: int
    colourings: int
    look_ahead: int

    @property
    def period(self) -> int:
        return self.burn_in + self.window

    @property
    def end(self) -> int:
        return self.warm_up + self.colourings * self.period + self.look_ahead

    def counted(self) -> np.ndarray:
        """For each stride after the warm-up, whether it lies in a window."""
        age = np.arange(0, self.end - self.warm_up, STRIDE)
        return (age % self.period >= self.burn_in) & (age < self.colourings * self.period)


def schedule_for(plan: Plan) -> Schedule:
    tau = plan.relaxation
    if plan.scarcity and not plan.resolved:  # A full run would take seconds, and has no N_e.
        return Schedule(warm_up=tau, burn_in=tau, window=7 * tau, colourings=1, look_ahead=STRIDE)
    burn_in, look_ahead = whole_strides(min(1.5 * tau + 5 * plan.mixing, 4 * tau)), 4 * tau
    # Where rare sweeps matter, a replicate is as long as the tape holds, if that is long enough.
    fits = TAPE_VALUES / (2.1 * (plan.behind + plan.tip))
    taped = 11 * tau if plan.tail > 2 else min(fits, 40 * tau) if fits > 14 * tau else 40 * tau
    coloured = max(taped, 8000) - look_ahead + burn_in
    # A longer window wastes less on burn-in, but more on runs that have lost their diversity.
    best_window = max(math.sqrt(1.4 * burn_in * plan.rough_ne), 3 * tau)
    colourings = max(round(coloured / (burn_in + best_window)), 1)
    window = whole_strides(coloured / colourings - burn_in)
    return Schedule(2 * tau, burn_in, window, colourings, look_ahead)


def _per_generation(ratio: float) -> float:
    """N_e from the share of diversity lost in one stride."""
    return -STRIDE / math.log1p(-min(ratio, 1 - 1e-9))


class Ancestry(Method):
    name = "lattice"
    _lightest = 1.0  # The weight of a run that holds a sweep of the whole front.

    def __init__(
        self, plan: Plan, sampler: str, seed: int, schedule: Schedule | None = None
    ) -> None:
        super().__init__(plan, sampler, seed)
        self.schedule = schedule or schedule_for(plan)
        self._tapes = shared_tapes()
        self._start, self._midpoint = developed_start(plan.model, plan.behind, plan.ahead)
        strides = self.schedule.period // STRIDE
        self._points = np.unique(np.linspace(0, strides - 1, _CURVE_POINTS).astype(int))
        self._counted = self.schedule.counted()
        self._rows = array("d")  # M (1 - M) and q, summed over each half of the windows.
        self._heterozygosity = np.zeros(len(self._points))
        self._profiles = np.zeros((2, len(self._start)))

    def _record(self, front: Front, tape: Tape) -> np.ndarray:
        """Run to the end, or until the tape is full, and return the track."""
        schedule, tracks = self.schedule, []
        while front.generation < schedule.end:
            colouring, age = divmod(front.generation - schedule.warm_up, schedule.period)
            is_last = colouring >= schedule.colourings - 1
            wanted = schedule.end - front.generation if is_last else schedule.period - age
            tracks.append(front.advance(wanted, tape))
            if len(tracks[-1]) * STRIDE < wanted:
                break
            if not is_last:
                front.recolour()
        return np.concatenate(tracks)

    def _final_weights(self, density: np.ndarray) -> np.ndarray:
        """The theory's P for these densities. The look-ahead makes the choice immaterial."""
        model = self.plan.model
        if not density.any():  # The front has wandered out of the back of the box.
            return density
        hopping = np.maximum(model.migration(density) / 2, 1e-30)
        rise = np.minimum(self.plan.rough_speed / hopping, 2 * math.asinh(1 / model.width))
        with np.errstate(divide="ignore"):
            logarithm = np.log(hopping * density**2) + np.cumsum(rise)
        weights = np.exp(logarithm - logarithm.max())
        return weights / weights.sum()

    def new_front(self, index: int) -> Front:
        return self._front(index, self._start, self.plan.behind)

    def _backward_from(self, front: Front) -> tuple[np.ndarray, np.ndarray]:
        """The work space and the empty profiles for ``trace_back``."""
        size = len(self._start)
        work = padded(size, np.float32, rows=4)
        work[0, LANES : LANES + size] = self._final_weights(front.total / self.plan.model.N)
        return work, padded(size, np.float32, rows=2)

    def _summary(
        self, track: np.ndarray, sums: np.ndarray, profiles: np.ndarray, touched_end: bool
    ) -> Replicate:
        """``track`` and ``sums`` have a row for each stride since the warm-up."""
        schedule = self.schedule
        windows = sums[self._counted].reshape(schedule.colourings, -1, 2)
        halves = [half.sum(axis=(0, 1)) for half in np.array_split(windows, 2, axis=1)]
        coloured = track[: -schedule.look_ahead // STRIDE, 2].reshape(schedule.colourings, -1)
        return Replicate(
            movement_of(track[schedule.burn_in // STRIDE :, 0], self.motion.lag),
            touched_end,
            coloured[:, self._points].mean(axis=0),
            (np.concatenate(halves), profiles[:, LANES : LANES + len(self._start)]),
        )

    def replicate(self, index: int) -> Pausable[Replicate]:
        schedule, size, front = self.schedule, len(self._start), self.new_front(index)
        yield from run_in_slices(front, schedule.warm_up)
        front.recolour()
        tracks = [(yield from run_in_slices(front, schedule.burn_in))]

        counted, sums = self._counted, np.zeros((len(self._counted), 2))

        def trace(tape: Tape, since: int) -> None:
            first = (since - schedule.warm_up) // STRIDE
            trace_back(front.law, size, tape, work, counted[first:], sums[first:], profiles)

        # The last stretch is traced back from the tape at once, and the others are replayed.
        checkpoints: list[Front] = []
        while True:
            checkpoints.append(front.copy())
            with self._tapes.borrowed() as tape:
                tracks.append(self._record(front, tape))
                if front.generation >= schedule.end:
                    work, profiles = self._backward_from(front)
                    trace(tape, checkpoints.pop().generation)
                    break
            yield
        for checkpoint in reversed(checkpoints):
            yield
            since = checkpoint.generation
            with self._tapes.borrowed() as tape:
                self._record(checkpoint, tape)
                trace(tape, since)
        return self._summary(np.concatenate(tracks), sums, profiles, front.touched_end)

    def _tally(self, replicate: Replicate) -> None:
        halves, profiles = replicate.details
        self._rows.extend(halves)
        self._heterozygosity += replicate.heterozygosity
        self._profiles += profiles

    def _read(self) -> Reading:
        schedule = self.schedule
        ancestors, drift = self._profiles / np.maximum(self._profiles.sum(axis=1), 1e-300)[:, None]
        curves = {
            "time": (self._points + 1.0) * STRIDE,
            "heterozygosity": self._heterozygosity / self.count,
            "window": (schedule.burn_in, schedule.period),
            "position": np.arange(len(self._start)) - self._midpoint,
            "ancestors": ancestors,
            "drift": drift,
        }
        rows = np.array(self._rows).reshape(-1, 2, 2)
        diversity, loss = rows.sum(axis=1).T
        if self.count < 3 or diversity.sum() <= 0 or loss.sum() <= 0:
            return Reading(None, False, self.count < 3, curves)

        ratio = loss.sum() / diversity.sum()
        residuals = (loss - ratio * diversity) / loss.sum()
        # Replicates that lost their diversity early count for little.
        effective = diversity.sum() ** 2 / (diversity @ diversity)
        strides = self.count * schedule.colourings * schedule.window / STRIDE
        sweep = self._lightest * diversity.sum() / strides / loss.sum()
        unseen = unseen_share(float(residuals.max()), sweep, self.plan.tail)
        low, high = skewed_interval(residuals, unseen, effective - 1)
        interval = (
            _per_generation(ratio),
            _per_generation(ratio * high),
            _per_generation(ratio * low),
        )
        trusted = (
            effective >= (_FEW_WITHOUT_SWEEPS if self.plan.tail > 2 else _FEW)
            and unseen < _MOST_UNSEEN
        )
        return Reading(interval, bool(trusted), not trusted or _is_flat(rows), curves)


def _is_flat(rows: np.ndarray) -> bool:
    """Whether the two halves of the windows agree, to 10% or to four standard errors."""
    totals = rows.sum(axis=0)
    if totals.min() <= 0:
        return False
    shares = rows / totals
    residuals = (shares[:, 0, 1] - shares[:, 0, 0]) - (shares[:, 1, 1] - shares[:, 1, 0])
    change = math.log(totals[0, 1] / totals[0, 0] * totals[1, 0] / totals[1, 1])
    return abs(change) < max(0.1, 4 * math.sqrt(residuals @ residuals))
