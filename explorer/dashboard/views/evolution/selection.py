"""An allele with an advantage, in the live front and over many runs."""

from explorer.charts import runs, selection
from explorer.charts.chart import Chart
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults, Values
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.advantage import advantage
from explorer.dashboard.views.base import depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.live import RUN, LiveView
from explorer.dashboard.views.markup import (
    NE,
    help_for,
    notices,
    outcome,
    pair_title,
    pinning,
    with_interval,
)
from explorer.dashboard.views.sharper import PREDICTED, sharper
from explorer.dashboard.views.sides import Side, looks_of, sides_of, warnings_of
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.goal import Goal
from explorer.jobs.sharing import Claims
from explorer.model import Model
from explorer.model.selection import Selection
from explorer.model.typed import settings_of
from explorer.sim.fixation.advantages import telling_s
from explorer.sim.fixation.curve import ChanceCurve
from explorer.sim.fixation.request import DEFAULT_PRECISION
from explorer.sim.fixation.results import Fixation, beside_ne
from explorer.sim.fronts.plan import plan_for
from explorer.sim.results import Estimate
from explorer.support.formatting import digits

PULLED, PUSHED = (Model(A=A, m0=0.1, r0=0.01, N=30_000) for A in (0, 4))
_HARMFUL = "A harmful allele"
_SCALED = -2.4, -1.4, -0.6, 0.6, 1.4, 2.4  # The curve's points, as rough values of N_e s_eff.
_ROUGH, _HEAD_START = 0.07, 5  # A precision, and the most seconds that the curves wait for it.
_FOR_CHOSEN = Goal(precision=DEFAULT_PRECISION, seconds=120)
_FOR_CURVE = Goal(precision=0.05, seconds=120)


def _percent(chance: float) -> str:
    return f"{100 * chance:.0f}%"


def _chance_in(found: Fixation, side: Side) -> str:
    assert found.probability_low is not None and found.probability_high is not None
    span = f"{100 * found.probability_low:.0f} to {_percent(found.probability_high)}"
    kind = "quick runs" if found.method == "scaled" else "runs"
    theory = "" if found.kimura is None else f"; Kimura predicts {_percent(found.kimura)}"
    return f"""{side.the("front")} in <b class="readout-fixation">\
{_percent(found.probability or 0)}</b> of {found.replicates:,} {kind}
      <small>({span}{theory})</small>"""


def _sentence(chosen: list[Fixation], is_done: list[bool]) -> str:
    sides = sides_of([each.model for each in chosen])
    for found, side, has_stopped in zip(chosen, sides, is_done, strict=True):
        if found.probability_low is None or found.probability_high is None:
            if has_stopped:
                return f"There is no result for {side.the('front')}."
            if plan_for(found.model).scarcity:
                return f"""Each run of {side.the("front")} takes long, since so few individuals
                  advance slowly. Raise N."""
            return "The first runs are on their way…"
    s = chosen[0].s
    blue = "is neutral" if not s else "has an advantage" if s > 0 else "is harmful"
    chances = map(_chance_in, chosen[::-1], sides[::-1])
    return f"Blue {blue}, and takes over {', and '.join(chances)}."


def _strength(found: Fixation) -> str:
    """The product on which Kimura's formula depends."""
    if not (found.ne and found.s_effective):
        return ""
    scaled = digits(found.ne * found.s_effective, 2).replace("-", "−")
    return f", {NE} <i>s</i>{'' if found.trait == 'fitness' else '<sub>eff</sub>'} = {scaled}"


def _with_advantage(model: Model) -> Values:
    return {"s": telling_s(model, "fitness", 1)}


