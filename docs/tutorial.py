"""Draws the tutorial's pictures. In a clone: python docs/tutorial.py"""

import io
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from explorer import Model, estimate, profile, simulate
from explorer.charts.palette import LIGHT
from explorer.dashboard.views.front.route import PULLED, PUSHED
from explorer.jobs.runs import finish
from explorer.sim.kernel.landscape import HOME
from explorer.sim.route.crossing import Crossing, journey_for
from explorer.sim.route.request import RouteRequest

FOLDER = Path(__file__).parent / "start"
DISTANCE = "Distance from the front (demes)"
FEEDBACKS = {"pulled": 0, "semi-pushed": 1.5, "fully-pushed": 4.5}


def save(figure: Figure, name: str) -> None:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    file = io.BytesIO()
    figure.savefig(file, dpi=100)
    small = Image.open(file).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(FOLDER / name, optimize=True)


def race() -> Figure:
    figure, distance = Figure((8, 2.6), layout="constrained"), np.arange(1 - HOME, 121)
    for axes, model in zip(figure.subplots(2, sharex=True), (PULLED, PUSHED), strict=True):
        land = finish(Crossing(journey_for(model, RouteRequest(distance=120)), 1, 0).run()).land
        counts = np.array([land.first, land.total - land.first])[:, : len(distance)]
        axes.stackplot(distance, counts / model.N, colors=(LIGHT["first"], LIGHT["second"]))
        axes.axvline(0.5, color=LIGHT["ink"], lw=1)
        axes.set(ylabel="Density", xlim=distance[[0, -1]], ylim=(0, 1.02))
    figure.supxlabel("Distance from the homeland (demes)", size="medium")
    return figure


def one_front() -> Figure:
    model = Model()
    snapshots = simulate(model, generations=30_000, seed=3).snapshots
    figure = Figure((8, 2.6), layout="constrained")
    for axes, moment in zip(figure.subplots(1, 3, sharey=True), (10, 50, 90), strict=True):
        seen = snapshots[moment]
        colours = LIGHT["first"], LIGHT["second"]
        axes.stackplot(seen.position, seen.counts / model.N, colors=colours)
        axes.set(title=f"Generation {seen.generation:,}", xlim=(-50, 50), ylim=(0, 1.02))
    figure.axes[0].set_ylabel("Density")
    figure.axes[0].legend(["Allele 1", "Allele 2"], frameon=False, handlelength=1, borderpad=0)
    figure.supxlabel(DISTANCE, size="medium")
    return figure


def ancestors(model: Model) -> Figure:
    """The front's shape in the theory, above its measured ancestors."""
    shape = profile(model, finite=True)
    curves = estimate(model, method="lattice", replicates=200, seed=1).curves
    figure = Figure((6, 3.5), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    above.fill_between(shape.position, shape.density, color=LIGHT["muted"], alpha=0.5, lw=0)
    above.set(ylabel="Density", ylim=(0, 1.02), xlim=(-50, 80))
    below.fill_between(curves.position, curves.ancestors, color=LIGHT["measured"], lw=0)
    below.set(xlabel=DISTANCE, ylabel="Chance of being\nthe ancestors", ylim=(0, 0.04))
    for axes in above, below:
        axes.axvline(curves.position[curves.ancestors.argmax()], color=LIGHT["ink"], ls=":", lw=1)
    above.set_title("Where the population is", loc="left", size="medium")
    below.set_title("Where its future comes from", loc="left", size="medium")
    return figure


def scaling() -> Figure:
    sizes = np.array([10**4, 10**5, 10**6])
    figure = Figure((6, 3.2), layout="constrained")
    axes = figure.subplots()
    for regime, A in FEEDBACKS.items():
        ne = [estimate(Model(A=A, N=N), method="auto", seed=1).ne for N in sizes]
        axes.loglog(sizes, ne, "o-", color=LIGHT[regime])
        axes.text(1.2 * sizes[-1], ne[-1], f"{regime}\nA = {A}", va="center")
    axes.set(xlabel="Individuals in a full deme, N", ylabel="$N_e$ (generations)")
    axes.set(xlim=(7e3, 6e6), ylim=(8e3, 2e7))
    return figure


if __name__ == "__main__":
    save(race(), "route.png")
    save(one_front(), "front.png")
    save(ancestors(Model(N=10**6)), "pulled.png")
    save(ancestors(Model(A=4.5, N=10**6)), "pushed.png")
    save(scaling(), "scaling.png")
