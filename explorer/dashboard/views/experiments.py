"""The paper's experiments, and the user's own, running live."""

import base64
import binascii
from dataclasses import dataclass, replace
from functools import cache
from html import escape
from typing import Any

import numpy as np

from explorer.dashboard.charts import series
from explorer.dashboard.markup import button, entry, figure, notices, select
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.room import Claim
from explorer.dashboard.views.base import Actions, View
from explorer.dashboard.views.experiment_charts import draw_points, exponent_table
from explorer.dashboard.views.phase import PhaseChart
from explorer.dashboard.views.verdict import failure
from explorer.dashboard.visit import Visit
from explorer.formatting import duration
from explorer.inputs import InputError
from explorer.model import PARAMETERS, Model, parse_parameter
from explorer.sim.ensemble import Goal
from explorer.sim.forecast import ancestry_seconds
from explorer.sim.results import Estimate
from explorer.sweeps import results
from explorer.sweeps.experiment import Experiment
from explorer.sweeps.points import Point, points_of, with_repeats_named
from explorer.sweeps.running import read_points
from explorer.sweeps.scaling import series_of, varied
from explorer.sweeps.table import MAX_BYTES, parse_table
from explorer.version import __version__

PRECISION = {"classroom": 0.1, "paper": 0.05}
MAX_POINTS = 200
_OWN_POINTS = 7
_OWN_RANGES = {
    "A": (0, 4),
    "b": (0.25, 4),
    "B": (0, 8),
    "m0": (0.01, 0.1),
    "r0": (0.001, 0.01),
    "N": (10**3, 10**6),
}


@cache
def example(name: str) -> tuple[Point, ...]:
    return tuple(points_of(read_points(f"example:{name}"), Model()))


@dataclass(frozen=True)
class Upload:
    name: str
    points: tuple[Point, ...]
    estimates: dict[int, Estimate] | None  # Those of a results file.
    notes: tuple[str, ...]


