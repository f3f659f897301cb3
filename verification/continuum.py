"""The simulation against the theory: N_e, D_f, the ancestors and surfing."""

import math

import numpy as np

from explorer import Model, estimate, predict, profile, solve_wave
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.fronts.plan import developed_start, plan_for
from explorer.sim.fronts.surfing import chance_of, mark
from explorer.sim.kernel.front import Front
from explorer.sim.results import Curves
from verification.common import Report, measured


def ancestor_distances(model: Model, curves: Curves) -> tuple[float, float]:
    """Total variation from the theory's P, for source-deme dispersal and for the flux law."""
    flux = solve_wave(model.diffusion, model.growth)
    source, fickian = (
        np.abs(np.interp(curves.position, law.position, law.ancestors) - curves.ancestors).sum() / 2
        for law in (profile(model), flux)
    )
    return float(source), float(fickian)


def surf(
    model: Model, spot: float, runs: int, selection: Selection = NEUTRAL
) -> tuple[float, float]:
    """Mark the deme nearest ``spot`` in many runs. Returns its place and the share that fix."""
    plan, fixed = plan_for(model), 0
    start, midpoint = developed_start(model, plan.behind, plan.ahead)
    deme = round(midpoint + spot)
    for index in range(runs):
        front = Front(model, start, behind=plan.behind, seed=deme, index=index, selection=selection)
        front.first[:] = 0
        front.advance(4 * plan.relaxation)
        if mark(front, model, deme):
            while 0 < front.observe()[1] < 1:
                front.advance(plan.relaxation)
            fixed += front.observe()[1] == 1
    return deme - midpoint, fixed / runs


def check() -> Report:
    report = Report()
    model = Model(A=4.5, N=10**6)
    found, theory = estimate(model, method="lattice", replicates=3000, seed=1), predict(model)
    for name, tolerance in ("ne", 0.03), ("speed", 0.005), ("front_diffusion", 0.05):
        value = getattr(found, name)
        expected = getattr(theory, "ne_limit" if name == "ne" else name)
        low, high = getattr(found, f"{name}_low"), getattr(found, f"{name}_high")
        report.add(quantity=name, measured=value, low=low, high=high, theory=expected)
        gap = value / expected - 1
        report.claim(
            f"{name}: {gap:+.2%} from theory, within {tolerance:.1%}", abs(gap) < tolerance
        )
    source, flux = ancestor_distances(model, found.curves)
    report.add(quantity="ancestors", source_deme=source, flux=flux)
    report.claim(
        f"ancestors: {source:.3f} from theory ({flux:.3f} from the flux law)", source < 0.01
    )

    ne, error = measured(estimate(Model(N=10**6), method="lattice", precision=0.03, seed=1))
    report.add(quantity="pulled ne", measured=ne, error=error)
    # The authors' fits scatter by 8% rms, which is 16% at the 95% level.
    report.claim(
        f"pulled N_e {ne:.3g} against 5.6e4", abs(ne / 5.6e4 - 1) < math.hypot(error, 0.16)
    )

    runs = 1500
    for model in Model(A=4.5, r0=0.01, N=5000), Model(r0=0.004, N=5000):
        curves, shape = (
            estimate(model, method="lattice", replicates=1000, seed=1).curves,
            profile(model, finite=True),
        )
        for wanted in -3, 3, 9:
            spot, fixed = surf(model, wanted, runs)
            chance = chance_of(model, spot, curves.position, curves.ancestors)
            theory_chance = chance_of(model, spot, shape.position, shape.ancestors)
            report.add(A=model.A, spot=spot, fixed=fixed, predicted=chance, theory=theory_chance)
            text = f"marks at A = {model.A:g}, {spot:+.0f}: {fixed:.1%} fix, {chance:.1%} predicted"
            report.claim(text, abs(fixed - chance) < 3 * math.sqrt(chance * (1 - chance) / runs))
    return report
