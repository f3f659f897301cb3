"""Tables that break the fit's assumptions. ``verification/`` has hundreds of each kind."""

import json
import re

import numpy as np
import pytest

from explorer import InputError, Model, infer, measure
from explorer.charts.catalogue import chart_of
from explorer.cli import main
from explorer.inference import kalman, predictor
from explorer.inference.group import LifeCycle, expansion_of
from explorer.measurements.reading import Hints, contents_of
from verification import life_cycles, slips
from verification.experiments import Design, table_of
from verification.inference import quickly, random_experiment, without_ne

pytestmark = pytest.mark.slow
PULLED = Model(m0=0.1, r0=0.05, N=1000)
SMALL = Design(populations=5, censuses=10, patches=20)
INSECT = life_cycles.Organism("Beverton-Holt", R=3.8, m0=0.1, A=5)  # It is pushed.
SEEDS = 3, 4, 6  # On which a fit that takes the count to follow breeding finds it pulled.
YEARLY = LifeCycle(generation=1)


def long_table(model=PULLED, design=SMALL):
    rows = table_of(model, design, 1).melt(["replicate", "time"], None, "patch", "count")
    return rows.assign(patch=rows.patch.str[1:].astype(float), time=rows.time.astype(float))


@pytest.fixture(scope="module")
def clean():
    return quickly(long_table(), YEARLY)


def test_a_count_after_moving_does_not_make_a_pushed_front_pulled():
    tables = [life_cycles.table_of(INSECT, "after-moving", seed, 10, 8) for seed in SEEDS]
    assert INSECT.regime == "pushed"
    for cycle in YEARLY, LifeCycle(), LifeCycle(1, "after-moving"):
        assert [quickly(each, cycle).regime for each in tables] == ["undetermined"] * 3


def test_the_order_can_be_said_and_fast_growth_names_no_kind_of_push(tmp_path, capsys):
    organism = life_cycles.Organism("Ricker", R=2, m0=0.03, A=12, N=1000)
    life_cycles.table_of(organism, "after-moving", 1).to_csv(tmp_path / "a.csv", index=False)
    flags = "--generation-time", "1", "--counted", "after-moving", "--json"
    assert main(["infer", str(tmp_path / "a.csv"), *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    (group,) = found["groups"]
    assert found["counted"] == "after-moving" and "pulled is ruled out" in group["verdict"]
    assert (group["regime"], group["nu"]) == ("undetermined", None)
    assert group["growth_rate_low"] < np.log(2) < group["growth_rate_high"]
    with pytest.raises(InputError, match="after-breeding"):
        infer(tmp_path / "a.csv", counted="at noon")


@pytest.mark.parametrize(
    ("column", "value"),
    [("time", 444), ("time", 1e9), ("time", 4), ("patch", 444), ("patch", 5.5), ("patch", 0)],
)
def test_a_stray_time_or_patch_is_named_and_changes_nothing(clean, column, value):
    table = long_table()
    (row,) = table.index[(table.replicate == 2) & (table.time == 40) & (table.patch == 5)]
    table.loc[row, column] = value
    found = quickly(table, YEARLY)
    assert re.search(rf"slip of the hand: row {row + 1}\b", " ".join(found.warnings))
    assert found.reproduced and abs(found.A - clean.A) < 0.2 * (clean.A_high - clean.A_low)
    assert not any("slip" in text for text in clean.warnings)


def test_a_census_at_the_wrong_time_is_named(clean):
    table = table_of(PULLED, SMALL, 1)
    table.loc[12, "time"] = 120  # For 20, and soon enough after the last to be believed.
    found = quickly(table, YEARLY)
    assert "at time 120 (row 13)" in found.warnings[-1]
    assert abs(found.A - clean.A) < 0.2 * (clean.A_high - clean.A_low)


def test_a_wild_count_does_not_hide_the_end_of_the_habitat():
    found = slips.with_a_slip(136)
    assert found["regime"] == found["clean"] == found["truth"] and "99666" in found["said"]


def test_measure_names_a_stray_time():
    table = long_table()
    table.loc[77, "time"] = 444
    assert "time 444" in measure(table).groups[0].warnings[0]
    table.loc[77, "time"] = 1e9
    with pytest.raises(InputError, match=r"time 1e\+09"):
        measure(table)


def test_endless_work_is_refused_before_it_starts(monkeypatch):
    monkeypatch.setattr(kalman, "follow", pytest.fail)
    table = table_of(PULLED, SMALL, 1)
    table.loc[table.time == 90, "time"] = 10**9
    assert "times the usual gap" in quickly(table, YEARLY).verdict
    monkeypatch.setattr("explorer.inference.preparing.MOST_WORK", 1000)
    assert "over the limit" in quickly(table_of(PULLED, SMALL, 1), YEARLY).verdict


def test_a_fit_pauses_within_a_long_gap(monkeypatch):
    table, follow, taken = table_of(PULLED, SMALL, 1), kalman.follow, [0]
    table.loc[table.time == 90, "time"] = 9000

    def counting(guess, laws, noise, diary, *rest):
        before = diary.steps.sum()
        is_done = follow(guess, laws, noise, diary, *rest)
        taken[-1] += (before - diary.steps.sum()) * SMALL.patches
        return is_done

    monkeypatch.setattr(kalman, "follow", counting)
    (populations,) = contents_of(table, Hints()).censuses.values()
    for _, _ in zip(range(30), expansion_of({}, populations, YEARLY, 1), strict=False):
        taken.append(0)
    assert max(taken) == predictor._SLICE


def test_a_disowned_fit_has_no_intervals_and_only_its_first_cause():
    still = table_of(PULLED, SMALL, 1).set_index(["replicate", "time"])
    profile = np.maximum(1000 - 140 * np.arange(SMALL.patches), 0)
    still[:] = np.random.RandomState(1).poisson(profile, still.shape)
    found = quickly(still, YEARLY)
    assert found.verdict.endswith(
        "named: the populations hardly spread, so there is no front to judge."
    )
    assert [x for name, x in found.to_dict().items() if name.endswith(("_low", "_high"))] == [
        None
    ] * 14
    assert [each.kind for each in chart_of(found, "growth").series] == ["dashed"]


@pytest.mark.slow
def test_a_fit_that_meets_unstable_laws_backs_away_and_settles():
    assert without_ne(*random_experiment(155), 155).regime == "fully-pushed"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("design", "seed"),
    [(Design(), 203), *((Design(populations=5, error=0.1), seed) for seed in (200, 201))],
)
def test_feedback_that_sets_in_at_low_density_is_not_taken_for_none(design, seed):
    model = Model(A=0.4, b=0.25, m0=0.06, r0=0.05, N=1000)  # Semi-pushed.
    found = without_ne(model, design, seed)
    assert found.regime == "undetermined" and found.chances["pulled"] < 0.95
    assert found.nu_high > 1.02
