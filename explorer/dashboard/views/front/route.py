"""A landscape that stands still, and the diversity that is left along it."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from explorer.charts import route as charts
from explorer.charts.chart import Chart, about, as_pinned
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults, with_rival
from explorer.dashboard.settings import LONGEST_TEXT, Tuples, spelled
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Tab, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.front.race import Race
from explorer.dashboard.views.markup import (
    button,
    help_for,
    notices,
    outcome,
    pair_title,
    pinning,
)
from explorer.dashboard.views.sides import warnings_of
from explorer.dashboard.visit import declared
from explorer.jobs.goal import Goal
from explorer.model import Model
from explorer.model.founders import MOST_ALLELES, Founders
from explorer.model.typed import settings_of
from explorer.sim.kernel.founders import heterozygosity
from explorer.sim.route.crossing import (
    Journey,
    compile_landscape,
    journey_for,
    opened_by,
    placed,
)
from explorer.sim.route.replicates import Crossings
from explorer.sim.route.request import MALFORMED, PARTS, TIP, RouteRequest, check_introductions
from explorer.sim.route.results import Route
from explorer.support.formatting import digits
from explorer.support.inputs import InputError, parse_number

PULLED, PUSHED = Model(m0=0.05, r0=0.05, N=20_000), Model(A=6, m0=0.021, r0=0.05, N=20_000)
_OPEN = {"distance": 120, "habitat_speed": None, "introductions": "", "pin": None}
_OPTIONS = RouteRequest.options()
_SCENE = (
    *("state.model", "state.pin", "state.seed", "state.distance", "state.habitat_speed"),
    *("state.alleles", "state.founders"),
)
_GOAL = Goal(precision=0.01, seconds=60)
_MOST_WORK = 5e7  # Demes times generations in a live run, which is made while answering.
_DECIMALS = 5  # Of H, as the browser gets it.
_PROFILES = {"y": "", "low": "_low", "high": "_high"}
# Why a click brings no newcomers.
REFUSALS = {
    "over": "This run is over. Bring newcomers while the next one is under way.",
    "home": "That is the homeland itself. Click to the right of it.",
    "crowded": "A link holds no more newcomers. Press “No newcomers” to start afresh.",
}


class _Introductions(Tuples):
    def check(self, name: str, value: Any) -> str:
        return super().check(name, ",".join(map(str, check_introductions(name, value))))


@lru_cache(maxsize=256)
def _journey(
    model: Model, distance: int, speed: float | None, introductions: str, founders: Founders
) -> Journey:
    request = RouteRequest(distance=distance, habitat_speed=speed, introductions=introductions)
    journey = replace(journey_for(model, request), founders=founders)
    if journey.expected * journey.demes * founders.alleles / 2 > _MOST_WORK:
        raise InputError(
            f"This crossing takes about {digits(journey.expected, 2)} generations, too many to "
            "play. Choose a shorter distance or a faster front, or use the route command."
        )
    return journey


@lru_cache(maxsize=256)
def _able_to_land(
    models: tuple[Model, ...], distance: int, speed: float | None, introductions: str
) -> tuple[str, tuple[str, ...]]:
    """The introductions that can land in every lane, and why each of the others cannot."""
    request, able, reasons = RouteRequest(distance=distance, habitat_speed=speed), [], []
    for each in check_introductions("introductions", introductions):
        try:
            for model in models:
                placed(model, request, each)
            able.append(str(each))
        except InputError as error:
            reasons.append(str(error))
    return ",".join(able), tuple(reasons)


def _plain(values: np.ndarray) -> list[float | None]:
    """For a fact, which must equal itself while nothing changes, as NaN would not."""
    return [round(each, _DECIMALS) if math.isfinite(each) else None for each in values.tolist()]


def _mean_of(found: Route, is_done: bool) -> dict[str, Any]:
    """One lane's ensemble, for ``assets/scripts/lanes.js``."""
    profiles = {name: found.profiles.get(f"settling{end}") for name, end in _PROFILES.items()}
    return {
        "model": spelled(found.model),
        "runs": found.replicates,
        "isDone": is_done,
        "alleles": found.alleles_left,
        "mean": {name: _plain(x) for name, x in profiles.items() if x is not None} or None,
        "predicted": [
            {"name": each.name, "x": _plain(each.x), "y": _plain(each.y)}
            for each in charts.predicted(found)
        ],
    }


