"""How often intervals that are not provisional hold the truth."""

from dataclasses import replace

from explorer import Estimate, Model, estimate
from verification.common import SMALL, Report, measured

SEEDS = 200
# The paper's Fig. 5 rates, with an N large enough for sweeps from the tip to be rare.
MODELS = {
    "pulled": Model(m0=0.01, r0=0.01, N=10**6),
    "semi-pushed": Model(A=1.5, m0=0.01, r0=0.01, N=10**6),
    "fully-pushed": Model(A=4.5, m0=0.01, r0=0.01, N=10**6),
}


def _judge(report: Report, regime: str, stop: str, runs: list[Estimate], truth: Estimate) -> None:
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
        ne=share("ne"),
        speed=share("speed"),
        front_diffusion=share("front_diffusion"),
        truth_error=measured(truth)[1],
    )
    text = f"{regime}, {stop}: {share('ne'):.1%} of {len(firm)}, at least 92%"
    report.claim(text, share("ne") >= 0.92)


def ancestry() -> Report:
    """A loose precision stops as soon as a run is not provisional: the hardest case."""
    report = Report()
    for regime, model in MODELS.items():
        tight = regime == "fully-pushed"
        truth = estimate(model, precision=0.003 if tight else 0.012, seed=10**6)
        for k, (stop, goal) in enumerate(
            {
                "first firm interval": {"precision": 0.9},
                "precision": {"precision": 0.02 if tight else 0.1},
                "100 replicates": {"replicates": 100},
            }.items()
        ):
            seeds = range(k * SEEDS, (k + 1) * SEEDS)
            runs = [estimate(model, seed=seed, **goal) for seed in seeds]
            _judge(report, regime, stop, runs, truth)
    return report


def fit() -> Report:
    report = Report()
    for regime, small in SMALL.items():
        model = replace(small, N=small.N // 2)
        truth = estimate(model, precision=0.012, seed=10**6)
        runs = [estimate(model, method="fit", precision=0.9, seed=seed) for seed in range(SEEDS)]
        _judge(report, regime, "first firm interval", runs, truth)
    return report
