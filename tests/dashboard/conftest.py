import pytest

from explorer.dashboard.room import Room


@pytest.fixture(scope="module")
def room():
    shared = Room()
    shared.ready.wait()
    yield shared
    shared.pool.close()
