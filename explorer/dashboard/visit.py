"""One visitor's state, and the work that follows from it."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeVar
from weakref import WeakSet

import param

from explorer.dashboard.lessons.files import read_lessons
from explorer.dashboard.room import Room
from explorer.dashboard.state import Place, State
from explorer.dashboard.transport.playback import Playback, Player
from explorer.jobs.goal import MAX_REPLICATES, Goal
from explorer.jobs.sharing import Claims, SharedJobs
from explorer.model import Model
from explorer.model.founders import TWO_MIXED, Founders
from explorer.model.selection import NEUTRAL, Selection
from explorer.sim.drift.handover import Estimation, Wanted, estimation_for
from explorer.sim.request import EstimateRequest
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError, check_choice

P = TypeVar("P", bound=Player)

_PATIENCE = 1.5  # Seconds that a request may be overdue before work for that browser stops.
_TURN = 120  # Seconds that an estimate runs before it waits to be told to go on.
_FINEST = 0.001  # The precision beyond which "Go on" aims no further.


def declared(default: object = None, doc: str | None = None) -> Any:
    """A Param parameter of any type, which its annotation gives."""
    return param.Parameter(default, doc=doc)


@cache
def _usual_goal(method: str) -> Goal:
    goal = EstimateRequest(method=method).goal
    return replace(goal, seconds=_TURN) if goal.precision else goal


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
        self.lessons, self.lesson_problems = read_lessons(room.lessons, type(state))
        self.lessons_elsewhere: list[str] = []  # In the handout: the titles of those that it lacks.
        self._due, self._tab = time.monotonic(), state.tab
        self._asked: tuple[object, ...] = ()  # What ``estimate`` is of.
        self.player: Player | None = None
        self.restarts = 0
        self._played: object = None  # What that was made from.
        self._claims: WeakSet[Claims] = WeakSet()
        self._ensembles = self.claims(lambda: self.place.needs_ne and self.is_watching())

    def refresh(self) -> None:
        ensembles = self.ensembles()
        self._ensembles.release()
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

    def claims(self, is_waiting: Callable[[], bool], among: SharedJobs | None = None) -> Claims:
        claims = Claims(among or self.room.shared, is_waiting)
        self._claims.add(claims)
        return claims

    @property
    def failure(self) -> Exception | None:
        """What has stopped any job that the visitor is waiting for."""
        held = ((claims, job) for claims in self._claims for job in claims.jobs.values())
        return next((job.error for claims, job in held if job.error and claims.is_waiting()), None)

    def retry(self) -> None:
        for claims in self._claims:
            claims.retry()

    def expect_in(self, seconds: float) -> None:
        self._due = time.monotonic() + seconds

    def is_asking(self) -> bool:
        return time.monotonic() - self._due < _PATIENCE

    def is_watching(self) -> bool:
        """A hidden page falls silent, and a closed one loses its connection."""
        return self.is_asking() and self.connected()

    @property
    def place(self) -> Place:
        """That of the view which is open."""
        return self.state._places[self.state.tab]

    @property
    def models(self) -> tuple[Model, ...]:
        """The current model, and the pinned one while they are being compared."""
        state = self.state
        return (state.model, state.pin) if state.pin and self.place.is_paired else (state.model,)

    @property
    def selection(self) -> Selection:
        """What acts in this view."""
        state = self.state
        return Selection(state.s, state.trait) if state.s and self.place.has_advantage else NEUTRAL

    @property
    def founders(self) -> Founders:
        """Those of this view."""
        state = self.state
        return Founders.of(state.alleles, state.founders) if self.place.has_alleles else TWO_MIXED

    def playing(self, kind: Callable[..., P], *run: object) -> P:
        """``kind(*run)``. The browser plays one thing at a time, so it replaces any other."""
        if self._played != (kind, run):
            if self.player:
                self.player.close()
            self.player, self._played = kind(*run), (kind, run)
        return self.player  # type: ignore[return-value]

    @property
    def playback(self) -> Playback:
        """The live fronts on a line."""
        return self.playing(Playback, self.models, self.state.seed, self.selection, self.founders)

    def restart(self) -> None:
        self._played, self.restarts = None, self.restarts + 1

    def ensembles(self) -> list[Estimation]:
        """One for each of ``models``."""
        method, seed = self.state.method, self.state.seed
        goal = _usual_goal(method)
        create = partial(
            estimation_for,
            goal=goal,
            method=method,
            sampler="fast",
            seed=seed,
            wanted=Wanted.LATTICE_NE,
        )
        return [self._ensembles.on((x, method, seed), partial(create, x)) for x in self.models]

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
