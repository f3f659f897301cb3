"""A lesson's pictures, as cameras and microscopes save them."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

from explorer.dashboard.lessons.pictures import picture_in
from explorer.support.inputs import InputError

ORIENTATION, MAKER, GPS = 0x0112, 0x010F, 0x8825
NOISE = np.random.RandomState(1).randint(0, 256, (200, 2800, 3), np.uint8)


def content(folder, name):
    return base64.b64decode(picture_in(folder, name).partition(",")[2])


def shown(folder, name):
    return Image.open(io.BytesIO(content(folder, name)))


def test_a_photograph_is_shrunk_and_turned_upright_and_read_again_when_it_changes(tmp_path):
    photo = Image.fromarray(NOISE)
    (lying := photo.getexif())[ORIENTATION] = 6
    photo.save(tmp_path / "my plate.jpg", exif=lying)
    assert shown(tmp_path, "my plate.jpg").size == (86, 1200)
    Image.new("RGB", (3, 2)).save(tmp_path / "my plate.jpg")
    assert shown(tmp_path, "my plate.jpg").size == (3, 2)


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.webp", "film.webp", "a.svg"])
def test_no_place_and_no_camera_is_passed_on(tmp_path, name):
    photo = Image.fromarray(NOISE[:20, :20])
    (details := photo.getexif()).update({MAKER: "Telltale", GPS: {1: "N", 2: (52.0, 1.0, 2.0)}})
    frames = {"save_all": True, "append_images": [photo.rotate(90)]} if "film" in name else {}
    path = tmp_path / name.replace("svg", "jpg")
    photo.save(path, exif=details, **frames)
    assert b"Telltale" in path.read_bytes()
    inside = base64.b64encode(path.read_bytes()).decode()
    (tmp_path / "a.svg").write_text(f'<svg><image href="data:image/jpeg;base64,{inside}"/></svg>')
    data = content(tmp_path, name)
    data = base64.b64decode(data.split(b",")[1].split(b'"')[0]) if "svg" in name else data
    picture = Image.open(io.BytesIO(data))
    assert b"Telltale" not in data and not picture.getexif()
    assert (picture.size, picture.n_frames) == ((20, 20), 1 + bool(frames))


@pytest.mark.parametrize(("name", "kind"), [("a.png", np.uint16), ("a.tif", np.float32)])
def test_a_microscope_s_picture_keeps_its_shades(tmp_path, name, kind):
    Image.fromarray(np.tile(np.linspace(0, 4095, 64), (64, 1)).astype(kind)).save(tmp_path / name)
    row = np.array(shown(tmp_path, name).convert("L"))[32]
    assert row == pytest.approx(np.linspace(0, 255, 64), abs=8)


def test_a_damaged_or_huge_picture_is_named(tmp_path):
    Image.fromarray(NOISE).save(tmp_path / "whole.png")
    whole = (tmp_path / "whole.png").read_bytes()
    second_chunk = whole.index(b"IDAT", whole.index(b"IDAT") + 4)
    (tmp_path / "cut.png").write_bytes(whole[:5000])
    (tmp_path / "broken.png").write_bytes(whole[:second_chunk] + b"\0" + whole[second_chunk + 1 :])
    for name in "cut.png", "broken.png":
        with pytest.raises(InputError, match=f"'{name}' cannot be read"):
            picture_in(tmp_path, name)
    Image.new("1", (13_000, 13_000)).save(tmp_path / "huge.png")
    with pytest.raises(InputError, match="more than 80 million pixels"):
        picture_in(tmp_path, "huge.png")
