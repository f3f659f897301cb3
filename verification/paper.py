"""The figure and the exponents of ``docs/background/experiments.md``, from three sweeps.

Usage: python -m verification.paper FOLDER FIGURE.png
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from explorer import predict, sweep
from explorer.sweeps.differences import axis_for
from explorer.sweeps.scaling import trends_of
from verification.figure import STYLES


def main(folder: Path, out: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    for axes, name in zip(figure.subplots(1, 3), ("fig2", "fig4", "fig5"), strict=True):
        options = {"precision": 0.05, "method": "auto", "seed": 1, "progress": True}
        estimates = sweep(f"example:{name}", folder / f"{name}.csv", **options)
        print(f"{name}: {len(estimates)} points in {sum(e.seconds for e in estimates):.0f} s")
        along = axis_for(estimates, None)
        for group in trends_of(estimates, along):
            points = zip(group.models, group.x, group.y, group.provisional, strict=True)
            for model, x, (ne, low, high), provisional in points:
                regime = predict(model).regime
                bars = [[ne - low], [high - ne]]
                look = {"markerfacecolor": "white"} if provisional else {"label": regime}
                axes.errorbar(x, ne, bars, markersize=4, **look, **STYLES[regime])
            if along == "N":
                law, constant = group.anchored_law(group.x[0])
                axes.plot(group.x, constant * law, color=STYLES[regime]["color"], linewidth=0.7)
                slope, error, predicted = group.exponents()
                print(f"  {group.label}: {slope:.3f} ± {error:.3f}, theory {predicted:.3f}")
        axes.set(xscale="log" if along == "N" else "linear", yscale="log", xlabel=along)
        axes.set(ylabel="$N_e$ (generations)", title=f"The paper's Fig. {name[-1]}")
        handles, labels = axes.get_legend_handles_labels()
        once = dict(zip(labels, handles, strict=True))
        axes.legend(once.values(), once, frameon=False)
    figure.savefig(out, dpi=100)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
