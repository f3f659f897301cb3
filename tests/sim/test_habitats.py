"""A habitat and its homeland, however they are given."""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from PIL import Image

from explorer import InputError
from explorer.sim.maps import drawn
from explorer.sim.maps.habitat import habitat_from
from explorer.sim.maps.request import SCENES

SHARES = np.array([[1, 1, 0, 0.2], [0, 1, 1, 0.6], [1, 0.4, 1, 1]])
GRID = "ncols 4\nnrows 3\nxllcorner 0.5\nyllcorner 0\ncellsize 1\nNODATA_value -9999\n"
GRID += "1 1 -9999 0.2\n0 1 1 0.6\n1 0.4 1 1\n"
GREY = Image.fromarray(np.uint8(255 * SHARES))
GRIDS = {
    "plain": GRID.encode(),
    "Windows": GRID.upper().replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": GRID.encode("utf-16"),
    "decimal commas": GRID.replace(".", ",").encode(),
    "NaN": GRID.replace("-9999", "nan").encode(),
    "R's": GRID.replace("-9999", "-3.4e+38").replace(" ", "\t ").encode(),
}
PICTURES = {
    "grey.png": GREY,
    "colour.bmp": GREY.convert("RGB"),
    "palette.gif": GREY.convert("P"),
    "16-bit.png": Image.fromarray(np.uint16(65535 * SHARES)),
    "float.tif": Image.fromarray(np.float32(SHARES)),
    "ink.png": Image.merge("LA", [Image.new("L", GREY.size), GREY.point(lambda x: 255 - x)]),
}


@pytest.mark.parametrize("name", GRIDS)
def test_an_esri_grid(tmp_path, name):
    (tmp_path / "land.asc").write_bytes(GRIDS[name])
    assert habitat_from(tmp_path / "land.asc").shares == pytest.approx(SHARES)


@pytest.mark.parametrize("name", PICTURES)
def test_a_picture(tmp_path, name):
    PICTURES[name].save(tmp_path / name)
    assert habitat_from(str(tmp_path / name)).shares == pytest.approx(SHARES, abs=0.004)


def test_missing_values_are_walls():
    for given_as in (
        np.where(SHARES, SHARES, np.nan),
        np.ma.masked_equal(SHARES + 5 * (SHARES == 0), 5),
    ):
        assert habitat_from(given_as).shares == pytest.approx(SHARES)


def test_a_homeland_is_a_mask_or_places(tmp_path):
    mask = np.zeros((3, 4), bool)
    mask[0, 0] = mask[2, 3] = True
    Image.fromarray(mask).save(tmp_path / "home.png")
    places = [(0, 0, 0), (2, 3, 0.5)]
    for each in mask, mask.tolist(), tmp_path / "home.png", places, ["0,0,0", "2, 3, 0"]:
        assert np.array_equal(habitat_from(SHARES, each).homeland, mask)
    for each in (5, 5), [(5, 5)], "5,5", np.array([[5, 5]]):
        assert habitat_from(np.ones((11, 11)), each).homeland.sum() == 29


@pytest.mark.parametrize(
    ("habitat", "homeland", "words"),
    [
        ("atlantis", None, "no file to read. The scenes are europe"),
        (255 * SHARES, None, "255 in row 0, column 0"),
        ([1, 1], None, "rows and columns"),
        ([["a"]], None, "array of numbers"),
        (SHARES, (3, 0), "row"),
        (SHARES, (0, 2, 0), "only wall"),
        (SHARES, np.ones((5, 5), bool), r"shape, \(3, 4\)"),
        (GRID.replace("0.6", "x").encode(), None, "'x' is no number"),
        (GRID.replace(" 0.6", "").encode(), None, "11 values for 3 rows of 4"),
        (GRID.replace("nrows 3", "nrows 300000").encode(), None, "limit is 1,000,000"),
        (b"1,0\n0,1\n", None, "neither a picture nor an ESRI"),
        ("3x1:DA", None, "whole drawn map"),
    ],
)
def test_what_is_refused(tmp_path, habitat, homeland, words):
    if isinstance(habitat, bytes):
        (tmp_path / "land.asc").write_bytes(habitat)
        habitat = tmp_path / "land.asc"
    with pytest.raises(InputError, match=words):
        habitat_from(habitat, homeland)


def test_a_damaged_picture_is_refused(tmp_path):
    Image.effect_noise((50, 50), 50).save(path := tmp_path / "land.png")
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        habitat_from(path)


@given(arrays(int, array_shapes(min_dims=2, max_dims=2, max_side=40), elements=st.integers(0, 3)))
def test_a_drawn_map_comes_back_the_same_and_is_refused_if_cut_short(kinds):
    text = drawn.coded(kinds)
    assert np.array_equal(drawn.kinds_in(text), kinds)
    if text[-2] != ":":
        with pytest.raises(InputError):
            drawn.kinds_in(text[:-1])


def test_stored_links_keep_their_maps():
    """The stored file has the checksum of each map, so never edit it."""
    stored = json.loads((Path(__file__).parents[1] / "stored/maps-format-1.json").read_bytes())
    assert {text: zlib.crc32(drawn.kinds_in(text)) for text in stored} == stored
    assert set(SCENES) == set(drawn.scenes()) <= set(stored)