class SelectionView(LiveView):
    """An allele with an advantage in the live front, and its chance of fixation against s."""

    place = Place(
        "selection",
        "Selection",
        group="Evolution",
        rank=50,
        is_paired=True,
        has_advantage=True,
        pictures="pinned-contest,contest,chance",
    )
    presets = {  # With this seed, the live runs end in different colours.
        _HARMFUL: settings_of(PUSHED)
        | {"pin": PULLED, "s": -0.0002, "trait": "fitness", "pace": "16", "seed": 3}
    }
    defaults = Defaults(presets[_HARMFUL], _with_advantage)
    shows_model = False  # Each front has its own N_e in its heading.
    points: list[list[Fixation]] = declared([], "For each model, the chosen s and then the curve.")
    neutral: list[Estimate] = declared([], "For each model, the N_e of Kimura's curve.")
    is_done: list[bool] = declared([], "For each model, whether the chosen s has stopped.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._has_answer = False  # The curves wait until the chosen s has a rough one.
        self._curves = visit.claims(lambda: self._has_answer and self.is_wanted())

    def markup(self) -> str:
        return f"""<div class="toolbar spread">{advantage(self)}
            <span>{self.preset_buttons()}{pinning()}</span></div>
          <div class="notices" role="status" data-html="selection-notes"></div>
          <div class="contest charts">{self.frames("contest", "chance")}
            <div data-visible="unpinned">{self.frames("contest-share")}</div>
            <div data-visible="pinned">{self.frames("pinned-contest")}</div></div>
          {outcome("selection", help_for("Kimura"))}"""

    def _job(self, claims: Claims, model: Model, values: list[float], goal: Goal) -> ChanceCurve:
        state = self.state
        method = state.method if state.method in ("auto", "scaled") else "lattice"
        selections = tuple(Selection(s, state.trait) for s in dict.fromkeys(values))
        return claims.job(ChanceCurve, model, selections, 0.5, method, state.seed, goal)

    def refresh(self) -> None:
        super().refresh()
        state, points, jobs = self.state, [], []
        estimates = self.neutral = [
            sharper(x) for x in (self.visit.estimate, self.visit.pinned) if x
        ]
        for model, estimate in zip(self.visit.models, estimates, strict=True):
            values = [telling_s(model, state.trait, scaled) for scaled in _SCALED]
            chosen = self._job(self.claims, model, [state.s], _FOR_CHOSEN)
            curve = self._job(self._curves, model, values, _FOR_CURVE)
            others = (each for each in curve.result if each.s != state.s)
            points.append([beside_ne(each, estimate) for each in (*chosen.result, *others)])
            jobs.append(chosen)
        self._curves.release()
        self.points, self.is_done = points, [job.done.is_set() for job in jobs]
        self._has_answer = all(
            job.done.is_set()
            or job.seconds > _HEAD_START
            or (job.result[0].precision or 1) < _ROUGH
            for job in jobs
        )

    def calls(self) -> list[Call]:
        names = "s", "trait", "method", "replicates", "seed"
        chosen = (each[0] for each in self.points)
        return [Call.of("fixation", x.model, **{k: getattr(x, k) for k in names}) for x in chosen]

    @Figure(pair_title("contest"), "contest", live="front", pinned="pinned-contest")
    @depends(*RUN, "state.pin")
    def contest(self, past: bool = False, which: int = 0) -> Chart:
        return self.front_in_pair(past, which)

    @Figure("Blue's share <i>f</i>(<i>t</i>)", "f", live="share")
    @depends(*RUN, "state.pin")
    def contest_share(self, past: bool = False) -> Chart | None:
        return None if self.state.pin else runs.share(self.run(past))

    @Figure("How often blue takes over", "fixation", is_telling=True)
    @depends("points")
    def chance(self) -> Chart:
        current, *pinned = self.points
        looks = looks_of(self.visit.models)
        return selection.compared(current, pinned[0] if pinned else [], self.state.s, looks)

    @depends("neutral", "points")
    def titles(self, out: Outbox) -> None:
        for which, (found, points) in enumerate(zip(self.neutral, self.points, strict=True)):
            name = f"predicted {NE}" if found.method == PREDICTED else NE
            fact = f": {name} = {with_interval(found, 'ne')[0]}{_strength(points[0])}"
            out.html(f"contest-{which}", fact if found.ne else "")

    @depends("points", "is_done")
    def findings(self, out: Outbox) -> None:
        chosen = [each[0] for each in self.points]
        out.html("selection-outcome", _sentence(chosen, self.is_done))
        doubts = warnings_of(self.visit.models, [each.warnings for each in chosen])
        out.html("selection-notes", notices(doubts))
