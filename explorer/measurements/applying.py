"""From a table and its layout to one tidy frame. What does not fit the layout is refused."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from explorer.measurements import times
from explorer.measurements.columns import Columns
from explorer.measurements.genotypes import heterozygosities
from explorer.measurements.layout import AGO, LEFT_OUT, NUMBERS, ROLES, VALUES, Layout
from explorer.measurements.names import is_missing
from explorer.support.inputs import InputError, quote

MAX_GROUPS = 1000
_NO_EDGES = " Counts along a coordinate need --patch and --count, and a survey of sites --distance."
_PLURALS = {"time": "times", "patch": "patches"}

Labels = tuple[tuple[str, str], ...]
Roles = dict[str, list[int]]  # The columns of each role.


@dataclass(frozen=True, eq=False)
class Tidy:
    """``frame`` has a row for each value, in the order of population, time and patch.

    Its columns are group, population, quantity, time, patch, value, and the table's row.
    """

    frame: pd.DataFrame
    labels: list[Labels]  # Of each group.
    names: list[str]  # Of each population.
    are_whole: bool  # Whether the values were, before any were averaged.
    notes: list[str]


def role_of(table: Columns, layout: Layout) -> dict[int, str]:
    """Each column's."""
    named = {table.find(name): role for name, role in layout.columns.items() if role == LEFT_OUT}
    named |= {table.index(name): x for name, x in layout.columns.items() if x != LEFT_OUT}
    roles, loci = {}, 0
    for column, heading in enumerate(table.headings):
        is_index = (column, heading) == (0, "index")  # Every DataFrame has one.
        role = named.get(column, LEFT_OUT if is_index else layout.others)
        if column not in named and column not in table.filled and not (role in VALUES and heading):
            is_half = role == "locus" and layout.alleles == "two-columns" and loci % 2
            role = role if is_half else LEFT_OUT
        if role is None:
            raise InputError(f"The layout gives column {table.listed([column])} no role.")
        roles[column] = role
        loci += role == "locus"
    return roles


def by_role(roles: Mapping[int, str]) -> Roles:
    """A survey's distances are listed as its positions, or as its times if it has no dates."""
    found: Roles = {role: [] for role in ROLES}
    for column in sorted(roles):
        found[roles[column]].append(column)
    found["time"] += found[AGO]
    if found["distance"]:
        found["position" if found["time"] else "time"] += found["distance"]
        found["population"] = []
    return found


def roles_in(table: Columns, layout: Layout) -> Roles:
    return by_role(role_of(table, layout))


def across(roles: Roles) -> str:
    """What the headings of the values are: "time", "patch", "population" or ""."""
    if not roles["time"]:
        return "time"
    if roles["count"] and not roles["patch"]:
        return "patch"
    return "population" if max(len(roles[role]) for role in NUMBERS) > 1 else ""


def _check_roles(table: Columns, roles: Roles) -> None:
    kinds = [role for role in VALUES if roles[role]]
    is_raw = roles["count"] or roles["locus"]
    faults = {
        "no column holds values": not kinds,
        "a survey must have one distance, and beside it one time or one heterozygosity": (
            roles["distance"] and (is_raw or sum(len(roles[x]) for x in ("time", *VALUES)) != 2)
        ),
        f"the values are both {' and '.join(kinds)}": len(kinds) > 1 and is_raw,
        f"{table.listed(roles['time'])} are each the time": len(roles["time"]) > 1,
        f"{table.listed(roles['patch'])} are each the patch": len(roles["patch"]) > 1,
        "only counts can have a patch": roles["patch"] and not roles["count"],
        "no column is the time": is_raw and not (roles["time"] or roles["patch"]),
        "only counts and genotypes can be pooled": roles["pooled"] and not is_raw,
    }
    for fault in (fault for fault, holds in faults.items() if holds):
        raise InputError(f"With these roles, {fault}.")
    for kind in kinds:
        units = sorted({table.units[k] for k in roles[kind] if table.units})
        if len(units := [unit for unit in units if not is_missing(unit)]) > 1:
            raise InputError(
                f"The values are in {' and in '.join(map(quote, units[:2]))}: give all in one unit."
            )


