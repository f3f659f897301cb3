"""A deterministic stand-in for drift, which knows of whole demes, generations and individuals.

It is Hallatschek's tuned model (PNAS 108, 1783, 2011). A density c and a chance of fixation w
travel together. With L for one generation's dispersal and growth,

    y = L^T w',    w = 1 - exp(-y),    c' = L (c w / y),    sum of N c w = 1,

and lineages merge at the rate sum of N c w y. That rate is off by a factor of order one, which is
nearly the same on any lattice. ``calibration.py`` supplies the factor.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import solve_banded

from explorer.model import Model
from explorer.support.priority import give_way
from explorer.theory.continuum import wave_for
from explorer.theory.finite import lattice_decay
from explorer.theory.regimes import FULLY_PUSHED

_NODES = range(-2, 4)  # Of the interpolation that moves a profile on. They lean upwind.
_POWERS = np.arange(len(_NODES))
_BASIS = np.linalg.inv(np.vander(_NODES, increasing=True))
_STEEPEST = 1.25  # E-folds of density from one place to the next.
_MOST_SPLIT = 6  # Places to a deme.
_NEGLIGIBLE = 20  # E-folds by which the rate of merging has fallen from its peak.
_STEP = 1e-7
_MOST_ITERATIONS, _SETTLED = 25, 3e-3
_MOST_FOR_C = 4  # E-folds by which a density may change in one step.
_C, _Y = 0, 1  # Each place has two unknowns, ln c and ln y, and an equation for each.


@dataclass(frozen=True)
class TunedWave:
    merging_time: float  # One over the rate, in generations.
    exponent: float  # d ln(merging_time) / d ln N, at this N.
    speed: float
    strengths: dict[str, float]  # For each trait, s_eff / s on this lattice.
    slack: float  # What the equation for y still lacks, over r0. A sound wave has next to none.


@dataclass(frozen=True)
class _Attempt:
    """Where Newton's method starts, and the limits of its steps, as changes of logarithms."""

    speed: float  # Over the continuum's.
    most_for_speed: float
    most_for_any: float  # The whole step is shortened to keep within these two.
    most_for_y: float


_USUAL = _Attempt(1, 0.25, 15, 4)
_SLOWED = _Attempt(0.93, 0.1, math.inf, math.inf)  # For a front that its tip holds well back.


@lru_cache(maxsize=8)  # Every step of one solution has the same.
def _cells(equations: tuple, unknowns: tuple, offsets: tuple, size: int, reach: int) -> np.ndarray:
    """Where each term of the chain rule, at each place, goes in the flattened bands."""
    places = np.arange(size)
    rows = 2 * places + np.array(equations)[:, None]
    columns = 2 * np.add.outer(offsets, places).clip(0, size - 1) + np.array(unknowns)[:, None]
    return ((2 * reach + 1 + rows - columns) * 2 * size + columns).ravel()


