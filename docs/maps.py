"""Writes the Map's scenes to assets/maps.toml. Links rest on them, so a released one stays.

Europe's coast is Natural Earth's, which is in the public domain. Get its 1:50m land as TopoJSON
with "npm pack world-atlas@2", and run in a clone: python docs/maps.py package/land-50m.json
"""

import json
import sys
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage
from scipy.interpolate import make_interp_spline

from explorer.sim.maps.drawn import HOME, OPEN, POOR, WALL, coded
from explorer.support.assets import ASSETS

Place = tuple[float, float]  # Degrees east and north.

CENTRE, DEME_KM, EARTH_KM = (12, 52), 21, 6371
WEST, NORTH, COLUMNS, ROWS = -1990, 2230, 184, 198  # The corner, in km from the centre, and demes.
FINE = 4  # Points along a deme's side, in which the coast is drawn.
# All of these are rough, and our own. Each line has its width in demes.
BRIDGES = [  # Dry land when the sea was lower.
    (7, [(1.0, 51.2), (2.3, 50.7)]),
    (2, [(-6.0, 54.6), (-4.6, 55.1)]),
    (3, [(9.5, 55.3), (13.5, 55.7)]),
    (2, [(15.3, 38.1), (15.9, 38.2)]),
]
STRAITS = [(3, [(-6.5, 35.9), (-4.5, 36.0)]), (2, [(26.0, 40.0), (28.0, 40.7), (29.2, 41.4)])]
MOUNTAINS = [
    (4, [(-1.2, 42.9), (0.5, 42.7), (2.3, 42.45)]),  # The Pyrenees.
    (6, [(7.1, 44.3), (6.8, 45.6), (8.5, 46.5), (11, 46.8), (14.3, 47.1)]),  # The Alps.
    (4, [(19.5, 49.3), (22.5, 49.0), (25.3, 47.3), (26.2, 45.9), (23.0, 45.4)]),  # Carpathians.
    (5, [(7.3, 60.0), (9, 62.0), (13, 64.0), (17.5, 67.8)]),  # The Scandes.
]
REFUGES = {"Iberia": ((-5.3, 38.3), 10), "Italy": ((15.6, 40.7), 7), "Balkans": ((22.3, 40.2), 8)}
LABELS = {"Iberia": (-6.0, 44.7), "Italy": (12.6, 39.6), "Balkans": (20.0, 35.4)}  # At sea.


def projected(places: Sequence[Place] | np.ndarray) -> np.ndarray:
    """Columns and rows in Lambert's equal-area projection, which has no cut at the date line."""
    east, north = np.radians(np.subtract(places, (CENTRE[0], 0))).T
    sine, cosine = np.sin(np.radians(CENTRE[1])), np.cos(np.radians(CENTRE[1]))
    scale = EARTH_KM * np.sqrt(
        2 / (1 + sine * np.sin(north) + cosine * np.cos(north) * np.cos(east))
    )
    x = scale * np.cos(north) * np.sin(east)
    y = scale * (cosine * np.sin(north) - sine * np.cos(north) * np.cos(east))
    return np.column_stack([x - WEST, NORTH - y]) / DEME_KM


def coasts(path: Path) -> Iterator[np.ndarray]:
    """The outer ring of each piece of land that reaches the northern hemisphere's middle."""
    atlas = json.loads(path.read_text(encoding="utf-8"))
    scale, shift = (atlas["transform"][name] for name in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in atlas["arcs"]]
    for outer, *_ in chain(*(shape["arcs"] for shape in atlas["objects"]["land"]["geometries"])):
        ring = np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in outer])
        if ring[:, 1].max() > 30:
            yield ring


def covered(rings: Sequence[np.ndarray], lines: Sequence[tuple[int, list[Place]]]) -> np.ndarray:
    """The demes that these mostly cover."""
    canvas = Image.new("L", (FINE * COLUMNS, FINE * ROWS))
    pen = ImageDraw.Draw(canvas)
    for ring in rings:
        pen.polygon((FINE * projected(ring)).ravel().tolist(), 255)
    for width, line in lines:
        pen.line((FINE * projected(line)).ravel().tolist(), 255, FINE * width, "curve")
    return np.asarray(canvas.reduce(FINE)) > 115


def disc(shape: tuple[int, ...], column: float, row: float, radius: float) -> np.ndarray:
    down, across = np.ogrid[: shape[0], : shape[1]]
    return np.asarray(np.hypot(across - column, down - row) <= radius)


def ridge(width: int, line: list[Place]) -> np.ndarray:
    """The demes of a mountain range, which curves through these places and tapers at its ends."""
    along = np.linspace(0, 1, 200)
    spine = make_interp_spline(np.linspace(0, 1, len(line)), projected(line), 2)(along)
    radii = width * (0.2 + 0.45 * np.sin(np.pi * along) ** 0.5)
    discs = [disc((ROWS, COLUMNS), x, y, r) for (x, y), r in zip(spine - 0.5, radii, strict=True)]
    return np.asarray(np.any(discs, axis=0))


def europe(path: Path) -> np.ndarray:
    land = covered(list(coasts(path)), BRIDGES) & ~covered([], STRAITS)
    pieces = ndimage.label(land)[0]
    land &= np.bincount(pieces.ravel())[pieces] >= 6  # Smaller islands would only be specks.
    mainland = pieces == pieces[tuple(projected([CENTRE])[0, ::-1].astype(int))]
    kinds = np.where(land, OPEN, WALL)
    for width, line in MOUNTAINS:
        kinds[land & ridge(width, line)] = POOR
    for place, radius in REFUGES.values():
        kinds[mainland & disc(land.shape, *projected([place])[0], radius)] = HOME
    pieces = ndimage.label(kinds == HOME)[0]
    kinds[(kinds == HOME) & (np.bincount(pieces.ravel())[pieces] < 30)] = OPEN
    return kinds


def scenes(path: Path) -> dict[str, np.ndarray]:
    plain = np.full((100, 110), OPEN)
    plain[:, :10] = HOME
    gap, island = plain.copy(), np.where(disc(plain.shape, 46, 49.5, 22), WALL, plain)
    gap[:49, 39:49] = gap[51:, 39:49] = WALL
    dish = np.where(disc((240, 240), 119.5, 119.5, 119), OPEN, WALL)
    dish[disc(dish.shape, 119.5, 119.5, 15)] = HOME
    return {"europe": europe(path), "pass": gap, "island": island, "dish": dish, "open": plain}


if __name__ == "__main__":
    text = (
        "# Written by docs/maps.py. Europe's coast is from Natural Earth (naturalearthdata.com).\n"
    )
    for name, kinds in scenes(Path(sys.argv[1])).items():
        text += f'\n[{name}]\nmap = "{coded(kinds)}"\n'
        if name == "europe":
            labels = [[x, *projected([at])[0].round().tolist()] for x, at in LABELS.items()]
            text += f"labels = {json.dumps(labels)}\n"
    (ASSETS / "maps.toml").write_text(text, encoding="utf-8")
