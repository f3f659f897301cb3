"""A deterministic stand-in for drift, on a lattice with whole demes, generations and individuals.

It is Hallatschek's tuned model (PNAS 108, 1783, 2011). The density c and an individual's fixation
probability w form one travelling wave. With L for one generation's dispersal and growth, and a
prime for the next generation,

    y = L^T w',    w = 1 - exp(-y),    c' = L (c w / y),    sum of N c w = 1.

Lineages then coalesce at the rate sum of N c w y. That rate is off by a factor of order one, which
is nearly the same on any lattice. ``calibration.py`` supplies the factor.

We solve for ln c, ln y and the speed by Newton's method, on a grid that moves with the wave.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_banded

from explorer.model import Model, law
from explorer.support.priority import give_way
from explorer.theory.continuum import wave_for
from explorer.theory.finite import lattice_decay
from explorer.theory.regimes import FULLY_PUSHED

_NODES = range(
    -2, 4
)  # The stencil of the interpolation that shifts a profile. It is upwind-biased.
_POWERS = np.arange(len(_NODES))
_BASIS = np.linalg.inv(np.vander(_NODES, increasing=True))
_STEEPEST = 1.25  # The most by which ln c may fall from one grid point to the next.
_FINEST_RESOLUTION = 6  # Grid points in a deme.
# Where the logarithm of the coalescence rate is this far below its peak, the first grid may end.
# A solution whose last point is less than the second value below it needs a longer grid.
_NEGLIGIBLE, _TRUNCATED = 20, 5
_MOST_EXTENSIONS = 20  # Of the grid.
_STEP = 1e-7  # For the laws' derivatives, by finite differences.
_MOST_ITERATIONS, _TOLERANCE = 25, 3e-3
_MAX_STEP_C = 4  # The most by which ln c may change in one iteration.
_C, _Y = 0, 1  # Each grid point has two unknowns, ln c and ln y, and an equation for each.


@dataclass(frozen=True)
class TunedWave:
    merging_time: float  # One over the coalescence rate, in generations.
    exponent: float  # d ln(merging_time) / d ln N, at this N.
    speed: float
    strengths: dict[str, float]  # For each trait, s_eff / s on this lattice.
    slack: float  # The mean residual of the equation for y, over r0. It is near 0 for a true wave.


@dataclass(frozen=True)
class _Attempt:
    """The speed that Newton's method starts from, and the limits of its steps in logarithms."""

    speed: float  # Over the continuum's.
    max_step_speed: float
    max_step: float  # The whole step is damped to keep within these two limits.
    max_step_y: float


_USUAL = _Attempt(1, 0.25, 15, 4)
_SLOWED = _Attempt(0.93, 0.1, math.inf, math.inf)  # For a front that a finite N slows down.
_DECADES = 2, 4, 7  # By which N is raised, in turn, to find a wave to continue from.
_SMALL_N = 100  # A steep front is easier to solve at this N than at a large one.
_OTHER_GRIDS = 1, 2, 3, 0, -1, -2  # Points in a deme, beyond the usual number, in the order tried.
# Grid points in a generation. Between these two, the interpolation becomes unstable.
_SAFE_SHIFT, _MOST_SHIFT = 0.4, 0.7
# The grid's error in ln N_e is up to about ten times the slack, and up to a hundred times for a
# narrow front. That is one under the first width, or under the second with one point in a deme.
_NEGLIGIBLE_SLACK, _NEGLIGIBLE_IF_NARROW = 0.002, 0.0005
_NARROW, _NARROW_FOR_ONE_POINT = 0.35, 2  # Demes.


class _Solution(NamedTuple):
    fields: np.ndarray
    speed: float
    anchor: int  # The grid point whose density is fixed.
    resolution: int
    exponent: float = math.nan


@lru_cache(maxsize=8)  # Every iteration on one grid needs the same indices.
def _band_indices(
    equations: tuple, unknowns: tuple, offsets: tuple, size: int, padding: int
) -> np.ndarray:
    """The index of each derivative, at each grid point, in the flattened banded matrix."""
    points = np.arange(size)
    rows = 2 * points + np.array(equations)[:, None]
    columns = 2 * np.add.outer(offsets, points).clip(0, size - 1) + np.array(unknowns)[:, None]
    return ((2 * padding + 1 + rows - columns) * 2 * size + columns).ravel()