class RouteView(Tab):
    """Invasions from a homeland, with H against distance. A click brings newcomers."""

    place = Place(
        "route",
        "Route",
        group="Front",
        rank=15,
        is_paired=True,
        has_alleles=True,
        needs_ne=False,
        pictures="pinned-land,land,route-diversity",
        in_handout=True,
    )
    settings = {
        "distance": replace(_OPTIONS["distance"], low=5, high=300),  # type: ignore[call-arg]
        "habitat_speed": _OPTIONS["habitat_speed"],
        "introductions": _Introductions(
            "arrivals from the homeland, each as GENERATION:DISTANCE, separated by commas",
            PARTS,
            TIP,
        ),
    }
    presets = {
        "A race": settings_of(PUSHED) | _OPEN | {"pin": PULLED},
        "Founders": settings_of(Model(B=-1, m0=0.4, r0=0.1, N=100)) | _OPEN | {"distance": 40},
        "Ice": settings_of(PULLED) | _OPEN | {"habitat_speed": 0.02},
    }
    defaults = Defaults(presets["A race"], with_rival)
    drawn = {
        "route-diversity": Figure(
            "Diversity <i>H</i> in each deme as it is settled", "route H", live="settling"
        )
    }
    refusals = REFUSALS | {"entry": MALFORMED}
    preparations = (compile_landscape, partial(compile_landscape, True))
    shows_model = False

    found: list[Route] = declared([], "The ensemble of each lane.")
    is_done: list[bool] = declared([], "Whether each has stopped.")
    finished: list[object] = declared([], "The runs that have been shown to their end.")
    problem: str = declared("", "HTML: why nothing plays.")

    def _journeys(self) -> list[Journey]:
        state, (landing, _) = self.state, self._newcomers(self.state.introductions)
        route = state.distance, state.habitat_speed, landing, self.visit.founders
        return [_journey(model, *route) for model in self.visit.models]

    def _newcomers(self, introductions: str) -> tuple[str, tuple[str, ...]]:
        state = self.state
        return _able_to_land(self.visit.models, state.distance, state.habitat_speed, introductions)

    @property
    def player(self) -> Race:
        state = self.state
        try:
            journeys = self._journeys()
        except InputError:
            journeys = []
        scene = self.visit.models, state.distance, state.habitat_speed, bool(journeys)
        race = self.visit.playing(Race, state.seed, self.visit.founders, *scene)
        race.follow(journeys)
        return race

    def markup(self) -> str:
        return f"""<div class="toolbar spread">
            <span class="choices">{self.preset_buttons()}{pinning()}</span>
            <span><span data-visible="newcomers">{button("introductions", "No newcomers")}</span>
              Distance {self.control("distance")}
              Ice retreats at {self.control("habitat_speed")}{help_for("ice")}</span></div>
          <div class="notices" role="status" data-html="route-notes"></div>
          <div class="lanes charts" data-visible="lanes">
            <div data-visible="pinned">{self.frames("pinned-land")}</div>
            {self.frames("land", "route-diversity")}</div>
          <div data-visible="lanes">{outcome("route")}</div>"""

    def actions(self) -> Actions:
        return dict.fromkeys(("tap-land", "tap-pinned-land"), self._introduce)

    def _introduce(self, spot: str) -> None:
        """In each lane, in the generation on the screen."""
        distance, now = round(parse_number("The place", spot.partition(" ")[0])), self.player.shown
        if not now or now.rested:
            raise InputError(REFUSALS["over"])
        if distance < 1:
            raise InputError(REFUSALS["home"])
        new = f"{int(now.clock)}:{min(distance, self.state.distance)}"
        text = f"{self.state.introductions},{new}"
        if len(text) > LONGEST_TEXT:
            raise InputError(REFUSALS["crowded"])
        if reasons := self._newcomers(new)[1]:
            raise InputError(reasons[0])
        self.state._choose(introductions=text)

    def refresh(self) -> None:
        try:
            journeys, self.problem = self._journeys(), ""
        except InputError as error:
            journeys, self.problem = [], notices([str(error)], "error")
        jobs = [self.claims.job(Crossings, each, _GOAL, self.state.seed) for each in journeys]
        self.is_done = [job.done.is_set() for job in jobs]  # First, so that they are final.
        self.found, self.finished = [job.result for job in jobs], list(self.player.finished)

    def calls(self) -> list[Call]:
        return [
            Call.of(
                "route",
                x.model,
                distance=x.distance,
                habitat_speed=x.habitat_speed,
                introductions=",".join(x.introductions),
                **self.visit.founders.settings,
                replicates=x.replicates,
                seed=x.seed,
            )
            for x in self.found
        ]

    def _about(self, which: int) -> dict[str, Any]:
        return charts.about_route(self.found[which])

    def handout_charts(self) -> dict[str, Chart]:
        return {"land": charts.landscape(np.zeros((MOST_ALLELES, 0)), 1, {})}

    @Figure(
        pair_title("lane"),
        "land",
        live="land",
        pinned="pinned-land",
        is_tappable=True,
        has_clock=True,
    )
    @depends(*_SCENE, "problem")
    def land(self, past: bool = False, which: int = 0) -> Chart | None:
        if not self.found:
            return None
        model, now = self.visit.models[which], self.player.shown
        distance, ice = self.state.distance, self.state.habitat_speed
        if not (past and now):
            how = about(model, "live route", seed=self.state.seed)
            founders = self.visit.founders
            nobody = np.zeros((founders.alleles, 0))
            return charts.landscape(nobody, distance, how | founders.settings)
        generation = now.generations[which]
        how = self._about(which) | {"run": now.run + 1, "generation": generation}
        del how["replicates"]
        opened = opened_by(generation, ice)
        return charts.landscape(
            now.counts[which] / model.N, distance, how, opened, now.landings[which]
        )

    @depends("found", "is_done")
    def means(self, out: Outbox) -> None:
        pinned = as_pinned(self._about(1)) if len(self.found) > 1 else {}
        lanes = list(map(_mean_of, self.found, self.is_done))
        out.fact("means", {"lanes": lanes, "about": self._about(0) | pinned if lanes else {}})

    @depends("finished", "problem", "state.introductions", *_SCENE)
    def shown_runs(self, out: Outbox) -> None:
        race = self.player
        lanes = [
            {
                "winners": list(winners),
                "finished": [_plain(heterozygosity(each.settled[k])) for each in race.finished],
            }
            for k, winners in enumerate(race.winners)
        ]
        out.fact("shownRuns", lanes)

    @depends("found", "problem", "state.introductions", *_SCENE)
    def notes(self, out: Outbox) -> None:
        out.visible("newcomers", self.state.introductions)
        out.visible("lanes", self.found)
        reasons = self._newcomers(self.state.introductions)[1]
        doubts = [f"{each} So it is left out." for each in reasons]
        # A model's own warnings are about the theory, unless they explain a jagged picture.
        own = [x.warnings[0 if x.model.oscillates else len(x.model.warnings) :] for x in self.found]
        doubts += warnings_of(self.visit.models, own)
        out.html("route-notes", self.problem + notices(doubts))
