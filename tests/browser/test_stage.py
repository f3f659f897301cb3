"""The stage, as a lecturer uses it."""

import html
import re

from playwright.sync_api import expect

from tests.browser.driving import (
    generation,
    on_plot,
    pixel,
    press,
    wait_for_generation,
    wait_for_paint,
)

HALL = 1920, 1080
SMALL_TEXT = """() => [...document.querySelectorAll(".explorer :not(math *)")].filter((each) => {
  const hasText = [...each.childNodes].some((node) => node.data?.trim()) || each.type === "text";
  return hasText && each.checkVisibility() && parseFloat(getComputedStyle(each).fontSize) < 24;
}).map((each) => each.outerHTML)"""
SIZES = """[
  plot.below[0].major_label_text_font_size,
  plot.renderers.find(({ name }) => name === "dashed").glyph.line_width.value,
  view.el.getRootNode().querySelector("[data-chart=front] .moving").getContext("2d").font,
]"""


def test_a_chart_fills_the_screen_and_comes_back(visit):
    page = visit("A=4.5&r0=0.01", size=HALL)
    wait_for_paint(page, "front")
    chart = page.locator("[data-chart=front]")
    before = chart.bounding_box()
    chart.get_by_label("Enlarge").click()
    page.wait_for_url(re.compile("show=front"))
    box = chart.bounding_box()
    assert box["width"] > 1850 and box["height"] > 850 and page.evaluate(SMALL_TEXT) == []
    page.mouse.move(*pixel(page, "front", 0, 0.3))
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile(r"demes\): -?0\."))
    assert on_plot(page, "front", SIZES) == ["24px", 4, "24px system-ui, sans-serif"]
    page.keyboard.press("Space")
    expect(page.locator("[data-local=play]")).to_have_text("Play")
    page.keyboard.press("Escape")
    expect(page.get_by_role("tab", name="Theory")).to_be_visible()
    page.wait_for_url(lambda url: "show" not in url)
    assert chart.bounding_box() == before and on_plot(page, "front", SIZES)[:2] == ["12px", 2]
    paused = generation(page)
    page.keyboard.press("Space")  # It does not press the button that was clicked.
    wait_for_generation(page, paused + 50)
    expect(page.get_by_role("tab", name="Theory")).to_be_visible()


def test_share_gives_a_page_that_fits_a_slide(visit):
    page = visit("A=3&r0=0.01", paused=True)
    press(page, "Share")
    for name, value in ("show", "front"), ("show", "phase"), ("controls", "A"), ("controls", "N"):
        page.locator(f"[name={name}][value={value}]").check()
    page.get_by_label("Open paused").check()
    code = page.locator("[data-html=iframe]")
    expect(code).to_contain_text("controls=A,N&amp;paused=1&amp;show=front,phase")
    address = html.unescape(re.search(r'src="(.*?)"', code.inner_text())[1])
    assert address == page.locator("[data-html=link]").inner_text()

    page.emulate_media(reduced_motion="no-preference")
    page.goto(address)
    wait_for_paint(page, "front")
    for size in (960, 540), (640, 400), HALL:
        page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
        for each in page.locator(":is(figure, input, button, .card):visible").all():
            expect(each).to_be_in_viewport(ratio=0.99)
    assert page.evaluate(SMALL_TEXT) == [] and generation(page) == 0
    names = "all => all.map(each => each.name ?? each.dataset.chart)"
    assert page.locator("figure:visible").evaluate_all(names) == ["front", "phase"]
    assert page.get_by_role("slider").evaluate_all(names) == ["A", "N"]
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")


def test_a_clicker_gives_a_whole_lesson_on_the_stage(visit):
    page = visit(
        "tab=lessons&lesson=why-n-barely-helps&show=view&controls=N",
        size=HALL,
        ready=False,
        paused=True,
    )
    lesson = page.locator(".lesson")
    expect(lesson).to_contain_text("Is that so at a front?")
    for key, words, N in (
        ("PageDown", "The ring", "10,000"),
        ("PageDown", "Predict", None),  # A question has the stage to itself.
        ("ArrowRight", "Look at its curve", "1e8"),
        ("PageDown", "Only 15 times", "1e8"),
        ("PageUp", "Look at its curve", "1e8"),
        ("ArrowLeft", "Predict", None),
    ):
        page.keyboard.press(key)
        expect(lesson).to_contain_text(words)
        expect(page.locator("figure:visible")).to_have_count(2 if N else 0)
        assert page.evaluate(SMALL_TEXT) == []
        if N:
            expect(page.locator("[type=text][name=N]")).to_have_value(N)
            page.get_by_role("slider").focus()  # It would take these keys for itself.
    expect(page.get_by_label("Your prediction")).to_be_enabled()  # It was passed, not answered.
    page.keyboard.press("PageUp")
    page.get_by_label("Enlarge Phase diagram: drag").click()
    expect(page.locator("figure:visible")).to_have_count(1)
    page.keyboard.press("Escape")
    expect(page.locator("figure:visible")).to_have_count(2)
    page.keyboard.press("Escape")
    expect(page.get_by_role("slider")).to_have_count(6)
    page.get_by_label("Present this lesson").click()
    expect(page.get_by_role("slider")).to_have_count(1)
