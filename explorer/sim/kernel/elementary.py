"""Elementary functions of single-precision vectors, good to a few parts in 10^7."""

import math

from explorer.sim.kernel.lanes import Vector, bits_of, fma, from_bits, single, where
from explorer.support.compiler import helper

_LN2 = math.log(2)
_SQRT_HALF_BITS = 0x3F3504F3
_ROUNDER = 1.5 * 2**23  # Adding it rounds to a whole number and leaves that in the low bits.


@helper
def at_least(x: Vector, floor: Vector) -> Vector:
    return where(x > floor, x, floor)


@helper
def at_most(x: Vector, ceiling: Vector) -> Vector:
    return where(x < ceiling, x, ceiling)


@helper
def log(x: Vector) -> Vector:
    """ln x for x > 0 (and -88 at 0), from x = 2^e u and ln u = 2 atanh((u - 1) / (u + 1))."""
    shifted = bits_of(x) - _SQRT_HALF_BITS
    mantissa = from_bits((shifted & 0x7FFFFF) + _SQRT_HALF_BITS)
    exponent = single(shifted & -0x800000)  # Still times 2^23.
    s = (mantissa - 1) / (mantissa + 1)
    s2 = s * s
    series = fma(fma(s2, 2 / 7, 2 / 5), s2 * s2, fma(s2, 2 / 3, 2))
    return fma(exponent, _LN2 / 2**23, s * series)


@helper
def log_complement(p: Vector) -> Vector:
    """ln(1 - p) for p from 0 to 1/2, accurate for tiny p too."""
    s = p / (p - 2)
    s2 = s * s
    s4 = s2 * s2
    high = fma(fma(s2, 2 / 13, 2 / 11), s2, 2 / 9)
    return s * fma(fma(high, s4, fma(s2, 2 / 7, 2 / 5)), s4, fma(s2, 2 / 3, 2))


@helper
def exp(x: Vector) -> Vector:
    """e^x for x from -80 to 80."""
    rounded = fma(x, 1 / _LN2, _ROUNDER)
    r = fma(rounded - _ROUNDER, -_LN2, x)
    r2 = r * r
    high = fma(fma(r, 1 / 5040, 1 / 720), r2, fma(r, 1 / 120, 1 / 24))
    series = fma(fma(high, r2, fma(r, 1 / 6, 1 / 2)), r2, r) + 1
    return from_bits(bits_of(series) + (bits_of(rounded) << 23))


@helper
def power_from_log(logarithm: Vector, exponent: float) -> Vector:
    """x^exponent from ln x <= 0. Results stop at e^-40, far above the slow denormals."""
    return exp(at_least(logarithm * exponent, -40))


@helper
def power(x: Vector, exponent: float) -> Vector:
    return power_from_log(log(x), exponent)


@helper
def sine_and_cosine(x: Vector) -> tuple[Vector, Vector]:
    """sin x and cos x for x from -pi/2 to pi/2."""
    x2 = x * x
    sine = fma(fma(fma(x2, -1 / 39916800, 1 / 362880), x2, -1 / 5040), x2, 1 / 120)
    cosine = fma(fma(fma(x2, -1 / 3628800, 1 / 40320), x2, -1 / 720), x2, 1 / 24)
    return x * fma(fma(sine, x2, -1 / 6), x2, 1), fma(fma(cosine, x2, -1 / 2), x2, 1)
