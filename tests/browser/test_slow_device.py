"""A device that cannot keep up leaves work out, and must make it up."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    generation,
    on_plot,
    pixel,
    press,
    type_in,
    wait_for_generation,
    wait_until_final,
)

PAUSE_ON_CHANGE = """selector => {
  const play = document.querySelector("[data-local=play]");
  const changes = { attributeFilter: ["aria-busy"], characterData: true, subtree: true };
  const watcher = new MutationObserver(() => (watcher.disconnect(), play.click()));
  watcher.observe(document.querySelector(selector), changes);
  if (play.textContent === "Play") play.click();
}"""
PICTURES = """async figures => {
  for (let k = 0; k < 4; k++) await new Promise(requestAnimationFrame);
  const plots = Bokeh.documents.flatMap(d => d.roots());
  return Object.fromEntries(figures.map(figure => {
    const name = figure.dataset.chart, { renderers } = plots.find(plot => plot.name === name);
    const image = renderers.find(r => r.name === "image")?.data_source.data;
    return [name, [image?.y, image?.dh, figure.querySelector(".moving").toDataURL()]];
  }));
}"""


def strain(page):
    """Take most of the page's time until it has dropped frames. Returns the timer."""
    stall = "setInterval(() => { const t = Date.now(); while (Date.now() < t + 90); }, 100)"
    timer = page.evaluate(stall)
    start = generation(page)
    page.wait_for_timeout(1500)
    wait_for_generation(page, start + 1)
    return timer


def left_behind(page):
    """Once paused: the live charts that change when all are painted afresh."""
    expect(page.locator("[data-local=play]")).to_have_text("Play")
    expect(page.locator("figure[aria-busy=true]")).to_have_count(0)
    charts = page.locator("figure:has(.moving):visible")
    before = charts.evaluate_all(PICTURES)
    for theme in "dark", "light":
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
    after = charts.evaluate_all(PICTURES)
    assert len(after) > 1
    return [name for name in after if before[name] != after[name]]


@pytest.mark.parametrize("tab", ["front", "surfing"])
def test_a_pause_brings_every_live_chart_to_the_same_frame(visit, tab):
    page = visit(f"tab={tab}&A=4.5&r0=0.01&row=details")
    wait_until_final(page)
    page.evaluate(f"clearInterval({strain(page)})")
    press(page, "Pause")
    for _ in range(3):  # A frame at a time, since a chart may have its turn in any one.
        page.evaluate(PAUSE_ON_CHANGE, ".readout-generation")
        assert left_behind(page) == []


def test_a_chart_that_waited_its_turn_through_a_pause_shows_the_new_model(visit):
    page = visit("A=4.5&r0=0.01&row=details")
    wait_until_final(page)
    type_in(page, "A", "4")
    expect(page.locator(".readout-nu")).not_to_have_text("1.296")
    wait_until_final(page)
    timer = strain(page)
    page.evaluate(PAUSE_ON_CHANGE, "[data-chart=tip]")
    type_in(page, "A", "4.5")  # Its estimate is remembered, so no later answer causes a repaint.
    expect(page.locator(".readout-nu")).to_have_text("1.296")
    page.evaluate(f"clearInterval({timer})")
    assert left_behind(page) == []


def test_a_slow_device_dims_each_chart_until_it_is_current(visit):
    page = visit("N=1e6")
    wait_for_generation(page, 500)
    timer = strain(page)
    page.evaluate("""() => new MutationObserver(() => {
      window.dimmed ||= document.querySelector("figure.stale")?.dataset.chart;
    }).observe(document.querySelector("[data-chart=decay]"), { attributes: true })""")
    type_in(page, "A", "4")
    page.wait_for_function("window.dimmed")
    page.evaluate(f"clearInterval({timer})")
    expect(page.locator("figure.stale")).to_have_count(0)
    ring = page.locator("[data-chart=phase] .handle").bounding_box()
    assert ring["x"] + ring["width"] / 2 == pytest.approx(pixel(page, "phase", 4, 0)[0], abs=1)
    assert on_plot(page, "convergence", "plot.y_range.end") > 5e6


def test_bokehjs_still_has_the_private_parts_that_we_rely_on(visit):
    page = visit(paused=True)
    visual = "[...view.views.all_views()].flatMap(part => [...(part.visuals ?? [])])[0]"
    for name, code in {
        "_get_css_value": f"'_get_css_value' in Object.getPrototypeOf({visual})",
        "base_font_size": "'base_font_size' in Object.getPrototypeOf(view)",
        "ndarray": "'ndarray' in Bokeh.require('core/util/ndarray')",
    }.items():
        assert on_plot(page, "phase", code), f"BokehJS has lost {name}: see private.js"
