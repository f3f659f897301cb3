import re

import pytest
from playwright.sync_api import expect

from explorer import Model, predict
from explorer.dashboard.assembly import PageState
from tests.browser.driving import (
    data_of,
    generation,
    link,
    on_plot,
    open_view,
    pixel,
    press,
    type_in,
    wait_for_frames,
    wait_for_generation,
    wait_for_paint,
    wait_for_rows,
    wait_until_final,
)

CHANGE = """(box, text) => {
  box.value = text;
  box.dispatchEvent(new Event("change", { bubbles: true }));
}"""
# All in one turn of the browser, so that no answer can come in between.
TYPE_TAB_AND_ARROW = f"""(box, text) => {{
  ({CHANGE})(box, text);
  const slider = box.nextElementSibling;
  const arrow = {{ key: "ArrowRight", bubbles: true, cancelable: true }};
  if (!slider.dispatchEvent(new KeyboardEvent("keydown", arrow))) return;
  slider.stepUp();
  slider.dispatchEvent(new Event("input", {{ bubbles: true }}));
}}"""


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
    last = data_of(page, "convergence")[0]
    assert (last["seed"], last["replicates"], last["method"]) == ("11", count, "lattice")
    expect(page.locator(".source")).to_contain_text("measured in full")
    for script in "command", "python":
        expect(page.locator(f"[data-html={script}]")).to_contain_text(count)
    press(page, "Go on")
    expect(page.locator(".readout-replicates")).not_to_have_text(count)


def test_a_click_on_the_diagram_moves_the_sliders_the_link_and_the_run(visit):
    page = visit("N=1e6&pace=4", reads_ne=True)
    wait_for_rows(page, "phase", "image")
    wait_for_generation(page, 20_000)
    page.mouse.move(*pixel(page, "phase", 3, 0))
    expect(page.get_by_role("tooltip")).to_contain_text("1.155")
    press(page, "Pause")
    page.mouse.click(*pixel(page, "phase", 3, 2))
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
    page.wait_for_url("**A=3&**")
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


def test_a_take_over_is_announced_and_counted_and_the_front_starts_again(visit):
    page = visit("pace=16")
    news = page.locator("[data-chart=front] .news")
    tally = news.locator(".readout-tally")
    expect(news).to_contain_text("has taken over")
    expect(tally).to_have_text(re.compile("blue (1, orange 0|0, orange 1)"))
    expect(tally).to_have_text(re.compile("blue (2, orange 0|1, orange 1|0, orange 2)"))
    press(page, "Pause")
    press(page, "Colour afresh")
    expect(news).not_to_contain_text("has taken over")
    press(page, "The tip and this run")
    assert float(data_of(page, "share")[-1]["Share of allele 1"]) == pytest.approx(0.5, abs=0.01)
    press(page, "Restart")
    expect(tally).to_have_count(0)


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
    page.get_by_label("Preset").select_option("Crowding drives dispersal")
    type_in(page, "N", "1e6")
    expect(page.locator(".readout-nu")).to_have_text("1.296")
    page.get_by_text("Method and script").click()
    page.locator("select[name=method]").select_option("fit")
    expect(page.locator(".notice.warning")).to_contain_text(
        re.compile(r"needs about \d+.*(min|hours)")
    )
    expect(page.locator("[data-html=ne-note]")).to_contain_text("Predicted")
    page.get_by_label("Preset").select_option("Pioneers lead the way")
    type_in(page, "r0", "0.01")
    expect(page.locator(".readout-ne")).to_have_text(re.compile(r"\d,\d00"))


def test_a_mistyped_link_keeps_its_good_values(visit):
    page = visit(
        "A=<img src=x onerror=alert(1)>&B=3&N=1e5&colour=red&seed=9&theme=pink&b=%ff", paused=True
    )
    problem = page.locator(".notice.error")
    for words in "A = '<img src=x", "'colour'", "theme = 'pink'", "b = '":
        expect(problem).to_contain_text(words)
    assert [link(page)[key] for key in ("A", "B", "N", "seed")] == ["0", "3", "100000", "9"]
    assert page.locator("img:not(.cover)").count() == 0


# The longest that each readout gets.
LONGEST = {
    "regime": '<span class="badge" data-glyph="■">fully-pushed</span>',
    "ne": "8.03 × 10¹⁰",
    "ne-note": "95% interval: 7.93 × 10¹⁰ to 8.13 × 10¹⁰",
    "regime-note": "by pioneers and crowd",
    "answer": "Here crowding makes individuals move more and breed more, so it lasts "
    "<b>12,000 times as long</b> as with no feedback.",
}
FILL = """texts => Object.entries(texts).forEach(([name, html]) => {
  document.querySelector(`[data-html=${name}]`).innerHTML = html;
})"""
OVERFLOWING = """() => [...document.querySelectorAll(".card *")].filter((each) => {
  const { left, width } = each.getBoundingClientRect();
  const edge = Math.min(each.closest(".card").getBoundingClientRect().right, innerWidth);
  return left + Math.max(width, each.scrollWidth) > edge;
}).map((each) => each.textContent)"""


