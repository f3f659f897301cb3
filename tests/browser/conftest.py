from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import options_for
from tests.browser.serving import PANEL, patched, serving

PATIENCE = 120_000  # Milliseconds. Only a failure takes this long, even on a busy machine.
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """It keeps compiled scripts, which makes a visit cheaper. Our page stores nothing in it."""
    with sync_playwright() as playwright:
        folder, options = tmp_path_factory.mktemp("profile"), options_for(playwright)
        yield playwright.chromium.launch_persistent_context(folder, **options)


@pytest.fixture(scope="session")
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def server():
    with serving(*patched(PANEL)) as running:
        yield running


@pytest.fixture
def visit(profile, server):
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
        page = profile.browser.new_page(has_touch=True) if has_touch else profile.new_page()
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
        page.close()
    assert faults == [] and server.complaints == []