class _Generation:
    """One generation of a trial wave, whose ``fields`` are indexed [place, which].

    There are ``split`` places to a deme. The arrays have ``reach`` spare places at either end,
    which is as far as an equation reaches.
    """

    def __init__(self, model: Model, split: int, fields: np.ndarray, speed: float) -> None:
        self.model, self.split, self.size = model, split, len(fields)
        self.reach = reach = max(2 * split, split + 3)
        places = np.arange(-reach, self.size + reach)
        inside = places.clip(0, self.size - 1)
        # Beyond the ends, c falls away ahead and w behind.
        beyond = (places - inside) * min(2 / model.width, 3) / split
        self.log_c = fields[inside, _C] - np.maximum(beyond, 0)
        self.log_y = fields[inside, _Y] + np.minimum(beyond, 0)
        self.c, self.y = np.exp(self.log_c), np.exp(self.log_y)

        self.leaving = model.migration(self.c) / 2
        self.kept = self.c * -np.expm1(-self.y) / self.y
        self.mixed = self.kept + self._bend(self.leaving * self.kept)
        self.gain = 1 + model.growth(self.mixed)

        self.shift = speed * split  # In places.
        # The weights that read a profile one generation's advance behind, and ahead.
        self.behind, self.ahead = ((k * self.shift) ** _POWERS @ _BASIS for k in (-1, 1))
        self.later_y = np.exp(self._moved(self.log_y, -1, self.ahead))
        self.later_w = -np.expm1(-self.later_y)
        self.worth = self.gain * self.later_w
        self.earlier = self.worth + self.leaving * self._bend(self.worth)

    def _at(self, values: np.ndarray, offset: int = 0) -> np.ndarray:
        """For each place, the value that lies ``offset`` places ahead."""
        return values[self.reach + offset : self.reach + offset + self.size]

    def _bend(self, values: np.ndarray) -> np.ndarray:
        """The second difference between demes."""
        gap, bend = self.split, np.zeros_like(values)
        bend[gap:-gap] = values[: -2 * gap] + values[2 * gap :] - 2 * values[gap:-gap]
        return bend

    def _moved(self, values: np.ndarray, lean: int, weights: np.ndarray) -> np.ndarray:
        """The weighted sum of the values at ``lean`` times each node."""
        centred = np.concatenate([[0], weights])  # From -3 to 3.
        return np.correlate(values, centred[::lean], "same")

    @property
    def residuals(self) -> np.ndarray:
        """Of the equations for c and y, as differences of logarithms."""
        moved_c = self._moved(self.log_c, 1, self.behind)
        forward = np.log(self._at(self.mixed * self.gain)) - self._at(moved_c)
        return np.column_stack([forward, np.log(self._at(self.earlier)) - self._at(self.log_y)])

    @property
    def by_speed(self) -> np.ndarray:
        """The slopes of the residuals along the logarithm of the speed."""
        ahead, behind = ((_POWERS * (-k * self.shift) ** _POWERS) @ _BASIS for k in (-1, 1))
        worth = self._worth_by_later_y * self._moved(self.log_y, -1, ahead)
        backward = self._at(worth + self.leaving * self._bend(worth)) / self._at(self.earlier)
        return np.column_stack([-self._at(self._moved(self.log_c, 1, behind)), backward])

    @property
    def _worth_by_later_y(self) -> np.ndarray:
        return self.gain * self.later_y * (1 - self.later_w)

    def _slopes(self) -> Iterator[tuple[int, int, int, np.ndarray | float]]:
        """The chain rule, term by term: an equation, an unknown, its offset, and the slopes."""
        model, at, gap = self.model, self._at, self.split
        leaving_by_c = (model.migration(self.c * (1 - _STEP)) / 2 - self.leaving) / -_STEP
        gain_by_mixed = (1 + model.growth(self.mixed * (1 - _STEP)) - self.gain) / -_STEP
        kept_by_y = self.c * np.exp(-self.y) - self.kept
        out_by = (self.leaving + leaving_by_c) * self.kept, self.leaving * kept_by_y
        stay_by = self.kept - 2 * out_by[_C], kept_by_y - 2 * out_by[_Y]
        mixed_by = {-gap: out_by, 0: stay_by, gap: out_by}

        def through_mixed(equation: int, there: int, factor: np.ndarray) -> Iterator[tuple]:
            for step, slopes in mixed_by.items():
                for unknown in _C, _Y:
                    offset = there + step
                    yield equation, unknown, offset, factor * at(slopes[unknown], offset)

        yield from through_mixed(_C, 0, at((1 + gain_by_mixed / self.gain) / self.mixed))
        for node, weight in zip(_NODES, self.behind, strict=True):
            yield _C, _C, node, -weight

        yield _Y, _Y, 0, -1
        yield _Y, _C, 0, at(leaving_by_c * self._bend(self.worth) / self.earlier)
        worth_by_mixed = self.later_w * gain_by_mixed / self.mixed
        worth_by_later_y = self._worth_by_later_y
        for there in -gap, 0, gap:
            share = at((self.leaving if there else 1 - 2 * self.leaving) / self.earlier)
            yield from through_mixed(_Y, there, share * at(worth_by_mixed, there))
            factor = share * at(worth_by_later_y, there)
            for node, weight in zip(_NODES, self.ahead, strict=True):
                yield _Y, _Y, there - node, factor * weight

    def jacobian(self) -> np.ndarray:
        """Of the flattened residuals along the flattened fields, as ``solve_banded`` takes it."""
        equations, unknowns, offsets, slopes = zip(*self._slopes(), strict=True)
        values = np.empty((len(slopes), self.size))
        for row, each in zip(values, slopes, strict=True):
            row[:] = each
        cells = _cells(equations, unknowns, offsets, self.size, self.reach)
        shape = 4 * self.reach + 3, 2 * self.size
        return np.bincount(cells, values.ravel(), shape[0] * shape[1]).reshape(shape)

    @property
    def ancestors(self) -> np.ndarray:
        return self.model.N * self._at(self.kept * self.y) / self.split

    def newton(self, anchor: int) -> tuple[np.ndarray, float, float]:
        """The steps for the fields and for ln speed, and the exponent once those are small.

        The density at ``anchor`` is held, so that the wave cannot slide, and the ancestors must sum
        to 1. One equation follows from the rest, so a slack takes up the error of interpolation.
        """
        bands, held, ancestors = self.jacobian(), 2 * anchor, self.ancestors
        half = len(bands) // 2
        bands[half, held] -= 1  # Its step is 0, so this only makes the matrix regular.
        slack = np.arange(2 * self.size) % 2
        sides = np.column_stack([self.residuals.ravel(), self.by_speed.ravel(), slack])
        steps = -solve_banded((half, half), bands, sides, check_finite=False)
        effects = np.array([steps[held], self._slopes_of(ancestors, 0).ravel() @ steps])
        remedies = -np.linalg.inv(effects[:, 1:])
        faster, slacker = remedies @ (effects[:, 0] + [0, np.log(ancestors.sum())])
        # N appears in the two sums alone, so a larger one is only a surplus of ancestors.
        by_N = steps[:, 1:] @ remedies[:, 1]
        exponent = -1 - self._slopes_of(ancestors * self._at(self.y), 1).ravel() @ by_N
        return (steps @ [1, faster, slacker]).reshape(-1, 2), faster, float(exponent)

    def _slopes_of(self, terms: np.ndarray, power: int) -> np.ndarray:
        """Along the fields, of the logarithm of a sum whose terms go as c w y^power."""
        y = self._at(self.y)
        return np.column_stack([terms, terms * (y / np.expm1(y) + power)]) / terms.sum()

    def summary(self, exponent: float) -> TunedWave:
        at = self._at
        merging = self.ancestors * at(self.y)
        # What growth and dispersal add to a lineage's worth, on average over the ancestors.
        arrived, left = at(self.mixed * self.worth), at(self.kept)
        strengths = {
            "fitness": 1,
            "growth": float(1 - arrived @ (1 / at(self.gain)) / arrived.sum()),
            "dispersal": float(1 - left @ at(self.worth) / (left @ at(self.earlier))),
        }
        rate, speed = float(merging.sum()), float(self.shift / self.split)
        slack = abs(float(self.residuals[:, _Y].mean())) / self.model.rate
        return TunedWave(1 / rate, exponent, speed, strengths, slack)


