"""Measures N_e at the points that the browser has chosen, along a cut or over the map."""

from collections.abc import Collection, Iterator
from functools import partial

from explorer.dashboard.settings import Models
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Part, depends
from explorer.dashboard.views.diagram.maps import send_points
from explorer.dashboard.views.markup import notice, notices
from explorer.dashboard.visit import declared
from explorer.model import Model
from explorer.sim.drift.handover import Wanted
from explorer.sim.results import Estimate
from explorer.support.formatting import duration
from explorer.sweeps.experiment import Experiment
from explorer.sweeps.points import Point

PRECISION = 0.1
_ASKED = Models("the models to measure", 200)


def _experiment(models: tuple[Model, ...], method: str, seed: int) -> Experiment:
    """Each point has a seed of its own, or neighbours would share their errors."""
    points = [Point(model, (seed + k) % 2**63) for k, model in enumerate(models)]
    return Experiment(points, precision=PRECISION, seed=seed, method=method, wanted=Wanted.NE)


def _doubts(estimates: Collection[Estimate]) -> Iterator[str]:
    if stalled := sum(found.is_stalled for found in estimates):
        yield f"At {stalled} of the points the front does not advance, and has no N_e."
    if any(found.ne and not found.well_defined for found in estimates):
        yield "N_e is not well defined at some points, which stay hollow."


class MeasuringView(Part):
    status: str = declared("", "HTML. It is empty until the browser has named the points.")
    is_done: bool = declared(False)
    found: list[Estimate] = declared([])

    _models: tuple[Model, ...] = ()
    _occasion: object = None  # On which those were named.

    @property
    def _now(self) -> object:
        """A new scene has new points, even if it measures the same chart."""
        return self.state.measure, self.visit.restarts

    def actions(self) -> Actions:
        return {"points": self._take}

    def _take(self, texts: str) -> None:
        self._models, self._occasion = _ASKED.models_in("points", texts), self._now

    def refresh(self) -> None:
        if self._occasion != self._now or self.state.measure == "none":
            self._models = ()
        self.status = self._follow() if self._models else ""

    def _follow(self) -> str:
        # The paper's fit would take hours for each point.
        method = "lattice" if self.state.method == "fit" else self.state.method
        asked = self._models, method, self.state.seed
        job = self.claims.on(("points", *asked), partial(_experiment, *asked))
        finished, count = job.finished, len(self._models)  # First, so that the points are final.
        self.found = list(job.result.values())
        text = f"{finished} of {count} measured models have reached ±{PRECISION:.0%}"
        if finished < count:
            text += f"; about {duration(job.effort_left() / self.visit.room.pool.workers)} to go"
        self.is_done = finished == count
        progress = f'<span class="readout-progress">{text}.</span>'
        return notice(progress) + notices(_doubts(self.found))

    @depends("status", "found")
    def progress(self, out: Outbox) -> None:
        send_points(self.found, out)
        out.html("measuring", self.status)
        out.fact("hasPoints", bool(self.status))
        out.fact("isMeasured", bool(self.status) and self.is_done)
