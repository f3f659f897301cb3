"""``route`` against a separate simulation, a plain one, its two limits and its own intervals."""

import numpy as np

from explorer import FormulaModel, Model, estimate, predict, route
from verification.common import Report

PULLED = Model(m0=0.2, r0=0.05, N=1000)
PUSHED = Model(A=3, m0=0.1, r0=0.05, N=1000)
# From a separate simulation of 400 runs, good to 0.02: the habitat's speed, the generations to deme
# 80, and H at 20, 40 and 80.
KNOWN = [
    (PULLED, None, 680, (0.381, 0.220, 0.075)),
    (PUSHED, None, 707, (0.443, 0.390, 0.301)),
    (Model(B=8, m0=0.2, r0=0.02, N=1000), None, 735, (0.437, 0.374, 0.290)),
    (PULLED, 0.2, 685, (0.391, 0.227, 0.057)),
    (PULLED, 0.1, 849, (0.428, 0.365, 0.254)),
    (PULLED, 0.05, 1612, (0.445, 0.411, 0.352)),
    (PULLED, 0.02, 4007, (0.437, 0.403, 0.334)),
]
_FREE = PULLED, PUSHED, Model(A=1.5, m0=0.1, r0=0.01, N=3000), Model(m0=0.1, r0=0.02, N=200)
_HELD = PULLED, PUSHED, Model(B=8, m0=0.2, r0=0.02, N=500), Model(m0=0.1, r0=0.1, N=3000)


def plain(model: Model, distance: int, speed: float | None, runs: int, seed: int) -> np.ndarray:
    """H at settling and in a survey, and the time, for each run. It shares no code with ours."""
    dice, N = np.random.RandomState(seed), model.N
    n = np.zeros((runs, 20 + distance + 40), int)
    n[:, :20] = N
    a, time = dice.binomial(n, 0.5), 0
    found = np.full((3, runs, distance), np.nan)
    while (is_going := np.isnan(found[0, :, -1])).any():
        time += 1
        size = min(20 + int(speed * time + 1e-9), n.shape[1]) if speed else n.shape[1]
        chance, mixed = model.migration(n[:, :size] / N), []
        for counts in n[:, :size], a[:, :size]:
            out = np.pad(chance * counts / 2, ((0, 0), (1, 1)), "edge")
            mixed.append(counts - 2 * out[:, 1:-1] + out[:, :-2] + out[:, 2:])
        density = mixed[0] / N
        n[:, :size] = dice.binomial(N, np.clip(density * (1 + model.growth(density)), 0, 1))
        a[:, :size] = dice.binomial(
            n[:, :size], np.clip(mixed[1] / np.maximum(mixed[0], 1e-99), 0, 1)
        )
        total, first = n[:, 20 : 20 + distance], a[:, 20 : 20 + distance]
        now = 2 * first * (total - first) / np.where(total > 1, total * (total - 1), np.nan)
        is_new = is_going[:, None] & np.isnan(found[0]) & (total >= N / 2)
        found[0][is_new], found[1][is_going], found[2][is_going] = now[is_new], now[is_going], time
    return found


def misses(model: Model, distance: int, speed: float | None, runs: int) -> list[float]:
    """From the plain one, in standard errors: both H, halfway and at the end, and the time."""
    theirs = plain(model, distance, speed, runs, 1)
    ours = route(model, distance=distance, habitat_speed=speed, replicates=10 * runs, seed=1)
    places = distance // 2, distance - 1
    pairs = [
        (ours.profiles[x][k], theirs[row, :, k])
        for row, x in enumerate(("settling", "survey"))
        for k in places
    ]
    pairs.append((ours.generations, theirs[2, :, 0]))
    return [(x - np.nanmean(y)) / (np.nanstd(y) * np.sqrt(1.1 / runs)) for x, y in pairs]


