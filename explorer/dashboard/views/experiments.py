"""The paper's experiments, and the user's own, running live."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import param

from explorer.charts import phase, sweeps
from explorer.charts.chart import Chart
from explorer.dashboard import links
from explorer.dashboard.room import Claim
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, figure
from explorer.dashboard.views.conjecture import ConjectureView
from explorer.dashboard.views.markup import (
    badge,
    button,
    entry,
    help_for,
    notices,
    ratio,
    select,
    table,
)
from explorer.dashboard.views.phase_map import PlaneView
from explorer.dashboard.views.sources import OWN_RANGES, Upload, example, own_points, read_upload
from explorer.dashboard.views.verdict import failure
from explorer.dashboard.visit import Visit
from explorer.jobs.goal import Goal
from explorer.model import Model
from explorer.sim.drift.forecast import ancestry_seconds
from explorer.support.formatting import duration
from explorer.support.inputs import InputError
from explorer.sweeps import results, scaling
from explorer.sweeps.experiment import Experiment
from explorer.sweeps.points import Point
from explorer.sweeps.table import MAX_BYTES
from explorer.theory.prediction import predict
from explorer.theory.regimes import PULLED

PRECISION = {"classroom": 0.1, "paper": 0.05}


def _exponent_table(groups: Sequence[scaling.Series]) -> str:
    """Fitted against predicted slopes in N, like the paper's Table S1."""
    rows = []
    for group, marker in zip(groups, sweeps.markers_for(groups), strict=True):
        if exponents := group.exponents():
            (slope, error, predicted), theory = exponents, predict(group.models[0])
            name = badge(theory.regime, escape(group.label) or theory.regime or "no theory", marker)
            law = (
                "–"
                if predicted is None
                else f"{predicted:.2f}" + " (ln³)" * (theory.regime == PULLED)
            )
            fitted = f"<b>{slope:.2f}</b> ± {max(error, 0.01):.2f}"
            rows.append((name, ratio(theory.nu), law, fitted))
    header = "Series", "<i>ν</i>", "Theory", f"Fitted slope{help_for('slope')}"
    return table(header, rows) if rows else ""


def _source(found: Iterable[Any], checking: bool = False) -> str:
    """Which lattice the values are from."""
    twins = [each.method == "scaled" for each in found]
    if not any(twins):
        return "All are measured on the real lattice." * bool(twins)
    share = "All are quick answers" if all(twins) else f"{sum(twins) / len(twins):.0%} are"
    return f"{share} from coarser twins{', until the real lattice is sharper' * checking}."


