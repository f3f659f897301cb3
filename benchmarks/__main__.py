"""Run the benchmarks, and exit with 1 if any misses its target."""

import argparse
import sys

from benchmarks import (
    classroom,
    drags,
    ensembles,
    genealogies,
    handout,
    inference,
    kernel,
    maps,
    plane,
    prediction,
    route,
    selection,
    tables,
    twins,
    visits,
)
from verification.common import run_checks

BENCHMARKS = {
    "kernel": kernel.speed,
    "avx2": kernel.without_avx512,
    "typed": kernel.typed,
    "instructions": kernel.instructions,
    "precision": ensembles.precision,
    "auto": twins.points,
    "fig4": twins.fig4,
    "prediction": prediction.cost,
    "shading": prediction.shading,
    "following": drags.following,
    "trees": genealogies.cost,
    "selection": selection.kernel,
    "fixation": selection.precision,
    "plane": plane.deme,
    "strip": plane.strip,
    "map-deme": maps.deme,
    "map": maps.whole,
    "map-room": plane.room,
    "route": route.cost,
    "route-room": route.room,
    "tables": tables.reading,
    "table-limits": tables.refusing,
    "infer": inference.cost,
    "bystander": inference.bystander,
    "workers": ensembles.workers,
    "memory": ensembles.memory,
    "scripts": visits.scripts,
    "handout": handout.smoothness,
    "load": classroom.load,
    "dragging": classroom.dragging,
    "predictions": classroom.predictions,
    "waits": classroom.waits,
    "turnover": classroom.turnover,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    sys.exit(run_checks({name: BENCHMARKS[name] for name in parser.parse_args().only}))
