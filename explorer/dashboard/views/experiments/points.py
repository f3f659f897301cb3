"""The experiments that estimate a list of points: the paper's figures, and the user's own."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from html import escape

import numpy as np

from explorer.charts import phase, sweeps
from explorer.charts.chart import Chart
from explorer.dashboard.settings import Text
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.controls import Upload
from explorer.dashboard.views.experiments.part import ExperimentView, Status, source_of
from explorer.dashboard.views.experiments.sources import Uploaded, example, own_points, read_upload
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import (
    badge,
    help_for,
    notices,
    ratio,
    table,
)
from explorer.dashboard.visit import declared
from explorer.jobs.goal import Goal
from explorer.model import PARAMETERS, Model
from explorer.sim.drift.forecast import ancestry_seconds
from explorer.sim.drift.handover import Wanted
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.support.formatting import duration
from explorer.support.inputs import InputError
from explorer.support.options import Choice
from explorer.sweeps import results, scaling
from explorer.sweeps.experiment import Experiment
from explorer.sweeps.points import Point
from explorer.theory.prediction import predict
from explorer.theory.regimes import PULLED

PRECISION = {"classroom": 0.1, "paper": 0.05}


def _exponent_table(groups: Sequence[scaling.Trend]) -> str:
    """Fitted against predicted slopes in N, like the paper's Table S1."""
    rows = []
    for group, marker in zip(groups, sweeps.markers_for(groups), strict=True):
        if exponents := group.exponents():
            (slope, error, predicted), theory = exponents, predict(group.models[0])
            name = badge(theory.regime, escape(group.label) or theory.regime or "no theory", marker)
            law = "–" if predicted is None else f"{predicted:.2f}"
            law += " (ln³)" if theory.regime == PULLED else ""
            fitted = f"<b>{slope:.2f}</b> ± {max(error, 0.01):.2f}"
            rows.append((name, ratio(theory.nu), law, fitted))
    header = "Series", "<i>ν</i>", "Theory", f"Fitted slope{help_for('slope')}"
    return table(header, rows) if rows else ""


def _doubts(estimates: Collection[Estimate]) -> Iterator[str]:
    if stalled := sum(found.is_stalled for found in estimates):
        yield f"At {stalled} points the front does not advance, and has no N_e."
    if scarce := sum(bool(plan_for(found.model).scarcity) for found in estimates):
        yield f"At {scarce} points the front has too few individuals for an N_e. Raise N there."
    if any(found.ne and not found.well_defined for found in estimates):
        yield "N_e is not well defined at some points; they stay hollow."
    if len({(found.model, found.seed) for found in estimates}) < len(estimates):
        yield "Some points repeat a model and its seed, so they coincide."


