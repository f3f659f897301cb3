"""What every view has."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from explorer.dashboard.outbox import Outbox
from explorer.dashboard.visit import Visit
from explorer.sim.results import Estimate
from explorer.version import __version__

Actions = dict[str, Callable[[str], None]]


class View:
    shows_model = True  # Whether the verdict on the current model belongs above this tab.
    scope = ""  # How far the controls apply to it, if not fully.
    is_live = False  # Whether it plays frames.

    def __init__(self, visit: Visit) -> None:
        self.visit, self.state = visit, visit.state

    def markup(self) -> str:
        """The HTML that never changes."""
        raise NotImplementedError

    def actions(self) -> Actions:
        """What its buttons do, by their ``data-action``. They may raise ``InputError``."""
        return {}

    def render(self, out: Outbox) -> None:
        """Say what it shows now. This runs a few times a second while it is in view."""

    def about(self, source: Estimate | str) -> dict[str, Any]:
        """What is needed to repeat an estimate, or the "theory" or the "live run"."""
        if isinstance(source, Estimate):
            how = {key: getattr(source, key) for key in ("seed", "method", "sampler", "replicates")}
            return asdict(source.model) | how | {"seed": str(source.seed), "version": __version__}
        how = {"seed": str(self.state.seed)} if source == "live run" else {}
        return asdict(self.state.model) | how | {"method": source, "version": __version__}
