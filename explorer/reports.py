"""Results as the command line gives them: JSON, plain text and CSV."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from explorer.files import patiently
from explorer.formatting import exact, supported
from explorer.sweeps.table import format_row

_UNITS = {
    "ne": "generations",
    "ne_flux": "generations",
    "position": "demes",
    "speed": "demes per generation",
    "fisher_speed": "demes per generation",
    "lattice_speed": "demes per generation",
    "finite_speed": "demes per generation",
    "tip_decay": "per deme",
    "bulk_decay": "per deme",
    "front_diffusion": "demes^2 per generation",
}


def record(result: Any) -> dict[str, Any]:
    """A result's numbers and words, without its arrays. JSON has no infinity, so that is null."""
    found = {}
    for field in fields(result):
        value = getattr(result, field.name)
        if not field.repr or callable(value):
            continue
        if is_dataclass(value):
            value = record(value)
        found[field.name] = None if isinstance(value, float) and not math.isfinite(value) else value
    return found


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_plain(x)}" for key, x in value.items() if x is not None)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else f"{value:.7g}" if isinstance(value, float) else str(value)


def as_lines(report: Mapping[str, Any]) -> str:
    """One line for each quantity, with its interval and unit."""
    lines = []
    for name, value in report.items():
        if name == "warnings":
            continue
        if not name.endswith(("_low", "_high")):
            text, span = _plain(value), ""
            if value is not None and report.get(f"{name}_low") is not None:
                text, span = supported(value, report[f"{name}_low"], report[f"{name}_high"])
            unit = _UNITS.get(name, "") if value is not None else ""
            lines.append(f"{name:<16} {text} {unit}".rstrip() + (f"  (95%: {span})" * bool(span)))
    return "\n".join(lines + [f"Warning: {warning}" for warning in report.get("warnings", ())])


def write_columns(
    path: Path, columns: Mapping[str, np.ndarray | None], constants: Mapping[str, Any]
) -> None:
    """Tidy CSV, with what is needed to repeat it on every row."""
    known = {name: values for name, values in columns.items() if values is not None}
    tail = [exact(x) if isinstance(x, float) else str(x) for x in constants.values()]
    rows = ([*map(exact, row), *tail] for row in zip(*known.values(), strict=True))
    text = "".join(map(format_row, [[*known, *constants], *rows]))
    patiently(lambda: path.write_text(text, encoding="utf-8"), path)
