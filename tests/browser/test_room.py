"""Screens, keyboards, networks and other people."""

import asyncio
import re
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from explorer.dashboard.assembly import PageState
from explorer.support.assets import ASSETS
from tests.browser.driving import (
    count_lessons,
    generation,
    link,
    open_scene,
    open_view,
    press,
    type_in,
    wait_for_generation,
    wait_for_paint,
    wait_until_final,
)
from tests.browser.serving import CLASSROOM, COMMAND, PANEL, patched, serving
from tests.browser.viewer import Viewer

TABLES = {1366: "", 1024: "&table=example", 390: "&table=counts"}  # By the width of the screen.
OVERFLOW = """() => {
  with (document.documentElement) return [scrollWidth - clientWidth, scrollHeight - clientHeight];
}"""
# Each hidden view has its own turn. The whole report takes longer to pass to Python than to make.
SERIOUS_FAULTS = """async () => {
  const shown = { exclude: ["[role=tabpanel][hidden]"] };
  return (await axe.run(shown, { resultTypes: ["violations"] })).violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .map(each => [each.id, each.nodes[0].html]);
}"""


@pytest.fixture(scope="module")
def room_for_two():
    with serving(*patched(COMMAND, MAX_VIEWERS=2)) as running:
        yield running


@pytest.mark.parametrize(
    ("size", "scheme"), [((1366, 768), "light"), ((1024, 768), "dark"), ((390, 844), "light")]
)
def test_every_view_fits_and_is_accessible(visit, size, scheme):
    query = "m0=0.2&r0=0.05&N=1000&pin=2_1_0_0.1_0.05_1000&experiment=fig5" + TABLES[size[0]]
    page = visit(query, size=size, color_scheme=scheme, paused=True)
    assert page.locator("html").get_attribute("data-theme") == scheme
    page.evaluate(Axe().axe_script)
    for label, name in PageState.param["tab"].names.items():
        open_view(page, name)
        expect(page.get_by_role("tabpanel", name=label)).to_be_attached()
        page.wait_for_timeout(500)
        wide, tall = page.evaluate(OVERFLOW)
        assert wide == 0 and (tall == 0 or name != "front" or size[0] < 1000), label
        assert page.evaluate(SERIOUS_FAULTS) == [], label
        if name == "experiments":
            press(page, "Pause")  # Or it would run on out of view.


def test_by_keyboard_alone_and_with_reduced_motion(visit):
    page = visit(paused=True)
    wait_for_paint(page, "front")
    page.wait_for_timeout(600)
    assert generation(page) == 0

    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"{selector} cannot be reached")

    tab_to("[role=tab]")
    for label in "Diagram", "Evolution":
        page.keyboard.press("ArrowRight")
        expect(page.get_by_role("tab", selected=True)).to_have_text(label)
    tab_to(".views [value=surfing]")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Surfing", exact=True)).to_have_attribute(
        "aria-current", "true"
    )
    tab_to("[data-local=play]")
    page.keyboard.press("Enter")
    wait_for_generation(page, 300)
    tab_to(".help")
    page.keyboard.press("Enter")
    expect(page.locator(".explanation")).to_contain_text("crowding")
    page.keyboard.press("Escape")
    tab_to("[type=range][name=A]")
    for _ in range(60):
        page.keyboard.down("ArrowRight")
        page.wait_for_timeout(15)
    page.keyboard.up("ArrowRight")
    expect(page.locator(".readout-nu")).to_have_text("1.155")
    page.wait_for_url(re.compile("A=3&"))
    tab_to("[name=spot]")
    page.keyboard.press("Enter")
    expect(page.locator(".surfing .news")).to_contain_text("predicted chance")


def test_refreshing_ten_times_leaves_a_working_page(visit, room_for_two):
    """In a room this small, the pages that have gone must give their seats back."""
    page = visit("A=1&seed=31", url=room_for_two.url, paused=True)
    for _ in range(10):
        page.reload()
        assert not page.get_by_text("is full").count()
        expect(page.locator(".readout-replicates")).to_have_text(re.compile("^[1-9]"))
    press(page, "Play")
    wait_for_generation(page, 2000)
    assert (link(page)["A"], link(page)["seed"]) == ("1", "31")


