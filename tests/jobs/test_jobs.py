"""A new question gets everything from the job package. This one asks for a coin's bias."""

import os
import signal
import threading
import time
from dataclasses import dataclass

import numpy as np
import pytest

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.pool import Pool
from explorer.jobs.runs import Once, Runs
from explorer.jobs.sharing import Claims, SharedJobs
from explorer.jobs.waiting import Interrupted, wait_for

ENDLESS = Goal(precision=1e-4)


@dataclass(frozen=True)
class Bias:
    tosses: int
    heads: int
    precision: float | None
    provisional: bool


class Coin(Runs):
    def __init__(self, goal, seed=1, nap=0.0005):
        self.seed, self.nap, self.heads = seed, nap, 0
        super().__init__(goal)

    def run(self, index):
        dice = np.random.default_rng([self.seed, index])
        time.sleep(self.nap * dice.exponential())  # So that runs finish out of order.
        return dice.random() < 0.3

    def tally(self, outcome):
        self.heads += outcome

    def read(self):
        precision = 2 / self.heads**0.5 if self.heads else None
        return Bias(self.count, self.heads, precision, self.heads < 10)


class Both(Combined):
    def __init__(self, *parts):
        super().__init__(Goal())
        self.parts = parts

    def agenda(self):
        return sorted(self.parts, key=lambda part: part.progress)

    def _review(self):
        return all(part.done.is_set() for part in self.parts)

    result = property(lambda self: [part.result for part in self.parts])
    progress = property(lambda self: min(part.progress for part in self.parts))


@pytest.fixture
def pool():
    running = Pool(1)
    yield running
    running.close()


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_idle(job):
    before = job.effort
    time.sleep(0.1)
    return job.effort == before


@pytest.mark.parametrize("goal", [Goal(replicates=150), Goal(precision=0.3)], ids=str)
def test_a_seed_ignores_the_number_of_workers(goal):
    one, five = (wait_for(Coin(goal), workers) for workers in (1, 5))
    assert one == five != wait_for(Coin(goal, seed=2), 5)
    assert one.tosses == 150 if goal.replicates else 0.28 < one.precision <= 0.3


def test_progress_is_shown_and_a_time_limit_holds():
    job, shares = Coin(Goal(seconds=0.45, precision=1e-4)), []
    found = wait_for(job, 2, lambda share, _: shares.append(share))
    assert found.tosses == job.count > 0 and job.seconds >= 0.45
    assert shares == sorted(shares) and 0 < shares[0] < 1


def test_ctrl_c_keeps_what_has_been_found():
    def press(_, found):
        if found.tosses:
            os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(Interrupted) as caught:
            wait_for(job := Coin(ENDLESS), 2, press)
    finally:
        signal.signal(signal.SIGINT, before)
    assert caught.value.partial.tosses == job.count > 0


@pytest.mark.slow
def test_going_on_equals_never_having_stopped():
    wait_for(job := Coin(Goal(replicates=30)), 3)
    job.aim(Goal(replicates=70))
    assert wait_for(job, 3) == wait_for(Coin(Goal(replicates=70)), 1)


@pytest.mark.parametrize("method", ["take", "run", "tally", "read", "is_wanted", "prepare"])
@pytest.mark.parametrize("is_part", [False, True])
def test_a_failure_ends_that_job_alone(pool, method, is_part):
    class Prepared(Coin):
        def prepare(self):
            yield
            if method == "prepare":
                raise ZeroDivisionError

    def broken():
        job = Prepared(ENDLESS)
        whole = Both(Coin(ENDLESS), job) if is_part else job
        if method != "prepare":
            setattr(whole if method == "is_wanted" else job, method, lambda *_: 1 / 0)
        return whole

    with pytest.raises(ZeroDivisionError):
        wait_for(broken(), 2)
    failing, sound = broken(), Coin(Goal(replicates=20))
    pool.add(failing)
    assert failing.done.wait(30) and isinstance(failing.error, ZeroDivisionError)
    pool.add(sound)  # The only worker is still alive.
    assert sound.done.wait(30) and sound.error is None


