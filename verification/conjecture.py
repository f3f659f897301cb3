"""Draws the conjecture's figure at two capacities, and prints its points.

python -m verification.conjecture docs/genealogies.png
"""

import io
import sys

from PIL import Image

from explorer import Model, genealogy, predict
from explorer.charts.catalogue import chart_of
from explorer.charts.figures import picture

TREES = {10**4: 1000, 10**6: 300}
# At b = 1, B = 2A gives the same nu as A: these are 1, 1.004, 1.014, 1.028, ... and 1.155.
_FEEDBACKS = 0.25, 1.2, 1.4, 1.6, 1.8, 2, 2.4, 3


def models_for(N: int) -> list[Model]:
    """At the rates of the paper's Fig. 2."""
    return [model for A in _FEEDBACKS for model in (Model(A=A, N=N), Model(B=2 * A, N=N))]


def main(path: str) -> None:
    halves = []
    for N, trees in TREES.items():
        found = []
        for seed, model in enumerate(models_for(N)):
            found.append(each := genealogy(model, trees=trees, seed=seed, method="scaled"))
            fitted = f"{each.beta} ({each.beta_low} to {each.beta_high}) for {each.beta_theory:.2f}"
            place = f"N = {N}, A = {model.A}, B = {model.B}, nu = {predict(model).nu:.3f}"
            print(f"{place}: {fitted}", *each.warnings, flush=True)
        halves.append(Image.open(io.BytesIO(picture(chart_of(found), "png", 110))))
    whole = Image.new("RGB", (sum(each.width for each in halves), halves[0].height))
    for k, each in enumerate(halves):
        whole.paste(each, (k * each.width, 0))
    whole.quantize(256).save(path)


if __name__ == "__main__":
    main(sys.argv[1])
