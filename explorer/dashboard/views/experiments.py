"""The paper's experiments, and the user's own, running live."""

from explorer.dashboard import links
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.conjecture import ConjectureView
from explorer.dashboard.views.markup import (
    button,
    entry,
    help_for,
    select,
)
from explorer.dashboard.views.phase_map import PhaseMapView
from explorer.dashboard.views.points import PointsView
from explorer.dashboard.views.sources import OWN_RANGES, read_upload
from explorer.sweeps.table import MAX_BYTES


class ExperimentsView(PointsView, PhaseMapView, ConjectureView):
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
        ends = "".join(
            f'<div class="field"><span>{label}</span>{entry(name, label)}</div>'
            for name, label in (("start", "From"), ("stop", "To"))
        )
        return f"""<div class="toolbar">{select("experiment")}
            <span data-visible="own">{select("vary")}{ends}</span>
            <label class="field" data-visible="file">Points or results (CSV)<input type="file"
              name="upload" accept=".csv,.tsv,.txt,.xlsx" data-limit="{MAX_BYTES}"></label>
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

    def _toggle(self, _: str) -> None:
        self.refresh()  # The same request may have chosen another experiment.
        self.claim.is_paused = not self.claim.is_paused

    def _rerun(self, _: str) -> None:
        self.claim.release()
        self.refresh()
        self.claim.is_paused = False

    def _vary(self, name: str) -> None:
        self.visit.problems = links.apply(self.state, {"vary": name, "start": "", "stop": ""})

    def _load(self, text: str) -> None:
        self.upload = read_upload(text, self.state.model)

    def refresh(self) -> None:
        others = {"map": self.follow_map, "genealogies": self.follow_conjecture}
        self.status = others.get(self.state.experiment, self.follow_points)()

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
