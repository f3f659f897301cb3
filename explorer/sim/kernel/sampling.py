"""Random vectors: bits, uniforms, normals and binomials.

A stream is sixteen xoshiro128++ generators (Blackman and Vigna), one to a lane. Within a loop
it is passed from call to call, which keeps it in registers.
"""

import math

import numpy as np

from explorer.sim.kernel.elementary import (
    at_least,
    at_most,
    exp,
    log,
    log_complement,
    sine_and_cosine,
)
from explorer.sim.kernel.lanes import (
    LANES,
    Vector,
    any_of,
    bits_of,
    double,
    fma,
    from_bits,
    load,
    nearest,
    single,
    sqrt,
    store,
    where,
)
from explorer.support.compiler import helper

Stream = tuple[Vector, Vector, Vector, Vector]

EXACT_BELOW = 10.0  # A draw whose rarer outcome has a smaller mean is made by inversion.
_UNCLIPPED = 45.0  # No normal passes 6.66, so a draw with this mean stays within its bounds.
_RECIPROCALS = (1 / np.arange(1, 65)).astype(np.float32)


def new_state(seeds: np.random.SeedSequence) -> np.ndarray:
    """The stored form of a fresh stream."""
    return seeds.generate_state(4 * LANES).view(np.int32)


@helper
def _open(state: np.ndarray) -> Stream:
    return load(state, 0), load(state, LANES), load(state, 2 * LANES), load(state, 3 * LANES)


@helper
def _save(state: np.ndarray, stream: Stream) -> None:
    store(state, 0, stream[0])
    store(state, LANES, stream[1])
    store(state, 2 * LANES, stream[2])
    store(state, 3 * LANES, stream[3])


@helper
def _bits(stream: Stream) -> tuple[Vector, Stream]:
    s0, s1, s2, s3 = stream
    mixed = s0 + s3
    s2, s3 = s2 ^ s0, s3 ^ s1
    advanced = s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 9), (s3 << 11) | (s3 >> 21)
    return ((mixed << 7) | (mixed >> 25)) + s0, advanced


@helper
def _uniform(stream: Stream) -> tuple[Vector, Stream]:
    bits, stream = _bits(stream)
    return fma(single(bits >> 1), 2.0**-31, 2.0**-32), stream


@helper
def _invert(mean: Vector, log_none: Vector, chance: Vector, uniform: Vector) -> Vector:
    """Count the k for which P(X > k) exceeds ``uniform``."""
    scale = 1 / (1 - chance)
    # P(k + 1) / P(k) = odds (trials + 1) / (k + 1) - odds
    top, less = (mean + chance) * scale, (0 - chance) * scale
    mass = exp(log_none)
    lack = uniform - (1 - mass)  # Its sign bit is set while the count goes on.
    count = bits_of(single(0))
    for start in range(0, 48, 4):
        for k in range(start, start + 4):
            count = count + (bits_of(lack) >> 31)
            mass = mass * fma(top, _RECIPROCALS[k], less)
            lack = lack + mass
        # Rounding can leave a lack that no later mass will make up.
        alive = where(lack < 0, mass, 0) > 1e-7
        if not any_of(alive):
            break
        mass, lack = where(alive, mass, 0), where(alive, lack, 0)
    return single(count)


@helper
def _draw_small(trials: Vector, p: Vector, mean: Vector, state: np.ndarray) -> Vector:
    """By inversion, for lanes whose ``p`` and ``mean`` are not negative."""
    uniform, stream = _uniform(_open(state))
    _save(state, stream)
    return _invert(mean, single(trials) * log_complement(p), p, uniform)


@helper
def draw_normals(first: np.ndarray, second: np.ndarray, blocks: range, state: np.ndarray) -> None:
    """Fill two rows with standard normals, by the Box-Muller transform."""
    stream = _open(state)
    for at in blocks:
        uniform, stream = _uniform(stream)
        bits, stream = _bits(stream)
        store(first, at, uniform)
        store(second, at, from_bits(bits))
    _save(state, stream)
    for at in blocks:
        store(first, at, log(load(first, at)) * -2)
    for at in blocks:
        bits, radius = bits_of(load(second, at)), sqrt(load(first, at))
        sine, cosine = sine_and_cosine(single(bits) * (math.pi / 2**32))
        signed = from_bits(bits_of(radius) ^ (bits << 31))  # The lowest bit picks the half circle.
        store(first, at, radius * sine)
        store(second, at, signed * cosine)


@helper
def draw_binomials(
    trials: np.ndarray,
    chance: np.ndarray,
    noise: np.ndarray,
    out: np.ndarray,
    scratch: tuple[np.ndarray, np.ndarray],
    blocks: range,
    state: np.ndarray,
) -> None:
    """Bin(trials, chance) in double precision, with the chance clipped to [0, 1].

    ``noise`` comes with standard normals, and is used up. The rarer outcome, of chance p, is
    drawn. A large count is round(mean + s z + k (z^2 - 1)), where k = (1 - 2p) / 6 gives the
    skewness and s^2 is the variance less the shares of that term (2 k^2) and of rounding (1/12).
    Only the noise is in single precision, so the mean is exact at any N.

    Without AVX-512, a longer loop does not fit in the registers, and a mask that passes from one
    precision to the other takes a dozen instructions. So only blocks with a small mean use one.
    """
    rarer, means = scratch
    for at in blocks:
        rare = at_most(load(chance, at), 1 - load(chance, at))
        exact_mean = load(trials, at) * rare
        store(out, at, exact_mean)
        store(rarer, at, single(rare))
        store(means, at, single(exact_mean))
    for at in blocks:
        p, mean, normal = load(rarer, at), load(means, at), load(noise, at)
        skew = fma(p, -1 / 3, 1 / 6)
        variance = fma(mean, 1 - p, fma(skew * skew, -2, -1 / 12))
        store(noise, at, fma(fma(skew, normal, sqrt(at_least(variance, 1))), normal, skew * -1))
        if any_of(mean < _UNCLIPPED):
            p, mean = load(rarer, at), load(means, at)
            small, drawn = mean < EXACT_BELOW, single(0)
            if any_of(small & (mean > 0)):
                p, mean = where(small, at_least(p, 0), 0), where(small, at_least(mean, 0), 0)
                drawn = _draw_small(load(trials, at), p, mean, state)
            count = where(small, 0, load(out, at)) + double(where(small, drawn, load(noise, at)))
            store(out, at, at_most(at_least(count, 0.25), load(trials, at)))
            store(noise, at, 0)

    for at in blocks:
        count = nearest(load(out, at) + double(load(noise, at)))
        store(out, at, where(load(chance, at) > 0.5, load(trials, at) - count, count))
