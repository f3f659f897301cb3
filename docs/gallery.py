"""Writes ``reference/gallery.md`` and its pictures. In a clone: python docs/gallery.py"""

import io
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image

import explorer
from explorer.charts.catalogue import chart_of, charts_of
from explorer.charts.figures import picture

FOLDER = Path(__file__).parent / "reference"
RESULTS = {
    "model": "Model(A=1.5, B=0.5, r0=0.005)",
    "wave": "solve_wave(lambda rho: 1, lambda rho: (1 - rho) * (rho - 0.2))",
    "simulation": "simulate(Model(), generations=20_000, seed=3)",
    "estimate": "estimate(Model(A=3, r0=0.005, N=10**5), replicates=300, seed=1)",
    "genealogy": "genealogy(Model(m0=0.1, r0=0.01, N=10**6), seed=1)",
    "fixation": "fixation(Model(m0=0.16, r0=0.02, N=2000), s=0.002, seed=1)",
    "route": "route(Model(m0=0.2, r0=0.05, N=1000), seed=1)",
    "sectors": "sectors(Model(m0=0.05, r0=0.05, N=200), seed=8)",
    "sweep": 'sweep("example:fig5-classroom", "results.csv", precision=0.1, seed=1)',
    "table": 'measure("example:edges")',
    "counts": 'infer("example:counts", generation_time=1)',
}
ALSO = {
    "wave": "\nA `Profile` and an `ExactWave` have the same.",
    "genealogy": "\nEach `Tree` of its `forest` has the last two.",
    "fixation": "\nA list of them has the same, with a point for each s.",
    "table": "\nThe first is whichever the table holds. A `Group` has the same.",
    "counts": "\nAn `Expansion` has the same, with several of its censuses.",
}
PAGE = """# Gallery

`plot(result, kind=...)` and `--plot FILE --kind ...` draw these. The first kind of each result is
its default. `python docs/gallery.py` makes this page.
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


def main() -> None:
    page, names = (
        PAGE,
        {name: getattr(explorer, name) for name in explorer.__all__ if name != "Explorer"},
    )
    (FOLDER / "gallery").mkdir(exist_ok=True)
    for name, code in RESULTS.items():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            result = eval(code, names)
        kinds = list(charts_of(result))
        drawn = kinds[:1] if name == "table" else kinds
        columns = {
            "sweep": 2,
            "counts": 2,
            "sectors": 2,
            "fixation": 1,
            "table": 1,
            "route": 1,
        }.get(name, 3)
        sheet(result, drawn, columns).save(FOLDER / "gallery" / f"{name}.png")
        listed = ", ".join(f"`{kind}`" for kind in kinds)
        also = ALSO.get(name, "")
        page += f"\n## {name.title()}\n\n`{code}`\n\nIn reading order:\n{listed}.{also}\n"
        page += f"\n![The {name} charts](gallery/{name}.png)\n"
    (FOLDER / "gallery.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
