"""Tables of counts in patches: a row for each patch, or a column for each."""

from dataclasses import dataclass, replace

import numpy as np

from explorer.measurements import cells, times
from explorer.measurements.columns import Columns
from explorer.measurements.kinds import resemble_profiles
from explorer.measurements.lattice import Entries, summed
from explorer.measurements.layouts import check_one_unit, populations_of, times_of
from explorer.measurements.names import (
    LOCUS_WORD,
    PATCH_WORD,
    POPULATION_WORD,
    TIME_WORD,
    bare,
    is_missing,
)
from explorer.measurements.patch_columns import (
    FEWEST_PATCHES,
    count_column,
    is_on_a_grid,
    keep_species,
    leave_out_other_values,
    patch_column,
    replicate_columns,
)
from explorer.support.inputs import InputError, quote


@dataclass(frozen=True)
class CountsLayout:
    """A table's counts, before they are put on a lattice."""

    description: str
    populations: list[tuple[list[str], Entries]]  # With a row that has its treatments.
    written_times: list[str]
    treatments: list[int]
    namers: list[int]


def _places(reader: Columns, column: int, decimal: str) -> np.ndarray:
    """Numbers, or names that differ in a number alone, such as "P7"."""
    texts = [text for text in dict.fromkeys(reader.texts(column)) if not is_missing(text)]
    if 2 * sum(map(cells.is_number, texts)) > len(texts):
        return cells.numbers(reader.table, column, decimal)
    numbers = {texts[k]: x for k, x in times.family_of(dict(enumerate(texts))).numbers.items()}
    for text in texts:
        if text not in numbers:
            raise InputError(
                f"The patch {quote(text)} in {quote(reader.name(column))} is not a number: add a "
                "column patch, with each one's number along the landscape."
            )
    return np.array([numbers.get(text, np.nan) for text in reader.texts(column)])


def _layout(
    reader: Columns, description: str, keys: list[int], written: list[str], entries: Entries
) -> CountsLayout:
    """``entries`` have a row for each of the table's, and ``keys`` tell one population's apart."""
    sexes = [k for k in reader.free if bare(reader.name(k)) == "sex"]
    reader.claim(sexes)
    reader.drop_followers(keys, sexes)
    treatments = reader.treatments(each_row=False)
    arrays = np.broadcast_arrays(*entries)
    populations = [
        (reader.table.rows[own[0]][1], Entries(*(each[own].ravel() for each in arrays)))
        for own in populations_of(reader, treatments)
    ]
    if sexes:
        reader.notes.append("The sexes were added up; --by keeps them apart.")
        populations = [(row, summed(own, reader.distinct(sexes))) for row, own in populations]
    return CountsLayout(description, populations, written, treatments, reader.namers(treatments))


def _long(reader: Columns, patch: int, count: int) -> CountsLayout:
    cells.check_no_grouping_points(reader.table, [count])
    reader.claim([patch, count])
    reader.roles = {x: k for x, k in reader.roles.items() if x in ("time", "replicate")}
    clock = reader.roles["time"]
    decimal = cells.decimal_mark(reader.table, [clock, patch, count])
    time, place = times_of(reader, decimal), _places(reader, patch, decimal)
    counts = cells.numbers(reader.table, count, decimal)
    entries = Entries(time[:, None], place[:, None], counts[:, None], reader.row_numbers[:, None])
    names = [quote(reader.name(k)) for k in (clock, patch, count)]
    description = "Counts in patches, with time in {}, patch in {} and count in {}".format(*names)
    return _layout(reader, description, [clock, patch], reader.texts(clock), entries)


def _abreast(reader: Columns, columns: list[int], species: str | None) -> CountsLayout:
    """A row for each patch and time, and a column for each population."""
    patch = patch_column(reader)
    assert patch is not None
    leave_out_other_values(reader, patch, columns)
    keep_species(reader, species)
    each = [_long(reader, patch, column) for column in columns]
    description = (
        f"Counts in patches, with time in {quote(reader.name(reader.roles['time']))}, patch in "
        f"{quote(reader.name(patch))} and a column for each population ({reader.listed(columns)})"
    )
    populations = [population for one in each for population in one.populations]
    return replace(each[0], description=description, populations=populations)


