"""A lesson's pictures, as data URLs. Each is saved afresh, without its place, date or camera."""

import base64
import io
import re
import warnings
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from explorer.support.inputs import InputError, quote

MOST_BYTES = 30 * 10**6
MOST_PIXELS = 80 * 10**6
LONGEST_SIDE, COVER_SIDE = 1200, 480  # Pixels, in a lesson and in the list.
_SMALL = 80_000  # Bytes. A diagram that is no larger stays sharp.
_TOO_MANY_PIXELS = f"has more than {MOST_PIXELS // 10**6} million pixels"
_INSIDE_A_DRAWING = re.compile(rb"data:image/(?:jpe?g|png|webp);base64,([^\"']*)")


def _url(kind: str, data: bytes) -> bytes:
    return b"data:image/%s;base64,%s" % (kind.encode(), base64.b64encode(data))


def _eight_bits(image: Image.Image) -> Image.Image:
    """A microscope seldom fills its 16 bits, so its brightest pixel becomes white."""
    if image.mode[0] not in "IF":
        return image if image.mode in ("L", "RGB") else image.convert("RGBA")
    values = np.array(image, np.float32)
    values *= 255 / max(float(np.nanmax(values)), 1e-30)
    return Image.fromarray(np.nan_to_num(values, copy=False).clip(0, 255).astype(np.uint8))


def _raster(data: bytes, side: int) -> bytes:
    with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as image:
        if image.width * image.height > MOST_PIXELS:
            raise InputError(_TOO_MANY_PIXELS)
        saved, is_animated = io.BytesIO(), getattr(image, "is_animated", False)
        if is_animated and image.format == "GIF":  # It has no place for such details.
            image.load()
            return _url("gif", data)
        if is_animated and image.format in ("PNG", "WEBP"):
            image.load()
            image.save(saved, "WEBP", save_all=True, duration=image.info.get("duration", 100))
        else:
            is_sharp = len(data) <= _SMALL and image.format in ("PNG", "GIF")
            image.draft(None, (side, side))
            ImageOps.exif_transpose(image, in_place=True)
            small = _eight_bits(image)
            small.thumbnail((side, side))
            small.save(saved, "WEBP", lossless=is_sharp)
    return _url("webp", saved.getvalue())


def _photograph_in_a_drawing(side: int, found: re.Match[bytes]) -> bytes:
    return _raster(base64.b64decode(found[1].replace(b"&#10;", b"")), side)


@lru_cache(maxsize=256)
def _embedded(path: Path, changed: int, side: int) -> tuple[str, str]:
    """Its URL, or why there is none. So a faulty one is not tried again for each visitor."""
    try:
        data = path.read_bytes()
        if path.suffix.lower() != ".svg":
            return _raster(data, side).decode(), ""
        # In an <img>, a drawing runs no script and fetches nothing.
        drawing = _INSIDE_A_DRAWING.sub(partial(_photograph_in_a_drawing, side), data)
        return _url("svg+xml", drawing).decode(), ""
    except (InputError, Image.DecompressionBombError):
        return "", _TOO_MANY_PIXELS
    except Exception:  # Pillow's errors for a damaged file have no class in common.
        return "", "cannot be read: save it again as PNG, JPEG or SVG"


def picture_in(folder: Path, name: str, side: int = LONGEST_SIDE) -> str:
    try:
        path = (folder / name).resolve()
        is_there = path.is_relative_to(folder.resolve()) and path.is_file()
    except (OSError, ValueError):
        is_there = False
    if not is_there:
        url, cause = "", "is not in the lesson's folder"
    elif path.stat().st_size > MOST_BYTES:
        url, cause = "", f"is larger than {MOST_BYTES // 10**6} MB"
    else:
        url, cause = _embedded(path, path.stat().st_mtime_ns, side)
    if cause:
        raise InputError(f"the picture {quote(name)} {cause}.")
    return url
