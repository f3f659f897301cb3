"""The results file: CSV with one row for each finished point. ``docs/sweeps.md`` has the format."""

import os
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from explorer.formatting import exact
from explorer.inputs import InputError, check_choice, check_seed, parse_number, quote
from explorer.model import PARAMETERS, Model
from explorer.sim.results import Estimate
from explorer.sweeps.points import points_of
from explorer.sweeps.table import Table, format_row
from explorer.theory.prediction import predict

FORMAT_VERSION = "1"
MAX_BYTES = 50_000_000

_NUMBERS = [
    name + end for name in ("ne", "speed", "front_diffusion") for end in ("", "_low", "_high")
]
_FLAGS = ["provisional", "well_defined"]
_WORDS = ["method", "sampler", "version"]
COLUMNS = [
    "point",
    *PARAMETERS,
    *("nu", "regime"),
    *_NUMBERS,
    *_FLAGS,
    *("replicates", "seconds", "seed"),
    *_WORDS,
    *("warnings", "sweep", "format_version"),
]
_BETWEEN_WARNINGS = " | "


def header_for(labels: Sequence[str]) -> list[str]:
    """The results' columns, then the labels, renamed where they would clash."""
    header = list(COLUMNS)
    for label in labels:
        while label in header:
            label = f"input_{label}"
        header.append(label)
    return header


def line_for(point: int, estimate: Estimate, sweep: str, labels: Sequence[str] = ()) -> str:
    def number(value: float | None) -> str:
        return "" if value is None else exact(value)

    theory = predict(estimate.model)
    return format_row(
        [
            str(point),
            *map(exact, astuple(estimate.model)),
            *(number(theory.nu and round(theory.nu, 7)), theory.regime or ""),
            *(number(getattr(estimate, name)) for name in _NUMBERS),
            *(str(getattr(estimate, name)).lower() for name in _FLAGS),
            *(str(estimate.replicates), f"{estimate.seconds:.3f}", str(estimate.seed)),
            *(getattr(estimate, name) for name in _WORDS),
            *(_BETWEEN_WARNINGS.join(estimate.warnings), sweep, FORMAT_VERSION),
            *labels,
        ]
    )


def is_results(table: Table) -> bool:
    return "format_version" in table.header


def _fields(row: dict[str, str]) -> dict[str, Any]:
    fields: dict[str, Any] = {name: row[name] for name in _WORDS}
    for name in _NUMBERS:
        fields[name] = parse_number(name, row[name]) if row[name] else None
    for name in _FLAGS:
        fields[name] = check_choice(name, row[name].lower(), ("true", "false")) == "true"
    return fields | {
        "replicates": int(parse_number("replicates", row["replicates"], whole=True)),
        "seconds": parse_number("seconds", row["seconds"]),
        "seed": check_seed(row["seed"]),
        "warnings": tuple(filter(None, row["warnings"].split(_BETWEEN_WARNINGS))),
    }


def estimates_of(table: Table) -> list[tuple[int, str, Estimate]]:
    """Each row's point number, sweep and estimate."""
    rows = [(number, dict(zip(table.header, cells, strict=True))) for number, cells in table.rows]
    for number, row in rows:
        if (version := row.get("format_version", "")) != FORMAT_VERSION:
            raise InputError(
                f"Row {number} has format_version {quote(version)}, and this release of Front "
                f"Explorer reads {FORMAT_VERSION}. A newer format needs a newer release."
            )
    if missing := [name for name in COLUMNS if name not in table.header]:
        raise InputError(f"The results lack the column {missing[0]}.")
    own = [table.header.index(name) for name in PARAMETERS]
    models = Table(list(PARAMETERS), [(n, [c[k] for k in own]) for n, c in table.rows], ",", ())
    found = []
    for (number, row), point in zip(rows, points_of(models, Model()) if rows else [], strict=True):
        try:
            estimate = Estimate(model=point.model, **_fields(row))
            found.append((int(parse_number("point", row["point"])), row["sweep"], estimate))
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from None
    return found


def save(path: Path, text: str) -> None:
    """Replace the file in one step, so that no kill or power cut leaves half of one."""
    draft = path.with_name(f".{path.name}.draft")
    # Excel takes text for UTF-8 only if it is marked, and plain ASCII needs no mark.
    with draft.open("w", encoding="ascii" if text.isascii() else "utf-8-sig", newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
