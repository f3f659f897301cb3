"""Seeded results for a spread of models. Run as a script, it prints them for ``tests/stored``."""

import json
import zlib

from explorer import Model, estimate, predict, simulate

MODELS = [
    Model(m0=0.1, r0=0.02, N=1000),
    Model(A=1.5, m0=0.05, r0=0.01, N=10**9),
    Model(A=3.3, b=0.7, B=2.9, m0=0.07, r0=0.013, N=10**6),
    Model(A=11.3, b=4, B=-1, m0=0.013, r0=0.03, N=10**4),
    Model(A=-0.9, b=0.25, B=0.3, m0=0.5, r0=0.1, N=10**9),
    Model(A=0.3, B=8.7, m0=0.3, r0=0.1, N=10),
    Model(A=4.5, N=10**6),
]


def numbers(model):
    found = {"theory nu": predict(model).nu, "theory ne": predict(model).ne_limit}
    for sampler in "fast", "exact":
        run = simulate(model, generations=3000, seed=1, sampler=sampler)
        found[f"{sampler} counts"] = zlib.crc32(run.counts.astype("<i8").tobytes())
    for method, sampler, is_quick in (
        ("lattice", "fast", True),
        ("lattice", "exact", model.r0 > 0.01),
        ("fit", "fast", model.N <= 10**4),
    ):
        if is_quick:
            each = estimate(model, replicates=6, seed=2, method=method, sampler=sampler)
            names = ["ne", "speed", "speed_low", "front_diffusion", "front_diffusion_low"]
            names += ["ne_low", "ne_high"] * (method == "lattice")
            found |= {f"{method} {sampler} {name}": getattr(each, name) for name in names}
    return found


if __name__ == "__main__":
    print(json.dumps(list(map(numbers, MODELS)), indent=0))