def chosen_rows(table: Columns, layout: Layout) -> Columns:
    is_kept = np.ones(len(table.rows), bool)
    for name, labels in layout.leave_out.items():
        is_kept &= ~table.has(table.index(name), labels)
    for name, labels in layout.only.items():
        column, wanted = table.index(name), set(map(str.lower, labels))
        is_kept &= table.has(column, [x for x in table.labels(column) if x.lower() in wanted])
    if not is_kept.any():
        raise InputError("The table holds no values.")
    return table.only(is_kept)


def _in_headings(table: Columns, columns: list[int], role: str) -> dict[int, float]:
    headings = {k: table.headings[k] for k in columns}
    family, what = times.family_of(headings), _PLURALS[role]
    for column in (k for k in columns if k not in family.numbers):
        if not headings[column]:
            raise InputError(f"Column {column + 1} has values but no heading: give it one.")
        if not family.numbers:
            raise InputError(f"No column is the {role}, and the headings are not {what} either.")
        raise InputError(
            f"The heading {quote(headings[column])} is among the {what}, but is not written like "
            f"{table.listed([*family.numbers][:1])}: give all the {what} in one way and one unit."
        )
    times.check_one_clock([x for x in headings.values() if times.is_dated(x)])
    return family.numbers


def _in_cells(table: Columns, column: int, role: str, decimal: str) -> np.ndarray:
    """Numbers, or names that differ in a number alone, such as "P7" or "day 7"."""
    texts = {k: text for k, text in table.texts_in([column]).items() if not is_missing(text)}
    family = times.family_of({} if column in table.numeric else texts)
    is_worded = 2 * np.isnan(table.as_numbers[list(texts)]).sum() > len(texts)
    if is_worded and len(family.numbers) == len(texts):
        return pd.Series(table.codes[:, column]).map(family.numbers).to_numpy(float)
    if is_worded and role == "patch":
        text = next(text for code, text in texts.items() if code not in family.numbers)
        raise InputError(
            f"The patch {quote(text)} in {table.listed([column])} is not a number: add a column "
            "patch, with each one's number along the landscape."
        )
    numbers = table.numbers([column], decimal)[:, 0]
    times.check_one_clock(list(texts.values()))
    return numbers


def _named(table: Columns, key: np.ndarray, columns: Sequence[int]) -> list[list[str]]:
    """The cells of these columns in the first row with each key."""
    codes = table.codes[np.unique(key, return_index=True)[1]][:, columns]
    return [[str(table.values[code]) for code in row] for row in codes.tolist()]


def _populations(table: Columns, roles: Roles) -> tuple[np.ndarray, list[str]]:
    """Each row's, and their names. A row that has all times is one, whatever it is called."""
    key = table.key(roles["treatment"] + roles["population"])
    names = [", ".join(filter(None, cells)) for cells in _named(table, key, roles["population"])]
    if not (roles["time"] or roles["patch"]):
        rows = zip(key.tolist(), table.rows.tolist(), strict=True)
        by_row = [f"{names[k]} row {row}".strip() for k, row in rows]
        return np.arange(len(key)), names if len(names) == len(key) and all(names) else by_row
    is_unnamed, group = np.array([not name for name in names])[key], table.key(roles["treatment"])
    has_values = table.codes[:, [k for role in VALUES for k in roles[role]]].any(axis=1)
    for row in table.rows[is_unnamed & has_values & np.isin(group, group[~is_unnamed])][:1]:
        name = table.names[roles["population"][0]]
        raise InputError(f"Row {row} has no {name}: fill it in on every row.")
    return key, names


def _melted(
    table: Columns, layout: Layout, roles: Roles, keys: pd.DataFrame, decimal: str
) -> pd.DataFrame:
    quantities = {k: role for role in VALUES for k in roles[role]}
    columns = sorted(quantities)
    values = pd.DataFrame(table.numbers(columns, decimal, layout.missing), columns=columns)
    frame = values.melt(var_name="column", ignore_index=False).join(keys).reset_index(drop=True)
    column = frame.pop("column").astype(int)
    frame["quantity"] = column.map(pd.Series(quantities, dtype="category"))
    if (role := across(roles)) in _PLURALS:
        frame[role] = column.map(_in_headings(table, columns, role))
    elif role:
        places = {k: place for kind in VALUES for place, k in enumerate(roles[kind])}
        frame["population"] += column.map(places) * (keys["population"].max() + 1)
    return frame


