import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import PLOT, link, on_plot, pixel, type_in, wait_for_rows

IMAGE = "plot.renderers.find(r => r.name === 'image')"


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_ring_follows_the_mouse_and_the_keys_and_the_shading_follows_n(visit):
    page = visit("m0=0.1&r0=0.01&N=1e6", paused=True)
    wait_for_rows(page, "phase", "image")
    ring, A = page.locator("[data-chart=phase] .handle"), page.locator("input[type=text][name=A]")
    start, end = pixel(page, "phase", 0, 0), pixel(page, "phase", 3, 2)
    assert centre(ring) == pytest.approx(start, abs=1)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    expect(A).to_have_value("3")  # The button is still down.
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
    expect(page.locator(".readout-ne")).to_contain_text("× 10⁶")
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile(r"Predicted Nₑ: \d,\d00,000"))
    page.mouse.up()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Shift+ArrowDown")
    expect(page.locator("input[type=text][name=B]")).to_have_value("1.5")
    expect(A).to_have_value("3.1")
    wait_for_rows(page, "phase", "dots")  # The trail.

    # The ring comes back from a model that is refused.
    type_in(page, "A", "9")
    expect(page.locator(".notice.warning").first).to_be_visible()
    ring.press("Shift+ArrowRight")
    expect(page.locator(".notice.error")).to_contain_text("A = 9.5")
    assert centre(ring) == pytest.approx(pixel(page, "phase", 9, 1.5), abs=1)

    scale = f"[{IMAGE}.glyph.color_mapper.low, {IMAGE}.glyph.color_mapper.high]"
    before = on_plot(page, "phase", scale)
    type_in(page, "N", "1e8")
    brightest = f"{IMAGE}.data_source.data.image[0].some(x => x > Math.log(1e8))"
    page.wait_for_function(f"(plot => {brightest})(({PLOT})('phase'))")
    assert on_plot(page, "phase", scale) == before
    page.get_by_role("switch", name="Shade by Nₑ").uncheck()
    wait_for_rows(page, "phase", "band", 3)
    expect(page.locator("[data-chart=phase] .ramp")).to_have_count(0)
    page.wait_for_url("**shading=regimes**")
    assert link(page)["A"] == "9"


def test_a_finger_drags_the_ring_and_not_the_page(visit):
    page = visit("r0=0.02", paused=True, has_touch=True, size=(390, 800))
    wait_for_rows(page, "phase", "image")
    start, end = pixel(page, "phase", 0, 0), pixel(page, "phase", 2, 5)
    touch = page.context.new_cdp_session(page)
    for kind, (x, y) in ("touchStart", start), ("touchMove", end):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    expect(page.locator("input[type=text][name=B]")).to_have_value("5")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator("input[type=text][name=A]")).to_have_value("2")
