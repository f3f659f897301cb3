"""A landscape that stands still, and the diversity that is left along it."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.charts import route as charts
from explorer.charts.chart import Chart, about, as_pinned
from explorer.dashboard.calls import Call
from explorer.dashboard.settings import LONGEST_TEXT, Text
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Tab, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.front.race import Race
from explorer.dashboard.views.markup import (
    badge,
    button,
    described,
    help_for,
    notices,
    pair_title,
    pinning,
)
from explorer.dashboard.visit import declared
from explorer.jobs.goal import Goal
from explorer.model import Model
from explorer.model.typed import settings_of
from explorer.sim.kernel.landscape import HOME, heterozygosity
from explorer.sim.route.crossing import (
    FIRST_H,
    Journey,
    compile_landscape,
    journey_for,
    opened_by,
    placed,
)
from explorer.sim.route.replicates import Crossings
from explorer.sim.route.request import RouteRequest, check_introductions
from explorer.sim.route.results import Route
from explorer.support.formatting import digits, supported
from explorer.support.inputs import InputError, parse_number
from explorer.theory.prediction import predict

PULLED, PUSHED = Model(m0=0.05, r0=0.05, N=20_000), Model(A=6, m0=0.021, r0=0.05, N=20_000)
_OPEN = {"distance": 120, "habitat_speed": None, "introductions": "", "pin": None}
_OPTIONS = RouteRequest.options()
_SCENE = "state.model", "state.pin", "state.seed", "state.distance", "state.habitat_speed"
_GOAL = Goal(precision=0.01, seconds=60)
_MOST_WORK = 5e7  # Demes times generations in a live run, which is made while answering.
_ALLELES = "only blue", "only orange", "both"


class _Introductions(Text):
    def check(self, name: str, value: Any) -> str:
        return super().check(name, ",".join(map(str, check_introductions(name, value))))


@lru_cache(maxsize=256)
def _journey(model: Model, distance: int, speed: float | None, introductions: str) -> Journey:
    request = RouteRequest(distance=distance, habitat_speed=speed, introductions=introductions)
    journey = journey_for(model, request)
    if journey.expected * journey.demes > _MOST_WORK:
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


def _in_words(found: Route) -> str:
    if found.heterozygosity is None:
        return "The first runs are on their way…"
    kept = f"<b>{min(found.heterozygosity / FIRST_H, 1):.0%}</b>"
    if found.halving_distance is None:
        return f"{kept} of the diversity is still there {found.distance} demes from home."
    text = f"Half of the diversity is gone <b>{found.halving_distance:.0f}</b> demes from home"
    if found.introductions:
        return f"{text}. With the newcomers, the margin has {kept}."
    if found.halving_distance_high is None:
        return f"{text}."
    ends = found.halving_distance_low, found.halving_distance_high
    return f"{text} <small>(95%: {supported(found.halving_distance, *ends)[1]})</small>."


class RouteView(Tab):
    """Invasions from a homeland, with H against distance. A click brings newcomers."""

    place = Place(
        "route",
        "Route",
        group="Front",
        rank=15,
        is_paired=True,
        needs_ne=False,
        pictures="pinned-land,land,route-diversity",
        in_handout=True,
    )
    settings = {
        "distance": replace(_OPTIONS["distance"], low=5, high=300),  # type: ignore[call-arg]
        "habitat_speed": _OPTIONS["habitat_speed"],
        "introductions": _Introductions(
            "arrivals from the homeland, each as GENERATION:DISTANCE, separated by commas"
        ),
    }
    presets = {
        "A race": settings_of(PUSHED) | _OPEN | {"pin": PULLED},
        "Founders": settings_of(Model(B=-1, m0=0.4, r0=0.1, N=100)) | _OPEN | {"distance": 40},
        "Ice": settings_of(PULLED) | _OPEN | {"habitat_speed": 0.02},
    }
    preparations = (compile_landscape,)
    shows_model = False

    found: list[Route] = declared([], "The ensemble of each lane.")
    finished: list[object] = declared([], "The runs that have been shown to their end.")
    problem: str = declared("", "HTML: why nothing plays.")

    def _journeys(self) -> list[Journey]:
        state, (landing, _) = self.state, self._newcomers(self.state.introductions)
        return [
            _journey(x, state.distance, state.habitat_speed, landing) for x in self.visit.models
        ]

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
        race = self.visit.playing(Race, state.seed, *scene)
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
          <div class="findings panel" data-visible="lanes">
            <div class="readout-route" data-html="route"></div></div>"""

    def actions(self) -> Actions:
        return dict.fromkeys(("tap-land", "tap-pinned-land"), self._introduce)

    def _introduce(self, spot: str) -> None:
        """In each lane, in the generation on the screen."""
        distance, now = round(parse_number("The place", spot.partition(" ")[0])), self.player.shown
        if not now or now.rested:
            raise InputError("This run is over. Bring newcomers while the next one is under way.")
        if distance < 1:
            raise InputError("That is the homeland itself. Click to the right of it.")
        new = f"{int(now.clock)}:{min(distance, self.state.distance)}"
        text = f"{self.state.introductions},{new}"
        if len(text) > LONGEST_TEXT:
            raise InputError(
                "A link holds no more newcomers. Press “No newcomers” to start afresh."
            )
        if reasons := self._newcomers(new)[1]:
            raise InputError(reasons[0])
        self.state._choose(introductions=text)

    def refresh(self) -> None:
        try:
            journeys, self.problem = self._journeys(), ""
        except InputError as error:
            journeys, self.problem = [], notices([str(error)], "error")
        jobs = [self.claims.job(Crossings, each, _GOAL, self.state.seed) for each in journeys]
        self.found, self.finished = [job.result for job in jobs], list(self.player.finished)

    def calls(self) -> list[Call]:
        return [
            Call.of(
                "route",
                x.model,
                distance=x.distance,
                habitat_speed=x.habitat_speed,
                introductions=",".join(x.introductions),
                replicates=x.replicates,
                seed=x.seed,
            )
            for x in self.found
        ]

    def _about(self, which: int) -> dict[str, Any]:
        return charts.about_route(self.found[which])

    def handout_charts(self) -> dict[str, Chart]:
        empty = charts.landscape(np.zeros((2, 0)), 1, {})
        return {"land": empty, "diversity": charts.diversity([], 1, {})}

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
            return charts.landscape(np.zeros((2, 0)), distance, how)
        generation = now.generations[which]
        how = self._about(which) | {"run": now.run + 1, "generation": generation}
        del how["replicates"]
        opened = opened_by(generation, ice)
        return charts.landscape(
            now.counts[which] / model.N, distance, how, opened, now.landings[which]
        )

    def _lanes(self) -> list[tuple[str, str]]:
        """The name and the colour of each: its regime's, if that tells them apart."""
        regimes = [predict(model).regime for model in self.visit.models]
        if len(set(regimes)) == len(regimes) and None not in regimes:
            return [(str(regime).capitalize(), str(regime)) for regime in regimes]
        return [("Current", "measured"), ("Pinned", "ink")][: len(regimes)]

    @Figure("Diversity <i>H</i> in each deme as it is settled", "route H", live="settling")
    @depends("found", "finished")
    def route_diversity(self, past: bool = False) -> Chart | None:
        if not self.found:
            return None
        race, lanes = self.player, []
        for k, (name, color) in enumerate(self._lanes()):
            running = np.full(HOME + self.state.distance, np.nan)
            if past and race.shown:
                running = race.shown.diversity(k)
            finished = [heterozygosity(*each.settled[k]) for each in race.finished]
            lanes.append(charts.Lane(name, color, self.found[k], finished, running))
        pinned = as_pinned(self._about(1)) if len(lanes) > 1 else {}
        return charts.diversity(lanes, self.state.distance, self._about(0) | pinned)

    @depends("found", "finished", "problem", "state.introductions", *_SCENE)
    def words(self, out: Outbox) -> None:
        out.visible("newcomers", self.state.introductions)
        out.visible("lanes", self.found)
        reasons = self._newcomers(self.state.introductions)[1]
        lines, doubts = list[str](), [f"{each} So it is left out." for each in reasons]
        for k, (found, (name, _)) in enumerate(zip(self.found, self._lanes(), strict=False)):
            tally = zip(_ALLELES, self.player.winners[k], strict=True)
            reached = ", ".join(f"{who} <b>{count}</b>×" for who, count in tally if count)
            fact = reached and f'<span class="tally">reached the margin: {reached}</span>'
            out.html(f"lane-{k}", described(found.model, fact))
            who = f"{badge(predict(found.model).regime, name)}: " if len(self.found) > 1 else ""
            lines.insert(0, f"<p>{who}{_in_words(found)}</p>")
            # A model's own warnings are about the theory, unless they explain a jagged picture.
            doubts += found.warnings[0 if found.model.oscillates else len(found.model.warnings) :]
        out.html("route", "".join(lines))
        out.html("route-notes", self.problem + notices(list(dict.fromkeys(doubts))))