class ExperimentsView(View):
    shows_model = False
    scope = "Experiments bring their own models, except “My model”."

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._upload: Upload | None = None
        self._claim: Claim[Experiment] | None = None
        self._key: object = None
        self._running = False
        self._shown: dict[int, Estimate] = {}
        self._wants_file = False
        self._phase = PhaseChart("marks", visit, crowded=True)

    def markup(self) -> str:
        ends = "".join(
            f'<div class="field"><span>{label}</span>{entry(name, label)}</div>'
            for name, label in (("start", "From"), ("stop", "To"))
        )
        return f"""<div class="toolbar">{select("experiment")}
            <span data-visible="own">{select("vary")}{ends}</span>
            <label class="field" data-visible="file">Points or results (CSV)<input type="file"
              name="upload" accept=".csv,.tsv,.txt" data-limit="{MAX_BYTES}"></label>
            {select("setting")}{select("measure")}
            <span data-visible="runnable">
              {button("run", '<span data-html="run"></span>', primary=True)}</span></div>
          <div class="progress"><progress aria-label="Progress" data-name="progress"></progress>
            <span class="readout-progress" data-html="progress"></span></div>
          <div class="notices" role="status" data-html="experiment-notes"></div>
          <div class="outcome">{figure("experiment", "Measured points", "experiment")}
            <div class="aside">
              <div data-visible="marked">
                {figure("marks", "The points' models", "phase diagram")}</div>
              <div class="panel" data-html="exponents" data-visible="exponents" tabindex="0"
                role="group" aria-label="Exponents"></div></div></div>"""

    def actions(self) -> Actions:
        return {
            "run": self._toggle,
            "vary": self._vary,
            "upload": self._load,
            "csv-experiment": lambda _: setattr(self, "_wants_file", True),
            "rerun": lambda _: setattr(self, "_claim", None),
        }

    def _vary(self, name: str) -> None:
        self.visit.problems = self.state.apply({"vary": name, "start": "", "stop": ""})

    def _toggle(self, _: str) -> None:
        self._running = not self._running

    def _load(self, text: str) -> None:
        name, _, content = text.rpartition(":")
        if not content or len(content) > MAX_BYTES * 4 / 3 + 4:
            raise InputError(f"{name[:80]} is empty or over the limit of {MAX_BYTES // 10**6} MB.")
        try:
            table = parse_table(base64.b64decode(content))
        except binascii.Error:
            raise InputError(f"{name[:80]} did not arrive whole. Choose it again.") from None
        if len(table.rows) > MAX_POINTS:
            raise InputError(
                f"The page takes up to {MAX_POINTS} points, and this file has {len(table.rows):,}. "
                "The sweep command takes more."
            )
        rows = results.estimates_of(table) if results.is_results(table) else []
        stored = with_repeats_named({k: row[2] for k, row in enumerate(rows, 1)})
        points = [Point(found.model, found.seed) for found in stored.values()]
        points = points or points_of(table, self.state.model)
        self._upload = Upload(name[:80], tuple(points), stored or None, table.notes)

    def _own_points(self) -> tuple[Point, ...]:
        state = self.state
        low, high = (
            parse_parameter(state.vary, text) if text.strip() else default
            for text, default in zip(
                (state.start, state.stop), _OWN_RANGES[state.vary], strict=True
            )
        )
        if low == high:
            raise InputError(f"From and To are both {low:g}: give {state.vary} a range.")
        spaced = np.geomspace if PARAMETERS[state.vary].logarithmic else np.linspace
        values = [low, *(float(f"{x:.3g}") for x in spaced(low, high, _OWN_POINTS)[1:-1]), high]
        changes: list[dict[str, Any]] = [{state.vary: value} for value in values]
        return tuple(dict.fromkeys(Point(replace(state.model, **change)) for change in changes))

    def _points(self) -> tuple[Point, ...]:
        state = self.state
        if state.experiment == "own":
            return self._own_points()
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
            each = np.mean([ancestry_seconds(model, Goal(precision=precision)) for model in sample])
            wait = duration(each * len(models) / room.pool.workers)
            return 0, f"{len(models)} points to ±{precision:.0%} will take about {wait}.", "Start"
        self._claim = room.claim(
            self._claim,
            self._key,
            lambda: Experiment(points, precision=precision, seed=state.seed),
            self._is_wanted,
        )
        job = self._claim.job
        if self._running:
            self._shown = job.estimates
        spent, needed = job.work()
        if job.finished == len(models) and self._running:
            return 1, f"All {len(models)} points are done (target ±{precision:.0%}).", ""
        text = f"{job.finished} of {len(models)} points are within ±{precision:.0%}; "
        text += (
            f"about {duration(needed / room.pool.workers)} to go." if self._running else "paused."
        )
        return spent / (spent + needed + 1e-9), text, "Pause" if self._running else "Resume"

    def render(self, out: Outbox) -> None:
        state, problems = self.state, ""
        upload = self._upload if state.experiment == "file" else None
        try:
            points = self._points()
        except InputError as error:
            points, problems = (), notices([str(error)], "error")
        models = tuple(point.model for point in points)
        key = points, PRECISION[state.setting], state.seed, bool(upload and upload.estimates)
        if key != self._key:
            self._key, self._claim, self._shown = key, None, {}
            self._running = state.setting == "classroom" and state.experiment not in ("own", "file")
        share, text, label = 0.0, "Choose a file." if not problems else "", ""
        if upload and upload.estimates:
            self._shown, share, text = (
                upload.estimates,
                1,
                f"{len(upload.estimates)} stored points.",
            )
        elif models:
            share, text, label = self._advance(points)
        if self._claim and self._claim.job.error:
            problems = failure(self._claim.job.error, "rerun")
        for name in "own", "file":
            out.visible(name, state.experiment == name)
        for name, default in zip(("start", "stop"), _OWN_RANGES[state.vary], strict=True):
            out.value(name, getattr(state, name) or str(default))
        out.visible("runnable", label)
        out.html("run", label)
        out.value("progress", f"{share:.2f}")
        out.html("progress", (f"{escape(upload.name)}: " if upload else "") + text)
        doubts = ["N_e is not well defined at some points; they stay hollow."]
        doubts *= not all(found.well_defined for found in self._shown.values())
        runs = {(found.model, found.seed) for found in self._shown.values()}
        doubts += ["Some points repeat a model and its seed, so they coincide."] * (
            len(runs) < len(self._shown)
        )
        out.html(
            "experiment-notes", problems + notices([*doubts, *(upload.notes if upload else ())])
        )
        self._draw(out, models, "Press Start." if label == "Start" else text)
        if self._wants_file:
            self._wants_file = False
            sheet = results.Sheet("page", points)
            text = sheet.text(sheet.line(*numbered) for numbered in self._shown.items())
            out.extra("file", [f"{state.experiment}.csv", text])

    def _draw(self, out: Outbox, models: tuple[Model, ...], waiting: str) -> None:
        state, names = self.state, varied(models) or ["N"]
        about = {"experiment": state.experiment, "setting": state.setting, "seed": str(state.seed)}
        about |= {"method": "ancestry", "version": __version__}
        if state.experiment == "file" and self._upload:
            about = {"file": self._upload.name, "version": __version__}
        if out.changed("experiment", self._key, self._shown, state.measure, bool(self._running)):
            groups = series_of(
                [*self._shown.values()], names, wandering=state.measure == "wandering"
            )
            draw_points(out, groups, names[0], models, state.measure, about, waiting)
            exponents = exponent_table(groups) if names[0] == "N" else ""
            out.html("exponents", exponents)
            out.visible("exponents", exponents)
        spots = list({(model.A, model.B) for model in models})
        shapes = {model.b for model in models}
        out.visible("marked", marked := len(spots) > 1 and len(shapes) == 1)
        if marked:
            crosses = series(
                "Points", "dots", "ink", *np.array(spots).T, marker="x", size=8, legend=False
            )
            b = shapes.pop()
            self._phase.draw(out, b, [crosses], {"b": b, "version": __version__})
