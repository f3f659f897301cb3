"""What only a browser can show of these two views. tests/dashboard has their lessons."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer import Model, sectors
from explorer.charts.palette import DARK, LIGHT
from tests.browser.driving import (
    data_of,
    download,
    generation,
    link,
    on_plot,
    open_view,
    pixel,
    press,
    type_in,
    wait_for_generation,
    wait_for_paint,
    wait_for_rows,
)

COLOUR_AT = """([x, y]) => {
  const canvas = document.querySelector("[data-chart=colony] .moving");
  const { left, top } = canvas.getBoundingClientRect();
  return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data.slice(0, 3)];
}"""


def test_a_colony_grows_pauses_steps_is_read_out_and_saved(visit):
    page = visit("tab=plane&m0=0.05&r0=0.1&N=20&seed=2&pace=4", paused=True)
    press(page, "Play")
    wait_for_generation(page, 400)
    press(page, "Pause")
    paused = generation(page)
    press(page, "Step")
    assert 0 < generation(page) - paused < 30
    wait_for_rows(page, "colony-sectors", "line")
    page.wait_for_timeout(500)  # For the next request, which tells the server of the step.
    assert data_of(page, "colony")[0]["generation"] == str(generation(page))
    assert download(page, "colony", "PNG").read_bytes().startswith(b"\x89PNG")

    # The same seed in a script gives the picture that is painted and read out, the right way up.
    model, how = Model(m0=0.05, r0=0.1, N=20), {"shape": "colony", "width": 320, "seed": 2}
    picture = sectors(model, generations=400, replicates=1, **how).picture
    around = np.lib.stride_tricks.sliding_window_view(picture, (5, 5)).mean(axis=(2, 3))
    for theme, palette in ("light", LIGHT), ("dark", DARK):
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        for share, name in (0, "second"), (1, "first"):
            y, x = np.argwhere((around == share) & (around[::-1] == 1 - share))[0] + 2
            spot = pixel(page, "colony", x, y)
            assert "#" + bytes(page.evaluate(COLOUR_AT, spot)).hex() == palette[name]
            page.mouse.move(*spot)
            expect(page.get_by_role("tooltip")).to_contain_text(f"Share of allele 1: {share}.000")
        page.get_by_label("Switch between light and dark").click()

    page.set_viewport_size({"width": 1100, "height": 900})
    pixel(page, "colony", 0, 0)
    scales = "['x', 'y'].map(a => view.frame[a + '_scale']).map(s => s.compute(100) - s.compute(0))"
    across, down = on_plot(page, "colony", scales)
    assert across == pytest.approx(-down, rel=0.01)

    press(page, "Both")
    wait_for_paint(page, "pinned-colony")
    assert (link(page)["A"], link(page)["pin"]) == ("5", "0_1_0_0.05_0.05_200")
    open_view(page, "front")
    wait_for_paint(page, "front")


def test_an_advantage_is_set_measured_and_carried_by_a_link(visit):
    page = visit("tab=selection&m0=0.4&r0=0.05&N=50&method=lattice&pace=16")
    page.get_by_label("Trait").locator("visible=true").select_option("growth")
    type_in(page, "s", "40")
    expect(page.locator(".notice.error")).to_contain_text("overshoot N")
    press(page, "More")
    expect(page.locator("[data-chart=contest] .legend")).to_contain_text(
        re.compile(r"\+\d+% growth")
    )
    expect(page.locator("[data-chart=contest] .news")).to_contain_text("has taken over")
    press(page, "Pause")
    before = link(page)
    press(page, "Add a copy")
    expect(page.locator(".readout-fixation")).to_have_text([re.compile(r"[678]\d%")] * 2)
    wait_for_rows(page, "chance", "dots", 8)
    wait_for_paint(page, "pinned-contest")
    assert before["trait"] == "growth" and float(before["s"]) > 0
    assert {"First", "Second: Kimura's formula"} < {
        row["series"] for row in data_of(page, "chance")
    }