class _Generation:
    """One generation of a trial wave. Its ``fields`` are ln c and ln y, indexed [point, field].

    A deme has ``resolution`` grid points. The arrays have ``padding`` ghost points at either end,
    which is as far as any stencil reaches.
    """

    def __init__(self, model: Model, resolution: int, fields: np.ndarray, speed: float) -> None:
        self.model, self.resolution, self.size = model, resolution, len(fields)
        self.padding = padding = max(2 * resolution, resolution + 3)
        points = np.arange(-padding, self.size + padding)
        inside = points.clip(0, self.size - 1)
        # Boundary conditions: c decays exponentially ahead of the grid, and y behind it.
        beyond = (points - inside) * min(2 / model.width, 3) / resolution
        self.log_c = fields[inside, _C] - np.maximum(beyond, 0)
        self.log_y = fields[inside, _Y] + np.minimum(beyond, 0)
        self.c, self.y = np.exp(self.log_c), np.exp(self.log_y)

        # The forward equation: disperse c w / y, and then let it grow.
        self.hopping = model.migration(self.c) / 2
        self.weighted = self.c * -np.expm1(-self.y) / self.y
        self.dispersed = self.weighted + self._laplacian(self.hopping * self.weighted)
        self.gain = 1 + model.growth(self.dispersed)

        self.shift = speed * resolution  # In points.
        # The backward equation needs the next generation's w, which is this one's, shifted.
        # These weights interpolate a profile one generation's advance behind, and ahead.
        self.behind, self.ahead = ((k * self.shift) ** _POWERS @ _BASIS for k in (-1, 1))
        self.next_y = np.exp(self._shifted(self.log_y, -1, self.ahead))
        self.next_w = -np.expm1(-self.next_y)
        self.value = self.gain * self.next_w  # The reproductive value of one who has dispersed.
        self.propagated_y = self.value + self.hopping * self._laplacian(self.value)

    def _at(self, values: np.ndarray, offset: int = 0) -> np.ndarray:
        """For each grid point, the value ``offset`` points ahead, without the padding."""
        return values[self.padding + offset : self.padding + offset + self.size]

    def _laplacian(self, values: np.ndarray) -> np.ndarray:
        """The second difference between neighbouring demes."""
        gap, laplacian = self.resolution, np.zeros_like(values)
        laplacian[gap:-gap] = values[: -2 * gap] + values[2 * gap :] - 2 * values[gap:-gap]
        return laplacian

    def _shifted(self, values: np.ndarray, direction: int, weights: np.ndarray) -> np.ndarray:
        """Interpolate with these weights on the stencil, mirrored if ``direction`` is -1."""
        centred = np.concatenate([[0], weights])  # From -3 to 3.
        return np.correlate(values, centred[::direction], "same")

    @property
    def residuals(self) -> np.ndarray:
        """The residuals of the equations for c and y, as differences of logarithms."""
        shifted_c = self._shifted(self.log_c, 1, self.behind)
        forward = np.log(self._at(self.dispersed * self.gain)) - self._at(shifted_c)
        return np.column_stack(
            [forward, np.log(self._at(self.propagated_y)) - self._at(self.log_y)]
        )

    @property
    def derivative_by_speed(self) -> np.ndarray:
        """The derivative of the residuals with respect to the logarithm of the speed."""
        ahead, behind = ((_POWERS * (-k * self.shift) ** _POWERS) @ _BASIS for k in (-1, 1))
        value = self._value_by_next_y * self._shifted(self.log_y, -1, ahead)
        backward = self._at(value + self.hopping * self._laplacian(value)) / self._at(
            self.propagated_y
        )
        return np.column_stack([-self._at(self._shifted(self.log_c, 1, behind)), backward])

    @property
    def _value_by_next_y(self) -> np.ndarray:
        return self.gain * self.next_y * (1 - self.next_w)

    def _derivatives(self) -> Iterator[tuple[int, int, int, np.ndarray | float]]:
        """The Jacobian's terms: each has an equation, an unknown, its offset, and the values."""
        model, at, gap = self.model, self._at, self.resolution
        hopping_by_c = (model.migration(self.c * (1 - _STEP)) / 2 - self.hopping) / -_STEP
        gain_by_dispersed = (1 + model.growth(self.dispersed * (1 - _STEP)) - self.gain) / -_STEP
        weighted_by_y = self.c * np.exp(-self.y) - self.weighted
        out_by = (self.hopping + hopping_by_c) * self.weighted, self.hopping * weighted_by_y
        stay_by = self.weighted - 2 * out_by[_C], weighted_by_y - 2 * out_by[_Y]
        dispersed_by = {-gap: out_by, 0: stay_by, gap: out_by}

        def through_dispersed(equation: int, there: int, factor: np.ndarray) -> Iterator[tuple]:
            for step, slopes in dispersed_by.items():
                for unknown in _C, _Y:
                    offset = there + step
                    yield equation, unknown, offset, factor * at(slopes[unknown], offset)

        yield from through_dispersed(
            _C, 0, at((1 + gain_by_dispersed / self.gain) / self.dispersed)
        )
        for node, weight in zip(_NODES, self.behind, strict=True):
            yield _C, _C, node, -weight

        yield _Y, _Y, 0, -1
        yield _Y, _C, 0, at(hopping_by_c * self._laplacian(self.value) / self.propagated_y)
        value_by_dispersed = self.next_w * gain_by_dispersed / self.dispersed
        value_by_next_y = self._value_by_next_y
        for there in -gap, 0, gap:
            share = at((self.hopping if there else 1 - 2 * self.hopping) / self.propagated_y)
            yield from through_dispersed(_Y, there, share * at(value_by_dispersed, there))
            factor = share * at(value_by_next_y, there)
            for node, weight in zip(_NODES, self.ahead, strict=True):
                yield _Y, _Y, there - node, factor * weight

    def jacobian(self) -> np.ndarray:
        """The Jacobian of the flattened residuals, in the banded form of ``solve_banded``."""
        equations, unknowns, offsets, slopes = zip(*self._derivatives(), strict=True)
        values = np.empty((len(slopes), self.size))
        for row, each in zip(values, slopes, strict=True):
            row[:] = each
        cells = _band_indices(equations, unknowns, offsets, self.size, self.padding)
        shape = 4 * self.padding + 3, 2 * self.size
        return np.bincount(cells, values.ravel(), shape[0] * shape[1]).reshape(shape)

    @property
    def ancestors(self) -> np.ndarray:
        return self.model.N * self._at(self.weighted * self.y) / self.resolution

    def newton(self, anchor: int) -> tuple[np.ndarray, float, float]:
        """Newton's steps for the fields and for ln speed, and the exponent at convergence.

        There are two constraints. The density at ``anchor`` is fixed, which removes the freedom to
        translate the wave, and the ancestors sum to 1. One equation is redundant, so a slack
        variable absorbs the error of interpolation.
        """
        bands, held, ancestors = self.jacobian(), 2 * anchor, self.ancestors
        half = len(bands) // 2
        bands[half, held] -= 1  # Its step is 0, so this only makes the matrix nonsingular.
        slack = np.arange(2 * self.size) % 2
        right_sides = np.column_stack(
            [self.residuals.ravel(), self.derivative_by_speed.ravel(), slack]
        )
        steps = -solve_banded((half, half), bands, right_sides, check_finite=False)
        constraints = np.array([steps[held], self._log_gradient(ancestors, 0).ravel() @ steps])
        corrections = -np.linalg.inv(constraints[:, 1:])
        speed_step, slack_step = corrections @ (constraints[:, 0] + [0, np.log(ancestors.sum())])
        # N appears only in the two sums, so changing it just violates the second constraint.
        by_N = steps[:, 1:] @ corrections[:, 1]
        exponent = -1 - self._log_gradient(ancestors * self._at(self.y), 1).ravel() @ by_N
        return (steps @ [1, speed_step, slack_step]).reshape(-1, 2), speed_step, float(exponent)

    def _log_gradient(self, terms: np.ndarray, power: int) -> np.ndarray:
        """The gradient, over the fields, of ln(sum of terms), where they go as c w y^power."""
        y = self._at(self.y)
        return np.column_stack([terms, terms * (y / np.expm1(y) + power)]) / terms.sum()

    @property
    def is_truncated(self) -> bool:
        """Whether the grid ends where lineages still coalesce."""
        merging = self.ancestors * self._at(self.y)
        return bool(merging[-1] > merging.max() * math.exp(-_TRUNCATED))

    def summary(self, exponent: float) -> TunedWave:
        at = self._at
        merging = self.ancestors * at(self.y)
        # What growth and dispersal add to the reproductive value, on average over the ancestors.
        arrived, left = at(self.dispersed * self.value), at(self.weighted)
        strengths = {
            "fitness": 1,
            "growth": float(1 - arrived @ (1 / at(self.gain)) / arrived.sum()),
            "dispersal": float(1 - left @ at(self.value) / (left @ at(self.propagated_y))),
        }
        rate, speed = float(merging.sum()), float(self.shift / self.resolution)
        slack = abs(float(self.residuals[:, _Y].mean())) / self.model.rate
        return TunedWave(1 / rate, exponent, speed, strengths, slack)


