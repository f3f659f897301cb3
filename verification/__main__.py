"""Run the checks, keep their tables in ``verification/results`` and draw the figure."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from verification import (
    agreement,
    ancestry,
    classification,
    continuum,
    contrasts,
    coverage,
    doubling,
    figure,
    genealogy,
    handout,
    inference,
    lessons,
    life_cycles,
    maps,
    marimo_host,
    plane,
    platforms,
    prediction,
    published,
    route,
    scarcity,
    selection,
    slips,
    surface,
    surveys,
    tables,
    twin,
)
from verification.common import run_checks

RESULTS = Path(__file__).parent / "results"
# These take the path of the authors' table, which is not in the repository.
CHECKS_OF_TABLE = {
    "published": published.check,
    "published-auto": partial(published.check, method="auto"),
    "published-prediction": prediction.against_the_authors,
}
CHECKS = {
    "continuum": continuum.check,
    "calibration": prediction.refit,
    "prediction": prediction.fresh,
    "prediction-typed": prediction.typed,
    "surface": surface.check,
    "pulled": ancestry.pulled,
    "pushed": ancestry.pushed,
    "samplers": agreement.samplers,
    "small-samplers": ancestry.samplers,
    "marks": ancestry.marks,
    "marks-selected": ancestry.marks_with_an_advantage,
    "scarcity": scarcity.check,
    "methods": agreement.methods,
    "large-fit": ancestry.against_the_fit,
    "small-coverage": coverage.small,
    "coverage": coverage.ancestry,
    "fit-coverage": coverage.fit,
    "twin": twin.bias,
    "twin-coverage": coverage.twin,
    "motion": coverage.motion,
    "splitting": twin.split_runs,
    "typed-twin": twin.typed,
    "classify": classification.check,
    "classify-fresh": classification.fresh,
    "route": route.agreement,
    "route-predictions": route.predictions,
    "route-coverage": route.coverage,
    "tables": tables.check,
    "contrasts": contrasts.check,
    "surveys": surveys.diversity,
    "single-fronts": surveys.speeds,
    "infer": inference.whole_range,
    "infer-design": inference.standard_design,
    "infer-foreign": inference.foreign_laws,
    "infer-foreign-smooth": partial(inference.foreign_laws, None),
    "infer-hidden": inference.hidden_feedback,
    "infer-advice": inference.advice,
    "infer-singly": inference.single_moves,
    "infer-life-cycles": life_cycles.check,
    "infer-slips": slips.check,
    "infer-ne": inference.lifetimes,
    "trees": genealogy.table,
    "spectra": genealogy.spectra,
    "pedigrees": genealogy.pedigrees,
    "tree-coverage": genealogy.coverage,
    "tree-twin": genealogy.twin,
    "selection": selection.table,
    "selection-twin": selection.twin,
    "selection-coverage": selection.coverage,
    "selection-cut": selection.cut_short,
    "plane": plane.table,
    "plane-kernels": plane.kernels,
    "plane-roundness": plane.roundness,
    "plane-coverage": plane.coverage,
    "map": maps.table,
    "map-kernels": maps.kernels,
    "map-coverage": maps.coverage,
    "alleles": maps.same_ne,
    "handout": handout.check,
    "lesson-seeds": lessons.own_seeds,
    "lesson-race": lessons.pulled_and_pushed,
    "lesson-same-nu": lessons.same_nu,
    "lesson-harmful": partial(lessons.selection, "harmful-allele"),
    "lesson-disperser": partial(lessons.selection, "faster-disperser"),
    "doubling": doubling.check,
    "marimo": marimo_host.check,
    "platforms": platforms.check,
}


def main(flags: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m verification", description=__doc__)
    option = parser.add_argument
    option("--published", type=Path, metavar="FILE", help="the authors' N_e table (see the docs)")
    option("--only", nargs="*", choices=[*CHECKS_OF_TABLE, *CHECKS], help="run just these checks")
    option("--figure", type=Path, help="where to save the summary figure, if it has all its data")
    arguments = parser.parse_args(flags)
    table, checks = arguments.published, CHECKS
    if table:
        if not table.is_file():
            parser.error(f"--published {table} is not a file")
        checks = {name: partial(check, table) for name, check in CHECKS_OF_TABLE.items()} | CHECKS
    wanted = [*CHECKS_OF_TABLE, *CHECKS] if arguments.only is None else arguments.only
    left_out = ", ".join(name for name in wanted if name not in checks)
    if left_out and arguments.only:
        parser.error(f"give the authors' table with --published FILE to run {left_out}")

    RESULTS.mkdir(exist_ok=True)
    status = run_checks({name: checks[name] for name in wanted if name in checks}, RESULTS)
    if arguments.figure:
        if lacking := ", ".join(figure.lacking(RESULTS)):
            print(f"{arguments.figure} was not drawn, since there are no results of: {lacking}.")
        else:
            figure.draw(RESULTS, arguments.figure)
    if left_out:
        print(f"Left out for lack of data: {left_out}. They need --published FILE.")
    return status


if __name__ == "__main__":
    sys.exit(main())
