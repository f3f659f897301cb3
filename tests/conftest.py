import gc
import os

import pytest
from hypothesis import settings

from explorer.jobs import pool
from tests.browser.serving import NICENESS, unused_port

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
gc.set_threshold(10_000)  # As in the server. Imports, compiling and plots make many small objects.

FIRST_BROWSER = "test_room", "test_first_screen", "test_lessons"  # About half of its time.
# It joins the handout's own tests, whose worker has spent ten seconds on the tables already.
WRITES_A_HANDOUT = "test_the_examples_of_a_page_run[teaching]"


def in_browser(item):
    return item.path.parent.name == "browser"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        # Two workers have the browser's tests, each with a server. The rest go by whole files.
        group = item.path.stem
        if in_browser(item) or item.name == WRITES_A_HANDOUT:
            group = "browser-1" if group in FIRST_BROWSER else "browser-2"
        item.add_marker(pytest.mark.xdist_group(group))
        if in_browser(item):
            item.add_marker(pytest.mark.slow)


def pytest_runtest_setup(item):
    """A page uses the processor for as long as it is open, so the browser's tests go first."""
    if "PYTEST_XDIST_WORKER" in os.environ and hasattr(os, "nice") and not in_browser(item):
        os.nice(max(NICENESS - os.nice(0), 0))


def pytest_collection_finish():
    gc.freeze()  # Or every full collection would go through all that the tests have imported.


@pytest.fixture(scope="session", autouse=True)
def less_nice_workers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "_NICENESS", NICENESS)
        yield


@pytest.fixture
def free_port():
    return unused_port()
