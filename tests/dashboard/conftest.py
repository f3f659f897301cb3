import pytest

from explorer.dashboard.assembly import new_room


@pytest.fixture(scope="module")
def room():
    shared = new_room()
    shared.ready.wait()
    yield shared
    shared.pool.close()


@pytest.fixture(autouse=True)
def tidy_room(request):
    """What one test leaves unfinished would take the next one's time."""
    jobs = request.getfixturevalue("room").shared.jobs if "room" in request.fixturenames else {}
    yield
    for key in [key for key, job in jobs.items() if not job.done.is_set()]:
        jobs.pop(key).discard()
