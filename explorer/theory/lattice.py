"""A deterministic stand-in for drift, which tells how N_e differs from one lattice to another.

It is Hallatschek's tuned model (PNAS 108, 1783, 2011) on whole demes and generations. A density c
and a chance of fixation w travel together. With L for one generation's dispersal and growth,

    y = L^T w',    w = 1 - exp(-y),    c' = L (c w / y),    sum of N c w = 1,

and lineages merge at the rate sum of N c w y. That rate is off by a factor of order one, but by
nearly the same factor on any lattice, so only ratios of it are used.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from explorer.model import Model
from explorer.support.priority import give_way
from explorer.theory.prediction import predict, profile

_NODES = range(-2, 4)  # Of the interpolation that moves a profile on. They lean upwind.
_BASIS = np.linalg.inv(np.vander(_NODES, increasing=True))
_STEEPEST = 1.25  # E-folds of density from one place to the next.
_STEP = 1e-7
_MOST_ITERATIONS = 40


@dataclass(frozen=True)
class TunedWave:
    merging_time: float  # One over the rate, in generations.
    speed: float
    strengths: dict[str, float]  # For each trait, s_eff / s on this lattice.


@dataclass(frozen=True)
class _Wave:
    """The equations at ``points`` places, ``split`` to a deme.

    The unknowns are ln c and ln y at each place, the speed, and a slack that takes up the error of
    interpolation, since one equation follows from the rest.
    """

    model: Model
    split: int
    anchor: int  # The place whose density is held, so that the wave cannot slide.

    @property
    def reach(self) -> int:
        """The furthest place that an equation involves."""
        return max(2 * self.split, self.split + 3)

    def residuals(self, fields: np.ndarray, speed: float) -> np.ndarray:
        """For ``fields`` indexed [case, place, which], in units of r0."""
        return self._generation(fields, speed)[0]

    def strengths(self, fields: np.ndarray, speed: float) -> dict[str, float]:
        """What growth and dispersal add to a lineage's worth, on average over the ancestors."""
        _, by_growth, by_dispersal = self._generation(fields[None], speed)
        return {"fitness": 1, "growth": float(by_growth), "dispersal": float(by_dispersal)}

    def _generation(self, fields: np.ndarray, speed: float) -> tuple[np.ndarray, float, float]:
        model, gap, spare = self.model, self.split, self.reach
        places = np.arange(-spare, fields.shape[1] + spare)
        inside = np.clip(places, 0, fields.shape[1] - 1)
        # Beyond the ends, c falls away ahead and w behind.
        beyond = (places - inside) * min(2 / model.width, 3) / gap
        log_c = fields[:, inside, 0] - np.maximum(beyond, 0)
        log_y = fields[:, inside, 1] + np.minimum(beyond, 0)

        def near(values: np.ndarray, offset: int, margin: int = 0) -> np.ndarray:
            start = (values.shape[1] - fields.shape[1]) // 2 - margin + offset
            return values[:, start : start + fields.shape[1] + 2 * margin]

        def moved(values: np.ndarray, lean: int, margin: int = 0) -> np.ndarray:
            weights = (-lean * speed * gap) ** np.arange(len(_NODES)) @ _BASIS
            return np.tensordot(weights, [near(values, lean * k, margin) for k in _NODES], 1)

        c, y = np.exp(log_c), np.exp(log_y)
        leaving, kept = model.migration(c) / 2, c * -np.expm1(-y) / y
        out = leaving * kept
        mixed = near(kept - 2 * out, 0, gap) + near(out, -gap, gap) + near(out, gap, gap)
        gain = 1 + model.growth(mixed)
        worth = gain * -np.expm1(-np.exp(moved(log_y, -1, gap)))
        here = near(worth, 0)
        earlier = here + near(leaving, 0) * (near(worth, -gap) + near(worth, gap) - 2 * here)
        forward = np.log(near(mixed * gain, 0)) - moved(log_c, 1)
        residuals = np.stack([forward, np.log(earlier) - near(log_y, 0)], axis=-1) / model.rate
        arrived, left = near(mixed * worth, 0)[0], near(kept, 0)[0]
        by_growth = 1 - arrived @ (1 / near(gain, 0)[0]) / arrived.sum()
        return residuals, by_growth, 1 - left @ here[0] / (left @ earlier[0])

    def ancestors(self, fields: np.ndarray) -> np.ndarray:
        return self.model.N * np.exp(fields[:, 0]) * -np.expm1(-np.exp(fields[:, 1])) / self.split

    def newton(self, fields: np.ndarray, speed: float) -> tuple[np.ndarray, float]:
        """The steps for the fields and the speed. Places far apart are varied together."""
        size, colours = fields.size, 4 * self.reach + 4
        unknown = np.arange(size)
        nudges = _STEP * (unknown % colours == np.arange(-1, colours)[:, None])
        found = self.residuals(fields + nudges.reshape(-1, *fields.shape), speed).reshape(-1, size)
        faster = self.residuals(fields[None], speed * (1 + _STEP)).ravel()
        rows = (unknown // 2 * 2)[:, None] + np.arange(-2 * self.reach, 2 * self.reach + 2)
        columns = np.broadcast_to(unknown[:, None], rows.shape)[(rows >= 0) & (rows < size)]
        rows = rows[(rows >= 0) & (rows < size)]
        shares, y = self.ancestors(fields), np.exp(fields[:, 1])
        by_share = np.column_stack([shares, shares * y / np.expm1(y)]).ravel() / shares.sum()
        parts = (
            ((found[1 + columns % colours, rows] - found[0, rows]) / _STEP, rows, columns),
            ((faster - found[0]) / _STEP, unknown, np.full(size, size)),
            (unknown % 2, unknown, np.full(size, size + 1)),
            ([1], [size], [2 * self.anchor]),
            (by_share, np.full(size, size + 1), unknown),
        )
        values, *where = (np.concatenate(each) for each in zip(*parts, strict=True))
        solver = splu(csc_array((values, where)), permc_spec="NATURAL")
        step = solver.solve(-np.append(found[0], [0, math.log(shares.sum())]))
        return step[:size].reshape(fields.shape), step[size]


def _start(model: Model, split: int) -> tuple[_Wave, np.ndarray, float]:
    """A first guess: the continuum's front, and its w, levelled off where it reaches 2 r0."""
    theory, shape = predict(model), profile(model)
    assert shape and theory.speed and theory.tip_decay
    speed, steep = theory.speed, theory.tip_decay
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
    return _Wave(model, split, behind), fields[:end], speed


def tuned_wave(model: Model) -> TunedWave | None:
    """None if there is no smooth wave, as when the lattice all but pins the front."""
    split = math.ceil((predict(model).tip_decay or 1) / _STEEPEST)
    wave, fields, speed = _start(model, split)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ITERATIONS):
            give_way()
            try:
                step, faster = wave.newton(fields, speed)
            except RuntimeError:  # A singular matrix.
                return None
            size = max(np.abs(step).max(), 10 * abs(faster))
            share = min(1, 2.5 / size)
            fields, speed = fields + share * step, speed * (1 + share * faster)
            if not np.isfinite(size):
                return None
            if size < 3e-3:
                merging = float(wave.ancestors(fields) @ np.exp(fields[:, 1]))
                return TunedWave(1 / merging, speed, wave.strengths(fields, speed))
    return None
