"""The unit of time: one generation of one replicate in plain NumPy."""

import time

import numpy as np

from explorer import Model, simulate

MODEL = Model(A=1.5, N=10**6)
REPLICATES, DEMES = 16, 300


class Baseline:
    """Sixteen developed fronts in one array, with two calls of ``binomial`` a generation."""

    def __init__(self) -> None:
        total = simulate(MODEL, generations=30_000, box=DEMES, seed=0).counts.sum(axis=0)
        self.total = np.tile(total, (REPLICATES, 1))
        self.random = np.random.default_rng(0)

    def seconds(self, generations: int = 150) -> float:
        n, N = self.total, MODEL.N
        a = self.random.binomial(n, 0.5)

        def disperse(counts: np.ndarray, chance: np.ndarray) -> np.ndarray:
            out = chance * counts / 2
            mixed = counts - 2 * out
            mixed[:, 1:] += out[:, :-1]
            mixed[:, :-1] += out[:, 1:]
            mixed[:, [0, -1]] += out[:, [0, -1]]
            return mixed

        start = time.perf_counter()
        for _ in range(generations):
            chance = MODEL.migration(n / N)
            n_mixed, a_mixed = disperse(n, chance), disperse(a, chance)
            density = n_mixed / N
            n = self.random.binomial(N, np.minimum(density * (1 + MODEL.growth(density)), 1))
            a = self.random.binomial(n, np.minimum(a_mixed / np.maximum(n_mixed, 1e-300), 1))
        return (time.perf_counter() - start) / generations / REPLICATES