def agreement() -> Report:
    report = Report()
    for model, speed, generations, values in KNOWN:
        found = route(model, habitat_speed=speed, replicates=4000, seed=1)
        miss = abs(found.profiles["settling"][[19, 39, 79]] - values).max()
        late = found.generations / generations - 1
        report.add(A=model.A, B=model.B, speed=speed, miss=miss, late=late)
        report.claim(
            f"A = {model.A}, B = {model.B}, {speed}: H is off by {miss:.3f}, at most 0.025",
            miss <= 0.025,
        )
        report.claim(
            f"A = {model.A}, B = {model.B}, {speed}: the time is off by {late:.1%}",
            abs(late) < 0.01,
        )
    typed = FormulaModel(migration="0.2 / (1 + rho)", growth="0.1 * (1 - rho^2)", N=300)
    cases = (PULLED, None), (PUSHED, 0.05), (Model(m0=0.2, r0=0.1, N=20), None), (typed, 0.1)
    for k, (model, speed) in enumerate(cases):
        worst = max(map(abs, misses(model, 10 if model.N < 100 else 40, speed, 1000)))
        report.add(case=k, standard_errors=worst)
        report.claim(
            f"case {k} is {worst:.1f} standard errors from the plain one, under 3.3", worst < 3.3
        )
    return report


def limits() -> Report:
    """The free front's rate of fall is taken once it has formed, and against a measured N_e too."""
    report = Report()
    for model in _FREE:
        measured, theory = estimate(model, method="lattice", precision=0.03, seed=1), predict(model)
        lasts = theory.finite_speed * theory.ne
        found = route(model, distance=round(1.5 * lasts) + 20, replicates=6000, seed=1).profiles
        late = slice(20 + round(lasts / 4), None)
        seen = -1 / np.polyfit(found["distance"][late], np.log(found["settling"][late]), 1)[0]
        ratios, gap = (
            (seen / lasts, seen / (measured.speed * measured.ne)),
            abs(found["settling"] - found["predicted"]).max(),
        )
        report.add(A=model.A, N=model.N, predicted=ratios[0], measured=ratios[1], gap=gap)
        report.claim(
            f"free, A = {model.A}, N = {model.N}: within 20% of v N_e",
            all(0.8 < x < 1.2 for x in ratios),
        )
    for model in _HELD:
        for speed in 0.499 * predict(model).finite_speed, 10.01 / model.N:
            found = route(model, habitat_speed=speed, replicates=1500, seed=1).profiles
            gap = abs(found["settling"] - found["predicted"]).max()
            report.add(A=model.A, B=model.B, N=model.N, speed=speed, gap=gap)
            report.claim(
                f"held, N = {model.N}, at {speed:.3f}: H is off by {gap:.3f}, under 0.05",
                gap < 0.05,
            )
    return report


def coverage() -> Report:
    report = Report()
    cases = {
        "pulled": (PULLED, {}),
        "pushed": (PUSHED, {}),
        "nearly all lost": (PULLED, {"distance": 140}),
        "nearly all kept": (Model(A=1.5, m0=0.2, r0=0.1, N=10**6), {"distance": 40}),
        "held, with newcomers": (
            Model(m0=0.2, r0=0.05, N=200),
            {"habitat_speed": 0.08, "introductions": "500:tip"},
        ),
    }
    for case, (model, options) in cases.items():
        truth = route(model, **options, replicates=30_000, seed=10**6)
        for stop in {"replicates": 10}, {"precision": 0.03}:
            every = [route(model, **options, **stop, seed=k, workers=1) for k in range(300)]
            for name in "heterozygosity", "generations", "halving_distance":
                if (value := getattr(truth, name)) is None:
                    continue
                low, high = (
                    np.array([getattr(x, name + end) for x in every], float)
                    for end in ("_low", "_high")
                )
                share = np.mean((low <= value) & ~(high < value))
                report.add(case=case, stop=stop, name=name, covers=share)
                report.claim(f"{case}, {stop}, {name}: {share:.1%}, at least 90%", share >= 0.9)
    return report
