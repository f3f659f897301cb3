"""The results file: CSV with a row for each finished point, as in ``docs/how-to/sweeps.md``."""

from collections.abc import Iterable, Sequence
from typing import Any

from explorer.model import LAWS, PARAMETERS, STORED, Model, later_changes
from explorer.sim.results import Estimate
from explorer.support.inputs import (
    InputError,
    check_choice,
    check_seed,
    check_whole,
    parse_number,
    quote,
)
from explorer.sweeps.points import MISSING, Point, points_of
from explorer.sweeps.table import Table
from explorer.tables.writing import format_row
from explorer.theory.prediction import predict

FORMATS = "1", "2"  # The second has typed laws, which a reader of the first would overlook.
MAX_BYTES = 50_000_000

_NUMBERS = [
    name + end for name in ("ne", "speed", "front_diffusion") for end in ("", "_low", "_high")
]
_FLAGS = ["provisional", "well_defined"]
_WORDS = ["method", "sampler", "version"]
COLUMNS = [
    "point",
    *STORED,
    *("nu", "regime"),
    *_NUMBERS,
    *_FLAGS,
    *("replicates", "seconds", "seed"),
    *_WORDS,
    *("warnings", "sweep", "format_version"),
]
_BETWEEN_WARNINGS = " | "
_BEFORE_LIBRARIES = " with "


class ResultsText:
    """The text of the results of the sweep called ``name``, whose points are numbered from 1."""

    def __init__(self, name: str, points: Sequence[Point]) -> None:
        self._name, self._points = name, points
        self._labels = list(dict.fromkeys(label for point in points for label in point.labels))
        later = sorted({name for point in points for name in later_changes(point.model)})
        self._columns, self._format = COLUMNS + later, FORMATS[bool(LAWS.keys() & later)]
        self.header = list(self._columns)
        for label in self._labels:
            while label in self.header or (label in LAWS and self._format == "2"):
                label = f"input_{label}"
            self.header.append(label)

    def line(self, point: int, estimate: Estimate) -> str:
        theory, labels = predict(estimate.model), self._points[point - 1].labels
        cells = vars(estimate) | estimate.model.to_dict()
        cells |= {"point": point, "nu": theory.nu and round(theory.nu, 7), "regime": theory.regime}
        cells |= {"seconds": f"{estimate.seconds:.3f}", "format_version": self._format}
        cells |= {"warnings": _BETWEEN_WARNINGS.join(estimate.warnings), "sweep": self._name}
        if estimate.libraries:
            cells["version"] = f"{estimate.version}{_BEFORE_LIBRARIES}{estimate.libraries}"
        return format_row([*map(cells.get, self._columns), *map(labels.get, self._labels)])

    def text(self, lines: Iterable[str]) -> str:
        return format_row(self.header) + "".join(lines)


def is_results(table: Table) -> bool:
    return "format_version" in table.header


def _whole(name: str, text: str) -> int:
    return check_whole(name, parse_number(name, text, whole=True), 0, 10**9)


def _fields(row: dict[str, str]) -> dict[str, Any]:
    fields: dict[str, Any] = {name: row[name] for name in _WORDS}
    fields["version"], _, libraries = row["version"].partition(_BEFORE_LIBRARIES)
    fields["libraries"] = libraries or None
    for name in _NUMBERS:
        fields[name] = parse_number(name, row[name]) if row[name] not in MISSING else None
    for name in _FLAGS:
        fields[name] = check_choice(name, row[name].lower(), ("true", "false")) == "true"
    return fields | {
        "replicates": _whole("replicates", row["replicates"]),
        "seconds": parse_number("seconds", row["seconds"]),
        "seed": check_seed(row["seed"]),
        "warnings": tuple(x for x in row["warnings"].split(_BETWEEN_WARNINGS) if x not in MISSING),
    }


def estimates_of(table: Table) -> list[tuple[int, str, Estimate]]:
    """Each row's point number, sweep and estimate."""
    rows = [(number, dict(zip(table.header, cells, strict=True))) for number, cells in table.rows]
    for number, row in rows:
        if (version := row.get("format_version", "")).removesuffix(".0") not in FORMATS:
            raise InputError(
                f"Row {number} has format_version {quote(version)}, and this release of Front "
                f"Explorer reads {' and '.join(FORMATS)}. A newer format needs a newer release."
            )
    if missing := [name for name in COLUMNS if name not in table.header]:
        raise InputError(f"The results lack the column {missing[0]}.")
    names = [name for name in PARAMETERS if name in table.header]
    laws: dict[int, str] = {}
    if any(row["format_version"].startswith("2") for _, row in rows):
        laws = dict(enumerate((x for x in LAWS if x in table.header), len(names)))
        names += laws.values()
    own = [table.header.index(name) for name in names]
    models = Table(names, [(n, [c[k] for k in own]) for n, c in table.rows])
    found, points = [], points_of(models, Model(), laws) if rows else []
    for (number, row), point in zip(rows, points, strict=True):
        try:
            estimate = Estimate(model=point.model, **_fields(row))
            found.append((_whole("point", row["point"]), row["sweep"], estimate))
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from None
    return found
