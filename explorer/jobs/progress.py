"""A progress bar on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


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
