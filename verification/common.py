"""What the checks share, with each other and with the benchmarks."""

import json
import math
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from explorer import Estimate, Model

# One small front in each regime, cheap enough for the exact sampler and the paper's protocol.
SMALL = {
    "pulled": Model(m0=0.1, r0=0.01, N=3000),
    "semi-pushed": Model(A=1.5, m0=0.1, r0=0.01, N=3000),
    "fully-pushed": Model(A=3, B=3, m0=0.1, r0=0.01, N=1000),
}


@dataclass
class Report:
    """One check's table, and whether each of its claims held."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    claims: dict[str, bool] = field(default_factory=dict)

    def add(self, **row: Any) -> None:
        self.rows.append(row)
        cells = (f"{k}={v:.4g}" if isinstance(v, float) else f"{k}={v}" for k, v in row.items())
        print("  " + "  ".join(cells), flush=True)

    def claim(self, text: str, held: object) -> None:
        self.claims[text] = bool(held)


def run_checks(checks: dict[str, Callable[[], Report]], results: Path | None = None) -> int:
    """Print each check's rows and claims, and keep them in ``results``. Returns an exit status."""
    failed = False
    for name, check in checks.items():
        print(name, flush=True)
        start = time.perf_counter()
        report = check()
        for text, held in report.claims.items():
            print(f"  {'ok  ' if held else 'FAIL'} {text}")
            failed |= not held
        print(f"  took {time.perf_counter() - start:.0f} s", flush=True)
        if results:
            (results / f"{name}.json").write_text(json.dumps(asdict(report), indent=1))
    return int(failed)


def measured(estimate: Estimate) -> tuple[float, float]:
    """N_e and the relative half-width of its interval."""
    if estimate.ne is None or estimate.precision is None:
        return math.nan, math.nan
    return estimate.ne, estimate.precision
