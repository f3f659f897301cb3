"""Headers of several lines, as ``pivot`` and ``unstack`` make them, turned into one line."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from explorer.measurements.cells import are_numbers, is_number
from explorer.measurements.extras import is_unit
from explorer.measurements.names import ROLES, TIME_WORD, bare
from explorer.measurements.times import family_of
from explorer.support.inputs import quote
from explorer.tables.delimited import Table

MOST_LINES = 5  # Four levels, and a line for the names of the index.
VALUES = "(values)"  # The heading that we give to values that no level names.
_QUANTITY_NAMES = {*ROLES["position"], *ROLES["heterozygosity"]}

Level = tuple[str, list[str]]  # Its name, which may be blank, and a label for each later column.


@dataclass(frozen=True)
class Stack:
    keys: list[str]  # The headings of the first columns, which label the rows.
    levels: list[Level]
    lines: int = 0  # How many it takes up in a file.


def _has_repeats(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) < len(filled)


def _with_index_names(lines: list[list[str]]) -> Stack | None:
    """As pandas writes it: each level's line starts with its name, and the index's names follow."""
    for depth in range(2, len(lines)):
        start = max((k + 1 for k, cell in enumerate(lines[depth]) if cell), default=0)
        above = lines[:depth]
        if not 0 < start < len(lines[0]) or any(any(cells[1:start]) for cells in above):
            continue
        is_worded = not any(is_number(cells[0]) for cells in lines[: depth + 1])
        if is_worded and all(lines[0][start:]) and _has_repeats(lines[0]):
            levels = [(cells[0], cells[start:]) for cells in above]
            return Stack(lines[depth][:start], levels, depth + 1)
    return None


def _of_two_lines(upper: list[str], lower: list[str]) -> Stack | None:
    """The first columns have a heading in one of the lines, and the others have one in both."""
    in_both = [bool(a and b) for a, b in zip(upper, lower, strict=True)]
    start = in_both.index(True) if any(in_both) else 0
    if not start or not _has_repeats(upper[start:]) or any(map(is_number, lower[:start])):
        return None
    keys, name = [a or b for a, b in zip(upper[:start], lower, strict=False)], ""
    if bare(lower[0]) in ROLES["time"] and not upper[0] and are_numbers(lower[start:]):
        keys[0], name = "", lower[0]  # It names the level, and the index has no name.
    return Stack(keys, [("", upper[start:]), (name, lower[start:])], 2)


def stack_in(lines: list[list[str]]) -> Stack | None:
    """The header of several lines that these start with, if they do."""
    lines = lines[:MOST_LINES]
    if len(lines) < 3 or len({len(cells) for cells in lines}) > 1 or not lines[0]:
        return None
    return _with_index_names(lines) or _of_two_lines(lines[0], lines[1])


def _without_margins(table: Table, stack: Stack) -> tuple[Table, Stack]:
    """Drop the last row and the columns that share its label, which ``margins=True`` adds."""
    label = table.rows[-1][1][0] if table.rows else ""
    start = len(stack.keys)
    margins = {k for _, labels in stack.levels for k, x in enumerate(labels) if x == label}
    if not label or is_number(label) or len(stack.levels[0][1]) - 1 not in margins:
        return table, stack

    def kept(cells: list[str]) -> list[str]:
        return [cell for k, cell in enumerate(cells) if k not in margins]

    rows = [(number, cells[:start] + kept(cells[start:])) for number, cells in table.rows[:-1]]
    note = f"The row and the column {quote(label)} were left out: they sum up others."
    levels = [(name, kept(labels)) for name, labels in stack.levels]
    return replace(table, rows=rows, notes=(*table.notes, note)), replace(stack, levels=levels)


def _with_keys_from_columns(stack: Stack) -> Stack:
    """After ``reset_index``, the columns that label the rows have a heading in one level only."""
    top, second = stack.levels[0][1], stack.levels[1][1]
    count = next((k for k, label in enumerate(second) if label), 0)
    levels = [(name, labels[count:]) for name, labels in stack.levels]
    return Stack(stack.keys + top[:count], levels)


def _named(level: Level, others: Collection[str]) -> Level:
    """An unnamed level of numbers holds the times, unless those are elsewhere."""
    name, labels = level
    family = family_of(dict(enumerate(labels)))
    has_time = any(bare(other) in ROLES["time"] for other in others)
    if name or has_time or len(family.numbers) < len(labels):
        return level
    if are_numbers(labels):
        return "time", labels
    if TIME_WORD.search(family.word):
        return "time", [repr(number) for number in family.numbers.values()]
    return level


def _melted(table: Table, keys: list[str], levels: list[Level], quantities: list[str]) -> Table:
    """A long table, in which each level is a column, and so is each of the quantities."""
    places: dict[tuple[str, ...], list[dict[str, int]]] = {}
    for k, quantity in enumerate(quantities):
        own = places.setdefault(tuple(labels[k] for _, labels in levels), [{}])
        if quantity in own[-1]:  # Columns with the same labels are kept, to be refused later.
            own.append({})
        own[-1][quantity] = len(keys) + k
    names = list(dict.fromkeys(quantities))
    rows = []
    for number, cells in table.rows:
        for labels, own in places.items():
            for columns in own:
                values = [cells[columns[name]] if name in columns else "" for name in names]
                rows.append((number, [*cells[: len(keys)], *labels, *values]))
    headings = [name or f"level {k}" for k, (name, _) in enumerate(levels, 1)]
    return replace(table, header=[*keys, *headings, *names], rows=rows)


def flattened(table: Table, stack: Stack, named: Collection[str]) -> Table:
    """The rows of ``table`` under a header of one line. ``named`` are the user's own headings."""
    table, stack = _without_margins(table, _with_keys_from_columns(stack))
    known = _QUANTITY_NAMES | set(map(bare, named))
    quantities, levels, notes = [VALUES] * len(stack.levels[0][1]), [], list(table.notes)
    for name, labels in stack.levels:
        if not name and known.intersection(map(bare, labels)):
            quantities = labels
        elif not name and (len(set(labels)) == 1 or all(map(is_unit, labels))):
            notes.append(f"The line of headings with {quote(labels[-1])} was left out.")
        else:
            levels.append((name, labels))
    table = replace(table, notes=tuple(notes))
    if not levels:
        return replace(table, header=stack.keys + quantities)
    if len(levels) == 1 and VALUES in quantities:
        return replace(table, header=stack.keys + levels[0][1], across=levels[0][0])
    for k, level in reversed(list(enumerate(levels))):
        levels[k] = _named(level, [*stack.keys, *(name for name, _ in levels)])
    # Once a row is split up, only its label can say which population it was.
    has_replicate = any(bare(x) in ROLES["replicate"] for x in (*stack.keys, *dict(levels)))
    keys = ["replicate"] if stack.keys in ([""], ["index"]) and not has_replicate else stack.keys
    return _melted(table, keys, levels, quantities)
