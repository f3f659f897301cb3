"""How often intervals that are not provisional hold the truth."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from statistics import median

from explorer import Estimate, Model, estimate
from explorer.jobs.pool import default_workers
from explorer.jobs.runs import finish
from explorer.sim.drift.ensemble import method_for
from explorer.sim.drift.handover import with_motion
from explorer.sim.drift.method import FOR_MOTION
from explorer.sim.drift.travels import Travels
from explorer.sim.fronts.plan import plan_for
from verification.common import SMALL, Report, measured

SEEDS = 200
# The paper's Fig. 5 rates, with an N large enough for sweeps from the tip to be rare.
MODELS = {
    "pulled": Model(m0=0.01, r0=0.01, N=10**6),
    "semi-pushed": Model(A=1.5, m0=0.01, r0=0.01, N=10**6),
    "fully-pushed": Model(A=4.5, m0=0.01, r0=0.01, N=10**6),
}

# Their twins have wider demes and longer generations. The last one's runs split.
TWINNED = {
    "pulled": Model(m0=0.08, r0=0.005, N=50_000),
    "semi-pushed": Model(A=1.5, m0=0.08, r0=0.005, N=50_000),
    "fully-pushed": Model(A=4.5, N=10**6),
    "near the second boundary": Model(A=2.2, m0=0.1, r0=0.01, N=50_000),
}
FEW_RUNS = {
    "pulled": Model(m0=0.1, r0=0.02, N=10**7),
    "semi-pushed, near pulled": Model(B=2.7, m0=0.1, r0=0.01, N=10**8),
    "semi-pushed, nearer pulled": Model(A=1.2, m0=0.1, r0=0.02, N=10**9),
    "semi-pushed": Model(A=0.6, B=1.8, m0=0.06, r0=0.015, N=10**7),
    "semi-pushed, near fully-pushed": Model(A=1.8, m0=0.1, r0=0.01, N=10**7),
    "fully-pushed": Model(A=3, m0=0.1, r0=0.01, N=10**6),
}
_LEAST = {"ne": 0.92, "speed": 0.9, "front_diffusion": 0.93}


def _judge(
    report: Report,
    regime: str,
    stop: str,
    runs: list[Estimate],
    truth: Estimate,
    targets: dict[str, float] = _LEAST,
) -> None:
    firm = [run for run in runs if not run.provisional]

    def share(name: str) -> float:
        true = getattr(truth, name)
        ends = [(getattr(run, f"{name}_low"), getattr(run, f"{name}_high")) for run in firm]
        return sum(low is not None and low <= true <= high for low, high in ends) / max(
            len(firm), 1
        )

    report.add(
        regime=regime,
        stop=stop,
        intervals=len(firm),
        **{name: share(name) for name in targets},
        truth_error=measured(truth)[1],
    )
    for name, least in targets.items():
        text = f"{regime}, {stop}, {name}: {share(name):.1%} of {len(firm)}, at least {least:.0%}"
        report.claim(text, share(name) >= least)


def ancestry() -> Report:
    """A loose precision stops as soon as a run is not provisional: the hardest case."""
    report = Report()
    for regime, model in MODELS.items():
        tight = regime == "fully-pushed"
        truth = estimate(model, method="lattice", precision=0.003 if tight else 0.012, seed=10**6)
        for k, (stop, goal) in enumerate(
            {
                "first firm interval": {"precision": 0.9},
                "precision": {"precision": 0.02 if tight else 0.1},
                "100 replicates": {"replicates": 100},
            }.items()
        ):
            seeds = range(k * SEEDS, (k + 1) * SEEDS)
            runs = [estimate(model, method="lattice", seed=seed, **goal) for seed in seeds]
            _judge(report, regime, stop, runs, truth)
    return report


def _estimated(model: Model, method: str, precision: float, seed: int) -> Estimate:
    return estimate(model, method=method, precision=precision, seed=seed, workers=1)


def twin() -> Report:
    """The truth is a long run of the real lattice, without splitting."""
    report = Report()
    for regime, model in TWINNED.items():
        truth = estimate(
            model,
            method="lattice",
            precision=0.003 if regime == "fully-pushed" else 0.015,
            seed=10**6,
        )
        for k, (method, precision) in enumerate([("scaled", 0.9), ("auto", 0.05)]):
            run = partial(_estimated, model, method, precision)
            with ProcessPoolExecutor(default_workers(), get_context("spawn")) as processes:
                runs = list(processes.map(run, range(k * SEEDS, (k + 1) * SEEDS)))
            share = sum(each.method == "scaled" for each in runs) / SEEDS
            stop = f"{method} to ±{precision:.0%} ({share:.0%} from the twin)"
            _judge(report, regime, stop, runs, truth, {"ne": 0.93})
    return report


def motion(groups: int = 150) -> Report:
    """The speed and D_f of "auto", which come from a few runs of the lattice.

    The allowance for unseen sweeps was chosen on "semi-pushed, near pulled".
    The truth is all the runs pooled.
    """
    report = Report()
    for name, model in FEW_RUNS.items():
        twin = estimate(model, method="scaled", precision=0.15, seed=1)
        plan, runs = plan_for(model), []
        pooled = Travels(plan, "fast", 1, groups * FOR_MOTION)
        for seed in range(groups):
            own = Travels(plan, "fast", seed, FOR_MOTION)
            with ThreadPoolExecutor(default_workers()) as threads:
                for movement in threads.map(finish, map(own.run, range(FOR_MOTION))):
                    for each in own, pooled:
                        each.tally(movement)
                        each.count += 1
            runs.append(with_motion(twin, own.read(), plan.tail))
        targets = {"speed": 0.9, "front_diffusion": 0.9}
        _judge(report, name, f"{FOR_MOTION} runs", runs, pooled.read(), targets)
    return report


def fitted(model: Model, seed: int, replicates: int = 200) -> Estimate:
    """The fit's first firm interval. It skips the readings on the way, which cost as much again."""
    method = method_for(model, method="fit", sampler="fast", seed=seed)
    for index in range(replicates):
        method.add(finish(method.replicate(index)))
    return method.estimate()