def test_a_paused_page_asks_for_no_frames_and_loads_no_table_widget(visit):
    page = visit(paused=True)
    wait_until_final(page)
    page.evaluate("""() => {
      const ask = requestAnimationFrame;
      window.asked = 0;
      window.requestAnimationFrame = draw => (window.asked++, ask(draw));
    }""")
    page.wait_for_timeout(1000)
    assert page.evaluate("asked") < 15  # A chart may still be settling.
    press(page, "Play")
    wait_for_generation(page, 300)
    assert page.evaluate("typeof Tabulator") == "undefined"


def test_a_hidden_page_asks_for_nothing(visit):
    page, sent = visit(ready=False), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.reload()
    expect(page.locator(".readout-replicates")).to_have_text(re.compile(r"\d\d"))
    hide = """hidden => {
      Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }"""
    page.evaluate(hide, True)
    page.wait_for_timeout(500)
    before, stopped = len(sent), generation(page)
    page.wait_for_timeout(1500)
    assert 0 < before == len(sent)
    page.evaluate(hide, False)
    wait_for_generation(page, stopped + 6000)


def test_a_first_start_compiles_in_view_and_a_lost_server_is_announced(visit, tmp_path):
    with serving(*COMMAND, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_OPT="1") as server:
        assert {each.laddr.ip for each in server.process.net_connections()} == {"127.0.0.1"}
        page = visit(
            "A=3", url=server.url.replace("localhost", "127.0.0.1"), ready=False, paused=True
        )
        expect(page.locator(".notice")).to_contain_text("Compiling")
        expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
        type_in(page, "B", "2")
        page.wait_for_url(re.compile("B=2"))
        sizes = "performance.getEntriesByType('resource').filter(r => r.name.includes('.js'))"
        assert 1e5 < sum(page.evaluate(f"{sizes}.map(r => r.transferSize)")) < 8e5
        assert list(tmp_path.rglob("*.nbc")) and page.faults == server.complaints == []
    expect(page.locator(".notice.error")).to_contain_text("connection to the server was lost")
    page.close()
    page.faults.clear()  # The browser reports the dead socket too.


def test_a_classroom_invites_its_students_until_it_is_full(visit, tmp_path):
    (tmp_path / "mine.md").write_text(
        "# My <lesson>\n\nWhy?\n\n[Go](?B=7)\n\nSee ![x](http://x/y)."
    )
    with serving(*patched(CLASSROOM, MAX_VIEWERS=1), "--lessons", str(tmp_path)) as server:
        address = re.search(r"Students join at (\S+)", server.log)[1]
        assert address.startswith("http://127.0.0.1:") and "█" in server.log
        page = visit("tab=lessons", url=address, paused=True)
        page.get_by_role("button", name="Go", exact=True).click()
        expect(page.locator(".lesson > h2")).to_have_text("My <lesson>")
        page.get_by_role("button", name="Join").click()
        expect(page.locator("#join svg")).to_be_visible()
        expect(page.locator("#join")).to_contain_text(address)
        assert b"is full" in urllib.request.urlopen(address).read()
        assert server.complaints == []
        page.close()


def test_a_full_room_says_so(visit, room_for_two):
    pages = [visit("tab=lessons", url=room_for_two.url) for _ in range(2)]
    late = visit("tab=lessons", url=room_for_two.url, ready=False)
    expect(late.locator(".notice")).to_contain_text("takes 2 pages at once")
    pages.pop().close()
    # Sooner than the 10 s for which a page that never connects would hold its seat.
    for _ in range(10):
        late.wait_for_timeout(300)
        late.reload()
        if not late.get_by_text("is full").count():
            break
    expect(late.get_by_role("tab", selected=True)).to_have_text("Lessons")


def test_a_page_that_leaves_in_the_middle_of_an_answer_leaves_a_clean_log(server):
    async def leave_abruptly(seed):
        viewer = Viewer()
        await viewer.open(f"{server.url}?seed={seed}&method=scaled")
        await viewer.send(("b", f"1.{seed}1"))  # A new phase diagram makes the answer slow.
        await asyncio.sleep(0.003 * 2**seed)
        viewer.vanish()

    async def crowd():
        for seed in range(4):
            await leave_abruptly(seed)
        await asyncio.sleep(1)

    with ThreadPoolExecutor(1) as thread:  # Playwright owns this thread's event loop.
        thread.submit(asyncio.run, crowd()).result()
    assert server.complaints == []


