from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import launch
from tests.browser.serving import PANEL, patched, serving

PATIENCE = 120_000  # Milliseconds. Only a failure takes this long, even on a busy machine.
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server():
    with serving(*patched(PANEL)) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens pages. Any outside request, console error or complaint in the log fails the test.

    Checking N_e on the real lattice takes a core for seconds after each change of the model. So a
    page has the twin alone, unless its test says that it ``reads_ne``.
    """
    contexts, faults = [], []

    def open_page(
        query="",
        *,
        url=server.url,
        size=(1366, 768),
        ready=True,
        paused=False,
        reads_ne=False,
        **options,
    ):
        if not reads_ne:
            query = f"method=scaled&{query}".rstrip("&")
        if paused:  # Drawing frames without a graphics card takes a core from the test.
            options["reduced_motion"] = "reduce"
        contexts.append(
            browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        )
        contexts[-1].set_default_timeout(PATIENCE)
        page = contexts[-1].new_page()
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
    for context in contexts:
        context.close()
    assert faults == [] and server.complaints == []
