"""Reading and working the page as a user does."""

import csv
import re
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from explorer.dashboard.assembly import PageState
from explorer.support.assets import ASSETS

PATIENCE = 120_000  # Milliseconds. Only a failure takes this long, even on a busy machine.
PLOT = "name => Bokeh.documents.flatMap(d => d.roots()).find(root => root.name === name)"


def on_plot(page, name, body):
    """Evaluate JavaScript with ``plot`` and ``view`` bound to a chart, once it exists."""
    page.wait_for_function(f"name => Boolean(({PLOT})(name))", arg=name)
    setup = f"const plot = ({PLOT})(name), view = Bokeh.index.get_one(plot);"
    return page.evaluate(f"name => {{ {setup} return {body}; }}", name)


def wait_for_rows(page, name, layer, count=1):
    rows = f"({PLOT})(name)?.renderers.find(r => r.name === '{layer}').data_source.length"
    page.wait_for_function(f"name => {rows} >= {count}", arg=name)


def wait_for_paint(page, name):
    """Until a live chart's own canvas has something on it."""
    canvas = f"document.querySelector('[data-chart={name}] .moving')"
    pixels = "c.getContext('2d').getImageData(0, 0, c.width, c.height).data"
    page.wait_for_function(f"(c => c && {pixels}.some(Boolean))({canvas})", polling=100)


def wait_for_frames(page, count=4):
    """Until the browser has drawn this many more times."""
    draw = "async count => { while (count--) await new Promise(requestAnimationFrame); }"
    page.evaluate(draw, count)


def count_lessons(page):
    """The number of lessons on the page, once it lists them all."""
    count = len(list((ASSETS / "lessons").glob("*.md")))
    expect(page.locator("article [data-action=begin]")).to_have_count(count)
    return count


def open_scene(page, number):
    """Begin the lesson of this number in the list, and pass its first question."""
    page.locator("article [data-action=begin]").nth(number).click()
    expect(page.locator(".lesson > h2")).to_be_visible()
    page.keyboard.press("PageDown")
    expect(page.locator("figure:visible").first).to_be_visible()


def pixel(page, name, x, y):
    """Where on the screen a chart's point is."""
    page.locator(f"[data-chart={name}]").evaluate("x => x.scrollIntoView({ block: 'nearest' })")
    wait_for_frames(page)  # For the layout to settle.
    box = page.locator(f"[data-chart={name}] .canvas").bounding_box()
    across, down = on_plot(
        page, name, f"[view.frame.x_scale.compute({x}), view.frame.y_scale.compute({y})]"
    )
    return box["x"] + across, box["y"] + down


def generation(page):
    return int(page.locator(".readout-generation:visible").inner_text().replace(",", ""))


def wait_for_generation(page, least):
    shown = "+document.querySelector('.readout-generation').textContent.replaceAll(',', '')"
    page.wait_for_function(f"{shown} >= {least}")


def wait_until_final(page):
    """A slow device redraws a chart up to three seconds after its numbers have come."""
    expect(page.locator("[data-html=replicates-note]")).to_contain_text("done")
    unfinished = page.get_by_text(re.compile("sharpening…|Waiting for replicates…"))
    expect(unfinished.locator("visible=true")).to_have_count(0)  # The pinned model's too.
    expect(page.locator("figure[aria-busy=true]")).to_have_count(0)


def type_in(page, name, text):
    box = page.locator(f"input[type=text][name='{name}']:visible")
    box.fill(text)
    box.press("Enter")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).locator("visible=true").first.click()


def open_view(page, name):
    place = PageState._places[name]
    page.get_by_role("tab", name=place.group or place.label).click()
    if place.group:
        press(page, place.label)


def link(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def download(page, name, kind):
    page.wait_for_timeout(120)  # Chromium drops downloads beyond ten a second.
    page.locator(f"[data-chart={name}] [data-local=menu]").click()
    with page.expect_download() as saved:
        page.locator(f"[data-chart={name}] [data-save={kind}]").click()
    return saved.value.path()


def data_of(page, name):
    with download(page, name, "CSV").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
