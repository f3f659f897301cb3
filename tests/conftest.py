import pytest
from hypothesis import settings

from tests.browser.serving import unused_port

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def free_port():
    return unused_port()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process drives the browser, and the other does the rest meanwhile."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(str(item.path.parent.name == "browser")))