def test_a_combined_job_gives_what_its_parts_would():
    goals = Goal(replicates=20), Goal(precision=0.5)
    assert wait_for(Both(*map(Coin, goals)), 3) == [wait_for(Coin(goal), 1) for goal in goals]


def test_visitors_share_a_job_which_runs_only_while_one_of_them_waits(pool):
    shared, present = SharedJobs(pool), {"one", "two"}
    one, two = (Claims(shared, lambda name=name: name in present) for name in ("one", "two"))
    job = one.job(Coin, ENDLESS)
    assert two.job(Coin, ENDLESS) is job
    present.remove("one")
    until(lambda: job.result.tosses > 20)
    present.remove("two")
    until(lambda: is_idle(job))
    present.add("one")
    count = job.count
    one.job(Coin, ENDLESS)
    until(lambda: job.count > count)
    one.release()
    assert job.is_wanted()
    one.job(Once, int)
    one.release()
    until(lambda: is_idle(job))


@pytest.mark.parametrize("let_go", [Claims.retry, lambda claims: claims.release(everything=True)])
def test_a_failed_job_starts_afresh_once_it_is_let_go(pool, let_go):
    claims = Claims(SharedJobs(pool), lambda: True)
    failed = claims.on("key", lambda: Once(lambda: 1 / 0))
    assert failed.done.wait(30) and claims.on("key", pytest.fail) is failed
    let_go(claims)
    fresh = claims.on("key", lambda: Once(lambda: 7))
    assert fresh.done.wait(30) and fresh.result == 7


@pytest.mark.parametrize("method", ["is_wanted", "take", "tally", "read"])
def test_nothing_of_a_job_runs_under_the_pool_s_lock(method):
    pool, job, other = Pool(2), Coin(ENDLESS), Coin(Goal(replicates=20))
    entered, leave, usual = threading.Event(), threading.Event(), getattr(job, method)

    def stuck(*arguments):
        setattr(job, method, usual)
        job.is_wanted = lambda: False
        entered.set()
        leave.wait(60)
        return usual(*arguments)

    job.lead = 1  # So that only one worker is held.
    setattr(job, method, stuck)
    pool.add(job)
    assert entered.wait(30)
    threading.Thread(target=pool.add, args=[other], daemon=True).start()
    is_served = other.done.wait(10)
    leave.set()
    pool.close()
    assert is_served


def test_the_pool_shares_time_and_not_turns(pool):
    greedy, modest = Coin(ENDLESS, nap=0.02), Coin(ENDLESS, nap=0.001)
    for job in greedy, modest:
        job.read = lambda: None  # Neither is ever polishing.
        job.goal = Goal()
        pool.add(job)
    until(lambda: greedy.effort > 0.4)
    assert modest.effort > 0.6 * greedy.effort  # Equal turns would give a twentieth.


def test_a_step_that_nobody_waits_for_does_not_hold_the_pool(monkeypatch):
    monkeypatch.setattr("explorer.jobs.pool._LONG_STEP", 0)
    pool, begun, release, wanted = Pool(1), threading.Event(), threading.Event(), [True]
    stuck, quick = Once(lambda: begun.set() or release.wait()), Once(threading.current_thread)
    stuck.is_wanted = lambda: wanted[0]
    pool.add(stuck)
    begun.wait()
    pool.add(quick)
    assert not quick.done.wait(0.1)
    wanted[0] = False
    pool.add(quick)
    assert quick.done.wait(10)
    release.set()
    assert stuck.done.wait(10)
    later = [Once(threading.current_thread) for _ in range(20)]
    for job in later:
        pool.add(job)
    assert {job.done.wait(10) and job.result for job in later} == {quick.result}  # One worker.
    pool.close()
