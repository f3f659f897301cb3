"""A habitat and its homeland, from an array, a picture, an ESRI ASCII grid or a scene."""

import io
import os
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from explorer.sim.maps import drawn
from explorer.sim.maps.request import MAX_DEMES, SCENES
from explorer.support.inputs import InputError, check_number, check_whole, parse_number, quote
from explorer.tables.text import decoded

PLACE_RADIUS = 3  # Demes.
_MOST_BYTES = 50 * 10**6
_GRID_KEY = re.compile(r"\s*([a-z_]{2,})[ \t]+(\S+)[ \t]*[\r\n]", re.IGNORECASE)
_PLACE = re.compile(r"\s*[-+\d.]+\s*(,\s*[-+\d.]+\s*){1,2}")


@dataclass(frozen=True, eq=False)
class Habitat:
    """Its arrays are indexed [row, column], with row 0 at the top."""

    shares: np.ndarray  # Of N, from 0 to 1.
    homeland: np.ndarray
    name: str  # Its file's or its scene's, or the text of a drawn one.


def _check_size(rows: int, columns: int, what: str) -> None:
    if rows * columns > MAX_DEMES:
        raise InputError(
            f"The {what} has {rows:,} by {columns:,} demes, and the limit is {MAX_DEMES:,} in all. "
            "Make it coarser."
        )


def _grid(text: str, what: str) -> np.ndarray:
    """Where it has no data, there is a wall."""
    header, start = {}, 0
    while (line := _GRID_KEY.match(text, start)) and line[1].lower() != "nan":
        header[line[1].lower()], start = line[2], line.end()
    if not {"nrows", "ncols"} <= header.keys():
        raise InputError(
            f"The {what} is neither a picture nor an ESRI ASCII grid, which begins with the lines "
            "ncols and nrows."
        )
    rows, columns = (
        check_whole(name, parse_number(name, header[name]), 1, 10**9) for name in ("nrows", "ncols")
    )
    _check_size(rows, columns, what)
    try:
        missing = float(header.get("nodata_value", "-9999").replace(",", "."))
        values = np.array(text[start:].replace(",", ".").split(), float)
    except ValueError as error:
        raise InputError(f"In the {what}, {str(error).rpartition(': ')[2]} is no number.") from None
    if values.size != rows * columns:
        raise InputError(f"The {what} has {values.size:,} values for {rows} rows of {columns}.")
    return np.where(np.isclose(values, missing), 0, values).reshape(rows, columns)


def _grey_levels(image: Image.Image, what: str) -> np.ndarray:
    """Black is 0 and white is 1. What is transparent is white, as on paper."""
    _check_size(image.height, image.width, what)
    image = ImageOps.exif_transpose(image)
    if image.mode[0] in "IF":
        return np.asarray(image, float) / (1 if image.mode == "F" else 2**16 - 1)
    on_paper = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.asarray(on_paper.convert("L")) / 255


def _from_file(path: Path, what: str) -> np.ndarray:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(f"The {what} is larger than {_MOST_BYTES // 10**6} MB.")
        data = path.read_bytes()
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        scenes = f" The scenes are {', '.join(SCENES)}." if what == "habitat" else ""
        raise InputError(f"The {what} {quote(str(path))} is no file to read.{scenes}") from None
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as image:
            return _grey_levels(image, what)
    except Image.UnidentifiedImageError:
        return _grid(decoded(data)[0], what)
    except Image.DecompressionBombError:
        raise InputError(f"The {what} has far more than {MAX_DEMES:,} pixels.") from None
    except (OSError, SyntaxError):
        raise InputError(f"The {what}'s picture is damaged. Save it again.") from None


def _values(given: Any, what: str) -> np.ndarray:
    """NaN, and whatever is masked, is 0."""
    if isinstance(given, str | os.PathLike):
        values = _from_file(Path(given).expanduser(), what)
    elif isinstance(given, Image.Image):
        values = _grey_levels(given, what)
    else:
        try:
            values = np.ma.asanyarray(given)
            if values.ndim == 2:
                _check_size(len(values), values.shape[1], what)  # Before it is copied.
            values = np.ma.filled(values.astype(float), 0)
        except (TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"The {what} must be an array of numbers, or a file's name.") from None
    if values.ndim != 2 or not values.size:
        raise InputError(f"The {what} must have rows and columns, and its shape is {values.shape}.")
    return np.where(np.isnan(values), 0, values)


def _around(place: Any, shares: np.ndarray) -> np.ndarray:
    parts = (
        [parse_number("A place", x) for x in place.split(",")] if isinstance(place, str) else place
    )
    if np.ndim(parts) != 1 or len(parts) not in (2, 3):
        raise InputError(
            f"The homeland must be a mask of the habitat's shape, {shares.shape}, or places such "
            "as (row, column) or (row, column, radius)."
        )
    row = check_whole("A place's row", parts[0], 0, shares.shape[0] - 1)
    column = check_whole("A place's column", parts[1], 0, shares.shape[1] - 1)
    radius = check_number("A place's radius", [*parts, PLACE_RADIUS][2], 0, MAX_DEMES)
    down, across = np.ogrid[: shares.shape[0], : shares.shape[1]]
    is_near = np.hypot(down - row, across - column) <= radius
    if not shares[is_near].any():
        raise InputError(
            f"There is only wall within {radius:g} demes of row {row}, column {column}."
        )
    return np.asarray(is_near)


def _homeland(given: Any, shares: np.ndarray) -> np.ndarray:
    if isinstance(given, list | tuple) and len(given) == 1 and isinstance(given[0], str):
        (given,) = given  # As the command gives it.
    if isinstance(given, str) and _PLACE.fullmatch(given):
        given = [given]
    if isinstance(given, list | tuple) and given and all(map(np.isscalar, given)):
        given = given if isinstance(given[0], str) else [given]  # One place.
    if isinstance(given, str | os.PathLike | Image.Image):
        mask = _values(given, "homeland") > 0.5
        if mask.shape != shares.shape:
            raise InputError(
                f"The homeland's shape is {mask.shape}, and the habitat's {shares.shape}."
            )
        return np.asarray(mask)
    if not np.iterable(given):
        given = [given]
    if len(given) == len(shares) and np.shape(given[0]) == shares.shape[1:]:
        return np.asarray(_values(given, "homeland") > 0.5)
    mask = np.zeros(shares.shape, bool)
    for place in given:
        mask |= _around(place, shares)
    return mask


def habitat_from(given: Any, homeland: Any = None) -> Habitat:
    if isinstance(given, str) and drawn.is_drawn(given):
        kinds = drawn.kinds_in(given, "habitat")
        shares, home, name = np.take(drawn.SHARES, kinds), kinds == drawn.HOME, given
    else:
        shares = _values(given, "habitat")
        home = np.zeros(shares.shape, bool)
        name = Path(given).name if isinstance(given, str | os.PathLike) else "an array"
    for row, column in np.argwhere((shares < 0) | (shares > 1))[:1]:
        raise InputError(
            f"The habitat has {shares[row, column]:g} in row {row}, column {column}. Its values "
            "are shares of N, from 0 to 1."
        )
    return Habitat(shares, home if homeland is None else _homeland(homeland, shares), name)
