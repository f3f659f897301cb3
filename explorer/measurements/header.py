"""Headings of several lines, as ``pivot`` and ``unstack`` make them, turned into one line."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from explorer.measurements.columns import Columns
from explorer.measurements.grid import CellGrid
from explorer.measurements.names import (
    HETEROZYGOSITY,
    NUMBERED_TIME,
    POPULATION,
    POSITION,
    TIME,
    bare,
    is_unit,
)
from explorer.measurements.times import family_of, is_number

UNNAMED_VALUES = "(values)"  # The heading that we give to values that no level names.
_QUANTITY_NAMES = POSITION | HETEROZYGOSITY | {"count"}

Level = tuple[str, list[str]]  # Its name, which may be blank, and a label for each later column.


@dataclass(frozen=True)
class Stack:
    keys: list[str]  # The headings of the first columns, which label the rows.
    levels: list[Level]


def _spread(labels: list[str]) -> list[str]:
    """In a text file, a merged cell is followed by blanks."""
    spread: list[str] = []
    for label in labels:
        spread.append(label or "".join(spread[-1:]))
    return spread


def stack_of(lines: list[list[str]]) -> Stack:
    """These lines of a file, which are all as long."""
    *above, last = lines
    if not above:
        return Stack([], [("", last)])
    start = max((k + 1 for k, cell in enumerate(last) if cell), default=0)
    if any(above[0][start:]):  # As pandas writes it: the index's names have a line of their own.
        return Stack(last[:start], [("".join(x[:start]), x[start:]) for x in above])
    start = next((k for k, cells in enumerate(zip(*lines, strict=True)) if all(cells)), 0)
    keys = [next(filter(None, cells), "") for cells in zip(*lines, strict=True)][:start]
    name, is_unnamed = "", bool(keys) and not above[0][0] and all(above[0][start:])
    if is_unnamed and bare(last[0]) in TIME and all(map(is_number, last[start:])):
        keys[0], name = "", last[0]  # It names the level, and the index has no name.
    return Stack(keys, [*(("", _spread(x[start:])) for x in above), (name, last[start:])])


def _is_of_times(labels: list[str]) -> bool:
    family = family_of(dict(enumerate(labels)))
    is_timed = not family.word or family.word in NUMBERED_TIME
    return is_timed and len(family.numbers) >= max(len(labels) - 1, 1)  # One may be a margin.


def _melted(grid: CellGrid, count: int, levels: list[Level], quantities: list[str]) -> CellGrid:
    """A long table, in which each level is a column, and so is each of the quantities."""
    names, seen = list(dict.fromkeys(quantities)), Counter[tuple[str, ...]]()
    places: dict[tuple[tuple[str, ...], int], list[int]] = {}
    for k, quantity in enumerate(quantities):
        labels = tuple(own[k] for _, own in levels)
        seen[quantity, *labels] += 1  # Columns with the same labels are kept, to be refused later.
        own = places.setdefault((labels, seen[quantity, *labels]), [-1] * len(names))
        own[names.index(quantity)] = count + k
    texts = dict.fromkeys(text for labels, _ in places for text in labels)
    code_of = {text: code for code, text in enumerate(texts, len(grid.values))} | {"": 0}
    labelled = np.array([[code_of[text] for text in labels] for labels, _ in places], np.intc)
    values = np.pad(grid.codes, ((0, 0), (0, 1)))[:, list(places.values())]
    codes = [
        np.repeat(grid.codes[:, :count], len(places), axis=0),
        np.tile(labelled, (len(grid.rows), 1)),
        values.reshape(-1, len(names)),
    ]
    return CellGrid(np.hstack(codes), [*grid.values, *texts], np.repeat(grid.rows, len(places)))


def columns_of(grid: CellGrid, stack: Stack, named: Collection[str]) -> Columns:
    """The rows of ``grid`` under one line of headings. ``named`` are the user's own headings."""
    if len(stack.levels) == 1:
        ((across, headings),) = stack.levels
        return Columns.of(stack.keys + headings, grid, across)
    # After reset_index, the columns that label the rows have a heading in one level only.
    count = next((k for k, label in enumerate(stack.levels[1][1]) if label), 0)
    keys = stack.keys + stack.levels[0][1][:count]
    known = _QUANTITY_NAMES | set(map(bare, named))
    quantities, levels = [UNNAMED_VALUES] * (grid.codes.shape[1] - len(keys)), []
    for name, labels in ((name, labels[count:]) for name, labels in stack.levels):
        if not name and known.intersection(map(bare, labels)):
            quantities = labels
        elif name or not (len(set(labels)) == 1 or all(map(is_unit, labels))):
            levels.append((name, labels))
    if not levels or (len(levels) == 1 and UNNAMED_VALUES in quantities):
        last = levels[0] if levels else ("", quantities)
        return columns_of(grid, replace(stack, keys=keys, levels=[last]), named)
    names = [name for name, _ in levels]
    for k in reversed(range(len(levels))):
        has_time = any(bare(name) in TIME for name in (*keys, *names))
        is_time = not (names[k] or has_time) and _is_of_times(list(dict.fromkeys(levels[k][1])))
        names[k] = "time" if is_time else names[k] or f"level {k + 1}"
    # Once a row is split up, only its label can say which population it was.
    has_replicate = any(bare(name) in POPULATION for name in names)
    keys = ["replicate"] if keys in ([""], ["index"]) and not has_replicate else keys
    headings = [*keys, *names, *dict.fromkeys(quantities)]
    return Columns.of(headings, _melted(grid, len(keys), levels, quantities), "")
