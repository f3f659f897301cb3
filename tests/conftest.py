import pytest
from hypothesis import settings

from explorer.jobs import pool
from tests.browser.serving import NICENESS, unused_port

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def less_nice_workers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "_NICENESS", NICENESS)
        yield


@pytest.fixture
def free_port():
    return unused_port()
