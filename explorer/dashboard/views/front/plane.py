"""The view Map: two invaders on a map that can be drawn. ``assets/views/plane.js`` shows them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from explorer.charts import maps
from explorer.charts.chart import Chart, about
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults, with_rival
from explorer.dashboard.settings import Drawn, spelled
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.advantage import advantage
from explorer.dashboard.views.base import Actions, Tab, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.front.invasions import Invasions, as_text, in_bytes, live_plan
from explorer.dashboard.views.live import RUN
from explorer.dashboard.views.markup import button, help_for, notice, notices, outcome, pinning
from explorer.dashboard.views.sides import warnings_of
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.sharing import Claims
from explorer.model import Model
from explorer.model.founders import TWO_MIXED
from explorer.model.typed import settings_of
from explorer.sim.kernel.founders import heterozygosity, richness
from explorer.sim.maps import drawn
from explorer.sim.maps.plan import MapPlan
from explorer.sim.maps.replicates import MapRuns
from explorer.sim.maps.results import Invasion
from explorer.sim.maps.settling import Settlement, compile_map
from explorer.sim.plane.request import SectorsRequest
from explorer.support.formatting import digits
from explorer.support.inputs import InputError
from explorer.support.options import Choice
from explorer.tables.writing import format_row

PULLED, PUSHED = (Model(A=A, m0=0.05, r0=0.05, N=200) for A in (0, 5))
_PAIR = settings_of(PUSHED) | {"pin": PULLED, "s": 0, "trait": "fitness", "frequency": 0.5}
_EUROPE = {"habitat": "europe", "alleles": 6, "founders": "placed"}
_EIGHT, _TWO = ({"alleles": count, "founders": "mixed"} for count in (8, 2))
_WEDGE = settings_of(PULLED) | {"pin": None, "s": 0.3, "trait": "growth", "frequency": 0.02}
_LAYERS = {"alleles": "Alleles", "arrival": "Arrival", "diversity": "Diversity"}
_BRUSHES = {"Wall": drawn.WALL, "Poor": drawn.POOR, "Open": drawn.OPEN, "Home": drawn.HOME}
_SLOW = 8000  # Generations to cross the map.
_RUNS = 64  # For the mean diversity.
_MOST_KEPT = 12  # Jobs that are remembered. One holds up to 15 MB.


def _mean_of(found: Invasion, habitat: str) -> dict[str, Any]:
    """For each deme that is no wall in the drawing."""
    is_open = drawn.kinds_in(habitat) != drawn.WALL
    ends = {name: found.maps[f"heterozygosity{name}"][is_open] for name in ("", "_low", "_high")}
    coded = as_text(in_bytes(np.array([*ends.values()]))) if found.replicates else ""
    return {"model": spelled(found.model), "runs": found.replicates, "H": coded}


class MapView(Tab):
    """A pulled and a pushed invader on Europe, in a dish, or on a map that you draw."""

    # N_e says nothing of a plane, whose runs need the time.
    place = Place(
        "plane",
        "Map",
        group="Front",
        rank=20,
        is_paired=True,
        has_advantage=True,
        has_alleles=True,
        needs_ne=False,
        pictures="pinned-colony,colony",
        in_handout=True,
    )
    settings = {
        "habitat": Drawn(
            f"the Map's scene ({', '.join(drawn.scenes())}), and what has been drawn on it",
            default="dish",
        ),
        "layer": Choice("what the Map shows", _LAYERS, default="alleles"),
        "frequency": SectorsRequest.options()["frequency"],
    }
    presets = {
        "Europe": _PAIR | _EUROPE,
        "A pass": _PAIR | _EIGHT | {"habitat": "pass"},
        "An island": _PAIR | _EIGHT | {"habitat": "island"},
        "The dish": _PAIR | _TWO | {"habitat": "dish"},
        "A wedge": _WEDGE | _TWO | {"habitat": "dish"},
        "Blank": _PAIR | _EIGHT | {"habitat": "open"},
    }
    # The line's usual r0 and N are far too slow for a map. Any other is the visitor's choice.
    defaults = Defaults(presets["Europe"], with_rival, _EUROPE | {"r0": PULLED.r0, "N": PULLED.N})
    refusals = drawn.REFUSALS
    preparations = (compile_map,)
    shows_model = False

    means: list[Invasion] = declared([], "Of each side, while its diversity is showing.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.claims = self._claims_while(lambda: True)

    @property
    def _frequency(self) -> float | None:
        return self.state.frequency if self.visit.founders == TWO_MIXED else None

    def _plans(self) -> tuple[MapPlan, ...]:
        """None if nobody starts anywhere, which the browser says."""
        visit = self.visit
        asked = self.state.habitat, visit.founders, visit.selection, self._frequency
        try:
            return tuple(live_plan(model, *asked) for model in visit.models)
        except InputError:
            return ()

    @property
    def player(self) -> Invasions:
        run = self._plans(), self.state.habitat, self.state.seed, self._claims_while
        return self.visit.playing(Invasions, *run)

    def _claims_while(self, is_needed: Callable[[], bool]) -> Claims:
        shelf = self.visit.room.shelf("maps", _MOST_KEPT)
        return self.visit.claims(lambda: is_needed() and self.is_wanted(), shelf)

    def markup(self) -> str:
        layers = "".join(button("layer", label, value=name) for name, label in _LAYERS.items())
        brushes = "".join(
            f'<button data-local="brush" value="{kind}" aria-pressed="false">{label}</button>'
            for label, kind in _BRUSHES.items()
        )
        return f"""<div class="toolbar spread scenes">
            <span class="choices">{self.preset_buttons()}{pinning()}</span></div>
          <div class="toolbar spread staged">
            <span><nav class="views" aria-label="What the map shows">{layers}</nav></span>
            <span class="brushes">Paint{brushes}<button data-local="undo">Undo</button>
              <label class="picture">Picture…<input type="file" accept="image/*" data-own
                aria-label="Take a picture as the map"></label>{help_for("paint")}</span></div>
          <div class="notices" role="status" data-html="paint-notes"></div>
          <div class="notices" role="status" data-html="plane-notes"></div>
          <div class="dishes charts"><div data-visible="pinned">{self.frames("pinned-colony")}</div>
            {self.frames("colony")}</div>
          {outcome("plane")}
          <div class="toolbar full selecting">
            <span data-visible="has-frequency">Blue starts at {self.control("frequency")}</span>
            {advantage(self, shortcuts=False)}</div>"""

    def actions(self) -> Actions:
        return {"faster": lambda _: self.state._show(_PAIR)}

    def refresh(self) -> None:
        player, seed = self.player, self.state.seed
        self.is_waiting = player.is_starved and not any(job.error for job in player.jobs())
        self.means = [
            self.claims.on(
                (plan, seed), partial(MapRuns, plan, _RUNS, seed, is_watched=True)
            ).result
            for plan in (player.plans if self.state.layer == "diversity" else ())
        ]

    def calls(self) -> list[Call]:
        visit, state = self.visit, self.state
        runs = min((each.replicates for each in self.means), default=1)
        options = visit.founders.settings | visit.selection.settings
        options |= {"frequency": self._frequency, "replicates": runs, "seed": state.seed}
        return [Call.of("invade", x, state.habitat, **options) for x in visit.models]

    def _shown(self, which: int) -> tuple[MapPlan, Settlement, dict[str, Any]]:
        """Up to the frame on the screen, and what is needed to repeat that."""
        player, visit = self.player, self.visit
        runs = [job.settling for job in player.jobs()[which : which + 1]]
        if not (runs and runs[0].settlement):
            raise InputError("There is nothing in that chart to save yet.")
        now = runs[0].settlement.until(player.shown)
        how = {"alleles": visit.founders.alleles, "founders": visit.founders.name}
        how |= {"habitat": drawn.brief(self.state.habitat), "generation": now.generation}
        how = about(visit.models[which], "map", seed=self.state.seed, **how)
        return runs[0].plan, now, how | visit.selection.settings

    @Figure("", "colony", live="map", pinned="pinned-colony", is_bare=True)
    @depends("state.habitat")
    def colony(self, past: bool = False, which: int = 0) -> Chart | None:
        """The browser draws it. This is for a file."""
        if not past:
            return None
        if self.means[which:] and self.means[which].replicates:
            return maps.mean_of(self.means[which], "heterozygosity")
        plan, now, how = self._shown(which)
        land = plan.capacity, plan.homeland, how
        if self.state.layer == "arrival":
            return maps.shaded("generation", now.laid_out(now.times), *land)
        return maps.picture(now.laid_out(now.counts), *land)

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """A row for each deme, with all that is known of it."""
        which = self.figures()[name].which
        _, now, how = self._shown(which)
        how["founding_alleles"], how["until"] = how.pop("alleles"), how.pop("generation")
        row, column = np.divmod(now.demes, now.shape[1])
        values = {"row": row, "column": column, "generation": now.times}
        values |= {"heterozygosity": heterozygosity(now.counts), "alleles": richness(now.counts)}
        values |= {f"allele_{k}": each for k, each in enumerate(now.counts, 1)}
        for found in self.means[which : which + 1]:
            ends = (f"heterozygosity{end}" for end in ("", "_low", "_high"))
            values |= {f"mean_{x}": found.maps[x][row, column] for x in ends}
            how["replicates"] = found.replicates

        def written() -> str:
            rows = ([*each, *how.values()] for each in zip(*values.values(), strict=True))
            return "".join(map(format_row, [[*values, *how], *rows]))

        return name, written

    @depends("means", "state.habitat")
    def diversity(self, out: Outbox) -> None:
        habitat = self.state.habitat
        sides = [_mean_of(each, habitat) for each in self.means]
        out.fact("mapMeans", {"habitat": habitat, "sides": sides} if sides else None)

    @depends(*RUN, "state.pin", "state.habitat")
    def notes(self, out: Outbox) -> None:
        player = self.player
        models = [plan.line.model for plan in player.plans]
        text = (
            notices(warnings_of(models, [plan.warnings for plan in player.plans])) if models else ""
        )
        if player.expected > _SLOW:
            faster = button("faster", "Take two faster ones", primary=True, restarts=True)
            text += notice(
                f"""<span>This front is too slow for a map: it needs about
                {digits(player.expected, 2)} generations to cross, and so wide a front blurs its
                colours.</span>{faster}"""
            )
        out.html("plane-notes", text)
        out.visible("has-frequency", self._frequency is not None)