def fit() -> Report:
    report = Report()
    for regime, small in SMALL.items():
        model = replace(small, N=small.N // 2)
        # A fully-pushed N_e is known long before its D_f is.
        goal = {"replicates": 6000} if regime == "fully-pushed" else {"precision": 0.012}
        truth = estimate(model, method="lattice", seed=10**6, **goal)
        with ThreadPoolExecutor(default_workers()) as threads:
            runs = list(threads.map(partial(fitted, model), range(SEEDS)))
        _judge(report, regime, "first firm interval", runs, truth)
    return report


def small() -> Report:
    """Both methods on a small front each: under a minute, where the others take many."""
    report, model = Report(), Model(A=1.5, m0=0.05, r0=0.05, N=10**4)
    truth = estimate(model, method="lattice", precision=0.025, seed=999)
    runs = [estimate(model, method="lattice", precision=0.15, seed=seed) for seed in range(60)]
    is_firm = all(run.precision <= 0.15 and not run.provisional for run in runs)
    report.claim("every run that stops on precision is firm, and within ±15%", is_firm)
    least = dict.fromkeys(("ne", "front_diffusion"), 53 / 60)  # 95% fails 1 in 100.
    _judge(report, "semi-pushed", "precision", runs, truth, least)

    model = Model(m0=0.4, r0=0.05, N=10**5)
    truth = estimate(model, method="lattice", precision=0.03, seed=999)
    with ThreadPoolExecutor(default_workers()) as threads:
        runs = list(threads.map(partial(fitted, model), range(24)))
    report.claim("every fit is firm", not any(run.provisional for run in runs))
    usual = median(run.precision for run in runs)
    report.claim(f"the median fit is good to ±{usual:.0%}, under 60%", usual < 0.6)
    _judge(report, "pulled", "200 fitted", runs, truth, {"ne": 20 / 24})  # 95% fails 1 in 170.
    return report
