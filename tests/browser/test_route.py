"""The view Route, in a browser."""

import re

from playwright.sync_api import expect

from explorer.charts.figures import legend_of
from explorer.dashboard.transport.received import chart_from
from tests.browser.driving import (
    data_of,
    link,
    open_view,
    pixel,
    press,
    type_in,
    wait_for_generation,
    wait_for_paint,
)
from tests.charts.legends import assert_legend_is_clear

COLOURED = """([name, colour]) => {
  const canvas = document.querySelector(`[data-chart=${name}] .moving`);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Uint32Array(data.buffer).filter((each) => each === colour).length / (data.length / 4);
}"""
# The chart that the page sends to the server, to be saved.
NOTE_SAVE = """() => {
  const { stringify } = JSON;
  JSON.stringify = (value, ...rest) => {
    const text = stringify(value, ...rest);
    if (value?.title && value.series) window.saved = text;
    return text;
  };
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
    expect(page.locator(".readout-route")).to_contain_text("of its diversity")
    wait_for_paint(page, "route-diversity")
    assert {"This run", "Pulled: mean"} < {
        row["series"] for row in data_of(page, "route-diversity")
    }
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def overlap(page, *selectors):
    one, other = (page.locator(f"[data-chart=land] {each}").bounding_box() for each in selectors)
    return all(
        one[start] < other[start] + other[size] and other[start] < one[start] + one[size]
        for start, size in (("x", "width"), ("y", "height"))
    )


def test_it_opens_on_the_race_names_its_lanes_and_gives_the_model_back(visit):
    page = visit("tab=route&pace=16", size=(1280, 720))
    sentence = r"the pulled front keeps \d+% of its diversity, and the fully.* keeps [89]\d%"
    expect(page.locator(".readout-route")).to_contain_text(re.compile(sentence))
    expect(page.locator("aside")).to_contain_text("These controls set the fully-pushed front")
    expect(page.locator("[data-chart=land] .tally")).to_contain_text("both")
    assert not overlap(page, ".legend", "figcaption")
    press(page, "Share")
    expect(page.locator("#share [data-group=show] label")).to_have_text(
        ["Pulled", "Fully-pushed", re.compile("Diversity H")]
    )
    page.keyboard.press("Escape")

    page.evaluate(NOTE_SAVE)
    assert {"A", "other_A"} < data_of(page, "route-diversity")[0].keys()
    chart = chart_from(page.evaluate("saved"))
    assert_legend_is_clear(chart)
    assert legend_of(chart)["This run, Pulled"].color == "pulled"

    type_in(page, "A", "0")
    expect(page.locator("[data-chart=land] h2")).to_contain_text("m0 = 0.021")
    press(page, "Founders")
    page.wait_for_url(re.compile("N=100&"))
    page.reload()
    wait_for_paint(page, "land")
    page.mouse.move(*pixel(page, "land", -5, 0.5))
    readings = r"^Distance.*: -5\s+Allele 1: [\d.]+\s+Allele 2: [\d.]+$"
    expect(page.get_by_role("tooltip")).to_have_text(re.compile(readings))
    clock = page.locator("[data-chart=land] .clock").bounding_box()
    assert clock["y"] > pixel(page, "land", 40, 0)[1]  # Newcomers are marked at the top.
    open_view(page, "front")
    expect(page.locator("[type=text][name=m0]")).to_have_value("0.021")