class ExperimentsView(PlaneView, ConjectureView):
    points: Any = param.Parameter(())
    shown: Any = param.Dict({}, doc="The estimates, by the points' numbers.")
    status: Any = param.Parameter(doc="The share done, the same in words, and the button's label.")
    notes: Any = param.String(doc="HTML.")
    source: Any = param.String(doc="Which lattice the values are from.")
    waiting: Any = param.String(doc="What an empty chart says.")
    has_values = param.Boolean()

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._upload: Upload | None = None
        self._claim: Claim[Experiment] | None = None
        self._key: object = None
        self._running = False

    @property
    def shows_model(self) -> bool:  # type: ignore[override]
        return bool(self.state.experiment == "map")

    @property
    def scope(self) -> str:  # type: ignore[override]
        if self.shows_model and self.is_typed:
            return "The map is of the built-in laws. A click on it goes back to them."
        if self.shows_model:
            return "Click a map to move A and B. The other controls start it afresh."
        return "Experiments bring their own models, except “My model” and the map."

    @property
    def _method(self) -> str:
        """Only the real lattice has a D_f, and no experiment could wait for the paper's fit."""
        is_wandering = self.state.measure == "wandering" and not self.shows_model
        return "ancestry" if is_wandering or self.state.method == "fit" else str(self.state.method)

    def markup(self) -> str:
        ends = "".join(
            f'<div class="field"><span>{label}</span>{entry(name, label)}</div>'
            for name, label in (("start", "From"), ("stop", "To"))
        )
        return f"""<div class="toolbar">{select("experiment")}
            <span data-visible="own">{select("vary")}{ends}</span>
            <label class="field" data-visible="file">Points or results (CSV)<input type="file"
              name="upload" accept=".csv,.tsv,.txt" data-limit="{MAX_BYTES}"></label>
            <span data-visible="set">{select("setting")}</span>
            <span data-visible="points">{select("measure")}</span>
            <span data-visible="runnable">
              {button("run", '<span data-html="run"></span>', primary=True)}</span></div>
          <div class="progress"><progress aria-label="Progress" data-name="progress"></progress>
            <span class="readout-progress" data-html="progress"></span>
            <small data-visible="twins"><span data-html="twins"></span>{help_for("twin")}</small>
          </div>
          <div class="notices" role="status" data-html="experiment-notes"></div>
          <div class="outcome" data-visible="map">{self.frames("map-ne", "map-exponent")}</div>
          <div class="outcome" data-visible="genealogies">{self.frames("betas")}</div>
          <div class="outcome" data-visible="points">{self.frames("experiment")}
            <div class="aside">
              <div data-visible="marked">
                {self.frames("marks")}</div>
              <div class="panel" data-html="exponents" data-visible="exponents" tabindex="0"
                role="group" aria-label="Exponents"></div></div></div>"""

    def actions(self) -> Actions:
        return {
            "run": self._toggle,
            "vary": self._vary,
            "upload": self._load,
            "rerun": self._rerun,
        }

    def _rerun(self, _: str) -> None:
        self._claim = self._survey = self._conjecture = None

    def _vary(self, name: str) -> None:
        self.visit.problems = links.apply(self.state, {"vary": name, "start": "", "stop": ""})

    def _toggle(self, _: str) -> None:
        self._running = not self._running

    def _load(self, text: str) -> None:
        self._upload = read_upload(text, self.state.model)

    def _points(self) -> tuple[Point, ...]:
        state = self.state
        if state.experiment == "own":
            return own_points(state)
        if state.experiment == "file":
            return self._upload.points if self._upload else ()
        return example(state.experiment + "-classroom" * (state.setting == "classroom"))

    def _is_wanted(self) -> bool:
        """An experiment is long work that was asked for, so it goes on out of view."""
        return self._running and self.visit.connected()

    def _advance(self, points: tuple[Point, ...]) -> tuple[float, str, str]:
        """Keep the experiment going. Returns its progress, in words too, and its button."""
        state, room, precision = self.state, self.visit.room, PRECISION[self.state.setting]
        models = [point.model for point in points]
        if not self._running and not self._claim:
            # A sample is enough for a forecast, and each model's theory takes a moment.
            sample = models[:: len(models) // 9 * 3 + 1] if len(models) > 12 else models
            goal = Goal(precision=precision)
            each = np.mean([ancestry_seconds(model, goal, self._method) for model in sample])
            wait = duration(each * len(models) / room.pool.workers)
            return 0, f"{len(models)} points to ±{precision:.0%} will take about {wait}.", "Start"
        # At the paper's setting the real lattice would go on for an hour.
        checking = state.setting == "classroom" and self._method == "auto"
        how: Any = {"seed": state.seed, "method": self._method, "checking": checking}
        self._claim = room.claim(
            self._claim,
            self._key,
            lambda: Experiment(points, precision=precision, **how),
            self._is_wanted,
        )
        job = self._claim.job
        if self._running:
            self.shown = job.estimates
            self.source = _source(self.shown.values(), checking)
        spent, needed = job.work()
        if job.finished == len(models) and self._running:
            return 1, f"All {len(models)} points are done (target ±{precision:.0%}).", ""
        text = f"{job.finished} of {len(models)} points are within ±{precision:.0%}; "
        text += (
            f"about {duration(needed / room.pool.workers)} to go." if self._running else "paused."
        )
        return spent / (spent + needed + 1e-9), text, "Pause" if self._running else "Resume"

    def _refresh_map(self) -> None:
        job = self.survey(self._method, lambda: self.shows_model and self._is_wanted())
        if job is not self._key:
            self._key, self._claim, self._running, self.mapped = job, None, True, job.maps
        is_done = job.done.is_set()  # First, so that the maps are final.
        if self._running:
            self.mapped = job.maps
        text, doubts = self.survey_words(job.total)
        label = "" if is_done and self._running else "Pause" if self._running else "Resume"
        self.status = len(self.mapped.estimates) / job.total, f"{text}.", label
        self.source = _source(each for pair in self.mapped.estimates for each in pair)
        self.notes = (failure(job.error, "rerun") if job.error else "") + notices(doubts)

    def _refresh_conjecture(self) -> None:
        job = self.conjecture(lambda: self.state.experiment == "genealogies" and self._is_wanted())
        if job is not self._key:
            self._key, self._claim, self._running, self.fitted = job, None, True, job.results
        if self._running:
            self.fitted = job.results
        share, text = self.conjecture_progress(job.total)
        self.status = share, text, "" if share == 1 else "Pause" if self._running else "Resume"
        self.source = _source(self.fitted)
        self.notes = failure(job.error, "rerun") if job.error else ""

    def refresh(self) -> None:
        if self.shows_model:
            return self._refresh_map()
        if self.state.experiment == "genealogies":
            return self._refresh_conjecture()
        state, problems = self.state, ""
        upload = self._upload if state.experiment == "file" else None
        try:
            self.points = self._points()
        except InputError as error:
            self.points, problems = (), notices([str(error)], "error")
        stored = upload and upload.estimates
        key = self.points, PRECISION[state.setting], state.seed, self._method, bool(stored)
        if key != self._key:
            self._key, self._claim, self.shown, self.source = key, None, {}, ""
            self._running = state.setting == "classroom" and state.experiment not in ("own", "file")
        share, text, label = 0.0, "" if problems else "Choose a file.", ""
        if stored:
            self.shown, share, text = stored, 1, f"{len(stored)} stored points."
        elif self.points:
            share, text, label = self._advance(self.points)
        self.status = share, (f"{escape(upload.name)}: " if upload else "") + text, label
        self.waiting = "" if self.shown else "Press Start." if label == "Start" else text
        if self._claim and self._claim.job.error:
            problems = failure(self._claim.job.error, "rerun")
        shown, doubts = self.shown.values(), list(upload.notes if upload else ())
        if stalled := sum(found.is_stalled for found in shown):
            doubts.append(f"At {stalled} points the front does not advance, and has no N_e.")
        if not all(found.well_defined or found.is_stalled for found in shown):
            doubts.append("N_e is not well defined at some points; they stay hollow.")
        if len({(found.model, found.seed) for found in shown}) < len(shown):
            doubts.append("Some points repeat a model and its seed, so they coincide.")
        self.notes = problems + notices(doubts)
        self.has_values = self._is_marked and self.visit.has_nu_values(self._models[0].b)

    @property
    def _models(self) -> list[Any]:
        return [point.model for point in self.points]

    @property
    def _is_marked(self) -> bool:
        """Whether the models spread over one phase diagram."""
        kinds = {(type(m), m.b) for m in self._models}
        is_plain = [kind for kind, _ in kinds] == [Model]
        return is_plain and len({(m.A, m.B) for m in self._models}) > 1

    def render(self, out: Outbox) -> None:
        super().render(out)
        for name, default in zip(("start", "stop"), OWN_RANGES[self.state.vary], strict=True):
            out.value(name, getattr(self.state, name) or str(default))

    @param.depends("state.experiment", "status", "notes", "source")
    def toolbar(self, out: Outbox) -> None:
        share, text, label = self.status
        for name in "own", "file", "map", "genealogies":
            out.visible(name, self.state.experiment == name)
        out.visible("set", not self.shows_model)
        out.visible("points", self.state.experiment not in ("map", "genealogies"))
        out.visible("twins", self.source)
        out.html("twins", self.source)
        out.visible("runnable", label)
        out.html("run", label)
        out.value("progress", f"{share:.2f}")
        out.html("progress", text)
        out.html("experiment-notes", self.notes)

    @param.depends("points", "shown", "state.measure")
    def exponents(self, out: Outbox) -> None:
        names, wandering = scaling.varied(self._models), self.state.measure == "wandering"
        along_N = [*self.shown.values()] if names[:1] == ["N"] else []
        text = _exponent_table(scaling.series_of(along_N, names, wandering=wandering))
        out.html("exponents", text)
        out.visible("exponents", text)
        out.visible("marked", self._is_marked)

    @figure("Measured points", "experiment")
    @param.depends("points", "shown", "waiting", "state.measure")
    def experiment(self) -> Chart:
        chart = sweeps.points([*self.shown.values()], self.state.measure, self._models)
        return replace(chart, waiting=self.waiting or chart.waiting)

    @figure("The points' models", "phase diagram")
    @param.depends("points", "has_values")
    def marks(self) -> Chart | None:
        return phase.places(self._models, values=bool(self.has_values)) if self._is_marked else None

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """The measured points come as a results file."""
        if name != "experiment":
            return super().data_of(name)
        sheet, shown = results.ResultsText("page", self.points), self.shown
        return self.state.experiment, lambda: sheet.text(sheet.line(*row) for row in shown.items())
