"""The paper's experiments, and the user's own, running live."""

from explorer.dashboard.calls import Call
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Tab, depends
from explorer.dashboard.views.experiments.conjecture import ConjectureView
from explorer.dashboard.views.experiments.part import ExperimentView, Status
from explorer.dashboard.views.experiments.phase_map import PhaseMapView
from explorer.dashboard.views.experiments.points import PRECISION, PointsView
from explorer.dashboard.views.experiments.sources import OWN_RANGES
from explorer.dashboard.views.markup import button, help_for
from explorer.dashboard.visit import Visit, declared
from explorer.support.options import Choice

_EXPERIMENTS = {
    "fig2": "Dispersal feedback (Fig. 2)",
    "fig4": "Scaling with N (Fig. 4)",
    "fig5": "Along isoclines (Fig. 5)",
    "map": "Map of the (A, B) plane",
    "genealogies": "Genealogies against ν",
    "own": "My model",
    "file": "From a file",
}


class ExperimentsView(Tab):
    """The paper's Figs. 2, 4 and 5, a map of N_e and its exponent over (A, B), genealogies against
    ν, a sweep of your own model, or a file of points or results (up to 200 rows).
    """

    place = Place("experiments", "Experiments", rank=80)
    settings = {
        "experiment": Choice("the experiment that is open", _EXPERIMENTS, default="fig2"),
        "setting": Choice(
            "whether an experiment runs small fronts to ±10%, or the paper's fronts to ±5%",
            {"classroom": "Classroom", "paper": "The paper's"},
            default="classroom",
        ),
    }

    status: Status = declared(Status(0, ""))

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.points, self.map = PointsView(visit), PhaseMapView(visit)
        self.conjecture = ConjectureView(visit)
        self.parts = self.points, self.map, self.conjecture

    @property
    def _showing(self) -> ExperimentView:
        others = {"map": self.map, "genealogies": self.conjecture}
        return others.get(self.state.experiment, self.points)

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

    def markup(self) -> str:
        points = self.points
        own = "".join(map(points.field, ("vary", "start", "stop")))
        return f"""<div class="toolbar">{self.field("experiment")}
            <span data-visible="own">{own}</span>
            <span data-visible="file">{points.field("upload")}</span>
            <span data-visible="set">{self.field("setting")}</span>
            <span data-visible="points">{points.field("measure")}</span>
            <span data-visible="runnable">
              {button("run", '<span data-html="run"></span>', primary=True)}</span></div>
          <div class="progress"><progress aria-label="Progress" data-name="progress"></progress>
            <span class="readout-progress" data-html="progress"></span>
            <small data-visible="twins"><span data-html="twins"></span>{help_for("twin")}</small>
          </div>
          <div class="notices" role="status" data-html="experiment-notes"></div>
          <div class="outcome" data-visible="map">{self.map.frames()}</div>
          <div class="outcome" data-visible="genealogies">{self.conjecture.frames()}</div>
          <div class="outcome" data-visible="points">{points.frames("experiment")}
            <div class="aside">
              <div data-visible="marked">
                {points.frames("marks")}</div>
              <div class="panel" data-html="exponents" data-visible="exponents" tabindex="0"
                role="group" aria-label="Exponents"></div></div></div>"""

    def actions(self) -> Actions:
        return super().actions() | {"run": self._toggle}

    def calls(self) -> list[Call]:
        state = self.state
        if not state.experiment.startswith("fig"):
            return []
        points = f"example:{state.experiment}{'-classroom' * (state.setting == 'classroom')}"
        how = {"precision": PRECISION[state.setting], "method": self.points.method}
        return [Call.of("sweep", points, out="results.csv", **how, seed=state.seed)]

    def _toggle(self, _: str) -> None:
        self.refresh()  # The same request may have chosen another experiment.
        self._showing.is_paused = not self._showing.is_paused

    def refresh(self) -> None:
        self.status = self._showing.follow()
        for each in self.points, self.map, self.conjecture:
            each.running.release()

    def render(self, out: Outbox) -> None:
        super().render(out)
        for name, default in zip(("start", "stop"), OWN_RANGES[self.state.vary], strict=True):
            out.value(name, getattr(self.state, name) or str(default))

    @depends("state.experiment", "status")
    def toolbar(self, out: Outbox) -> None:
        for name in "own", "file", "map", "genealogies":
            out.visible(name, self.state.experiment == name)
        out.visible("set", not self.shows_model)
        out.visible("points", self.state.experiment not in ("map", "genealogies"))
        out.visible("twins", self.status.source)
        out.html("twins", self.status.source)
        out.visible("runnable", self.status.button)
        out.html("run", self.status.button)
        out.value("progress", f"{self.status.share:.2f}")
        out.html("progress", self.status.text)
        out.html("experiment-notes", self.status.notes)
