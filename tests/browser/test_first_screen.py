import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    data_of,
    generation,
    link,
    on_plot,
    pixel,
    press,
    type_in,
    wait_for_generation,
    wait_for_paint,
    wait_for_rows,
)


def test_the_front_moves_pauses_steps_and_restarts(visit):
    page = visit()
    wait_for_generation(page, 2000)
    picture = page.locator("[data-chart=front] .canvas")
    before = picture.screenshot()
    wait_for_generation(page, generation(page) + 500)
    assert picture.screenshot() != before
    press(page, "Pause")
    paused = generation(page)
    page.wait_for_timeout(700)
    assert generation(page) == paused
    press(page, "Step")
    assert generation(page) == paused + 100
    press(page, "Restart")
    expect(page.locator(".readout-generation:visible")).to_have_text("0")
    type_in(page, "A", "2")
    expect(page.locator(".readout-regime")).to_have_text("semi-pushed")
    press(page, "Play")
    wait_for_generation(page, 1000)


def test_ne_sharpens_stops_and_goes_on(visit):
    page = visit("A=1.5&r0=0.005&seed=11", paused=True, reads_ne=True)
    note = page.locator("[data-html=ne-note]")
    expect(note).to_contain_text("95% interval")
    early = note.inner_text()
    expect(page.locator("[data-html=replicates-note]")).to_contain_text("done")
    count = page.locator(".readout-replicates").inner_text()
    assert note.inner_text() != early
    page.get_by_text("Method and script").click()
    last = data_of(page, "convergence")[-1]
    assert (last["seed"], last["replicates"], last["method"]) == ("11", count, "ancestry")
    expect(page.locator(".source")).to_contain_text("on the real lattice")
    for script in "command", "python":
        expect(page.locator(f"[data-html={script}]")).to_contain_text(count)
    press(page, "Go on")
    expect(page.locator(".readout-replicates")).not_to_have_text(count)


def test_a_click_on_the_diagram_moves_the_sliders_the_link_and_the_run(visit):
    page = visit("N=1e6&pace=4", reads_ne=True)
    wait_for_rows(page, "phase", "band", 3)
    wait_for_generation(page, 20_000)
    page.mouse.move(*pixel(page, "phase", 4.5, 0))
    expect(page.get_by_role("tooltip")).to_contain_text("1.296")
    press(page, "Pause")
    page.mouse.click(*pixel(page, "phase", 3, 2))
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
    assert (link(page)["A"], link(page)["B"], generation(page)) == ("3", "2", 0)
    expect(page.get_by_role("slider", name="Dispersal feedback A")).to_have_value("3")
    expect(page.get_by_role("slider", name="Growth feedback B")).to_have_value("2")
    expect(page.locator(".readout-ne")).to_contain_text("× 10⁶")
    assert {row["A"] for row in data_of(page, "front")} == {"3"}


def test_zoom_survives_frames(visit):
    page = visit()
    wait_for_paint(page, "front")
    start, end = pixel(page, "front", -20, 0.8), pixel(page, "front", 10, 0.2)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()
    wait_for_generation(page, generation(page) + 3000)
    span = "[plot.x_range.start, plot.x_range.end]"
    assert on_plot(page, "front", span) == pytest.approx([-20, 10], abs=1)
    press(page, "Reset zoom")
    assert on_plot(page, "front", span)[0] < -40


def test_fixation_is_announced_with_a_fresh_colouring(visit):
    page = visit("pace=16")
    expect(page.locator(".notice:visible")).to_contain_text("has taken over")
    press(page, "Pause")
    press(page, "Colour afresh")
    expect(page.locator(".notice:visible")).to_have_count(0)
    assert float(data_of(page, "share")[-1]["Share of allele 1"]) == pytest.approx(0.5, abs=0.01)


def test_an_impossible_combination_keeps_the_page_as_it_was(visit):
    page = visit("A=4&m0=0.1", paused=True)
    type_in(page, "m0", "0,4")
    expect(page.locator(".notice.error")).to_contain_text("m0 = 0.2")
    expect(page.locator("input[type=text][name=m0]")).to_have_value("0.1")
    page.get_by_role("slider", name="Dispersal feedback A").press("End")
    expect(page.locator(".notice.error")).to_contain_text("A = 12")
    expect(page.get_by_role("slider", name="Dispersal feedback A")).to_have_value("4")
    assert (link(page)["A"], link(page)["m0"]) == ("4", "0.1")
    type_in(page, "A", "-0.8")
    expect(page.locator(".notice.warning").first).to_contain_text("theory does not apply")
    expect(page.locator(".notice.error")).to_have_count(0)


def test_a_preset_and_the_paper_s_method(visit):
    page = visit(paused=True, reads_ne=True)
    page.get_by_label("Preset").select_option("Fully-pushed (Fig. 2)")
    expect(page.locator(".readout-nu")).to_have_text("1.296")
    page.get_by_text("Method and script").click()
    page.locator("select[name=method]").select_option("fit")
    expect(page.locator(".notice.warning")).to_contain_text(
        re.compile(r"needs about \d+.*(min|hours)")
    )
    expect(page.locator(".readout-ne")).to_have_text("–")
    page.get_by_label("Preset").select_option("Pulled (Fig. 5)")
    expect(page.locator(".readout-ne")).to_have_text(re.compile(r"\d,\d00"))


def test_a_mistyped_link_keeps_its_good_values(visit):
    page = visit(
        "A=<img src=x onerror=alert(1)>&B=3&N=1e5&colour=red&seed=9&theme=pink&b=%ff", paused=True
    )
    problem = page.locator(".notice.error")
    for words in "A = '<img src=x", "'colour'", "theme = 'pink'", "b = '":
        expect(problem).to_contain_text(words)
    assert [link(page)[key] for key in ("A", "B", "N", "seed")] == ["0", "3", "100000", "9"]
    assert page.locator("img").count() == 0
