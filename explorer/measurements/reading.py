"""From a long or a wide table to populations, in groups."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from explorer.measurements import cells
from explorer.measurements.columns import Columns
from explorer.support.choices import QUANTITIES
from explorer.support.inputs import InputError, quote
from explorer.tables.delimited import Table

MAX_GROUPS = 1000

Labels = tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False)
class Course:
    """One population's values of one quantity, in the order of time."""

    time: np.ndarray
    value: np.ndarray


@dataclass(frozen=True)
class Contents:
    groups: dict[Labels, dict[str, list[Course]]]  # For each quantity.
    read_as: str
    notes: tuple[str, ...]


def _guessed_quantity(values: np.ndarray) -> str:
    """``values`` has a row for each population, in the order of time."""
    known = [row[~np.isnan(row)] for row in values]
    change = sum(row[-1] - row[0] for row in known if len(row))
    is_share = not ((values < 0) | (values > 1)).any()
    return "heterozygosity" if is_share and change < 0 else "position"


def _course(time: np.ndarray, value: np.ndarray, rows: Sequence[int], quantity: str) -> Course:
    if quantity == "heterozygosity" and (wrong := (value < 0) | (value > 1)).any():
        k = int(wrong.argmax())
        raise InputError(f"Row {rows[k]}: a heterozygosity of {value[k]:g} is outside 0 to 1.")
    kept = np.flatnonzero(~np.isnan(value))
    if np.isnan(time[kept]).any():
        raise InputError(
            f"Row {rows[kept[np.isnan(time[kept]).argmax()]]} has a value but no time."
        )
    kept = kept[np.argsort(time[kept], kind="stable")]
    if (twice := np.diff(time[kept]) == 0).any():
        first, second = kept[twice.argmax() :][:2]
        place = {rows[first], rows[second]}
        raise InputError(
            f"One population has the time {time[first]:g} twice, in row "
            f"{' and row '.join(map(str, sorted(place)))}. If they are different populations, a "
            "replicate column must tell them apart."
        )
    return Course(time[kept], value[kept])


def contents_of(
    table: Table, named: Mapping[str, str], by: Sequence[str] | None, quantity: str | None
) -> Contents:
    if not table.rows:
        raise InputError("The file has a header but no rows.")
    reader = Columns(table, named, by)
    numbered = np.array([row for row, _ in table.rows])
    roles, groups = reader.roles, defaultdict[Labels, dict[str, list[Course]]](dict)
    held = {name: roles[name] for name in QUANTITIES if name in roles}

    def add(row: int, name: str, course: Course) -> None:
        labels = tuple((reader.name(k), table.rows[row][1][k]) for k in treatments)
        if len(course.time):
            groups[labels].setdefault(name, []).append(course)

    if "time" in roles and held:
        decimal = cells.decimal_mark(table, [roles["time"], *held.values()])
        time = cells.numbers(table, roles["time"], decimal)
        reader.drop_observations(roles["time"])
        treatments = reader.treatments(each_row=False)
        namers = [roles["replicate"]] if "replicate" in roles else []
        namers += [k for k in reader.free if k not in treatments]
        if namers and "" in (names := reader.texts(namers[0])) and by is None:
            raise InputError(
                f"Row {numbered[names.index('')]} has no {reader.name(namers[0])}: fill it in on "
                "every row."
            )
        members = defaultdict(list)
        for k, key in enumerate(reader.keys([*treatments, *namers])):
            members[key].append(k)
        for name, column in held.items():
            values = cells.numbers(table, column, decimal)
            for own in members.values():
                add(own[0], name, _course(time[own], values[own], numbered[own].tolist(), name))
        parts = [f"{role} in {quote(reader.name(roles[role]))}" for role in ("time", *held)]
        layout, dated = f"A long table, with {' and '.join(parts)}", reader.texts(roles["time"])
    else:
        layout, time, values, dated = _spread_out(reader, bool(held))
        name = quantity or _guessed_quantity(values[:, np.argsort(time)])
        layout += f", taken as {name}" + " from its values" * (not quantity)
        is_by_row = "time" not in roles
        treatments = reader.treatments(each_row=True) if is_by_row else []
        namers = [roles["replicate"]] if "replicate" in roles else []
        namers += [k for k in reader.free if k not in treatments]
        for k, own_values in enumerate(values):
            rows = [int(numbered[k])] * len(time) if is_by_row else numbered.tolist()
            add(k * is_by_row, name, _course(time, own_values, rows, name))
    if not groups:
        raise InputError("The table holds no values.")
    if len(groups) > MAX_GROUPS:
        raise InputError(
            f"{reader.listed(treatments)} make {len(groups):,} groups, over the limit of "
            f"{MAX_GROUPS:,}: choose the treatments with --by."
        )
    if any(not text for labels in groups for _, text in labels):
        reader.notes.append("A treatment is blank in some rows, which make a group of their own.")
    alike = Counter(normalize("NFKC", str(labels)).casefold() for labels in groups)
    if max(alike.values()) > 1:
        reader.notes.append("Some treatments differ only in case or spelling, and were kept apart.")
    read_as = f"{layout}." + " Dates are counted in days." * cells.has_dates(dated)
    read_as += f" Populations are named by {reader.listed(namers)}." * bool(namers)
    read_as += f" Grouped by {reader.listed(treatments)}." if treatments else " All are one group."
    return Contents(dict(groups), read_as, tuple(reader.notes))


def _spread_out(reader: Columns, has_values: bool) -> tuple[str, np.ndarray, np.ndarray, list[str]]:
    """A wide table, either way round: its layout, its times, a row for each population, and the
    times as they were written.
    """
    table, roles = reader.table, reader.roles
    if "time" in roles and "replicate" not in roles and reader.free:
        columns, written = list(reader.free), reader.texts(roles["time"])
        decimal = cells.decimal_mark(table, [roles["time"], *columns])
        time = cells.numbers(table, roles["time"], decimal)
        if len(set(written)) == len(written):
            reader.claim(columns)
            values = np.array([cells.numbers(table, k, decimal) for k in columns])
            where = quote(reader.name(roles["time"]))
            return f"Time in {where}, and a column for each population", time, values, written
    if "time" in roles:
        raise InputError(
            f"No column is called position or heterozygosity: name one of "
            f"{reader.listed(reader.free or None)} so, or give it with --position or "
            "--heterozygosity."
        )
    timed = {} if has_values else cells.time_columns(table.header)
    written = [table.header[k] for k in timed]
    if len(timed) < 2 or re.match("rep|pop|run|line|id", written[0].lower()):
        raise InputError(
            f"No times found among {reader.listed()}: name a column time, give it with --time, or "
            "head each column of a wide table with its time."
        )
    reader.claim(list(timed))
    if nameless := [k for k in reader.free if k and not table.header[k]]:
        raise InputError(f"Column {nameless[0] + 1} has values but no heading: give it one.")
    decimal = cells.decimal_mark(table, list(timed))
    values = np.array([cells.numbers(table, k, decimal) for k in timed]).T
    span = f"{len(timed)} times from {quote(written[0])} to {quote(written[-1])}"
    return f"A wide table, with {span}", np.array([*timed.values()]), values, written
