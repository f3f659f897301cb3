"""Allele shares in many runs of the front, beside those of two well-mixed populations.

The server runs the front. ``assets/views/mixed.js`` runs the other two, and draws all three.
"""

from typing import Any

from explorer.dashboard.settings import spelled
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Part, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import NE
from explorer.dashboard.visit import declared
from explorer.sim.fronts.plan import plan_for
from explorer.sim.fronts.shares import RUNS, ShareRuns, Shares

_DECIMALS = 4  # Of a share, as it is sent.


def _title(population: str, size: str) -> str:
    return f'{population} <span class="size">{size}</span>'


def _facts_of(found: Shares) -> dict[str, Any]:
    return {
        "model": spelled(found.model),
        "seed": spelled(found.seed),
        "method": found.method,
        "interval": found.interval,
        "isCutShort": found.is_cut_short,
        "individuals": found.individuals,
        "runs": [run.round(_DECIMALS).tolist() for run in found.runs],
    }


class MixedView(Part):
    drawn = {
        "runs-front": Figure(
            _title(f"{RUNS} runs of this front", '<span data-html="front-size"></span>'),
            "runs of the front",
        ),
        "runs-mixed": Figure(
            _title("Well mixed,", 'with as many<span data-html="mixed-size"></span>'),
            "individuals",
        ),
        "runs-ne": Figure(
            _title(
                "Well mixed,",
                f'with <span data-html="ne-only"></span>{NE}<span data-html="ne-size"></span>',
            ),
            "well-mixed",
        ),
    }

    found: Shares | None = declared(doc="The front's runs so far, while they are showing.")

    @property
    def is_showing(self) -> bool:
        """As ``isShowing`` in the script."""
        if self.state.stage:
            return any(name in self.drawn for name in self.state.stage.split(","))
        return bool(self.state.row == "mixed")

    def refresh(self) -> None:
        model, seed = self.state.model, self.state.seed
        plan = plan_for(model)
        should_run = self.is_showing and not (plan.fate or plan.scarcity)  # Those have no N_e.
        self.found = self.claims.job(ShareRuns, model, seed).result if should_run else None

    @depends("found")
    def shares(self, out: Outbox) -> None:
        out.fact("shares", self.found and _facts_of(self.found))
