"""The ``front-explorer`` command."""

from collections.abc import Sequence

from explorer.support.interrupts import INTERRUPTED, prompt_interrupts


def main(argv: Sequence[str] | None = None) -> int:
    try:
        with prompt_interrupts():
            from explorer.cli.running import run  # Slow, so only once Ctrl-C is taken care of.

            return run(argv)
    except KeyboardInterrupt:
        return INTERRUPTED
