"""The ancestry method against what is known by other means."""

import itertools
import math
from dataclasses import replace

import numpy as np

from explorer import Estimate, Model, estimate, predict
from explorer.model.selection import TRAITS, Selection
from explorer.sim.fronts.plan import plan_for
from explorer.sim.fronts.surfing import WEAK, chance_of
from explorer.theory.selection import kimura, strength
from verification.common import SMALL, Report
from verification.continuum import ancestor_distances, surf
from verification.coverage import fitted

PUSHED = Model(A=4.5, N=10**6)


def agree(one: Estimate, other: Estimate) -> bool:
    """Whether two values of N_e are within about three standard errors."""
    return abs(one.ne / other.ne - 1) < 1.5 * math.hypot(one.precision, other.precision)


def _claim_near(report: Report, name: str, value: float, expected: float, allowed: float) -> None:
    gap = value / expected - 1
    report.add(quantity=name, measured=value, expected=expected)
    report.claim(f"{name}: {gap:+.2%}, within {allowed:.1%}", abs(gap) < allowed)


def against_the_fit() -> Report:
    """One large ensemble of the paper's protocol in each regime."""
    report = Report()
    for regime, model in SMALL.items():
        fit, traced = (
            fitted(model, seed=1, replicates=2000),
            estimate(model, method="lattice", precision=0.04, seed=1),
        )
        report.claim(f"{regime}, ne: {fit.ne:.4g} and {traced.ne:.4g} agree", agree(fit, traced))
        report.claim(f"{regime}, the fit: ±{fit.precision:.0%}, under 25%", fit.precision < 0.25)
        for name, allowed in ("speed", 0.005), ("front_diffusion", 0.2):
            values = getattr(fit, name), getattr(traced, name)
            _claim_near(report, f"{regime}, {name}", *values, allowed)
    return report


def pulled() -> Report:
    """Values of Birzu, Matin, Hallatschek and Korolev, whose fits scatter by about 8%."""
    report, found = Report(), estimate(Model(N=10**6), method="lattice", precision=0.1, seed=1)
    _claim_near(report, "ne", found.ne, 56438, math.hypot(found.precision, 0.16))
    _claim_near(report, "speed", found.speed, 0.0096153, 0.01)
    report.claim("N_e is well defined and firm", found.well_defined and not found.provisional)
    return report


def pushed() -> Report:
    """A fully-pushed front against the theory."""
    report, found = Report(), estimate(PUSHED, method="lattice", replicates=300, seed=1)
    _claim_near(report, "ne", found.ne, 8.03e6, 0.03)
    _claim_near(report, "speed", found.speed, 0.01296, 0.005)
    low, high = found.front_diffusion_low, found.front_diffusion_high
    report.claim("D_f's interval holds the theory's", low < predict(PUSHED).front_diffusion < high)
    report.claim(f"its ends differ by a factor of {high / low:.2f}, under 1.4", high < 1.4 * low)
    source_deme, flux = ancestor_distances(PUSHED, found.curves)
    report.claim(f"ancestors: {source_deme:.3f} from theory, under 0.01", source_deme < 0.01)
    report.claim(f"ancestors: {flux:.3f} from the flux law, over 0.2", flux > 0.2)

    # At this N the front wanders by far less than a deme, so the box's moves would show.
    model = replace(PUSHED, N=10**9)
    curves = estimate(model, method="lattice", replicates=200, seed=1).curves
    expected = 2 * predict(model).front_diffusion * curves.travel_time
    worst = np.abs(curves.travel_variance[1:] / expected[1:] - 1).max()
    # A variance from 200 replicates has a standard error of 10%.
    report.claim(f"the variance of travel: {worst:.0%} off at worst, within 40%", worst <= 0.4)
    return report


def samplers() -> Report:
    """The two samplers on a small pulled front."""
    report, model = Report(), Model(m0=0.2, r0=0.05, N=2000)
    fast, exact = (
        estimate(model, method="lattice", precision=0.06, seed=1, sampler=s)
        for s in ("fast", "exact")
    )
    report.add(fast=fast.ne, exact=exact.ne)
    report.claim("the two values of N_e agree", agree(fast, exact))
    return report


def marks() -> Report:
    """Marks on a small pushed front fix as often as its measured ancestors predict."""
    report, model = Report(), Model(A=4.5, m0=0.08, r0=0.02, N=1000)
    curves, runs = estimate(model, method="lattice", replicates=300, seed=1).curves, 1500
    for wanted in -3, 4:
        spot, fixed = surf(model, wanted, runs)
        chance = chance_of(model, spot, curves.position, curves.ancestors)
        error = math.sqrt(chance * (1 - chance) / runs)
        report.add(spot=spot, fixed=fixed, predicted=chance)
        text = f"at {spot:+.0f}: {fixed:.1%} fix, {chance:.1%} predicted"
        report.claim(text, 0.05 < chance < 0.5 and abs(fixed - chance) < 3 * error)
    return report


def marks_with_an_advantage() -> Report:
    """At the strongest advantage for which the page predicts a mark's chance."""
    report, runs, gaps = Report(), 1000, []
    for model in Model(m0=0.16, r0=0.01, N=3000), Model(A=3, m0=0.1, r0=0.02, N=600):
        found = estimate(model, method="lattice", precision=0.04, seed=1)
        for trait, sign, widths in itertools.product(TRAITS, (-1, 1), (0, 3)):
            s = sign * WEAK / plan_for(model).relaxation / (1 if trait == "fitness" else model.rate)
            spot, fixed = surf(model, widths * model.width, runs, Selection(s, trait))
            neutral = chance_of(model, spot, found.curves.position, found.curves.ancestors)
            chance = kimura(found.ne, s * strength(model, trait), neutral)
            report.add(A=model.A, trait=trait, s=s, spot=spot, fixed=fixed, predicted=chance)
            gaps.append(abs(fixed - chance))
    report.claim(f"the chance is {max(gaps):.3f} off at worst, under 0.07", max(gaps) < 0.07)
    return report