class PointsView(ExperimentView):
    settings = {
        "measure": Choice(
            "the quantity that an experiment plots",
            {"ne": "Nₑ", "collapsed": "Nₑ, collapsed", "wandering": "1 / Df (steadiness)"},
            default="ne",
            label="Show",
        ),
        "vary": Choice(
            "the parameter that the experiment “My model” sweeps", PARAMETERS.keys(), default="N"
        ),
        "start": Text(
            "the first value of the swept parameter", otherwise="the page chooses", label="From"
        ),
        "stop": Text(
            "the last value of the swept parameter", otherwise="the page chooses", label="To"
        ),
    }
    inputs = {"upload": Upload("a file of points or results", label="Points or results (CSV)")}

    points: tuple[Point, ...] = declared(())
    shown: dict[int, Estimate] = declared({}, "By the points' numbers.")
    predicted: list[scaling.Trend] = declared([], "Empty until the pool has solved the models.")
    has_values: bool = declared(False, "Whether the phase diagram can be read out yet.")
    waiting: str = declared("", "What an empty chart says.")

    upload: Uploaded | None = None

    def actions(self) -> Actions:
        return {"vary": self._vary, "upload": self._load}

    def _vary(self, name: str) -> None:
        self.state._choose(vary=name, start="", stop="")

    def _load(self, text: str) -> None:
        name, data = self.inputs["upload"].read("upload", text)
        self.upload = read_upload(name, data, self.state.model)

    def _points(self) -> tuple[Point, ...]:
        state = self.state
        if state.experiment == "own":
            return own_points(state)
        if state.experiment == "file":
            return self.upload.points if self.upload else ()
        return example(
            f"{state.experiment}-classroom" if state.setting == "classroom" else state.experiment
        )

    def _forecast(self, precision: float) -> str:
        """From a sample of the models, since the theory of each takes a moment."""
        models, goal = self._models, Goal(precision=precision)
        step = len(models) // 9 * 3 + 1  # No multiple of 3, since points tend to come in threes.
        sample = models[::step] if len(models) > 12 else models
        each = np.mean([ancestry_seconds(model, goal, self.method) for model in sample])
        wait = duration(each * len(models) / self.visit.room.pool.workers)
        return f"{len(models)} points to ±{precision:.0%} will take about {wait}."

    def _estimate_points(self) -> Status:
        state, count, precision = self.state, len(self.points), PRECISION[self.state.setting]
        is_classroom = state.setting == "classroom"
        # At the paper's setting the real lattice would go on for an hour.
        checking = is_classroom and self.method == "auto"
        job = self.run(
            (self.points, precision, state.seed, self.method),
            lambda: Experiment(
                self.points,
                precision=precision,
                seed=state.seed,
                method=self.method,
                wanted=Wanted.LATTICE_NE if checking else Wanted.MOTION,
            ),
            paused=not is_classroom or state.experiment in ("own", "file"),
        )
        self.shown = self.seen or {}
        if self.seen is None:
            return Status(0, self._forecast(precision), self.button(False))
        is_finished = job.finished == count
        text = f"{job.finished} of {count} points are within ±{precision:.0%}; "
        if self.is_paused:
            text += "paused."
        elif is_finished:
            self.shown = job.result  # It may have finished since it was read.
            text = f"All {count} points are done (target ±{precision:.0%})."
        else:
            text += f"about {duration(job.effort_left() / self.visit.room.pool.workers)} to go."
        source = source_of(self.shown.values(), checking)
        return Status(job.progress, text, self.button(is_finished), source)

    def follow(self) -> Status:
        upload = self.upload if self.state.experiment == "file" else None
        try:
            self.points, status = self._points(), Status(0, "Choose a file.")
        except InputError as error:
            self.points, status = (), Status(0, "", notes=notices([str(error)], "error"))
        if self.points and not (upload and upload.estimates):
            status = self._estimate_points()
        else:
            self.shown = (upload and upload.estimates) or {}
            status = Status(1, f"{len(self.shown)} stored points.") if self.shown else status
        self.predicted = self.claims.value(scaling.predicted_trends, self._models) or []
        self.waiting = "Press Start." if status.button == "Start" else status.text
        self.waiting = "" if self.shown else self.waiting
        self.has_values = self._is_marked and self.has_nu_values(self._models[0].b)
        doubts = [*(upload.notes if upload else ()), *_doubts(self.shown.values())]
        text = f"{escape(upload.name)}: {status.text}" if upload else status.text
        return status._replace(text=text, notes=status.notes + notices(doubts))

    @property
    def _models(self) -> tuple[Model, ...]:
        return tuple(point.model for point in self.points)

    @property
    def _is_marked(self) -> bool:
        """Whether the models spread over one phase diagram."""
        kinds = {(type(m), m.b) for m in self._models}
        is_plain = [kind for kind, _ in kinds] == [Model]
        return is_plain and len({(m.A, m.B) for m in self._models}) > 1

    @depends("points", "shown", "state.measure")
    def exponents(self, out: Outbox) -> None:
        names, wandering = scaling.varied(self._models), self.state.measure == "wandering"
        along_N = [*self.shown.values()] if names[:1] == ["N"] else []
        text = _exponent_table(scaling.trends_of(along_N, names, wandering=wandering))
        out.html("exponents", text)
        out.visible("exponents", text)
        out.visible("marked", self._is_marked)

    @Figure("Predicted and measured points", "experiment")
    @depends("points", "shown", "predicted", "waiting", "state.measure")
    def experiment(self) -> Chart:
        measured = [*self.shown.values()]
        chart = sweeps.points(measured, self.state.measure, self._models, self.predicted)
        return chart if chart.series else replace(chart, waiting=self.waiting or chart.waiting)

    @Figure("The points' models", "phase diagram")
    @depends("points", "has_values")
    def marks(self) -> Chart | None:
        return phase.places(self._models, values=self.has_values) if self._is_marked else None

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """The measured points come as a results file."""
        if name != "experiment":
            return super().data_of(name)
        sheet, shown = results.ResultsText("page", self.points), self.shown
        return self.state.experiment, lambda: sheet.text(sheet.line(*row) for row in shown.items())
