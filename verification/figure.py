"""The summary figure of ``docs/background/validation.md``."""

import json
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

STYLES = {
    "pulled": {"color": "#e377b0", "marker": "o"},
    "semi-pushed": {"color": "#7449c4", "marker": "^"},
    "fully-pushed": {"color": "#12907f", "marker": "s"},
}
_SHOWN = "published", "coverage", "fit-coverage", "doubling"


def _rows(results: Path, *names: str) -> list[dict]:
    files = (results / f"{name}.json" for name in names)
    return [row for f in files if f.exists() for row in json.loads(f.read_text())["rows"]]


def lacking(results: Path) -> list[str]:
    """The checks that the figure shows, and that have left no results."""
    return [name for name in _SHOWN if not _rows(results, name)]


def draw(results: Path, out: Path) -> None:
    rows = partial(_rows, results)
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    published, coverage, doubling = figure.subplots(1, 3)
    intervals = rows("coverage", "fit-coverage")
    for k, (regime, style) in enumerate(STYLES.items()):
        own = [row for row in rows("published") if row["regime"] == regime]
        ne, ratio, error = ([row[key] for row in own] for key in ("ne", "ratio", "error"))
        published.errorbar(ne, ratio, error, linestyle="", label=regime, **style)
        shares = [100 * row["ne"] for row in intervals if row["regime"] == regime]
        coverage.plot([x + (k - 1) / 8 for x in range(len(shares))], shares, linestyle="", **style)
    published.axhline(1, color="grey", linewidth=1)
    published.set(xscale="log", xlabel="Our $N_e$ (generations)", ylabel="Ours over the authors'")
    published.set(title="Against the authors' simulations")
    published.legend(frameon=False)
    coverage.axhline(95, color="grey", linewidth=1)
    coverage.axhline(92, color="grey", linewidth=1, linestyle="--")
    stops = "first firm\ninterval", "stopped on\nprecision", "100\nreplicates", "the paper's\nfit"
    coverage.set_xticks(range(4), stops)
    coverage.set(ylim=(88, 100.5), ylabel="Intervals that cover (%)", title="200 seeds each")

    changes = [row for row in rows("doubling") if row["doubled"] and row["run"] == 1]
    models = list(dict.fromkeys(row["model"] for row in changes))
    for k, (doubled, marker) in enumerate((("box", "o"), ("burn-in", "^"), ("look-ahead", "s"))):
        own = [row for row in changes if row["doubled"] == doubled]
        gap, error = ([100 * row[key] for row in own] for key in ("gap", "error"))
        place = [models.index(row["model"]) + (k - 1) / 4 for row in own]
        doubling.errorbar(gap, place, xerr=error, fmt=marker, markersize=3, label=doubled)
    doubling.axvline(0, color="grey", linewidth=1)
    doubling.set_yticks(range(len(models)), models)
    doubling.invert_yaxis()
    doubling.set(xlabel="Change in $N_e$ (%)", title="Doubling")
    doubling.legend(frameon=False, fontsize="small")
    figure.savefig(out, dpi=100)
