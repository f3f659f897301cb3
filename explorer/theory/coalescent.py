"""The Beta(2 - a, a) coalescents, from Bolthausen-Sznitman's at a = 1 to Kingman's at a = 2."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import BarycentricInterpolator
from scipy.special import gammaln

from explorer.theory.regimes import alpha_of

BETAS = np.linspace(0.5, 2, 1501)  # The values of a that a fit chooses among.


def beta_of(nu: float) -> float:
    """The conjectured a, for a large N."""
    return 1 + alpha_of(nu)


def _rates(a: float, lineages: int) -> np.ndarray:
    """Of the mergers that leave 1, 2, ... of these lineages. A pair merges at the rate 1."""
    k = np.arange(lineages, 1, -1)
    if a == 2:
        return np.where(k == 2, lineages * (lineages - 1) / 2, 0)
    merging = gammaln(k - a) - gammaln(k + 1) - gammaln(2 - a)
    others = gammaln(lineages - k + a) - gammaln(lineages - k + 1) - gammaln(a)
    return np.exp(merging + others + np.log(lineages))  # type: ignore[no-any-return]


@lru_cache(maxsize=256)
def expected_spectrum(a: float, samples: int) -> np.ndarray:
    """The expected length above 1, 2, ... of the sampled, as shares of the whole.

    The first merger leaves m lineages, whose tree is one of the same kind. A branch above j of
    those is above the merged one with the chance j / m. It then has the same number of the
    sampled outside it as in the smaller tree, and otherwise the same number inside.
    """
    by_inside, by_outside = np.zeros((2, samples + 1, samples))  # Indexed [m, that number].
    for n in range(2, samples + 1):
        rates, inside = _rates(a, n), np.arange(1, n)
        lengths = rates @ by_inside[1:n, 1:n] + (rates @ by_outside[1:n, 1:n])[::-1]
        lengths[0] += n
        lengths /= rates.sum()
        by_inside[n, 1:n] = lengths * (1 - inside / n)
        by_outside[n, 1:n] = (lengths * inside / n)[::-1]
    return lengths / lengths.sum()  # type: ignore[no-any-return]


@lru_cache(maxsize=8)
def log_spectra(samples: int) -> tuple[np.ndarray, np.ndarray]:
    """The logarithm of the spectrum for each of ``BETAS``, and its slope in a."""
    nodes = 1.25 + 0.75 * np.cos(np.linspace(0, np.pi, 13))
    exact = [np.log(expected_spectrum(float(a), samples)) for a in nodes]
    weights = [0.5, *(-1.0) ** np.arange(1, 12), 0.5]  # Those of Chebyshev's nodes.
    values = BarycentricInterpolator(nodes, exact, wi=weights)(BETAS)
    return values, np.gradient(values, BETAS, axis=0, edge_order=2)
