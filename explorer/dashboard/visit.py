"""One visitor's state, and the work that follows from it."""

import time
from collections.abc import Callable
from dataclasses import replace

from explorer.dashboard.playback import Playback
from explorer.dashboard.room import Claim, Room
from explorer.dashboard.state import State
from explorer.model import Model
from explorer.sim.ensemble import Ensemble, Goal, method_for

_PATIENCE = 1.5  # Seconds that a request may be overdue before work for that browser stops.
_TURN = 120  # Seconds that an estimate runs before it waits to be told to go on.
_FINEST = 0.001


class Visit:
    """Work is claimed when a view asks for it, so none is ever done for outdated settings."""

    def __init__(self, room: Room, state: State, connected: Callable[[], bool]) -> None:
        self.room, self.state, self.connected = room, state, connected
        self.problems: list[str] = []  # What was wrong with the visitor's last input.
        self._due = time.monotonic()
        self._playback: Playback | None = None
        self._ensembles: dict[Model, Claim[Ensemble]] = {}

    def expect_in(self, seconds: float) -> None:
        self._due = time.monotonic() + seconds

    def is_watching(self) -> bool:
        """Hidden and closed pages fall silent."""
        return time.monotonic() - self._due < _PATIENCE

    @property
    def models(self) -> tuple[Model, ...]:
        """The current model, and the pinned one while they are being compared."""
        state = self.state
        return (state.model, state.pin) if state.pin and state.tab == "compare" else (state.model,)

    @property
    def playback(self) -> Playback:
        playback = self._playback
        if playback is None or (playback.models, playback.seed) != (self.models, self.state.seed):
            playback = self._playback = Playback(self.models, self.state.seed)
        return playback

    def restart(self) -> None:
        self._playback = None

    def retry(self) -> None:
        """Let go of work that has failed, so that it starts afresh."""
        self._ensembles = {}

    def ensembles(self) -> list[Ensemble]:
        """One for each of ``models``."""
        method, seed = self.state.method, self.state.seed
        goal = Goal().or_default(method)
        goal = replace(goal, seconds=_TURN) if goal.precision else goal

        def claim(model: Model) -> Claim[Ensemble]:
            def create() -> Ensemble:
                return Ensemble(method_for(model, method=method, sampler="fast", seed=seed), goal)

            held = self._ensembles.get(model)
            return self.room.claim(held, (model, method, seed), create, self.is_watching)

        self._ensembles = {model: claim(model) for model in self.models}
        return [self._ensembles[model].job for model in self.models]

    def go_on(self) -> None:
        """Halve the interval, or give an unfinished estimate another turn."""
        for ensemble in self.ensembles():
            goal, found = ensemble.goal, ensemble.estimate
            if not ensemble.done.is_set():
                continue
            if goal.precision and found.precision:
                met = found.precision <= goal.precision and not found.provisional
                precision = max(found.precision / 2, _FINEST) if met else goal.precision
                ensemble.aim(Goal(precision=precision, seconds=ensemble.seconds + _TURN))
            else:
                ensemble.aim(Goal(replicates=min(2 * max(found.replicates, 2), 10**6)))
