"""The simulation against the theory: N_e, D_f, the ancestors and surfing."""

import math

import numpy as np

from explorer import Model, estimate, predict, profile, solve_wave
from explorer.sim.front import Front
from explorer.sim.plan import developed_start, plan_for
from explorer.sim.surfing import mark
from verification.common import Report, measured


def ancestor_distances(model: Model, ancestors: np.ndarray) -> tuple[float, float]:
    """Total variation from the theory's P, for source-deme dispersal and for the flux law."""
    shape = profile(model)
    flux = solve_wave(
        lambda rho: model.m0 / 2 * (1 + (model.b + 1) * model.A * rho**model.b), model.growth
    )
    assert shape is not None and shape.ancestors is not None and flux.ancestors is not None
    z = np.arange(len(ancestors)) - shape.origin_for(len(ancestors), plan_for(model).behind - 0.5)
    source, fickian = (
        float(np.abs(shape.at(law, z) - ancestors).sum() / 2)
        for law in (shape.ancestors, flux.ancestors)
    )
    return source, fickian


def surf(model: Model, offset: int, runs: int) -> tuple[float, float]:
    """The share of marks ``offset`` demes ahead of the front that fix, and the share predicted."""
    plan, fixed, predicted = plan_for(model), 0, 0.0
    start = developed_start(model, plan.behind, plan.ahead)
    for index in range(runs):
        front = Front(model, start, behind=plan.behind, seed=offset + 100, index=index)
        front.advance(4 * plan.relaxation)
        count, chance = mark(front, model, plan.behind + offset)
        while count and 0 < front.observe()[1] < 1:
            front.advance(plan.relaxation)
        fixed += bool(count) and front.observe()[1] == 1
        predicted += chance or 0
    return fixed / runs, predicted / runs


def check() -> Report:
    report = Report()
    model = Model(A=4.5, N=10**6)
    found, theory = estimate(model, replicates=3000, seed=1), predict(model)
    assert found.curves and found.curves.ancestors is not None
    for name, tolerance in ("ne", 0.03), ("speed", 0.005), ("front_diffusion", 0.05):
        value, expected = getattr(found, name), getattr(theory, name)
        low, high = getattr(found, f"{name}_low"), getattr(found, f"{name}_high")
        report.add(quantity=name, measured=value, low=low, high=high, theory=expected)
        gap = value / expected - 1
        report.claim(f"{name}: {gap:+.2%} from theory, within {tolerance:.1%}", abs(gap) < tolerance)
    source, flux = ancestor_distances(model, found.curves.ancestors)
    report.add(quantity="ancestors", source_deme=source, flux=flux)
    report.claim(f"ancestors: {source:.3f} from theory ({flux:.3f} from the flux law)", source < 0.01)

    ne, error = measured(estimate(Model(N=10**6), precision=0.03, seed=1))
    report.add(quantity="pulled ne", measured=ne, error=error)
    # The authors' fits scatter by 8% rms, which is 16% at the 95% level.
    report.claim(f"pulled N_e {ne:.3g} against 5.6e4", abs(ne / 5.6e4 - 1) < math.hypot(error, 0.16))

    runs = 2000
    for model, offsets in (
        (Model(A=4.5, r0=0.004, N=2000), (-5, 5, 12)),
        (Model(r0=0.004, N=5000), (0, 6, 12)),
    ):
        for offset in offsets:
            fixed, chance = surf(model, offset, runs)
            error = 3 * math.sqrt(chance * (1 - chance) / runs)
            report.add(quantity="surfing", A=model.A, offset=offset, fixed=fixed, predicted=chance)
            text = f"marks at A = {model.A:g}, {offset:+} demes: {fixed:.1%} fix, {chance:.1%} predicted"
            report.claim(text, abs(fixed - chance) < error)
    return report
