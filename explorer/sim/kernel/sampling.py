"""Random vectors: bits, uniforms, normals and binomials.

A stream is sixteen xoshiro128++ generators (Blackman and Vigna), one to a lane. Each function
takes the stream and returns it advanced, which keeps it in registers.
"""

import math

import numpy as np

from explorer.compiler import helper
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

Stream = tuple[Vector, Vector, Vector, Vector]

EXACT_BELOW = 10.0  # A draw whose rarer outcome has a smaller mean is made by inversion.
_RECIPROCALS = (1 / np.arange(1, 65)).astype(np.float32)


def new_state(seeds: np.random.SeedSequence) -> np.ndarray:
    """The stored form of a fresh stream."""
    return seeds.generate_state(4 * LANES).view(np.int32)


@helper
def open_stream(state: np.ndarray) -> Stream:
    return load(state, 0), load(state, LANES), load(state, 2 * LANES), load(state, 3 * LANES)


@helper
def save_stream(state: np.ndarray, stream: Stream) -> None:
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
def normal_pair(stream: Stream) -> tuple[Vector, Vector, Stream]:
    """Two independent vectors of standard normals, by the Box-Muller transform."""
    uniform, stream = _uniform(stream)
    bits, stream = _bits(stream)
    sine, cosine = sine_and_cosine(single(bits) * (math.pi / 2**32))
    radius = sqrt(log(uniform) * -2)
    signed = from_bits(bits_of(radius) ^ (bits << 31))  # The lowest bit picks the half circle.
    return radius * sine, signed * cosine, stream


@helper
def _invert(mean: Vector, log_none: Vector, chance: Vector, uniform: Vector) -> Vector:
    """Count the k for which P(X > k) exceeds ``uniform``."""
    scale = 1 / (1 - chance)
    # P(k + 1) / P(k) = odds (trials + 1) / (k + 1) - odds
    top, less = (mean + chance) * scale, (0 - chance) * scale
    mass = exp(log_none)
    excess = (1 - mass) - uniform
    count = single(0)
    for start in range(0, 48, 4):
        for k in range(start, start + 4):
            count = where(excess > 0, count + 1, count)
            mass = mass * fma(top, _RECIPROCALS[k], less)
            excess = excess - mass
        # Rounding can leave an excess that no later mass will use up.
        alive = (excess > 0) & (mass > 1e-7)
        if not any_of(alive):
            break
        mass, excess = where(alive, mass, 0), where(alive, excess, 0)
    return count


@helper
def binomial(
    trials: Vector, chance: Vector, normal: Vector, stream: Stream
) -> tuple[Vector, Stream]:
    """Bin(trials, chance) in double precision, with the chance clipped to [0, 1].

    The rarer outcome, of chance p, is drawn. A large count is round(mean + s z + k (z^2 - 1)),
    where k = (1 - 2p) / 6 gives the skewness and s^2 is the variance less the shares of that
    term (2 k^2) and of rounding (1/12). Only the noise is in single precision, so the mean is
    exact at any N.
    """
    flipped = chance > 0.5
    rare = at_least(at_most(chance, 1 - chance), 0)
    exact_mean = trials * rare
    p, mean = single(rare), single(exact_mean)
    skew = fma(p, -1 / 3, 1 / 6)
    variance = fma(mean, 1 - p, fma(skew * skew, -2, -1 / 12))
    noise = fma(fma(skew, normal, sqrt(at_least(variance, 0))), normal, 0 - skew)
    small = mean < EXACT_BELOW
    drawn = single(0)
    if any_of(small & (mean > 0)):
        uniform, stream = _uniform(stream)
        p = where(small, p, 0)
        drawn = _invert(where(small, mean, 0), single(trials) * log_complement(p), p, uniform)
    count = nearest(where(small, 0, exact_mean) + double(where(small, drawn, noise)))
    count = at_most(at_least(count, 0), trials)
    return where(flipped, trials - count, count), stream