def _tip_decay(model: Model) -> float:
    """The tip's decay rate per deme. On a lattice, a fast front's is far below the continuum's."""
    shape = wave_for(model)
    if shape.regime != FULLY_PUSHED or not model.fisher_speed or shape.tip_decay < _STEEPEST:
        return shape.tip_decay
    return min(lattice_decay(model, shape.speed) or math.inf, shape.tip_decay)


def _initial_guess(model: Model, resolution: int) -> tuple[np.ndarray, int]:
    """The continuum's front with w capped at 2 r0, and the index of its midpoint."""
    shape = wave_for(model)
    speed, steep = shape.speed, _tip_decay(model)
    lag = model.migration(np.linspace(0, 1, 9)).max() / 2 / speed
    known = (shape.density > 1e-9) & (shape.density < 1 - 1e-7)  # Rounding can spoil the rest.
    behind = math.ceil((9 * lag + 3) * resolution)
    position = (
        np.arange(-behind, (shape.position[known][-1] + 40 * model.width) * resolution) / resolution
    )
    log_c = np.interp(position, shape.position[known], np.log(shape.density[known]))
    log_c -= steep * np.maximum(position - shape.position[known][-1], 0)
    hopping = model.migration(np.exp(log_c)) / 2
    rise = speed / hopping / resolution
    log_w = np.log(hopping) + log_c + np.cumsum(rise) - rise / 2
    # Only individuals behind the plateau of w count towards the normalisation.
    log_w_there = log_w - np.logaddexp.accumulate(log_c + log_w) - math.log(model.N / resolution)
    level = math.log(2 * model.rate)
    plateau = behind + int(np.argmax(np.append(log_w_there[behind:] > level, True)))
    plateau = min(plateau, len(position) - 1)
    log_w += log_w_there[plateau] - log_w[plateau]
    excess = np.logaddexp(0, log_w - level)
    fields = np.column_stack([log_c - excess, log_w - excess])
    end = plateau + math.ceil((5 * model.width + 3) * resolution)
    # The far tip of a strongly pushed front plays no part, and would only be hard to solve.
    merging = fields[:end, _C] + 2 * fields[:end, _Y]
    matters = np.flatnonzero(merging > merging.max() - _NEGLIGIBLE)
    return fields[: min(end, matters[-1] + 3 * resolution)], behind