def test_the_readouts_fit_at_any_width(visit):
    page = visit("r0=0.02", paused=True)
    wait_until_final(page)
    page.evaluate(FILL, LONGEST)
    for width in 1360, 1280, 1220, 1180, 1140, 900, 861, 320:
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate(OVERFLOWING) == [], width
        assert page.locator(".question").evaluate("x => x.scrollHeight <= x.offsetHeight + 1")


def test_no_view_is_wider_than_the_screen(visit):
    page, too_wide = visit("r0=0.02&N=1000", paused=True), []
    for name in PageState._places:
        open_view(page, name)
        expect(page.locator(f"#view-{name}")).to_be_visible()
        for width in 320, 861, 900:
            page.set_viewport_size({"width": width, "height": 768})
            wait_for_frames(page)
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                too_wide.append((name, width))
    assert too_wide == []


def test_it_shows_little_and_the_rest_is_one_click_away(visit):
    page = visit("r0=0.02", paused=True)
    expect(page.locator(".question")).to_contain_text("times as long")
    assert (
        page.locator("figure:visible").count() == 5 and page.locator(".card:visible").count() == 3
    )
    assert not re.search("Fisher|ln³|tip\\b(?! and)", page.locator("main").inner_text())
    press(page, "The tip and this run")
    expect(page.locator("[data-html=details]")).to_contain_text(re.compile("Fisher's.*ln³ N"))
    wait_for_paint(page, "tip")
    expect(page.locator("[data-chart=decay]")).to_be_visible()
    page.get_by_role("button", name="Start the first lesson").click()
    expect(page.locator(".lesson > h2")).to_contain_text("founder effect")
    expect(page.locator(".question")).to_be_hidden()


def test_a_phone_on_its_side_shows_the_whole_front_and_the_controls(visit):
    page = visit(paused=True, has_touch=True, size=(844, 390))
    front = page.locator("[data-chart=front] .plot").bounding_box()
    slider = page.get_by_role("slider", name="Dispersal feedback A").bounding_box()
    assert front["height"] >= 200 and front["y"] + front["height"] <= 390
    assert slider["x"] > front["x"] + front["width"] and slider["x"] + slider["width"] <= 844


def test_the_diagram_keeps_its_place_its_zoom_and_a_readout_that_makes_sense(visit):
    page = visit("m0=0.25&r0=0.02", paused=True)
    wait_for_rows(page, "phase", "image")
    diagram, span = page.locator("[data-chart=phase]"), "[plot.x_range.start, plot.x_range.end]"
    start, end = pixel(page, "phase", 1, 5), pixel(page, "phase", 3.9, 1)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()
    expect(diagram.get_by_text("Reset zoom")).to_be_visible()
    box = diagram.bounding_box()
    for A, notice in (
        (2, ".warning:visible >> nth=0"),
        (3.5, ".error"),
    ):  # It oscillates; it is impossible.
        page.mouse.click(*pixel(page, "phase", A, 2))
        expect(page.locator(f".notice{notice}")).to_be_visible()
        assert diagram.bounding_box() == box
        assert on_plot(page, "phase", span) == pytest.approx([1, 3.9], abs=0.1)

    press(page, "Reset zoom")
    page.mouse.move(*pixel(page, "phase", 1, 3))
    expect(diagram.get_by_role("tooltip")).to_contain_text(f"ν = {predict(Model(A=1, B=3)).nu:.3f}")
    page.locator("input[type=text][name=b]").evaluate(CHANGE, "0.9")
    nu = predict(Model(A=1, b=0.9, B=3)).nu
    expect(diagram.get_by_role("tooltip")).to_contain_text(f"ν = {nu:.3f}")


def test_a_typed_value_outlasts_a_quick_arrow_key_and_the_script_can_be_copied(visit):
    page = visit("r0=0.02", paused=True)
    box = page.locator("input[type=text][name=A]")
    box.evaluate(TYPE_TAB_AND_ARROW, "3")
    expect(box).to_have_value("3.05")

    page.get_by_text("Method and script").click()
    script = page.locator("[data-html=python]")
    script.select_text()
    page.locator("input[type=text][name=seed]").evaluate(CHANGE, "77")
    expect(script).to_contain_text(re.compile(r"replicates=\d+, seed=77"))
    wait_until_final(page)
    assert page.evaluate("String(getSelection())") == script.inner_text()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label("Copy the Python").click()
    expect(page.get_by_label("Copy the Python")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == script.inner_text()
