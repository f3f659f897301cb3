"""What an unnamed first column is: row numbers, times, or labels like any others."""

import numpy as np
from scipy.special import stdtr

from explorer.measurements.cells import are_numbers, rough_numbers
from explorer.measurements.columns import Columns
from explorer.measurements.names import NO_NAME, ROLES, TIME_WORD, bare
from explorer.measurements.times import Family, is_dated
from explorer.support.inputs import InputError, quote
from explorer.tables.frames import counts_rows, may_number_rows, whole_numbers

_CHANCE = 0.001  # Populations in no order show so clear a trend once in a thousand tables.
_DOMINANT = 25  # A ratio of variances: the values change five times as much one way as the other.


def _trend(values: np.ndarray) -> tuple[float, float]:
    """The variance that a line explains in the means of the rows, and the chance of as much."""
    means = np.ma.masked_invalid(values).mean(axis=1).compressed()
    if len(means) < 2 or not means.std() > 0:
        return 0.0, 1.0
    share = min(np.corrcoef(np.arange(len(means)), means)[0, 1] ** 2, 1 - 1e-12)
    freedom = len(means) - 2
    chance = 2 * stdtr(freedom, -np.sqrt(freedom * share / (1 - share))) if freedom > 1 else 1.0
    return float(share * means.var()), float(chance)


def _is_spaced_like_times(texts: list[str]) -> bool:
    """Whether the numbers have fractions or even gaps, as row numbers seldom do."""
    gaps = np.diff(whole_numbers(texts))
    is_even = len(gaps) > 1 and len(set(gaps)) == 1 and gaps[0] > 1
    # Filtering a few rows leaves 0, 2, 4 by chance.
    return not whole_numbers(texts) or bool(is_even and gaps.sum() > 4)


def _runs_down(reader: Columns, column: int, family: Family) -> bool:
    """With numbers down the side and along the top, whether those down the side are the times."""
    texts, headings = reader.texts(column), list(family.numbers.values())
    is_default = headings in (list(range(len(headings))), list(range(1, len(headings) + 1)))
    if is_default and is_dated(texts[0]):
        return True
    values = rough_numbers(reader.table, list(family.numbers))
    values = values[np.argsort(rough_numbers(reader.table, [column])[:, 0])]
    (down, chance), (across, chance_across) = _trend(values), _trend(values.T)
    if is_default and _is_spaced_like_times(texts):
        if down >= across or chance_across <= _CHANCE:
            return down >= across
    elif chance > _CHANCE or down <= _DOMINANT * across:
        return False
    elif is_default and not counts_rows(texts):
        return True
    name = quote(reader.name(column))
    raise InputError(
        f"Time could run down the unnamed column or along the headings: give --time {name} "
        f"if each row is a time, or --replicate {name} if each is a population."
    )


def _times_a_long_table(reader: Columns, column: int) -> bool:
    texts = reader.texts(column)
    if counts_rows(texts):
        return False
    others = [k for k in reader.free if k != column]
    if not is_dated(texts[0]) and any(are_numbers(reader.texts(k)) for k in others):
        return False  # One of those may be the time, under a name that we do not know.
    is_one_population = len(set(reader.keys([*others, *reader.replicate]))) == 1
    return is_one_population or len(set(texts)) < len(texts) or not whole_numbers(texts)


def _holds_times(reader: Columns, column: int) -> bool:
    texts = reader.texts(column)
    if "time" in reader.roles or not are_numbers(texts):
        return False
    if reader.quantities:
        return _times_a_long_table(reader, column)
    others = [k for k in reader.free if k != column]
    is_grid = bool(others) and all(are_numbers(reader.texts(k)) for k in others)
    if not is_grid or reader.replicate or len(set(texts)) < len(texts):
        return False
    family = reader.family()
    if TIME_WORD.search(family.word) and len(family.numbers) > 1:
        return False
    if len(family.numbers) > 1 and bare(family.word) not in ROLES["replicate"]:
        return _runs_down(reader, column, family)
    is_only_values = len(others) in (1, len(family.numbers))
    return not counts_rows(texts) and (is_only_values or _is_spaced_like_times(texts))


def _settle(reader: Columns, column: int) -> None:
    texts, name = reader.texts(column), quote(reader.name(column))
    is_unique = len(set(texts)) == len(texts)
    if _holds_times(reader, column):
        reader.assign("time", column)
        if not is_dated(texts[0]):
            reader.notes.append(f"The unnamed column {name} was taken as the time.")
    elif may_number_rows(texts) and is_unique:
        reader.claim([column])
        if "time" not in reader.roles and _is_spaced_like_times(texts):
            reader.notes.append(f"Column {name} was taken as row numbers; else give --time {name}.")
    elif may_number_rows(texts) and not reader.tells_apart(column):
        if counts_rows(texts):
            reader.claim([column])
        else:
            reader.leave_out(column, f"it seems to number the rows; else give --by {name}")
    elif reader.is_sideways:
        reader.leave_out(column, "it has no heading")


def settle_unnamed(reader: Columns) -> None:
    """Give each unnamed first column its role. One that stays free labels the populations."""
    for column, heading in enumerate(reader.table.header):
        if not NO_NAME.fullmatch(heading):
            break
        # R's X is a name for the position too, so it counts only if it numbers the rows.
        if column in reader.free and (heading != "X" or may_number_rows(reader.texts(column))):
            _settle(reader, column)
