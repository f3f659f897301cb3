"""What the three kinds of experiment share: one job at a time, its progress and its button."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

from explorer.dashboard.views.base import View
from explorer.dashboard.visit import Visit
from explorer.jobs.sharing import J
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
        return "All are measured in full." if twins else ""
    share = "All are" if all(twins) else f"{sum(twins) / len(twins):.0%} are"
    until = ", until full ones are sharper" if checking else ""
    return f"{share} quick measurements{until}."


class ExperimentView(View):
    """The part of the tab that shows one kind of experiment."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.is_paused = False
        self.seen: Any = None  # The job's result when it was last not paused.
        # An experiment is long work that was asked for, so it goes on out of view.
        self.running = visit.claims(lambda: not self.is_paused and visit.connected())

    def run(self, key: Hashable, create: Callable[[], J], *, paused: bool = False) -> J:
        """Ask for its job. A new one may start paused."""
        if key not in self.running.jobs:
            self.is_paused, self.seen = paused, None
        job = self.running.on(key, create)
        if not self.is_paused:
            self.seen = job.result
        return job

    def follow(self) -> Status:
        """In place of ``refresh``, while it is the one that is showing."""
        raise NotImplementedError

    @property
    def method(self) -> str:
        """Only the real lattice has a D_f, and no experiment could wait for the paper's fit."""
        is_wandering = self.state.measure == "wandering" and self.state.experiment != "map"
        return "lattice" if is_wandering or self.state.method == "fit" else str(self.state.method)

    def button(self, is_finished: bool) -> str:
        if self.is_paused:
            return "Start" if self.seen is None else "Resume"
        return "" if is_finished else "Pause"
