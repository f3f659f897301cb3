"""Lessons in a lecture hall, in a slide and on paper."""

import functools
import http.server
import re
import threading

import pytest
from playwright.sync_api import expect

from explorer.cli import main
from explorer.dashboard.assembly import PageState
from explorer.dashboard.lessons.files import read_lessons
from explorer.support.assets import LESSONS
from tests.browser.driving import PATIENCE, press, wait_for_frames, wait_for_paint

SUM = "+".join(f"x_{{{k}}}" for k in range(30))
LONG = f"""# A title that is long enough to take several lines of a narrow column, with $N_e$

{"Some words that go on. " * 40} ${SUM}$

- [ ] $${SUM}$$
- [x] {"A choice that goes on. " * 8}

[A label for this button that is so long that it must wrap somewhere](?A=2&r0=0.01)

$$H(t) = H_0 \\exp\\left(-\\frac{{t}}{{N_e}}\\right), \\quad
N_e \\sim \\ln^3 N, \\quad v = 2\\sqrt{{D r_0}}$$

{"| Heading " * 9}|
{"|---" * 9}|
{"| [____] times " * 9}|

## Answer

{"A long answer goes on and on. " * 200}

THE END
"""
# Every word, formula, box and button of the lesson that sticks out of it or of the screen, and
# every short word that is broken across two lines.
CUT_OFF = """(mayScroll) => {
  const box = document.querySelector(".lesson"), text = box.querySelector(".text"), faults = [];
  const check = (name, rect, holder) => {
    const room = holder.getBoundingClientRect();
    const [left, right] = [Math.max(room.left, 0), Math.min(room.right, innerWidth)];
    const bottom = mayScroll && holder === text ? Infinity : Math.min(room.bottom, innerHeight);
    const isWide = rect.left < left - 1 || rect.right > right + 1;
    const isTall = rect.bottom > bottom + 3;
    if (rect.width && (isWide || isTall)) faults.push(name);
  };
  const holderOf = (node) => (text.contains(node) ? text : box);
  for (const each of box.querySelectorAll("math, table, input, textarea, button, img"))
    check(each.outerHTML.slice(0, 80), each.getBoundingClientRect(), holderOf(each));
  const walker = document.createTreeWalker(box, NodeFilter.SHOW_TEXT), range = new Range();
  for (let node; (node = walker.nextNode()); ) for (const word of node.data.matchAll(/\\p{L}+/gu)) {
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    if (range.getClientRects().length > 1) faults.push(`broken: ${word}`);
    check(word[0], range.getBoundingClientRect(), holderOf(node));
  }
  return faults;
}"""
SLIDES = """<iframe width="960" height="540" src="{}"></iframe><script>
  var turns = [];
  onkeydown = ({{ key }}) => turns.push(key);
  onmessage = ({{ data }}) => turns.push(JSON.parse(data).method);
</script>"""


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hall")
    (folder / "long.md").write_text(LONG, encoding="utf-8")
    assert main(["handout", "--out", str(folder / "class.html"), "--lessons", str(folder)]) == 0
    return folder / "class.html"