def test_a_slow_first_load_asks_nothing_of_other_hosts(visit):
    """Its session has expired when it connects, so one is made that never wrote a page."""
    hasty = "--unused-session-lifetime", "1", "--check-unused-sessions", "100"
    with serving(*PANEL, *hasty) as server:
        page = visit("A=3", url=server.url, paused=True)
        page.route("**/bokeh.min.js*", lambda route: (time.sleep(2), route.continue_()))
        page.reload()
        expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
        page.close()


def test_a_drag_changes_the_address_no_faster_than_safari_allows(visit):
    page = visit("tab=lessons")  # With no chart to draw, the answers come fastest.
    times = page.evaluate("""async () => {
      const slider = document.querySelector("[type=range][name=A]"), times = [];
      const replace = history.replaceState.bind(history);
      history.replaceState = (...all) => (times.push(performance.now()), replace(...all));
      for (let k = 1; k <= 160; k++) {
        slider.value = k / 40;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        await new Promise((done) => setTimeout(done, 25));
      }
      return times;
    }""")
    page.wait_for_url(re.compile("A=4&"))
    # Ten at once and then one every 340 ms stays under 100 in any 30 s.
    ahead = np.arange(len(times)) - np.array(times) / 340
    assert len(times) > 10 and (ahead - np.minimum.accumulate(ahead)).max() < 10


def test_the_address_keeps_that_pace_however_fast_the_answers_come(visit):
    """On a slow machine the drag above gets too few answers to reach the limit."""
    page = visit("tab=lessons")
    source = (ASSETS / "scripts/address.js").read_text(encoding="utf-8")
    times = page.evaluate(
        """async source => {
      const { Address } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
      const address = new Address(), times = [];
      let now = 0;
      Object.assign(window, { setTimeout() {} });
      performance.now = () => now;
      history.replaceState = () => times.push(now);
      for (; now < 60000; now += 10) address.set(`now=${now}`);
      return times;
    }""",
        source,
    )
    assert times[:10] == list(range(0, 100, 10)) and len(times) > 150
    assert min(np.subtract(times[99:], times[:-99])) > 30_000


def test_an_old_browser_is_told_and_help_needs_no_popover(visit):
    page = visit(paused=True)
    expect(page.get_by_text("too old")).to_be_hidden()
    page.evaluate("delete HTMLElement.prototype.showPopover")
    page.get_by_role("button", name="Explain A", exact=True).click()
    expect(page.locator(".explanation")).to_be_visible()
    page.get_by_role("heading", name="Front Explorer").click()
    expect(page.locator(".explanation")).to_be_hidden()
    page.add_init_script("CSS.supports = () => false")
    page.reload()
    expect(page.get_by_text("too old")).to_be_visible()


def test_every_lesson_fits_a_projector(visit):
    page = visit("tab=lessons", size=(1024, 768), paused=True)
    for number in range(count_lessons(page)):
        open_scene(page, number)
        overflows = []
        for turn in range(12):  # The readouts grow and shrink as the estimates arrive.
            if turn % 3 == 2:
                page.keyboard.press("PageDown")
            page.wait_for_timeout(100)
            overflows.append(page.evaluate(OVERFLOW))
        for part, late in (".pairing", ".readout-ratio"), (".inferred", ".evidence"):
            if page.locator(part).is_visible():
                expect(page.locator(late)).to_be_visible()
                overflows.append(page.evaluate(OVERFLOW))
        assert not np.any(overflows), (number, overflows)
        press(page, "All lessons")


def test_the_marks_on_the_ground_keep_clear_of_the_axis(visit):
    page = visit("pace=4")
    gaps = page.evaluate("""() => new Promise(done => {
      const canvas = document.querySelector("[data-chart=front] .moving"), gaps = [];
      canvas.getContext("2d").fillText = (text, x) => {
        if (gaps.push(x - canvas.offsetLeft) > 120) done(gaps);
      };
    })""")
    assert min(gaps) > 35  # Half of "deme 1,000", in pixels.
