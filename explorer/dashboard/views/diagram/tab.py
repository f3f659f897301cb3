"""The phase diagram and its cuts. ``assets/views/diagram.js`` draws them."""

from explorer.charts.chart import Chart
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults
from explorer.dashboard.settings import Models
from explorer.dashboard.state import Place
from explorer.dashboard.views import controls
from explorer.dashboard.views.base import Tab, depends
from explorer.dashboard.views.diagram.maps import map_figure, shading_menu, typed_map
from explorer.dashboard.views.diagram.measuring import MeasuringView
from explorer.dashboard.views.diagram.solving import SolvingView
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import either, help_for
from explorer.dashboard.visit import Visit
from explorer.model import LAWS, PARAMETERS, STORED, parse_parameter
from explorer.support.assets import scenes
from explorer.support.options import Choice

MOST_KEPT = 15
_SHADINGS = {
    "ratio": "Lifetime of diversity, relative to no feedback",
    "ne": "Nₑ, in generations",
    "exponent": "The exponent of N in Nₑ",
    "nu": "The speed ratio ν",
    "regimes": "The regime",
}
_QUANTITIES = {"ne": "Nₑ", "exponent": "Exponent of N", "nu": "Speed ratio ν"}
_AXES = {name: name for name in PARAMETERS} | {"nu": "ν"}
_AFRESH = dict.fromkeys(LAWS, "") | {"hold": "0", "measure": "none"}


def _settings(scene: dict[str, str]) -> dict[str, object]:
    numbers = {name: parse_parameter(name, scene[name]) for name in STORED}
    return {**scene, **numbers, **_AFRESH}


def _cut(name: str, along: str) -> dict[str, Choice]:
    shown, axis = f"what the {name} cut shows", f"what the {name} cut runs along"
    return {
        name: Choice(shown, _QUANTITIES, default="ne", label=shown.capitalize()),
        f"{name}_x": Choice(axis, _AXES, default=along, label=axis.capitalize()),
    }


def _measure_button(name: str) -> str:
    return f'<button class="measure full" data-local="measure" value="{name}">Measure</button>'


class DiagramView(Tab):
    """The phase diagram and two cuts through it, predicted at once and measured on request.
    The paper's Figs. 2 to 5 are its scenes.
    """

    place = Place(
        "diagram", "Diagram", rank=25, needs_ne=False, pictures="map,upper,lower", in_handout=True
    )
    settings = {
        "shading": Choice("what the phase diagram is shaded by", _SHADINGS, default="ratio"),
        **_cut("upper", "A"),
        **_cut("lower", "N"),
        "hold": Choice(
            "whether the ring is held on its isocline", ("1", "0"), default="0", label="Hold ν"
        ),
        "keep": Models(
            f"up to {MOST_KEPT} models whose curves stay in the Diagram, each written as in pin, "
            "with semicolons between them",
            MOST_KEPT,
        ),
        "measure": Choice(
            "the chart of the Diagram whose points are being measured",
            ("none", "map", "upper", "lower"),
            default="none",
        ),
    }
    presets = {name.replace("fig", "Fig. "): _settings(x) for name, x in scenes().items()}
    defaults = Defaults({"A": 1.5, "N": 10**6})
    drawn = {
        "upper": Figure("Upper cut", "cut"),
        "lower": Figure("Lower cut", "cut"),
    }
    asks_question = True

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.parts = MeasuringView(visit, tab=self), SolvingView(visit, tab=self)

    def _cut_frame(self, name: str) -> str:
        menus = f"{self.control(name)} against {self.control(f'{name}_x')}"
        return self.drawn[name].frame(name, heading=menus, tools=_measure_button(name))

    def markup(self) -> str:
        menu, measure = shading_menu(self), _measure_button("map")
        return f"""<div class="toolbar spread staged">
            <span class="choices">The paper's {self.preset_buttons()}</span>
            <span><span data-visible="built-in">
              {controls.switch("hold", self.parameter("hold"))}{help_for("hold")}</span>
              <button data-local="keep">Keep</button>
              <button data-local="forget">Clear</button>{help_for("keep")}
              <button data-local="watch">Watch this front</button></span></div>
          <div class="notices" role="status" data-html="holding"></div>
          <div class="cuts">{self.figures()["map"].frame("map", above=menu, tools=measure)}
            {self._cut_frame("upper")}{self._cut_frame("lower")}</div>
          <div class="notices" role="status" data-html="measuring"></div>
          <div data-warnings hidden></div>"""

    def calls(self) -> list[Call]:
        return [Call.of("theory", self.state.model)]

    @map_figure(either("Phase diagram", "Its place on the <i>ν</i> scale"))
    @depends("state.model")
    def map(self) -> Chart | None:
        return typed_map(self.state.model)
