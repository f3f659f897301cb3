"""A file of points: one model to a row."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from explorer.model import LAWS, PARAMETERS, Model, parse_parameter
from explorer.model.typed import check_law, model_from, settings_of
from explorer.sim.results import Estimate
from explorer.support.inputs import MAX_SEED, InputError, check_seed, quote
from explorer.sweeps.table import Table

MISSING = "", "NA", "NaN", "nan"  # No value, as spreadsheets, R and NumPy write it.
_REPEAT_STEP = 10**9  # Far enough that the sweeps of seeds 1, 2, 3 share no run.
_CASELESS = {name.lower(): name for name in (*PARAMETERS, "seed") if name not in "bB"}


@dataclass(frozen=True)
class Point:
    model: Model
    seed: int | None = None  # From a "seed" column.
    labels: dict[str, str] = field(default_factory=dict, compare=False)  # The other columns.


def _canonical(header: list[str]) -> list[str]:
    names = [_CASELESS.get(name.lower(), name) for name in header]
    twins = [name for name in header if re.fullmatch(r"[bB]([._ ]?[12])?", name)]
    # A header that has had its case changed no longer says which of b and B it means.
    recased = [old for old, new in zip(header, names, strict=True) if old != new and new != "seed"]
    doubtful = twins and {name.islower() for name in twins} <= {old.islower() for old in recased}
    if doubtful or sorted(twins) not in ([], ["B"], ["b"], ["B", "b"]):
        raise InputError(
            f"The columns b and B cannot be told apart in the header {quote(','.join(header))}: "
            "b is the shape of dispersal feedback and B the growth feedback. "
            f"Write the names exactly as {', '.join(PARAMETERS)}."
        )
    for name in names:
        if name and names.count(name) > 1:
            raise InputError(f"The header names column {quote(name)} twice.")
        # Passing "m_0" or "N (per deme)" through as text would silently run the default instead.
        bare = re.sub(r"\s*[(\[].*|[_\s]", "", name).replace("₀", "0")
        meant = bare if bare in PARAMETERS else _CASELESS.get(bare.lower())
        if meant in PARAMETERS and meant not in names:
            raise InputError(f"Column {quote(name)} looks like {meant}: name it exactly {meant}.")
    return names


def decimal_mark(table: Table) -> str:
    """The mark that the file's fractions use, or "" if that is not clear."""
    if table.decimal:
        return table.decimal
    columns = [k for k, name in enumerate(table.header) if name.lower() in ("a", "b", "m0", "r0")]
    used = {mark for _, row in table.rows for k in columns for mark in ".," if mark in row[k]}
    return used.pop() if len(used) == 1 else ""


def law_columns(table: Table) -> tuple[dict[int, str], tuple[str, ...]]:
    """The columns that hold typed laws, and what to say about them.

    Older files may use these names for labels. A bare number is a migration only in a row without
    an m0, and never a growth.
    """
    names, found, notes = [name.lower() for name in table.header], dict[int, str](), []
    for k, name in enumerate(names):
        rows = [cells for _, cells in table.rows if name in LAWS and cells[k] not in MISSING]
        is_constant = name == "migration" and all(
            re.fullmatch(r"0?[.,]\d+|[01]|[\d.,]+e-\d+", cells[k].lower())
            and ("m0" not in names or cells[names.index("m0")] in MISSING)
            for cells in rows
        )
        has_formula = any(
            re.search(r"(?<![a-z])rho(?![a-z])|ρ|[\d)] *[*^]|/ *\(", cells[k]) for cells in rows
        )
        if rows and (is_constant or has_formula):
            if name in found.values():
                raise InputError(f"The header names column {name} twice.")
            found[k] = name
        elif rows:
            hint = " To use a number as the law, leave m0 blank." if name == "migration" else ""
            notes.append(f"Column {name} holds no formula in rho, so it is a label.{hint}")
    return found, tuple(notes)


def points_of(table: Table, defaults: Model, laws: dict[int, str] | None = None) -> list[Point]:
    """Every row, checked. Parameters and laws without a column come from ``defaults``."""
    names, decimal, points = _canonical(table.header), decimal_mark(table), []
    laws = law_columns(table)[0] if laws is None else laws
    for number, cells in table.rows:
        values = settings_of(defaults)
        values |= {name: cells[k] for k, name in laws.items() if cells[k] not in MISSING}
        unused = [each for name in LAWS if values[name] for each in LAWS[name]]
        seed, labels = None, {}
        for k, (name, cell) in enumerate(zip(names, cells, strict=True)):
            try:
                if k in laws:
                    check_law(laws[k], values[laws[k]])
                elif name in PARAMETERS:
                    if name not in unused:
                        values[name] = parse_parameter(name, cell, decimal)
                elif name == "seed":
                    seed = check_seed(cell, decimal) if cell not in MISSING else None
                elif name or cell:
                    labels[name or f"column {k + 1}"] = cell
            except InputError as error:
                raise InputError(f"Row {number}, column {name}: {error}") from None
        try:
            points.append(Point(model_from(values), seed, labels))
        except InputError as error:
            pair = "A and m0" if str(error).startswith("A") else "B and r0"
            raise InputError(f"Row {number}, columns {pair}: {error}") from None
    if not points:
        raise InputError("The file has a header but no points.")
    return points


def seeds_for(points: Sequence[Point], seed: int) -> list[int]:
    """Each point's own seed, or else the sweep's, moved on for each repeat of a model."""
    seen: Counter[Model] = Counter()
    seeds = []
    for point in points:
        moved = (seed + seen[point.model] * _REPEAT_STEP) % (MAX_SEED + 1)
        seeds.append(moved if point.seed is None else point.seed)
        seen[point.model] += point.seed is None
    return seeds


def with_repeats_named(estimates: Mapping[int, Estimate]) -> dict[int, Estimate]:
    """Numbered estimates, with a warning on each that is only an earlier one over again."""
    firsts: dict[object, int] = {}
    named = {}
    for number, found in sorted(estimates.items()):
        first = firsts.setdefault((found.model, found.seed), number)
        if first != number and not any(text.startswith("A repeat of") for text in found.warnings):
            warning = f"A repeat of point {first}, with the same seed: not an independent run."
            found = replace(found, warnings=(*found.warnings, warning))
        named[number] = found
    return named
