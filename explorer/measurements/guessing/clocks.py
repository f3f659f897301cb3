"""Which column may hold the times."""

import numpy as np

from explorer.measurements.guessing import looks
from explorer.measurements.guessing.clues import Clues
from explorer.measurements.names import NAMES, POPULATION_WORD, TIME_WORD, bare
from explorer.measurements.times import is_dated
from explorer.tables.frames import counts_rows, whole_numbers

_CHANCE = 0.001  # Populations in no order show so clear a trend once in a thousand tables.
_DOMINANT = 25  # A ratio of variances: the values change five times as much one way as the other.

Clocks = list[int | None]  # None stands for no column, so that the headings are the times.


def is_spaced_like_times(texts: list[str]) -> bool:
    """Whether the numbers have fractions or even gaps, as row numbers seldom do."""
    gaps = np.diff(whole_numbers(texts))
    is_even = len(gaps) > 1 and len(set(gaps)) == 1 and gaps[0] > 1
    # Filtering a few rows leaves 0, 2, 4 by chance.
    return not whole_numbers(texts) or bool(is_even and gaps.sum() > 4)


def _beside_numbered_headings(clues: Clues, column: int) -> Clocks:
    """With numbers down the side and along the top, time runs the way that the values change."""
    table, numbers = clues.table, clues.family.numbers
    texts, headings = table.cells(column), list(numbers.values())
    is_default = headings in (list(range(len(headings))), list(range(1, len(headings) + 1)))
    if is_default and is_dated(texts[0]):
        return [column]
    values = table.rough(list(numbers))[np.argsort(table.rough([column])[:, 0])]
    (down, chance), (across, chance_across) = looks.trend(values), looks.trend(values.T)
    if is_default and is_spaced_like_times(texts):
        if down >= across or chance_across <= _CHANCE:
            return [column if down >= across else None]
    elif chance > _CHANCE or down <= _DOMINANT * across:
        return [None]
    elif is_default and not counts_rows(texts):
        return [column]
    return [column, None]


def _in_an_index(clues: Clues, column: int) -> Clocks:
    table, family, texts = clues.table, clues.family, clues.table.cells(column)
    values = {k for columns in clues.quantities.values() for k in columns}
    named = clues.called("population")
    others = [k for k in clues.free if k != column and k not in values and k not in named]
    if values:
        # Another column of numbers may be the time, under a name that we do not know.
        if counts_rows(texts) or (table.numeric.intersection(others) and not is_dated(texts[0])):
            return [None]
        is_one_population = table.distinct(others + named) == 1
        is_time = is_one_population or len(set(texts)) < len(texts) or not whole_numbers(texts)
        return [column if is_time else None]
    if not others or named or not table.numeric.issuperset(others) or len(set(texts)) < len(texts):
        return [None]
    if len(family.numbers) > 1 and bare(family.word) not in NAMES["population"]:
        return [None] if TIME_WORD.search(family.word) else _beside_numbered_headings(clues, column)
    is_only_values = len(others) in (1, len(family.numbers))
    is_time = not counts_rows(texts) and (is_only_values or is_spaced_like_times(texts))
    return [column if is_time else None]


def clocks(clues: Clues) -> Clocks:
    """``clues`` have no time yet."""
    table, family = clues.table, clues.family
    if clues.told("time"):
        return [*clues.told("time")]
    is_wide = len(family.numbers) > 1 and not POPULATION_WORD.match(family.word)
    if named := clues.called("time"):
        return [*named]
    rare = [k for k in clues.free if len(clues.name(k)) > 1 and TIME_WORD.fullmatch(clues.name(k))]
    rare = [k for k in rare if not (clues.name(k) == "age" and clues.quantities)]  # Of founders.
    if rare and is_wide:  # A column such as "gen" or "age" may be a label beside numbered times.
        return [*rare, None]
    if rare:
        return [*rare]
    for column in (k for k in clues.free if clues.is_unnamed(k) and k in table.numeric):
        is_position = column in clues.quantities.get("position", ())  # R calls an index X.
        if not is_position and (found := _in_an_index(clues, column)) != [None]:
            return found
    return [None]
