import re
from functools import cache
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import launch
from tests.browser.driving import PATIENCE
from tests.browser.serving import PANEL, patched, serving

expect.set_options(timeout=PATIENCE)


# Much of a short visit goes into compiling BokehJS and collecting garbage. With these flags our
# pages share one process, which keeps the compiled scripts and has a roomy heap.
_HEAP = "--min-semi-space-size=64 --max-semi-space-size=128 --initial-old-space-size=512"
SHORT_VISITS = "--process-per-site", f"--js-flags=--no-flush-bytecode --single-threaded-gc {_HEAP}"


@pytest.fixture(scope="session")
def server():
    """It has the dashboard at /app, and someone else's app at /host."""
    with serving(*patched(PANEL), "tests/browser/host.py") as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    """It is closed before other tests run, since Playwright keeps the thread's event loop."""
    with sync_playwright() as playwright:
        yield launch(playwright, SHORT_VISITS)


@pytest.fixture(scope="package")
def context_for(browser, server):
    """One for a mouse and one for a touch screen. Each test empties their storage."""

    @cache
    def context(has_touch):
        made = browser.new_context(has_touch=has_touch)
        # A page that stays open keeps the shared process alive between tests.
        made.new_page().goto(server.url.replace("/app", "/static/extensions/panel/css/loading.css"))
        return made

    return context


@pytest.fixture
def visit(context_for, server):
    """Opens pages. Any outside request, console error or complaint in the log fails the test.

    Checking N_e on the real lattice takes a core for seconds after each change of the model. So a
    page has the twin alone, unless its test says that it ``reads_ne``.
    """
    pages, faults = [], []

    def open_page(
        query="",
        *,
        url=server.url,
        size=(1366, 768),
        ready=True,
        paused=False,
        reads_ne=False,
        color_scheme="light",
        has_touch=False,
    ):
        if not reads_ne:
            query = f"method=scaled&{query}".rstrip("&")
        page = context_for(has_touch).new_page()
        pages.append(page)
        page.set_default_timeout(PATIENCE)
        page.set_viewport_size({"width": size[0], "height": size[1]})
        # With reduced motion it opens paused. Frames drawn without a graphics card take a core.
        motion = "reduce" if paused else "no-preference"
        page.emulate_media(color_scheme=color_scheme, reduced_motion=motion)
        own = urlsplit(url).netloc

        def check(address):
            if urlsplit(address).netloc not in (own, ""):
                faults.append(f"outside request: {address}")

        page.on("request", lambda request: check(request.url))
        page.on("websocket", lambda socket: check(socket.url))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.faults = faults
        page.goto(f"{url}?{query}")
        if ready:
            expect(page.get_by_role("tab", selected=True)).to_be_visible()
        return page

    yield open_page
    for page in pages:
        if not page.is_closed():
            page.evaluate("() => { try { localStorage.clear(); } catch {} }")
        page.close()
    assert faults == [] and server.complaints == []


@pytest.fixture
def offline(browser, handout):
    """Opens the module's ``handout`` from the disk. A request to a host, or an error, fails."""
    context, faults = browser.new_context(offline=True), []
    context.set_default_timeout(PATIENCE)
    context.on("request", lambda x: re.match("file:|data:|blob:", x.url) or faults.append(x.url))
    context.on("console", lambda line: line.type == "error" and faults.append(line.text))
    context.on("weberror", lambda fault: faults.append(fault.error.stack))

    def open_page(query, size=(1366, 768)):
        page = context.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(f"{handout.as_uri()}?{query}")
        return page

    yield open_page
    context.close()
    assert faults == []
