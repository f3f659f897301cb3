"""One run. The page passes no snapshots, and fills in the ``live`` series frame by frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from explorer.charts.chart import Axis, Chart, Grid, Series, Span, about_result
from explorer.charts.palette import ALLELE_COLORS
from explorer.model import Model
from explorer.model.founders import Founders
from explorer.model.selection import Selection
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Snapshot
from explorer.sim.simulation import Simulation, last_snapshot
from explorer.theory.prediction import profile

TIME = Axis("time", "Time", "generations")
POSITION = Axis("position", "Distance from the front", "demes")
DENSITY = Axis("density", "Density ρ = n / N", range=(0, 1.08))
HETEROZYGOSITY = Axis("heterozygosity", "Heterozygosity H", range=(0, 0.52))
ALLELES = [
    (f"Allele {k + 1}", x, ("circle", "triangle")[k % 2]) for k, x in enumerate(ALLELE_COLORS)
]
SHARES = ("All allele 2", "second"), ("Even mix", "mixed"), ("All allele 1", "first")


@dataclass(frozen=True)
class Recording:
    """What there is to draw of a simulation, or of the page's live run."""

    model: Model
    about: dict[str, Any]
    snapshots: Sequence[Snapshot] = ()
    series: dict[str, np.ndarray] = field(default_factory=dict)  # As in a ``Simulation``.

    @property
    def latest(self) -> Snapshot:
        nobody = Snapshot(0, np.zeros((self.about.get("alleles", 2), 0)), 0, 0, 0)
        return self.snapshots[-1] if self.snapshots else nobody

    @classmethod
    def of(cls, run: Simulation) -> "Recording":
        selection = Selection(run.s, run.trait).settings
        how = about_result(run, "one run", "seed", "sampler", "box", *selection)
        how |= Founders.of(run.alleles, run.founders).settings
        return cls(run.model, how, run.snapshots or [last_snapshot(run)], run.series)

    def _chart(
        self, title: str, x: Axis, y: Axis, drawn: list[Series], grid: Grid | None = None
    ) -> Chart:
        when = {"generation": self.snapshots[-1].generation} if self.snapshots else {}
        return Chart(title, x, y, drawn, self.about | when, grid)


def view_of(*models: Model) -> Span:
    """The stretch of habitat that shows each of these fronts whole."""
    plans = list(map(plan_for, models))
    behind = max(plan.scenery for plan in plans)
    return -0.8 * behind, max(0.3 * behind, *(0.85 * plan.tip for plan in plans)) + 2


def _theory(model: Model, span: Span, scale: float = 1, legend: bool = True) -> list[Series]:
    shape, z = profile(model, finite=True), np.linspace(*span, 150)
    if shape is None:
        return []
    density = scale * shape.at(shape.density, z)
    return [Series("dashed", "Theory (mean)", "ink", z, density, legend=legend)]


def stacked(x: np.ndarray, shares: np.ndarray) -> list[Series]:
    """A band for each allele. ``shares`` of N are indexed [allele, deme]."""
    tops = shares.cumsum(axis=0)
    return [
        Series("band", name, color, x, own, top - own, top, live=True)
        for (name, color, _), own, top in zip(ALLELES, shares, tops, strict=False)
    ]


def diversity_axis(alleles: int) -> Axis:
    return replace(HETEROZYGOSITY, range=(0, 1.04 * (1 - 1 / alleles)))


def front(run: Recording, span: Span | None = None) -> Chart:
    now, span = run.latest, span or view_of(run.model)
    drawn = stacked(now.position, now.counts.astype(float) / run.model.N)
    if s := run.about.get("s"):
        percent = np.format_float_positional(100 * s, 3, fractional=False, trim="-", sign=True)
        drawn[0] = replace(drawn[0], name=f"Allele 1, {percent}% {run.about['trait']}")
    drawn += _theory(run.model, span)
    return run._chart("The front", replace(POSITION, range=span), DENSITY, drawn)


def tip(run: Recording) -> Chart:
    model, now = run.model, run.latest
    span = -2 * model.width - 1, plan_for(model).tip + 2 * model.width + 2
    drawn = []
    for counts, (name, color, marker) in zip(now.counts, ALLELES, strict=False):
        shown = (counts > 0) & (now.position >= span[0])
        spots = now.position[shown], counts[shown]
        drawn.append(Series("dots", name, color, *spots, marker=marker, size=3, live=True))
    drawn += _theory(model, span, model.N, legend=bool(run.snapshots))  # The page has no room.
    y = Axis("individuals", "Individuals", range=(0.6, 1.6 * model.N), log=True)
    return run._chart("The tip", Axis("position", "Distance", "demes", span), y, drawn)


def _course(run: Recording, title: str, name: str, color: str, y: Axis) -> Chart:
    time, values = (run.series.get(column, ()) for column in ("generation", y.name))
    return run._chart(title, TIME, y, [Series("line", name, color, time, values, live=True)])


def share(run: Recording) -> Chart:
    y = Axis("frequency", "Share of allele 1", range=(-0.03, 1.03))
    return _course(run, "Share f(t)", "Allele 1, in this run", "first", y)


def decay(run: Recording) -> Chart:
    y = diversity_axis(len(run.latest.counts))
    return _course(run, "Diversity H(t)", "This run", "measured", y)


def travel(run: Recording) -> Chart:
    y = Axis("position", "Position", "demes")
    return _course(run, "Position of the front", "This run", "measured", y)


def history(run: Recording) -> Chart:
    """Each row is the front at one moment. They are evenly spaced, even if the pace has changed."""
    span, past = view_of(run.model), run.snapshots or [run.latest]
    x = np.arange(round(span[0]), round(span[1]) + 1.0)
    times = np.array([each.generation for each in past])
    y = np.linspace(times[0], times[-1], len(past))
    latest = np.searchsorted(times, y + (y[-1] - y[0]) / max(len(y) - 1, 1) / 2, "right") - 1
    values = np.full((len(y), len(x)), np.nan, np.float32)
    for row, each in enumerate(past[k] for k in latest):
        demes = np.floor(x + each.origin + 0.5).astype(int)
        inside = (demes >= 0) & (demes < each.counts.shape[1])
        counts = each.counts[:, demes[inside]]
        with np.errstate(invalid="ignore"):
            values[row, inside] = counts[0] / counts.sum(axis=0)
    colors = SHARES if len(past[0].counts) == 2 else (("None", "mixed"), SHARES[-1])
    grid = Grid("Share of allele 1", x, y, values, colors)
    return run._chart(
        "The run in space and time", replace(POSITION, range=span), TIME, [], grid=grid
    )


_KINDS: dict[str, Callable[[Recording], Chart]] = {
    chart.__name__: chart for chart in (front, history, tip, share, decay, travel)
}


def of_simulation(simulation: Simulation, kind: str) -> Chart:
    return _KINDS[kind](Recording.of(simulation))


def film(simulation: Simulation, kind: str) -> list[Chart]:
    run = Recording.of(simulation)
    return [_KINDS[kind](replace(run, snapshots=[each])) for each in run.snapshots]
