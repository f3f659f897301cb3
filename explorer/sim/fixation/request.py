"""What may be asked of ``fixation``. A command checks this before it imports the science."""

from collections.abc import Iterable

from explorer.model.selection import Selection
from explorer.support.inputs import InputError

MAX_ADVANTAGES = 100
DEFAULT_PRECISION = 0.03


def is_list(s: object) -> bool:
    return isinstance(s, Iterable) and not isinstance(s, str) and getattr(s, "ndim", 1) > 0


def selections_of(s: float | Iterable[float], trait: str) -> list[Selection]:
    """One for each advantage that is asked for."""
    values: list[float] = list(s) if is_list(s) else [s]  # type: ignore[arg-type, list-item]
    if not 1 <= len(values) <= MAX_ADVANTAGES:
        raise InputError(f"s has {len(values)} values: give from 1 to {MAX_ADVANTAGES}.")
    return [Selection(value, trait) for value in values]
