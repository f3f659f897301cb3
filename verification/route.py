"""``route`` against a separate simulation, a plain one, its two limits and its own intervals."""

import itertools
from collections.abc import Iterator

import numpy as np

from explorer import FormulaModel, InputError, Model, predict, route
from explorer.sim.route.crossing import journey_for
from explorer.sim.route.prediction import Decay, decay_of
from explorer.sim.route.request import RouteRequest
from verification.common import Report
from verification.random_models import random_models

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
_MOST_WORK = 3e6  # Demes times generations in one run.


def plain(model: Model, distance: int, speed: float | None, runs: int, seed: int) -> np.ndarray:
    """H at settling and in a survey, and the time, for each run. It shares no code with ours."""
    dice, N = np.random.RandomState(seed), model.N
    n = np.zeros((runs, 20 + distance + 40), int)
    n[:, :20] = N
    a, time = dice.binomial(n, 0.5), 0
    found = np.full((3, runs, distance), np.nan)
    while (is_going := np.isnan(found[0]).any(axis=1)).any():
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
        found[0][is_new], found[1][is_going], found[2][is_new] = now[is_new], now[is_going], time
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
    pairs.append((ours.generations, theirs[2, :, -1]))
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


def _predicted_cases(kind: str, seed: int) -> Iterator[tuple[Model, float | None, Decay, int]]:
    """Random models that get this kind of prediction, with a habitat's speed and a distance."""
    dice = np.random.RandomState(seed)
    for model in random_models(seed, 3, 1e6):
        speed = predict(model).finite_speed
        if not speed:
            continue
        opening = speed * 10 ** dice.uniform(-1.5, -0.3) if kind == "held" else None
        try:
            decay = decay_of(journey_for(model, RouteRequest(distance=1, habitat_speed=opening)))
        except InputError:
            continue
        if decay and bool(decay.start) == (kind == "late slope"):
            distance = round(decay.start + (1.5 if decay.start else 0.9) * decay.distance) + 5
            if distance / (opening or speed) * (distance / 2 + 80) < _MOST_WORK:
                yield model, opening, decay, distance


def predictions(count: int = 12, seed: int = 21) -> Report:
    """The limits in ``explorer/sim/route/prediction.py`` were chosen on the models of seed 11."""
    report = Report()
    for kind in "late slope", "free", "held":
        misses, gaps = [], [0.0]
        for model, opening, decay, distance in itertools.islice(
            _predicted_cases(kind, seed), count
        ):
            found = route(model, distance=distance, habitat_speed=opening, replicates=2000, seed=1)
            x, H = found.profiles["distance"], found.profiles["settling"]
            if decay.start:
                late = x >= decay.start
                misses.append(-1 / np.polyfit(x[late], np.log(H[late]), 1)[0] / decay.distance - 1)
            else:
                misses.append(found.halving_distance / found.predicted_halving_distance - 1)
                gaps.append(abs(H - found.profiles["predicted"]).max())
            report.add(kind=kind, **model.in_use(), speed=opening, miss=misses[-1], gap=gaps[-1])
        worst = max(map(abs, misses))
        report.claim(f"{kind}: the distance is off by {worst:.1%}, at most 15%", worst <= 0.15)
        if kind != "late slope":
            report.claim(f"{kind}: H is off by {max(gaps):.3f}, at most 0.03", max(gaps) <= 0.03)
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
