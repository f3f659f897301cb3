import gc

import pytest
from hypothesis import settings

from explorer.jobs import pool
from tests.browser.serving import NICENESS, unused_port

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    gc.freeze()  # Or every full collection would go through all that the tests have imported.
    gc.set_threshold(10_000)  # As in the server. Compiling and plotting make many small objects.


@pytest.fixture(scope="session", autouse=True)
def less_nice_workers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "_NICENESS", NICENESS)
        yield


@pytest.fixture
def free_port():
    return unused_port()
