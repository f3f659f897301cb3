"""Writes ``reference/gallery.md`` and its pictures. In a clone: python docs/gallery.py

With names, such as ``model sweep``, it redraws only those pictures.
"""

import io
import sys
import tempfile
from collections.abc import Collection, Iterable
from contextlib import chdir
from pathlib import Path

from PIL import Image

import explorer
from explorer.charts.catalogue import chart_of, charts_of
from explorer.charts.figures import picture

FOLDER = Path(__file__).parent / "reference"
RESULTS = {
    "model": "Model(A=1.5, B=0.5, r0=0.005)",
    "models": "[Model(A=A / 2, N=N) for N in (10**4, 10**6, 10**8) for A in range(9)]",
    "wave": "solve_wave(lambda rho: 1, lambda rho: (1 - rho) * (rho - 0.2))",
    "simulation": "simulate(Model(), generations=20_000, seed=3)",
    "estimate": "estimate(Model(A=3, r0=0.005, N=10**5), replicates=300, seed=1)",
    "genealogy": "genealogy(Model(m0=0.1, r0=0.01, N=10**6), seed=1)",
    "fixation": "fixation(Model(m0=0.16, r0=0.02, N=2000), s=0.002, seed=1)",
    "route": "route(Model(m0=0.2, r0=0.05, N=1000), seed=1)",
    "routes": "[route(Model(B=B, m0=0.2, r0=0.05, N=1000), seed=1) for B in (0, 8)]",
    "sectors": "sectors(Model(m0=0.05, r0=0.05, N=200), seed=8)",
    "invasion": 'invade(Model(m0=0.05, r0=0.05, N=200), "island", alleles=8, seed=1)',
    "sweep": 'sweep("example:fig5", "results.csv", precision=0.1, seed=1)',
    "table": 'measure("example:edges")',
    "counts": 'infer("example:counts", generation_time=1)',
}
PICTURED = {"models": 1, "routes": 1, "sweep": 4, "table": 1}  # Only so many of their kinds.
COLUMNS = {"sweep": 2, "counts": 2, "sectors": 2, "invasion": 2}  # The others have up to three.
ALSO = {
    "wave": "\nA `Profile` and an `ExactWave` have the same.",
    "genealogy": "\nEach `Tree` of its `forest` has the last two.",
    "model": "\nA `Prediction` has those of its model.",
    "table": "\nThe first is whichever the table holds. A `Group` has the same.",
    "counts": "\nAn `Expansion` has the same, with several of its censuses.",
}
PAGE = """# Gallery

`plot(result, kind=...)` and `--plot FILE --kind ...` draw these. The first kind of each result is
its default. `python docs/gallery.py` makes this page.
"""
LISTS = """
## Lists

A [list of like results](../how-to/figures.md#comparing-results) has these kinds. The first is
its default.

| A list of | Kinds |
|---|---|
"""


def sheet(result: object, kinds: list[str], columns: int) -> Image.Image:
    pictures = [
        Image.open(io.BytesIO(picture(chart_of(result, kind), "png", 90))) for kind in kinds
    ]
    width, height = (max(each.size[k] for each in pictures) for k in (0, 1))
    whole = Image.new("RGB", (columns * width, -(-len(kinds) // columns) * height), "white")
    for k, each in enumerate(pictures):
        whole.paste(each, (k % columns * width, k // columns * height))
    return whole.quantize(256, Image.Quantize.FASTOCTREE)


def listed(kinds: Iterable[str]) -> str:
    return ", ".join(f"`{kind}`" for kind in kinds)


def main(redrawn: Collection[str]) -> None:
    page = PAGE
    names = {name: getattr(explorer, name) for name in explorer.__all__ if name != "Explorer"}
    (FOLDER / "gallery").mkdir(exist_ok=True)
    for name, code in RESULTS.items():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            result = eval(code, dict(names))
        kinds = list(charts_of(result))
        drawn = kinds[: PICTURED.get(name)]
        if name in redrawn:
            columns = COLUMNS.get(name, min(len(drawn), 3))
            sheet(result, drawn, columns).save(FOLDER / "gallery" / f"{name}.png")
        shown = listed(drawn if isinstance(result, list) else kinds)
        page += f"\n## {name.title()}\n\n`{code}`\n\nIn reading order:\n{shown}."
        page += f"{ALSO.get(name, '')}\n\n![The {name} charts](gallery/{name}.png)\n"
    page += LISTS
    for name, public in names.items():
        if kinds := getattr(public, "_charts_of_several", None):
            page += f"| `{name}` | {listed(kinds)} |\n"
    (FOLDER / "gallery.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:] or RESULTS)
