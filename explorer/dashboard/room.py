"""What all visitors share: one pool, and the work that more than one of them may want."""

import logging
import threading
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from explorer.charts.phase import nu_values
from explorer.dashboard.server.seats import Seats
from explorer.dashboard.transport.canvas import usual_blanks
from explorer.dashboard.transport.playback import Playback
from explorer.jobs.pool import Pool, default_workers
from explorer.jobs.sharing import SharedJobs
from explorer.model import Model
from explorer.sim.drift.ensemble import compile_kernels
from explorer.sim.drift.forecast import generation_seconds
from explorer.support.assets import LESSONS

log = logging.getLogger(__name__)


class Room:
    """Bokeh 3.10 answers visitors on several threads, so they take turns by ``lock``."""

    def __init__(self) -> None:
        self.pool = Pool(default_workers(), background=True)
        self.shared = SharedJobs(self.pool)
        self._shelves: dict[str, SharedJobs] = {}
        self.seats, self.lock = Seats(), threading.RLock()
        self.lessons: list[Path] = [LESSONS]
        self.join_url = ""  # Set in a classroom.
        self.ready = threading.Event()
        self.failure: Exception | None = None

    def prepare(self, steps: Sequence[Callable[[], object]]) -> None:
        """Get ``ready``, in the background. The ``steps`` are what the views need done once."""
        work = partial(self._prepare, steps)
        threading.Thread(target=work, name="explorer-compiler", daemon=True).start()

    def shelf(self, name: str, most: int) -> SharedJobs:
        """For shared jobs that hold so much memory that only the latest few are remembered."""
        return self._shelves.setdefault(name, SharedJobs(self.pool, most))

    def _prepare(self, steps: Sequence[Callable[[], object]]) -> None:
        """Compile the kernels, or load them from the cache, and draw the empty charts."""
        try:
            compile_kernels("fast")
            for step in steps:
                step()
            generation_seconds(1)
            Playback([Model()], 0).batch(0, 1, 1)
            nu_values(Model().b)
            usual_blanks()
        except Exception as error:
            log.exception("The start-up failed")
            self.failure = error
        self.ready.set()
