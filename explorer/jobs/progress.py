"""What a command or a script is told while it waits: how long it will take, and how far it is."""

import math
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from tqdm import tqdm

from explorer.jobs.job import Job, R
from explorer.jobs.pool import default_workers
from explorer.jobs.waiting import wait_for
from explorer.support.files import say
from explorer.support.formatting import duration

_PATIENCE = 60  # Seconds.


@dataclass(frozen=True)
class Forecast:
    """Roughly how long some work will take, and what would be quicker."""

    seconds: float  # On one core.
    advice: str
    lead: str = "This will take roughly"
    runs: float = math.inf  # No more workers than this can share it.

    def warning(self, workers: int | None = None, patience: float = _PATIENCE) -> tuple[str, ...]:
        seconds = self.seconds / min(workers or math.inf, default_workers(), self.runs)
        if seconds <= patience:
            return ()
        return (f"{self.lead} {duration(seconds)} here. {self.advice}",)

    def announce(self, workers: int | None, progress: bool, limit: float | None = None) -> None:
        """The one rule: say so first if it will take over a minute, or outlast a time ``limit``.

        Without a progress bar that is a Python warning, which a time limit makes needless.
        """
        for text in self.warning(workers, min(limit or math.inf, _PATIENCE)):
            if progress:
                say(text)
            elif not limit:
                warnings.warn(text, stacklevel=3)


@contextmanager
def progress_bar(
    shown: bool, notes: tuple[str, ...] = ()
) -> Iterator[Callable[[float, str], None]]:
    """Print ``notes`` and yield ``show(share done, text)``. Quick work never shows its bar."""
    if shown and notes:
        print(*notes, sep="\n", file=sys.stderr, flush=True)
    with tqdm(
        total=1.0,
        disable=not shown,
        delay=1,
        leave=False,
        miniters=0,
        mininterval=0.2 if sys.stderr.isatty() else 5,
        bar_format="{percentage:3.0f}%|{bar}| {elapsed}{postfix}",
    ) as bar:

        def show(share: float, text: str) -> None:
            bar.set_postfix_str(text, refresh=False)
            bar.update(share - bar.n)

        yield show


def carry_out(
    job: Job[R],
    workers: int | None,
    progress: bool,
    status: Callable[[R], str] = lambda _: "",
    notes: tuple[str, ...] = (),
) -> R:
    """Do a verb's job. With ``progress`` it prints the notes, and then a bar with the status."""
    with progress_bar(progress, notes) as show:
        return wait_for(job, workers, lambda share, result: show(share, status(result)))
