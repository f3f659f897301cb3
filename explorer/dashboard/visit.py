"""One visitor's state, and the work that follows from it."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from explorer.charts.chart import Grid
from explorer.charts.phase import nu_values
from explorer.dashboard.lessons import read_lessons
from explorer.dashboard.room import Room
from explorer.dashboard.state import State
from explorer.dashboard.transport.colonies import Colonies, Colony, dish_for
from explorer.dashboard.transport.playback import Playback
from explorer.jobs.goal import MAX_REPLICATES, Goal
from explorer.jobs.runs import Once
from explorer.jobs.sharing import Claim, SharedJobs
from explorer.model import Model
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.drift.ensemble import or_default
from explorer.sim.drift.handover import Estimation, estimation_for
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError, check_choice

_PATIENCE = 1.5  # Seconds that a request may be overdue before work for that browser stops.
_TURN = 120  # Seconds that an estimate runs before it waits to be told to go on.
_FINEST = 0.001  # The precision beyond which "Go on" aims no further.
# The views that show the pinned model too, and those in which allele 1 has its advantage.
_PAIRED, _SELECTED = ("compare", "selection", "plane"), ("surfing", "selection", "plane")


def declared(default: object = None, doc: str | None = None) -> Any:
    """A Param parameter of any type, which its annotation gives."""
    return param.Parameter(default, doc=doc)


class Visit(param.Parameterized):
    """Work is claimed when the browser asks, so none is ever done for outdated settings.

    The parameters hold what that work had come to at the last ``refresh``.
    """

    estimate: Estimate = declared(doc="The current model's, however early.")
    pinned: Estimate | None = declared(doc="The pinned model's, while they are being compared.")
    done: list[bool] = declared([], doc="Whether each of the two has stopped.")
    error: Exception | None = declared(doc="What stopped either, if it failed.")
    arrivals: int = declared(0, doc="How often the tab has changed.")

    def __init__(self, room: Room, state: State, connected: Callable[[], bool]) -> None:
        super().__init__()
        self.room, self.state, self.connected = room, state, connected
        self.problems: list[str] = []  # What was wrong with the visitor's last input.
        self.drafts: dict[str, str] = {}  # Refused texts that stay in their boxes, to be mended.
        self.lessons, self.lesson_problems = read_lessons(room.lessons)
        self._due, self._tab = time.monotonic(), state.tab
        self._asked: tuple[object, ...] = ()  # What ``estimate`` is of.
        self._playback: Playback | Colonies | None = None
        self._ensembles: dict[Model, Claim[Estimation]] = {}
        self._colony_claims: list[Claim[Colony]] = [
            Claim(room.colonies, partial(self._wants_colony, which)) for which in range(2)
        ]
        self._nu_values: Claim[Once[Grid]] = self.claim()

    def refresh(self) -> None:
        ensembles = self.ensembles()
        self._asked = self.state.model, self.state.seed, self.state.method
        self.done = [each.done.is_set() for each in ensembles]  # First, so that they are final.
        self.estimate = ensembles[0].result
        self.pinned = ensembles[1].result if len(ensembles) > 1 else None
        self.error = next((each.error for each in ensembles if each.error), None)
        if self._tab != self.state.tab:
            self._tab, self.arrivals = self.state.tab, self.arrivals + 1

    def publish(self) -> None:
        """Tell the state of the estimate that has been shown, unless the settings have moved on."""
        found, state = self.estimate, self.state
        is_current = self._asked == (state.model, state.seed, state.method)
        if is_current and found.ne and found != state.estimate:
            state._write({"estimate": found})

    def check_lesson(self) -> list[str]:
        """What is wrong with the lesson that a link names, if anything."""
        try:
            if self.state.lesson:
                check_choice("lesson", self.state.lesson, list(self.lessons))
        except InputError as error:
            self.state._choose(lesson="")
            return [str(error)]
        return []

    def has_nu_values(self, b: float) -> bool:
        """Whether a phase diagram can be read out yet. Its curves do not wait for that."""
        job = self._nu_values.on(("nu", b), lambda: Once(partial(nu_values, b)))
        return job.result is not None

    def claim(
        self, is_waiting: Callable[[], bool] | None = None, *, remembered: bool = True
    ) -> Claim[Any]:
        """A hold on work, which by default runs only while the page is being watched.

        Work that is not ``remembered`` is this visitor's alone, and is freed with the hold.
        """
        jobs = self.room.shared if remembered else SharedJobs(self.room.pool, 1)
        return Claim(jobs, is_waiting or self.is_watching)

    def expect_in(self, seconds: float) -> None:
        self._due = time.monotonic() + seconds

    def is_asking(self) -> bool:
        return time.monotonic() - self._due < _PATIENCE

    def is_watching(self) -> bool:
        """A hidden page falls silent, and a closed one loses its connection."""
        return self.is_asking() and self.connected()

    def is_watching_view(self, name: str) -> bool:
        return self.state.tab == name and self.is_watching()

    def _wants_colony(self, which: int) -> bool:
        playing = self._playback
        is_needed = isinstance(playing, Colonies) and playing.needs(which)
        return is_needed and self.is_watching_view("plane")

    def _wants_ne(self) -> bool:
        """It says nothing of a plane, whose colonies need the time."""
        return self.state.tab != "plane" and self.is_watching()

    @property
    def models(self) -> tuple[Model, ...]:
        """The current model, and the pinned one while they are being compared."""
        state = self.state
        return (state.model, state.pin) if state.pin and state.tab in _PAIRED else (state.model,)

    @property
    def selection(self) -> Selection:
        """What acts in this view."""
        state = self.state
        return Selection(state.s, state.trait) if state.s and state.tab in _SELECTED else NEUTRAL

    @property
    def playback(self) -> Playback:
        """The browser plays one thing at a time, so this and ``colonies`` replace each other."""
        run = self.models, self.state.seed, self.selection
        if not isinstance(self._playback, Playback) or self._playback.run != run:
            self._playback = Playback(*run)
            self._release_colonies()
        return self._playback

    @property
    def colonies(self) -> Colonies:
        run = self.models, self.state.seed, dish_for(self.selection, self.state.frequency)
        if not isinstance(self._playback, Colonies) or self._playback.run != run:
            self._playback = Colonies(*run, self._colony_claims)
        return self._playback

    def see(self, generation: int) -> None:
        if self._playback:
            self._playback.see(generation)

    def restart(self) -> None:
        self._playback = None

    def retry(self) -> None:
        """Let go of work that has failed, so that it starts afresh."""
        self._ensembles = {}
        self._release_colonies()

    def _release_colonies(self) -> None:
        for claim in self._colony_claims:
            claim.release()

    def ensembles(self) -> list[Estimation]:
        """One for each of ``models``."""
        method, seed = self.state.method, self.state.seed
        goal = or_default(Goal(), method)
        goal = replace(goal, seconds=_TURN) if goal.precision else goal
        self._ensembles = {
            x: self._ensembles.get(x) or self.claim(self._wants_ne) for x in self.models
        }
        create = partial(
            estimation_for, goal=goal, method=method, sampler="fast", seed=seed, checking=True
        )
        return [self._ensembles[x].on((x, method, seed), partial(create, x)) for x in self.models]

    def go_on(self) -> None:
        """Halve the interval, or give an unfinished estimate another turn."""
        for ensemble in self.ensembles():
            goal, found = ensemble.goal, ensemble.result
            if not ensemble.done.is_set():
                continue
            if goal.precision and found.precision:
                met = found.precision <= goal.precision and not found.provisional
                precision = max(found.precision / 2, _FINEST) if met else goal.precision
                ensemble.aim(Goal(precision=precision, seconds=ensemble.seconds + _TURN))
            else:
                ensemble.aim(Goal(replicates=min(2 * max(found.replicates, 2), MAX_REPLICATES)))