def _extended(model: Model, fields: np.ndarray, resolution: int) -> np.ndarray:
    """With another deme and width at the tip. Both fields go on straight, until y nears 2 r0."""
    ahead = np.arange(math.ceil((1 + model.width) * resolution) + 1)
    slopes = (fields[-1 - resolution] - fields[-1 - 2 * resolution]) / resolution
    straight = fields[-1] + np.outer(ahead, slopes)
    excess = np.logaddexp(0, straight[:, _Y] - math.log(2 * model.rate))
    return np.vstack([fields, (straight - (excess - excess[0])[:, None])[1:]])


def _converged(model: Model, guess: _Solution, attempt: _Attempt) -> _Solution | None:
    """The result of damped Newton steps on one grid, or None if they diverge."""
    fields, speed, anchor, resolution, _ = guess
    limits = np.array([_MAX_STEP_C, attempt.max_step_y])
    for _ in range(_MOST_ITERATIONS):
        give_way()
        generation = _Generation(model, resolution, fields, speed)
        try:
            step, speed_step, exponent = generation.newton(anchor)
        except np.linalg.LinAlgError:
            return None
        size = max(np.abs(step).max(), 10 * abs(speed_step))
        if not np.isfinite(size):
            return None
        damping = min(1, attempt.max_step / size, attempt.max_step_speed / abs(speed_step))
        fields = fields + (damping * step).clip(-limits, limits)
        speed *= 1 + damping * speed_step
        if size < _TOLERANCE:
            return _Solution(fields, speed, anchor, resolution, exponent)
    return None


def _usual_resolution(model: Model) -> int:
    return math.ceil(min(_tip_decay(model) / _STEEPEST, _FINEST_RESOLUTION))


