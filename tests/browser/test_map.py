"""What only a browser can show of the view Map, in the page and in the handout."""

import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from explorer import Model, invade
from explorer.charts.palette import ALLELE_COLORS, DARK, LIGHT
from explorer.cli import main
from explorer.sim.maps import drawn
from tests.browser.driving import (
    data_of,
    download,
    generation,
    link,
    on_plot,
    open_view,
    pixel,
    press,
    wait_for_generation,
    wait_for_paint,
)

QUICK = "tab=plane&m0=0.05&r0=0.1&N=20&seed=2&pace=4"
COLOUR_AT = """([x, y]) => {
  const canvas = document.querySelector("[data-chart=colony] .moving");
  const { left, top } = canvas.getBoundingClientRect();
  return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data.slice(0, 3)];
}"""
DROP_TEXT = """(target) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File(["No picture."], "<b>.png"));
  target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    path = tmp_path_factory.mktemp("map") / "class.html"
    assert main(["handout", "--out", str(path)]) == 0
    return path


def paint(page, brush, *places):
    """A stroke through these places, each as (column, row). Returns the map that it makes."""
    before = link(page).get("habitat")
    press(page, brush)
    first, *rest = (pixel(page, "colony", *each) for each in places)
    page.mouse.move(*first)
    page.mouse.down()
    for each in rest:
        page.mouse.move(*each, steps=3)
    page.mouse.up()
    press(page, brush)
    page.wait_for_url(lambda _: link(page).get("habitat") != before)
    return drawn.kinds_in(link(page)["habitat"])


def tooltip_at(page, column, row):
    page.mouse.move(*pixel(page, "colony", column, row))
    return page.get_by_role("tooltip")


def test_a_run_pauses_steps_is_read_out_and_saved(visit):
    page = visit(f"{QUICK}&habitat=open&alleles=8", paused=True)
    press(page, "Play")
    wait_for_generation(page, 600)
    press(page, "Pause")
    paused = generation(page)
    press(page, "Step")
    assert 0 < generation(page) - paused < 30
    page.wait_for_timeout(500)  # For the next request, which tells the server of the step.
    assert data_of(page, "colony")[0]["until"] == str(generation(page))
    assert download(page, "colony", "PNG").read_bytes().startswith(b"\x89PNG")

    # The same seed in a script gives the picture that is painted and read out, the right way up.
    found = invade(Model(m0=0.05, r0=0.1, N=20), "open", alleles=8, replicates=1, seed=2)
    only = np.where(found.maps["alleles"] == 1, found.counts.argmax(axis=0), -1)
    around = np.lib.stride_tricks.sliding_window_view(only, (3, 3))
    is_plain = (around.min(axis=(2, 3)) == around.max(axis=(2, 3))) & (only[1:-1, 1:-1] >= 0)
    is_telling = is_plain & (found.arrival < 500)[1:-1, 1:-1] & (only != only[::-1])[1:-1, 1:-1]
    y, x = np.argwhere(is_telling)[-1] + 1
    for theme, palette in ("light", LIGHT), ("dark", DARK):
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        painted = page.evaluate(COLOUR_AT, pixel(page, "colony", x, y))
        assert "#" + bytes(painted).hex() == palette[ALLELE_COLORS[only[y, x]]]
        expect(tooltip_at(page, x, y)).to_contain_text("Alleles: 1, H = 0.00")
        page.get_by_label("Switch between light and dark").click()

    legend = page.locator("[data-chart=colony] .legend")
    press(page, "Arrival")
    expect(legend).to_contain_text("Generation of arrival")
    press(page, "Diversity")
    expect(legend).to_contain_text(re.compile(r"mean of \d+ runs"))
    expect(page.locator("[data-html=plane-outcome]")).to_contain_text("Over many runs")
    expect(tooltip_at(page, 3, 50)).to_contain_text(re.compile(r"Mean H: 0\.[89]\d \(95%"))

    page.set_viewport_size({"width": 1100, "height": 900})
    pixel(page, "colony", 0, 0)
    scales = "['x', 'y'].map(a => view.frame[a + '_scale']).map(s => s.compute(100) - s.compute(0))"
    across, down = on_plot(page, "colony", scales)
    assert across == pytest.approx(down, rel=0.01)

    press(page, "Europe")
    wait_for_paint(page, "pinned-colony")
    assert (link(page)["A"], link(page)["pin"]) == ("5", "0_1_0_0.05_0.05_200")
    expect(page.locator("[data-html=plane-outcome]")).to_contain_text("not a reconstruction")
    open_view(page, "front")
    wait_for_paint(page, "front")


@pytest.mark.parametrize("opener", ["visit", "offline"])
def test_a_painted_wall_stops_the_invader_travels_in_the_link_and_is_undone(request, opener):
    page = request.getfixturevalue(opener)(f"{QUICK}&habitat=40x30")
    notes = page.locator("[data-html=paint-notes]")
    expect(notes).to_contain_text("no homeland")
    assert paint(page, "Home", (3, 5), (3, 8))[6, 3] == drawn.HOME
    expect(notes).to_be_empty()
    open_to_all = link(page)["habitat"]
    expect(tooltip_at(page, 38, 28)).to_contain_text("Settled by")
    assert (paint(page, "Wall", (15, 0), (15, 29))[:, 15] == drawn.WALL).all()
    assert paint(page, "Poor", (8, 20), (9, 20))[20, 8] == drawn.POOR
    walled = page.url
    for _ in range(2):
        press(page, "Undo")
    page.wait_for_url(lambda _: link(page)["habitat"] == open_to_all)
    expect(tooltip_at(page, 38, 28)).to_contain_text("Settled by")
    page.goto(walled)
    wait_for_paint(page, "colony")
    expect(tooltip_at(page, 12, 29)).to_contain_text("Settled by")
    expect(tooltip_at(page, 18, 5)).to_have_text("Open land: row 5, column 18")
    expect(page.locator("[data-html=plane-outcome]")).to_contain_text("of the 2 alleles")


def test_a_finger_paints(visit):
    page = visit(f"{QUICK}&habitat=open", size=(390, 844), has_touch=True, paused=True)
    press(page, "Wall")
    screen, (x, y) = page.context.new_cdp_session(page), pixel(page, "colony", 50, 10)
    for kind, down in ("Start", 0), ("Move", 30), ("Move", 60), ("End", None):
        points = [] if down is None else [{"x": x, "y": y + down}]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    page.wait_for_url(re.compile("habitat=open%3A"))
    assert (drawn.kinds_in(link(page)["habitat"])[10:25, 50] == drawn.WALL).all()


def test_a_picture_becomes_the_map_and_another_file_is_refused(offline, tmp_path):
    page, greys = offline(QUICK), np.uint8([[0, 128], [255, 255]]).repeat(200, 0).repeat(400, 1)
    greys[:, 602:604] = 0  # Less than half of a deme.
    Image.fromarray(greys).save(tmp_path / "land.png")
    wait_for_paint(page, "colony")
    page.locator("[data-chart=colony]").evaluate(DROP_TEXT)
    expect(page.locator("[data-html=paint-notes]")).to_contain_text("<b>.png is no PNG")
    page.get_by_label("Take a picture as the map").set_input_files(tmp_path / "land.png")
    expect(page.locator("[data-html=paint-notes]")).to_contain_text("no homeland")
    page.wait_for_url(re.compile("habitat=160x80"))
    kinds = drawn.kinds_in(link(page)["habitat"])
    assert kinds[::79, ::159].tolist() == [[drawn.WALL, drawn.POOR], [drawn.OPEN, drawn.OPEN]]
    assert (kinds[:, 120] == drawn.WALL).all()
    undo = page.get_by_role("button", name="Undo")
    expect(undo).to_be_enabled()
    press(page, "A pass")
    expect(undo).to_be_disabled()
