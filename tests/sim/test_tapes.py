import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from explorer import Model
from explorer.jobs.pool import usable_cores
from explorer.jobs.runs import finish
from explorer.sim.drift import ancestry
from explorer.sim.drift.twin import twin_for
from explorer.sim.fronts.plan import plan_for
from explorer.sim.kernel import tapes


@pytest.fixture
def made(monkeypatch):
    """Weak references to the tapes that are made from now on."""
    made, new_tape = [], tapes.new_tape

    def noted(values):
        tape = new_tape(values)
        made.append(weakref.ref(tape.used))
        return tape

    monkeypatch.setattr(tapes, "new_tape", noted)
    monkeypatch.setattr(tapes, "_in_use", weakref.WeakSet())
    return made


def on_a_new_thread(step):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(step).result()


def test_runs_that_are_paused_on_threads_that_have_ended_hold_no_tape(made, monkeypatch):
    plan = plan_for(Model(m0=0.1, r0=0.05, N=1000))
    whole = finish(ancestry.Ancestry(plan, "fast", 1).replicate(0))
    made.clear()
    gc.collect()
    monkeypatch.setattr(tapes, "TAPE_VALUES", 100_000)  # So that a run pauses between stretches.
    paused = [ancestry.Ancestry(plan, "fast", 1).replicate(0) for _ in range(usable_cores() + 10)]
    for run in paused:
        on_a_new_thread(run.__next__)
    assert len(made) == 1
    assert finish(paused[0]).details[0] == pytest.approx(whole.details[0])
    del paused, run
    gc.collect()
    assert made[0]() is None


def test_more_workers_than_cores_share_the_tapes(made):
    method = twin_for(Model(A=1.5, N=10**6)).method("fast", 1)
    with ThreadPoolExecutor(usable_cores() + 6) as threads:
        runs = list(threads.map(lambda k: finish(method.replicate(k)), range(usable_cores() + 12)))
    assert all(runs) and 1 <= len(made) <= usable_cores()