def _tip_decay(model: Model) -> float:
    """Per deme. Whole demes make the tip of a fast front far less steep than the continuum's."""
    shape = wave_for(model)
    if shape.regime != FULLY_PUSHED or not model.fisher_speed or shape.tip_decay < _STEEPEST:
        return shape.tip_decay
    return min(lattice_decay(model, shape.speed) or math.inf, shape.tip_decay)


def _start(model: Model, split: int) -> tuple[np.ndarray, int]:
    """A first guess, and its midpoint: the continuum's front, with w levelled off at 2 r0."""
    shape = wave_for(model)
    speed, steep = shape.speed, _tip_decay(model)
    lag = model.migration(np.linspace(0, 1, 9)).max() / 2 / speed
    known = shape.density > 1e-9
    behind = math.ceil((9 * lag + 3) * split)
    position = np.arange(-behind, (shape.position[known][-1] + 40 * model.width) * split) / split
    log_c = np.interp(position, shape.position[known], np.log(shape.density[known]))
    log_c -= steep * np.maximum(position - shape.position[known][-1], 0)
    hopping = model.migration(np.exp(log_c)) / 2
    rise = speed / hopping / split
    log_w = np.log(hopping) + log_c + np.cumsum(rise) - rise / 2
    # Only those behind the place where w levels off count towards the sum.
    log_w_there = log_w - np.logaddexp.accumulate(log_c + log_w) - math.log(model.N / split)
    level = math.log(2 * model.rate)
    wall = behind + int(np.argmax(np.append(log_w_there[behind:] > level, True)))
    wall = min(wall, len(position) - 1)
    log_w += log_w_there[wall] - log_w[wall]
    excess = np.logaddexp(0, log_w - level)
    fields = np.column_stack([log_c - excess, log_w - excess])
    end = wall + math.ceil((5 * model.width + 3) * split)
    # The far tip of a strongly pushed front plays no part, and would only be hard to solve.
    merging = fields[:end, _C] + 2 * fields[:end, _Y]
    matters = np.flatnonzero(merging > merging.max() - _NEGLIGIBLE)
    return fields[: min(end, matters[-1] + 3 * split)], behind


def _solve(model: Model, attempt: _Attempt) -> TunedWave | None:
    split = math.ceil(min(_tip_decay(model) / _STEEPEST, _MOST_SPLIT))
    (fields, anchor), speed = _start(model, split), attempt.speed * wave_for(model).speed
    most = np.array([_MOST_FOR_C, attempt.most_for_y])
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ITERATIONS):
            give_way()
            try:
                step, faster, exponent = _Generation(model, split, fields, speed).newton(anchor)
            except np.linalg.LinAlgError:
                return None
            size = max(np.abs(step).max(), 10 * abs(faster))
            if not np.isfinite(size):
                return None
            share = min(1, attempt.most_for_any / size, attempt.most_for_speed / abs(faster))
            fields = fields + (share * step).clip(-most, most)
            speed *= 1 + share * faster
            if size < _SETTLED:
                return _Generation(model, split, fields, speed).summary(exponent)
    return None


@lru_cache(maxsize=1024)
def tuned_wave(model: Model) -> TunedWave | None:
    """None if there is no smooth wave, as when the lattice all but pins the front."""
    wave = _solve(model, _USUAL)
    return wave if wave or wave_for(model).regime == FULLY_PUSHED else _solve(model, _SLOWED)