def _grid(reader: Columns, family: times.Family, key: int) -> tuple[np.ndarray, str, str]:
    """The counts under numbered headings, their decimal mark, and those headings in words."""
    columns = list(family.numbers)
    times.check_no_strays(family, dict(enumerate(reader.table.header)), "numbered columns")
    reader.claim([*columns, key])
    check_one_unit(reader, columns)
    cells.check_no_grouping_points(reader.table, columns)
    decimal = cells.decimal_mark(reader.table, [key, *columns])
    counts = np.array([cells.numbers(reader.table, k, decimal) for k in columns]).T
    return counts, decimal, f"{quote(reader.name(columns[0]))} to {quote(reader.name(columns[-1]))}"


def _wide(reader: Columns, family: times.Family) -> CountsLayout:
    clock = reader.roles["time"]
    counts, decimal, span = _grid(reader, family, clock)
    time, place = times_of(reader, decimal)[:, None], np.array(list(family.numbers.values()))
    description = f"Counts in patches, with time in {quote(reader.name(clock))} and patches {span}"
    entries = Entries(time, place, counts, reader.row_numbers[:, None])
    return _layout(reader, description, [clock], reader.texts(clock), entries)


def _turned(reader: Columns, family: times.Family, patch: int) -> CountsLayout:
    reader.roles.pop("position", None)
    counts, decimal, span = _grid(reader, family, patch)
    time, place = np.array(list(family.numbers.values())), _places(reader, patch, decimal)[:, None]
    description = f"Counts in patches, with patch in {quote(reader.name(patch))} and times {span}"
    written = [reader.name(k) for k in family.numbers]
    entries = Entries(time, place, counts, reader.row_numbers[:, None])
    return _layout(reader, description, [patch], written, entries)


def _mean_by(reader: Columns, key: int, family: times.Family) -> np.ndarray:
    """The mean under each numbered heading, for each value of ``key`` in rising order."""
    values = np.nan_to_num(
        cells.rough_numbers(reader.table, sorted(family.numbers, key=family.numbers.__getitem__))
    )
    order = np.unique(cells.rough_numbers(reader.table, [key])[:, 0], return_inverse=True)[1]
    sums = np.zeros((order.max() + 1, values.shape[1]))
    np.add.at(sums, order, values)
    return sums / np.bincount(order)[:, None]


def _has_a_column_for_each_patch(reader: Columns, family: times.Family) -> bool:
    if reader.quantities or LOCUS_WORD.search(family.word) or POPULATION_WORD.match(family.word):
        return False
    if PATCH_WORD.search(family.word) and not reader.is_sideways:
        return True
    return resemble_profiles(_mean_by(reader, reader.roles["time"], family))


def _has_a_row_for_each_patch(reader: Columns, patch: int, count: int) -> bool:
    """Edges too may have a count beside them, but not at the same positions time after time."""
    labels = [k for k in reader.labels_beside(count) if k != patch]
    rows = len(reader.table.rows)
    if reader.roles.get("position") != patch:
        return not reader.quantities
    if is_on_a_grid(reader, patch):
        return True
    is_revisited = 2 * reader.distinct([patch]) <= rows
    return is_revisited and 2 * reader.distinct([reader.roles["time"], *labels]) <= rows


def counts_layout_of(reader: Columns, species: str | None, is_vouched: bool) -> CountsLayout | None:
    """None unless the table holds counts in patches. ``is_vouched``: the user says that it does."""
    if columns := replicate_columns(reader):
        return _abreast(reader, columns, species)
    family = reader.family()
    is_grid = len(family.numbers) >= FEWEST_PATCHES and "count" not in reader.roles
    may_be_wide = is_grid and "time" in reader.roles and "patch" not in reader.roles
    if may_be_wide and (is_vouched or _has_a_column_for_each_patch(reader, family)):
        keep_species(reader, species)
        return _wide(reader, family)
    patch = patch_column(reader)
    if patch is None:
        return None
    if "time" not in reader.roles:
        is_grid = len(family.numbers) > 1 and (
            family.word in ("", "x", "date") or bool(TIME_WORD.search(family.word))
        )
        if is_grid and (is_vouched or resemble_profiles(_mean_by(reader, patch, family).T)):
            keep_species(reader, species)
            return _turned(reader, family, patch)
        return None
    count = count_column(reader, patch, species)
    if count is None or not (is_vouched or _has_a_row_for_each_patch(reader, patch, count)):
        return None
    leave_out_other_values(reader, patch, [count])
    keep_species(reader, species, reader.name(count))
    return _long(reader, patch, count)
