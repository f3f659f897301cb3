import pytest
from hypothesis import settings

from tests.browser.serving import unused_port

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def free_port():
    return unused_port()
