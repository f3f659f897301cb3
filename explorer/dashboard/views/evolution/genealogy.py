"""Family trees at the front."""

import math
from collections.abc import Callable
from functools import cache, partial

from explorer.charts import trees
from explorer.charts.chart import Chart
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults
from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import (
    NE,
    button,
    help_for,
    notices,
    with_interval,
)
from explorer.dashboard.views.question import QuestionView
from explorer.dashboard.views.sides import sides_of
from explorer.dashboard.visit import declared
from explorer.model import Model
from explorer.model.typed import settings_of
from explorer.sim.fronts.plan import plan_for
from explorer.sim.genealogy import trees_forecast
from explorer.sim.results import Estimate
from explorer.sim.trees.forest import Forest, compile_tracing
from explorer.sim.trees.request import GenealogyRequest
from explorer.sim.trees.results import Genealogy
from explorer.sim.trees.tracing import WITH_PATHS
from explorer.sim.trees.tree import Tree
from explorer.support.inputs import InputError
from explorer.support.options import Whole
from explorer.tables.writing import format_row
from explorer.theory.regimes import FULLY_PUSHED, PULLED, SEMI_PUSHED

PRESETS = {
    PULLED: Model(N=10**6),
    SEMI_PUSHED: Model(A=1.5, N=10**6),
    FULLY_PUSHED: Model(A=3, N=10**5),  # Its trees are as old as N is large.
}
TREES = 500
_PATIENCE = 10  # Seconds. A longer wait for the first tree is announced.
_MEETINGS = {  # By the score below which each holds.
    1.4: "often meet many at once",
    1.8: "sometimes meet many at once",
    math.inf: "nearly always meet in pairs",
}
_TOO_FEW = (
    "With so few individuals, most lines meet before they leave their own patch. So these trees "
    "say nothing about the front's regime."
)


@cache
def request_for(method: str, trees: int) -> GenealogyRequest:
    return GenealogyRequest(trees=trees, method="lattice" if method == "fit" else method)


def _beside_ne(found: Genealogy, estimate: Estimate) -> str:
    """The end of the sentence on the pair time: why that is not the N_e of the other views."""
    if not (estimate.ne_low and estimate.ne_high and found.pair_time):
        return "."
    ne = f"{NE} ({with_interval(estimate, 'ne')[0]})"
    if found.pair_time > estimate.ne_high:
        return f": {ne}, plus the time to get to where ancestors live."
    if (found.pair_time_high or found.pair_time) < estimate.ne_low:
        return f". That is less than {ne}, since many meet before they leave their deme."
    return f", which is about {ne}."


def _summary(found: Genealogy, estimate: Estimate) -> str:
    source = ", by the quick method" if found.method == "scaled" else ""
    limit = ", but for a far larger <i>N</i>" if found.notes else ""
    theory = f" The theory says {found.beta_theory:.2f}{limit}." if found.beta_theory else ""
    meeting = next(words for most, words in _MEETINGS.items() if (found.beta or 0) < most)
    return f"""In {sides_of([found.model])[0].the("front")}, family lines <b>{meeting}</b>:
      on a scale from 1 (many at once) to 2 (only pairs), its
      <span class="readout-trees">{found.trees}</span> trees score
      <b class="readout-beta">{found.beta:.2f}</b>{help_for("beta")}<br>
      <small>The 95% interval is {found.beta_low:.2f} to {found.beta_high:.2f}{source}.{theory}
      Two lines take {with_interval(found, "pair_time")[0]} generations to meet, on
      average{_beside_ne(found, estimate)}</small>"""


class GenealogyView(QuestionView):
    """A sample's lineages traced back, their tree, and the spectrum of many trees."""

    place = Place("genealogy", "Family trees", group="Evolution", rank=30, pictures="lineages,tree")
    settings = {"tree": Whole("which family tree is drawn", 1, WITH_PATHS, default=1)}
    presets = {name: settings_of(model) | {"tree": 1} for name, model in PRESETS.items()}
    defaults = Defaults(presets[PULLED])
    preparations = (compile_tracing,)

    shown: Tree | tuple[Model, bool] = declared(doc="The tree, or what its empty chart depends on.")

    def markup(self) -> str:
        files = "".join(
            button("save", label, value=f"trees.{ending}")
            for label, ending in (("tskit", "trees"), ("Newick", "nwk"))
        )
        return f"""<div class="toolbar"><p>Pick 20 individuals at the front, and follow their
              parents back until all lines meet.</p><span class="choices">{self.preset_buttons()}
              {button("another", "Another tree", primary=True)}</span></div>
          {self.notes_markup()}
          <div class="family charts">{self.frames()}</div>
          <div class="findings outcome panel"><p data-html="genealogy-findings"></p>
            <span class="tools" data-visible="has-trees">{files}</span></div>"""

    def actions(self) -> Actions:
        return {"another": self._another}

    def _another(self, _: str) -> None:
        is_done = self._forest().done.is_set()
        last = max(min(self.found.trees, WITH_PATHS), 1) if is_done else WITH_PATHS
        self.state._choose(tree=self.state.tree % last + 1)

    def _forest(self) -> Forest:
        state = self.state
        return self.follow(Forest, state.model, request_for(state.method, TREES), state.seed)

    def refresh(self) -> None:
        state, model, job = self.state, self.state.model, self._forest()
        found = self.found
        is_there = state.tree <= found.trees
        self.shown = found.forest[state.tree - 1] if is_there else (model, bool(found.trees))
        self.is_waiting = not is_there and not job.done.is_set() and job.seconds < 3
        if not found.trees:
            forecast = trees_forecast(model, request_for(state.method, 1))
            self.notes += notices(forecast.warning(patience=_PATIENCE))

    def calls(self) -> list[Call]:
        found = self.found
        method = found.method if found.trees else request_for(self.state.method, TREES).method
        return [
            Call.of("genealogy", found.model, trees=found.trees, method=method, seed=found.seed)
        ]

    def findings(self) -> str:
        found = self.found
        if plan_for(found.model).scarcity:
            return _TOO_FEW
        if found.beta_low:
            return _summary(found, self.visit.estimate)
        return "Tracing the first trees…" if found.provisional else ""

    @depends("found")
    def downloads(self, out: Outbox) -> None:
        out.visible("has-trees", self.found.trees)

    @Figure("Where the ancestors lived", "lineages")
    @depends("shown")
    def lineages(self) -> Chart:
        return trees.one_of(self.found, "lineages", self.state.tree)

    @Figure("The same lines, as a family tree", "tree")
    @depends("shown")
    def tree(self) -> Chart:
        return trees.one_of(self.found, "tree", self.state.tree)

    @Figure("The shape of all the trees so far", "spectrum")
    @depends("found")
    def spectrum(self) -> Chart:
        return trees.spectrum(self.found)

    def files(self) -> dict[str, Callable[[], bytes]]:
        endings = (".trees", ".nwk") if self.found and self.found.trees else ()
        return {f"trees{each}": partial(self.found._content, each) for each in endings}

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """A tree comes as its nodes."""
        if name == "spectrum":
            return super().data_of(name)
        if isinstance(tree := self.shown, tuple):
            raise InputError("There is no tree to save yet.")
        about = self.chart_to_save(name).about
        nodes = zip(tree.parents.tolist(), tree.ages, tree.positions.round(2), strict=True)
        rows = [[k, *node, *about.values()] for k, node in enumerate(nodes)]
        header = ["node", "parent", "age (generations)", "position (demes)", *about]
        return name, lambda: format_row(header) + "".join(format_row(row) for row in rows)