def _with_whole_tip(model: Model, guess: _Solution, attempt: _Attempt) -> _Solution | None:
    """A lattice can lengthen the tip, so the grid grows as needed."""
    resolution = guess.resolution
    for _ in range(_MOST_EXTENSIONS):
        found = _converged(model, guess, attempt)
        if not found or not _Generation(model, resolution, found.fields, found.speed).is_truncated:
            return found
        guess = found._replace(fields=_extended(model, found.fields, resolution))
    return None


def _solve(model: Model, resolution: int, attempt: _Attempt) -> _Solution | None:
    """From the continuum's front."""
    fields, anchor = _initial_guess(model, resolution)
    guess = _Solution(fields, attempt.speed * wave_for(model).speed, anchor, resolution)
    return _with_whole_tip(model, guess, attempt)


def _from_larger_N(model: Model, resolution: int) -> _Solution | None:
    """From the wave at a larger N, which is nearer the continuum's, in steps of half a decade."""
    for decades in _DECADES:
        found = _solve(law.changed(model, N=model.N * 10**decades), resolution, _USUAL)
        if found:
            for halves in reversed(range(2 * decades)):
                smaller = law.changed(model, N=model.N * 10 ** (halves / 2))
                found = found and _converged(smaller, found, _USUAL)
            return found
    return None


def _from_smaller_N(model: Model, resolution: int) -> _Solution | None:
    """From the wave at a small N, whose tip is short, in steps of at most a decade."""
    steps = math.ceil(math.log10(model.N / _SMALL_N))
    if steps < 1:
        return None
    first, *others = np.geomspace(_SMALL_N, model.N, steps + 1)
    found = _solve(law.changed(model, N=first), resolution, _USUAL)
    change = np.array([0, -math.log(model.N / _SMALL_N) / steps])  # In the bulk, y goes as 1 / N.
    for N in others:
        if not found:
            return None
        guess = found._replace(fields=found.fields + change)
        found = _with_whole_tip(law.changed(model, N=N), guess, _USUAL)
    return found


def _direct(model: Model, resolution: int) -> _Solution | None:
    found = _solve(model, resolution, _USUAL)
    if not found and wave_for(model).regime != FULLY_PUSHED:
        return _solve(model, resolution, _SLOWED) or _from_larger_N(model, resolution)
    return found


def _summary(model: Model, found: _Solution | None) -> TunedWave | None:
    if not found:
        return None
    return _Generation(model, found.resolution, found.fields, found.speed).summary(found.exponent)


@lru_cache(maxsize=1024)
def tuned_wave(model: Model) -> TunedWave | None:
    """On the grid that suits the tip. None if no smooth wave is found there."""
    with np.errstate(all="ignore"):
        return _summary(model, _direct(model, _usual_resolution(model)))


def _candidates(model: Model) -> Iterator[TunedWave]:
    """On the usual grid, on finer ones as a steep bulk needs, and on coarser ones for a fast front.

    A grid that is too coarse can have a small slack by chance, so otherwise it is a last resort.
    """
    if wave := tuned_wave(model):
        yield wave
    usual, speed, is_solved = _usual_resolution(model), wave_for(model).speed, bool(wave)
    for resolution in (usual + step for step in _OTHER_GRIDS):
        if resolution < usual and is_solved and usual * speed < _SAFE_SHIFT:
            return
        if resolution == 1 or 0 < resolution * speed < _MOST_SHIFT:
            for method in (_from_smaller_N,) if resolution == usual else (_direct, _from_smaller_N):
                if wave := _summary(model, method(model, resolution)):
                    is_solved = True
                    yield wave


def refined_wave(model: Model) -> TunedWave | None:
    """The first wave with a negligible slack on any grid, or else the one with the least.

    None if there is no smooth wave, as when the lattice nearly pins the front.
    """
    may_halve = _usual_resolution(model) == 1 and 2 * wave_for(model).speed < _SAFE_SHIFT
    narrow = _NARROW_FOR_ONE_POINT if may_halve else _NARROW
    waves, negligible = [], _NEGLIGIBLE_IF_NARROW if model.width < narrow else _NEGLIGIBLE_SLACK
    with np.errstate(all="ignore"):
        for wave in _candidates(model):
            if wave.slack < negligible:
                return wave
            waves.append(wave)
    return min(waves, key=lambda wave: wave.slack, default=None)
