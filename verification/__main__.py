"""Run the checks, keep their tables in ``verification/results`` and draw the figure."""

import argparse
import sys
from pathlib import Path

from verification import (
    agreement,
    classification,
    continuum,
    coverage,
    doubling,
    genealogy,
    inference,
    platforms,
    published,
    tables,
    twin,
)
from verification.common import run_checks

RESULTS = Path(__file__).parent / "results"


def main() -> int:
    checks = {
        "published": lambda: published.check(arguments.published),
        "published-auto": lambda: published.check(arguments.published, "auto"),
        "continuum": continuum.check,
        "samplers": agreement.samplers,
        "methods": agreement.methods,
        "coverage": coverage.ancestry,
        "fit-coverage": coverage.fit,
        "twin": twin.bias,
        "twin-coverage": coverage.twin,
        "typed-twin": twin.typed,
        "classify": classification.check,
        "tables": tables.check,
        "infer": inference.whole_range,
        "infer-design": inference.standard_design,
        "infer-foreign": inference.foreign_laws,
        "infer-ne": inference.lifetimes,
        "trees": genealogy.table,
        "pedigrees": genealogy.pedigrees,
        "tree-coverage": genealogy.coverage,
        "tree-twin": genealogy.twin,
        "doubling": doubling.check,
        "platforms": platforms.check,
    }
    parser = argparse.ArgumentParser(prog="python -m verification", description=__doc__)
    parser.add_argument("--published", type=Path, help="the authors' N_e table (see the docs)")
    parser.add_argument("--only", nargs="*", choices=checks, default=list(checks))
    parser.add_argument("--figure", type=Path, help="where to save the summary figure")
    arguments = parser.parse_args()
    table = arguments.published
    if any("published" in name for name in arguments.only) and not (table and table.is_file()):
        parser.error("give the authors' table with --published, or choose checks with --only")
    RESULTS.mkdir(exist_ok=True)
    status = run_checks({name: checks[name] for name in arguments.only}, RESULTS)
    if arguments.figure:
        from verification.figure import draw

        draw(RESULTS, arguments.figure)
    return status


if __name__ == "__main__":
    sys.exit(main())
