"""The three layouts of a table: long, wide, and wide on its side."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from explorer.measurements import cells, extras, times
from explorer.measurements.columns import Columns
from explorer.measurements.names import PATCH_WORD, POPULATION_WORD, is_missing
from explorer.support.inputs import InputError, quote


@dataclass(frozen=True)
class Track:
    """One population's values of one quantity, as the table has them."""

    quantity: str  # It is blank where the table does not say.
    time: np.ndarray
    value: np.ndarray
    rows: np.ndarray  # The number of each value's row, for messages.
    labels: list[str]  # A row of the table that has the population's treatments.


@dataclass(frozen=True)
class Layout:
    description: str
    tracks: list[Track]
    written_times: list[str]
    treatments: list[int] = field(default_factory=list)
    namers: list[int] = field(default_factory=list)
    has_counts: bool = False  # Whether counts in patches stand beside the edges.


def check_one_unit(reader: Columns, columns: list[int]) -> None:
    units = sorted({reader.units[k] for k in columns if not is_missing(reader.units[k])})
    if len(units) > 1:
        raise InputError(
            f"The values are in {quote(units[0])} and in {quote(units[1])}: give all in one unit."
        )


def times_of(reader: Columns, decimal: str) -> np.ndarray:
    time = cells.numbers(reader.table, reader.roles["time"], decimal)
    times.check_one_clock(reader.texts(reader.roles["time"]))
    return time


def populations_of(reader: Columns, treatments: list[int]) -> list[list[int]]:
    """The rows of each population in a long table."""
    namers = reader.namers(treatments)
    if namers and reader.by is None and "" in reader.texts(namers[0]):
        row = reader.table.rows[reader.texts(namers[0]).index("")][0]
        raise InputError(f"Row {row} has no {reader.name(namers[0])}: fill it in on every row.")
    members = defaultdict(list)
    for k, key in enumerate(reader.keys([*treatments, *namers])):
        members[key].append(k)
    return list(members.values())


def _long(reader: Columns) -> Layout:
    table, clock, held = reader.table, reader.roles["time"], reader.quantities
    reader.claim(held.values())
    patches = reader.family()
    has_counts = bool(PATCH_WORD.search(patches.word)) and len(patches.numbers) > 2
    if has_counts:
        reader.claim(patches.numbers)
        listed = reader.listed(list(patches.numbers))
        reader.notes.append(
            f"Columns {listed} were left out: they look like counts in patches. To read them, set "
            "--quantity to count."
        )
    decimal = cells.decimal_mark(table, [clock, *held.values()])
    time, rows = times_of(reader, decimal), reader.row_numbers
    reader.drop_observations()
    treatments = reader.treatments(each_row=False)
    populations = populations_of(reader, treatments)
    tracks = []
    for quantity, column in held.items():
        values = cells.numbers(table, column, decimal)
        for own in populations:
            tracks.append(Track(quantity, time[own], values[own], rows[own], table.rows[own[0]][1]))
    named = {"time": clock, **held}
    parts = [f"{role} in {quote(reader.name(k))}" for role, k in named.items() if role]
    description = f"A long table, with {' and '.join(parts)}"
    namers = reader.namers(treatments)
    return Layout(description, tracks, reader.texts(clock), treatments, namers, has_counts)


def _sideways(reader: Columns) -> Layout:
    table, clock = reader.table, reader.roles["time"]
    for column in reader.by or ():
        reader.leave_out(column, "with a column for each population, rows have no treatments")
    rough = cells.rough_numbers(table, reader.free).T
    # A population that is numbered or lettered like the rest may equal their mean by chance.
    is_word = re.fullmatch(r"\D{3,}", reader.name(reader.free[-1]))
    if is_word and len(rough) > extras.FEWEST_TO_SUM and extras.sums_up(rough[-1], rough[:-1]):
        reader.leave_out(reader.free[-1], "it sums up others")
    check_one_unit(reader, reader.free)
    decimal = cells.decimal_mark(table, [clock, *reader.free])
    time, rows = times_of(reader, decimal), reader.row_numbers
    tracks = [Track("", time, cells.numbers(table, k, decimal), rows, []) for k in reader.free]
    description = (
        f"Time in {quote(reader.name(clock))}, and a column for each population "
        f"({reader.listed(reader.free)})"
    )
    return Layout(description, tracks, reader.texts(clock))


def _check_headed(reader: Columns) -> None:
    """Only an index, which comes first, may go without a heading."""
    header = reader.table.header
    for column in reader.free:
        if not header[column] and any(header[:column]):
            raise InputError(f"Column {column + 1} has values but no heading: give it one.")


def _wide(reader: Columns, family: times.Family) -> Layout:
    table, columns = reader.table, list(family.numbers)
    written = [table.header[k] for k in columns]
    times.check_no_strays(family, dict(enumerate(table.header)))
    if family.word == "date":
        times.check_one_clock(written)
    reader.claim(columns)
    _check_headed(reader)
    check_one_unit(reader, columns)
    decimal = cells.decimal_mark(table, columns)
    time = np.array(list(family.numbers.values()))
    values = np.array([cells.numbers(table, k, decimal) for k in columns]).T
    tracks = [
        Track("", time, own, np.full(len(time), number), labels)
        for own, (number, labels) in zip(values, table.rows, strict=True)
    ]
    treatments = reader.treatments(each_row=True)
    span = f"{len(columns)} times from {quote(written[0])} to {quote(written[-1])}"
    return Layout(
        f"A wide table, with {span}", tracks, written, treatments, reader.namers(treatments)
    )


def layout_of(reader: Columns, is_vouched: bool) -> Layout:
    """``is_vouched`` says that the user has named the quantity, so numbered headings are times."""
    if reader.ambiguities:
        raise reader.ambiguities[0]
    if "time" in reader.roles and reader.quantities:
        return _long(reader)
    family = reader.family()
    if reader.is_sideways and reader.free:
        return _sideways(reader)
    is_wide = len(family.numbers) > 1 and not POPULATION_WORD.match(family.word)
    if "time" in reader.roles:
        if not (is_wide and is_vouched):
            raise InputError(
                f"No column is called position or heterozygosity: name one of "
                f"{reader.listed(reader.free or None)} so, or give it with --position or "
                "--heterozygosity. If it holds counts in patches, name their columns with --patch "
                "and --count."
            )
        reader.free = sorted([*reader.free, reader.roles.pop("time")])  # It is only a label.
    if reader.quantities or not is_wide:
        raise InputError(
            f"No times found among {reader.listed()}: name a column time, give it with --time, or "
            "head each column of a wide table with its time."
        )
    return _wide(reader, family)