@pytest.fixture
def slide(browser, handout):
    """Opens the handout in a frame of another site, which notes the turns that reach it."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Quiet, directory=handout.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        page = browser.new_page()
        page.set_default_timeout(PATIENCE)

        def open_slide(query):
            address = f"http://localhost:{site.server_port}/class.html?{query}"
            (handout.parent / "slides.html").write_text(SLIDES.format(address))
            page.goto(f"http://127.0.0.1:{site.server_port}/slides.html")
            return page, page.frame_locator("iframe")

        yield open_slide
        page.close()
        site.shutdown()


def settle(page):
    expect(page.locator(".changing")).to_have_count(0)
    wait_for_frames(page, 3)


def test_no_page_of_ours_is_cut_off_on_the_stage(visit):
    page = visit("tab=lessons&show=view", ready=False, paused=True)
    for name, lesson in read_lessons([LESSONS], PageState)[0].items():
        page.locator(f"article [data-action=begin][value={name}]").click()
        expect(page.locator(".lesson")).to_be_visible()
        for number in range(len(lesson.pages)):
            for width, height in (1920, 1080), (960, 540):
                page.set_viewport_size({"width": width, "height": height})
                settle(page)
                assert page.evaluate(CUT_OFF, False) == [], (name, number, width)
            page.keyboard.press("PageDown")
        press(page, "All lessons")


@pytest.mark.parametrize("size", [(1920, 1080), (960, 540), (390, 844)])
def test_a_key_reaches_the_end_of_a_long_page(offline, size):
    page = offline("tab=lessons&lesson=long&show=view", size=size)
    expect(page.locator(".lesson")).to_be_visible()
    for _ in range(60):
        settle(page)
        assert page.evaluate(CUT_OFF, True) == []
        if page.locator("[data-local=onward]").is_hidden():
            break
        page.keyboard.press("PageDown")
    expect(page.get_by_text("THE END")).to_be_in_viewport(ratio=0.9)
    assert page.evaluate(CUT_OFF, False) == []


def test_the_race_keeps_its_result_until_the_answer(offline):
    page = offline("tab=lessons&lesson=paradox")
    page.get_by_label("Your prediction").fill("5")
    page.keyboard.press("Enter")
    sentence, legend = page.locator(".readout-route"), page.locator("[data-chart=route-diversity]")
    expect(sentence).to_contain_text("of its diversity")  # It is known by now.
    expect(sentence).to_be_hidden()
    expect(legend).not_to_contain_text("mean")
    press(page, "Show results")
    expect(sentence).to_be_visible()
    expect(legend).to_contain_text("Pulled: mean")


@pytest.mark.parametrize("key", ["PageDown", "ArrowRight"])
def test_a_clicker_leaves_the_model_alone_and_goes_on_to_the_next_slide(slide, key):
    page, frame = slide("show=front,phase&controls=A&paused=1")
    frame.get_by_role("slider").click()
    A = frame.locator("[type=text][name=A]")
    expect(A).not_to_have_value("0")
    before = A.input_value()
    page.keyboard.press(key)
    page.wait_for_function("turns.includes('next') && document.activeElement === document.body")
    page.keyboard.press(key)
    page.wait_for_function(f"turns.at(-1) === '{key}'")
    frame.get_by_label("Enlarge Phase diagram: drag").click()
    expect(frame.locator("figure:visible")).to_have_count(1)
    for _ in range(3):
        page.keyboard.press("Escape")
        expect(frame.locator("#stage figure:visible")).to_have_count(2)
    assert A.input_value() == before


def test_in_a_slide_a_lesson_is_turned_to_its_end_first(slide):
    page, frame = slide("tab=lessons&lesson=paradox&show=view")
    frame.locator(".lesson > h2").click()
    for words in "The curves show", "keeps about 90%":
        page.keyboard.press("ArrowRight")
        expect(frame.locator(".lesson")).to_contain_text(words)
    assert page.evaluate("turns") == []
    page.keyboard.press("ArrowRight")
    page.wait_for_function("turns.includes('next')")


@pytest.mark.parametrize("query", ["", "tab=diagram", "tab=route", "show=front,phase"])
def test_on_paper_nothing_lies_over_anything_else(offline, query):
    page = offline(query)
    expect(page.get_by_role("img").first).to_have_attribute("aria-label", re.compile(r"\d"))
    charts = page.locator("figure:visible").count()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 720, "height": 1020})
    expect(page.locator("canvas:visible")).to_have_class(["printed"] * charts)
    boxes = [x.bounding_box() for x in page.locator(":is(canvas, .card, aside):visible").all()]
    for k, one in enumerate(boxes):
        assert one["x"] + one["width"] <= 721
        for other in boxes[:k]:
            sides = ("x", "width"), ("y", "height")
            ends = [
                (max(one[a], other[a]), min(x[a] + x[b] for x in (one, other))) for a, b in sides
            ]
            assert any(start >= end - 1 for start, end in ends)


def test_a_chart_s_text_alternative_follows_what_it_shows(offline):
    page = offline("")
    wait_for_paint(page, "front")
    front, phase = (page.locator(f"[data-chart={x}] [role=img]") for x in ("front", "phase"))
    expect(front).to_have_attribute("aria-label", re.compile(r"Allele 1 makes up \d+%"))
    expect(phase).to_have_attribute("aria-label", re.compile("At the ring, A = 0, B = 0; Pulled"))
    page.get_by_label("Preset").select_option("Crowding drives dispersal")
    expect(phase).to_have_attribute("aria-label", re.compile("A = 4.5, B = 0; Fully-pushed"))
    press(page, "Share")
    expect(page.locator("[data-html=iframe]")).to_contain_text('data-external="1"')
