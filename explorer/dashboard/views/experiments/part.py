"""What the three kinds of experiment share: one job at a time, its progress and its button."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from explorer.dashboard.views.base import View
from explorer.dashboard.visit import declared
from explorer.jobs.sharing import Claim
from explorer.sim.results import Estimate
from explorer.sim.trees.results import Genealogy


class Status(NamedTuple):
    share: float  # Of the work, that is done.
    text: str
    button: str = ""  # Its label, if there is one.
    source: str = ""  # Which lattice the values are from.
    notes: str = ""  # HTML.


def source_of(found: Iterable[Estimate | Genealogy], checking: bool = False) -> str:
    """Which lattice these values are from."""
    twins = [each.method == "scaled" for each in found]
    if not any(twins):
        return "All are measured directly." if twins else ""
    share = "All are" if all(twins) else f"{sum(twins) / len(twins):.0%} are"
    until = ", until direct ones are sharper" if checking else ""
    return f"{share} quick measurements{until}."


class ExperimentView(View):
    """The part of the tab that shows one kind of experiment."""

    claim: Claim[Any] = declared(
        doc="They share one, so that choosing another lets go of the last."
    )

    def follow(self) -> Status:
        """In place of ``refresh``, while it is the one that is showing."""
        raise NotImplementedError

    @property
    def method(self) -> str:
        """Only the real lattice has a D_f, and no experiment could wait for the paper's fit."""
        is_wandering = self.state.measure == "wandering" and self.state.experiment != "map"
        return "ancestry" if is_wandering or self.state.method == "fit" else str(self.state.method)

    def button(self, is_finished: bool) -> str:
        if self.claim.is_paused:
            return "Start" if self.claim.seen is None else "Resume"
        return "" if is_finished else "Pause"
