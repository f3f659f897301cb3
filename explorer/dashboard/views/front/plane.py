"""A colony that grows on a plane, alone or beside a second one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from explorer.charts import plane
from explorer.charts.chart import Chart, about, as_pinned
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults, Values, with_rival
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.advantage import advantage
from explorer.dashboard.views.base import Tab, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.front.colonies import DISH, Colonies, dish_for
from explorer.dashboard.views.live import RUN
from explorer.dashboard.views.markup import (
    button,
    notice,
    notices,
    outcome,
    pinning,
)
from explorer.dashboard.views.sides import looks_of, sides_of, warnings_of
from explorer.dashboard.visit import declared
from explorer.jobs.sharing import Claims
from explorer.model import Model
from explorer.model.typed import model_from, settings_of
from explorer.sim.plane.growth import COLUMNS, Spread, compile_plane
from explorer.sim.plane.request import SectorsRequest
from explorer.support.formatting import digits
from explorer.theory.regimes import FULLY_PUSHED, PULLED

PAIR = {PULLED: Model(m0=0.05, r0=0.05, N=200), FULLY_PUSHED: Model(A=5, m0=0.05, r0=0.05, N=200)}
_EVEN = {"s": 0, "trait": "fitness", "frequency": 0.5}
_RARE_AND_FAST = {"s": 0.3, "trait": "growth", "frequency": 0.01}
PRESETS: dict[str, dict[str, Any]] = {
    **{name: settings_of(model) | _EVEN | {"pin": None} for name, model in PAIR.items()},
    "Both": settings_of(PAIR[FULLY_PUSHED]) | _EVEN | {"pin": PAIR[PULLED]},
    "A wedge": settings_of(PAIR[PULLED]) | _RARE_AND_FAST | {"pin": None},
}
_RUN = *RUN, "state.pin", "state.frequency"
_SLOW = 6000  # Generations to fill the dish.
_MOST_COLONIES = 8  # That are remembered. One that was left half grown holds 5 MB.


def _suited(model: Model) -> Values:
    """The line's usual r0 and N are far too slow for a plane. Any other is the visitor's choice."""
    usual = model.in_use().keys() - model.changes().keys()
    lattice = {name: getattr(PAIR[PULLED], name) for name in ("r0", "N") if name in usual}
    return lattice | dict(with_rival(model_from(settings_of(model) | lattice)))


def _sentence(models: Sequence[Model], spreads: Sequence[Spread], frequency: float) -> str:
    """H is the measure, since a count of sectors would be read as variety."""
    first, column = 2 * frequency * (1 - frequency), COLUMNS.index("heterozygosity")
    kept = (f"<b>{each.course[-1, column] / first:.0%}</b>" for each in spreads)
    # The pinned colony is on the left, so it comes first.
    (side, share), *others = reversed(list(zip(sides_of(models), kept, strict=True)))
    rest = "".join(f", and {other.the('colony')} has {its}" for other, its in others)
    return f"""At its edge, {side.the("colony")} has {share} of its starting diversity{rest}.
      <small>Inside a sector, none is left.</small>"""


class PlaneView(Tab):
    """Two colonies that grow side by side, with H(t) and its sectors."""

    # N_e says nothing of a plane, whose colonies need the time.
    place = Place(
        "plane",
        "Plane",
        group="Front",
        rank=20,
        is_paired=True,
        has_advantage=True,
        needs_ne=False,
        pictures="pinned-colony,colony",
    )
    settings = {"frequency": SectorsRequest.options()["frequency"]}
    presets = PRESETS
    defaults = Defaults(PRESETS["Both"], _suited)
    preparations = (compile_plane,)
    shows_model = False
    spreads: list[Spread | None] = declared([], "Each colony, up to the frame on the screen.")
    records: list[int] = declared([], "How many rows each one's course has by then.")

    @property
    def player(self) -> Colonies:
        visit, state = self.visit, self.state
        dish = dish_for(visit.selection, state.frequency)
        return visit.playing(Colonies, visit.models, state.seed, dish, self._claims_while)

    def _claims_while(self, is_needed: Callable[[], bool]) -> Claims:
        shelf = self.visit.room.shelf("colonies", _MOST_COLONIES)
        return self.visit.claims(lambda: is_needed() and self.is_wanted(), shelf)

    def markup(self) -> str:
        return f"""<div class="toolbar spread">
            <span class="choices">{self.preset_buttons()}{pinning()}</span>
            <span>Blue starts at {self.control("frequency")}
            {advantage(self, "Advantage", shortcuts=False)}</span></div>
          <div class="notices" role="status" data-html="plane-notes"></div>
          <div class="dishes charts"><div data-visible="pinned">{self.frames("pinned-colony")}</div>
            {self.frames("colony", "colony-decay", "colony-sectors")}</div>
          {outcome("plane")}"""

    def refresh(self) -> None:
        jobs, shown = self.player.jobs(), self.player.shown
        grown = [job.growth.spread for job in jobs]
        self.spreads = [each and each.until(shown) for each in grown]
        self.records = [len(each.course) if each else 0 for each in self.spreads]
        self.is_waiting = self.player.is_starved and not any(job.error for job in jobs)

    def calls(self) -> list[Call]:
        dish = dish_for(self.visit.selection, self.state.frequency)
        names = "shape", "width", "replicates", "frequency", "s", "trait"
        options = {name: getattr(dish, name) for name in names} | {"seed": self.state.seed}
        return [Call.of("sectors", model, **options) for model in self.visit.models]

    def _about(self, which: int = 0) -> dict[str, Any]:
        how = {"frequency": self.state.frequency, "width": DISH, "seed": self.state.seed}
        return about(self.visit.models[which], "colony", **how) | self.visit.selection.settings

    @Figure("", "colony", live="dish", pinned="pinned-colony", is_bare=True)
    @depends(*_RUN)
    def colony(self, past: bool = False, which: int = 0) -> Chart:
        if not past:  # The frames fill it in.
            return plane.picture(np.zeros((0, 0)), self._about(which))
        spread = self.spreads[which] if which < len(self.spreads) else None
        shares = spread.laid_out(spread.shares) if spread else np.zeros((0, 0))
        generation = self.player.age_of(which, self.player.shown)
        return plane.picture(shares, self._about(which) | {"generation": generation})

    def _course(self, name: str) -> Chart:
        how = self._about()
        if self.state.pin:
            how |= as_pinned(self._about(1))
        looks = looks_of(self.visit.models)
        return plane.live_course(self.spreads, looks, name, self.player.expected, how)

    @Figure("Diversity <i>H</i>(<i>t</i>)", "plane H")
    @depends(*_RUN, "records")
    def colony_decay(self) -> Chart:
        return self._course("heterozygosity")

    @Figure("Sectors of one colour", "sectors")
    @depends(*_RUN, "records")
    def colony_sectors(self) -> Chart:
        return self._course("sectors")

    @depends(*_RUN, "records")
    def words(self, out: Outbox) -> None:
        models, spreads = self.visit.models, [each for each in self.spreads if each]
        text = "Nothing grows." if self.player.problem else "The first demes are on their way…"
        if len(spreads) == len(models):
            text = _sentence(models, spreads, self.state.frequency)
        out.html("plane-outcome", text)

    @depends(*_RUN)
    def notes(self, out: Outbox) -> None:
        player = self.player
        doubts = [player.problem] if player.problem else []
        doubts += warnings_of(self.visit.models, [plan.warnings for plan in player.plans])
        text = notices(doubts)
        if player.expected > _SLOW:
            both = button(
                "start", "Grow two faster ones", value="Both", primary=True, restarts=True
            )
            text += notice(
                f"""<span>This front is too slow for a plane: it needs about
                {digits(player.expected, 2)} generations to fill the dish, and so wide a front blurs
                its sectors. The buttons above give faster, narrower ones.</span>{both}"""
            )
        out.html("plane-notes", text)
