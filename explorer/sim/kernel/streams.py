"""NumPy's random streams, chosen so that a seed gives the same numbers under any NumPy.

NumPy may change ``default_rng`` and the distributions of a ``Generator`` in any release. It
promises to keep ``SeedSequence``, the bits of ``PCG64`` and the distributions of ``RandomState``.
"""

import numba
import numpy as np


def frozen_stream(seed: int | np.random.SeedSequence) -> np.random.RandomState:
    """For drawing from a distribution in Python."""
    return np.random.RandomState(np.random.PCG64(seed))


def generator(seed: np.random.SeedSequence) -> np.random.Generator:
    """For compiled code. Its uniform numbers are stable, but its binomials are not."""
    return np.random.Generator(np.random.PCG64(seed))


def libraries_for(sampler: str) -> str | None:
    """The versions that a seed needs beside our own, in order to give the same numbers again."""
    if sampler == "fast":
        return None
    return f"NumPy {np.__version__} and numba {numba.__version__}"