def _checked(frame: pd.DataFrame, axis: str) -> pd.DataFrame:
    """Without the blanks, except those of counts, which say that nobody counted."""
    value, is_count = frame["value"], frame["quantity"] == "count"
    what = "count" if is_count.any() else "value"
    faults = {
        f"has a {what} but no {axis}": value.notna() & frame["time"].isna(),
        "has a count but no patch": value.notna() & frame["patch"].isna(),
        "has a heterozygosity that is outside 0 to 1": (frame["quantity"] == "heterozygosity")
        & ((value < 0) | (value > 1)),
    }
    for fault, where in faults.items():
        if where.any():
            raise InputError(f"Row {frame['row'][where].min()} {fault}.")
    frame = frame[(value.notna() | is_count) & frame["time"].notna() & frame["patch"].notna()]
    if frame["value"].isna().all():
        raise InputError("The table holds no values.")
    return frame.sort_values(["population", "quantity", "time", "patch"], kind="stable")


def _one_for_each(frame: pd.DataFrame, layout: Layout, notes: list[str]) -> pd.DataFrame:
    """With repeated readings averaged, and pooled ones added up."""
    keys = ["population", "quantity", "time", "patch"]
    first = {"group": "first", "row": "first"}
    if (is_repeat := frame.duplicated([*keys, "part"])).any():
        if not layout.average_repeats:
            second = frame[is_repeat].iloc[0]
            rows = frame["row"][(frame[[*keys, "part"]] == second[[*keys, "part"]]).all(axis=1)]
            what = f"the time {second['time']:g} twice"
            if second["quantity"] == "count":
                what = f"patch {second['patch']:g} twice at time {second['time']:g}"
            place = " and row ".join(map(str, rows.unique()[:2]))
            is_edge = second["quantity"] == "position"
            raise InputError(
                f"One population has {what}, in row {place}. If they are different populations, a "
                "column must tell them apart: name it with --replicate. Repeated readings need "
                f"--average-repeats.{_NO_EDGES if is_edge else ''}"
            )
        notes.append(f"{is_repeat.sum():,} repeated readings were averaged with the first ones.")
        each = frame.groupby([*keys, "part"], as_index=False, observed=True)
        frame = each.agg(first | {"value": "mean"})
    elif layout.average_repeats:
        notes.append(
            "No reading was repeated. If a column numbers the repeats, give it to --leave-out."
        )
    if frame["part"].any():  # A sum is unknown if one of its parts is.
        each = frame.fillna({"value": np.inf}).groupby(keys, as_index=False, observed=True)
        frame = each.agg(first | {"value": "sum"}).replace({"value": {np.inf: np.nan}})
    return frame


def tidy(table: Columns, layout: Layout) -> Tidy:
    roles, notes = roles_in(table, layout), list[str]()
    _check_roles(table, roles)
    table = chosen_rows(table, layout)
    if (count := table.distinct(roles["treatment"])) > MAX_GROUPS:
        raise InputError(
            f"{table.listed(roles['treatment'])} make {count:,} groups, over the limit of "
            f"{MAX_GROUPS:,}: choose the treatments with --by."
        )
    numbers = [k for role in ("time", "patch", *NUMBERS) for k in roles[role]]
    decimal = layout.decimal or table.decimal_mark(numbers)
    group, (population, names) = table.key(roles["treatment"]), _populations(table, roles)
    part = table.key([] if roles["locus"] else roles["pooled"])
    keys = pd.DataFrame({"group": group, "population": population, "part": part, "row": table.rows})
    keys = keys.astype(np.intc).assign(time=0.0, patch=0.0)
    for role in (name for name in _PLURALS if roles[name]):
        keys[role] = _in_cells(table, roles[role][0], role, decimal)
    if roles[AGO]:
        keys["time"] = 0 - keys["time"]
    if roles["locus"]:
        frame = heterozygosities(table, layout, roles, keys, notes)
    else:
        frame = _melted(table, layout, roles, keys, decimal)
    if across(roles) == "population":
        columns = max((roles[role] for role in VALUES), key=len)
        names = [", ".join(filter(None, [x, table.names[k]])) for k in columns for x in names]
    frame = _checked(frame, "distance" if roles["time"] == roles["distance"] != [] else "time")
    headings = [table.names[k] for k in roles["treatment"]]
    labels = [
        tuple(zip(headings, x, strict=True)) for x in _named(table, group, roles["treatment"])
    ]
    are_whole = not (frame["value"] % 1 > 0).any()
    if not roles["distance"]:  # Sites may share a date or a distance.
        frame = _one_for_each(frame, layout, notes)
    return Tidy(frame, labels, names, are_whole, notes)
