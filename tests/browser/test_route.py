"""The view Route, in a browser."""

from playwright.sync_api import expect

from tests.browser.driving import data_of, link, pixel, press, wait_for_generation, wait_for_paint

COLOURED = """([name, colour]) => {
  const canvas = document.querySelector(`[data-chart=${name}] .moving`);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Uint32Array(data.buffer).filter((each) => each === colour).length / (data.length / 4);
}"""
ICE, BLUE = 0xFFF2E6CF, 0xFFB27200  # As the bytes of a pixel are stored.


def test_on_a_phone_the_ice_retreats_and_a_tap_brings_newcomers(visit):
    page = visit("tab=route", size=(390, 844), has_touch=True)
    press(page, "Ice")
    page.wait_for_function(f"({COLOURED})(['land', {ICE}]) > 0.4")
    at_first = page.evaluate(COLOURED, ["land", ICE])
    wait_for_generation(page, 1500)
    press(page, "Pause")
    assert page.evaluate(COLOURED, ["land", ICE]) < at_first - 0.05
    assert page.evaluate(COLOURED, ["land", BLUE]) > 0.05
    page.touchscreen.tap(*pixel(page, "land", 15, 0.5))
    expect(page.get_by_role("button", name="No newcomers")).to_be_visible()
    page.wait_for_url("**introductions=*")
    assert link(page)["introductions"].endswith(":15")
    expect(page.locator(".readout-route")).to_contain_text("of the diversity is still there")
    wait_for_paint(page, "route-diversity")
    assert {"This run", "Pulled: mean"} < {
        row["series"] for row in data_of(page, "route-diversity")
    }
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
