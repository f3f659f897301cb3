"""Something from each part of the package that uses the law. Run as a script, it prints them."""

import json
from pathlib import Path

from explorer import Model, predict, simulate, sweep
from explorer.charts.catalogue import chart_of
from explorer.dashboard.settings import Pin, spelled
from explorer.theory.lattice import tuned_wave
from explorer.theory.phase import nu_at


def findings(folder, factor=1):
    """``factor`` multiplies m0 and r0."""
    model = Model(A=3, B=1, m0=0.05 * factor, r0=0.02 * factor, N=1000)
    points, out = folder / "points.csv", folder / "out.csv"
    folder.mkdir()
    points.write_text("A\n3\n")
    (found,) = sweep(points, out, defaults=model, replicates=6, seed=1)
    runs = (simulate(model, generations=300, seed=1, box=64, sampler=s) for s in ("fast", "exact"))
    curved = Model(A=1.5, b=0.7, m0=0.025 * factor, r0=0.005 * factor, N=10**6)
    rows = [row.split(",") for row in out.read_text(encoding="utf-8").splitlines()]
    theory, wave = predict(model), tuned_wave(model)
    return {
        "counts": [run.counts.tolist() for run in runs],
        "long run": simulate(curved, generations=2000, seed=1).counts.tolist(),
        "ne": found.ne,
        "speed": theory.speed,
        "theory": [theory.ne, theory.front_diffusion, theory.finite_speed],
        "wave": [wave.speed, wave.merging_time],
        "nu": float(nu_at(3, 1, 1)),
        **{law: chart_of(model, law).series[0].y.tolist() for law in ("migration", "growth")},
        "pin": [spelled(model), Pin("").read("pin", "1_2_3_0.05_0.01_100").b],
        "file": [row[:7] + row[-2:] for row in rows],
    }


def finishes_in_a_second():
    Path("timed.csv").write_text("m0,r0,N\n0.1,0.05,1000\n")
    return not sweep("timed.csv", "timed-out.csv", seconds=1)[0].is_unfinished


if __name__ == "__main__":
    in_time = finishes_in_a_second()  # First, while nothing is compiled.
    print(json.dumps(findings(Path("probed")) | {"in time": in_time}))
