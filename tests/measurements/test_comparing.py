"""Contrasts, each population's own values, and the experimenter's own definitions."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from explorer import InputError, measure
from explorer.cli import main
from explorer.measurements.estimators import Mean, ratio
from tests.measurements.test_counts import long
from tests.measurements.test_frames import LONG, SLOPES
from tests.measurements.test_layouts import speeds
from verification import contrasts


def test_the_difference_in_speed_has_welch_s_interval():
    (found,) = measure(LONG).contrasts
    welch = stats.ttest_ind(SLOPES["dry"], SLOPES["wet"], equal_var=False).confidence_interval()
    assert (found.group, found.control, found.ne_ratio) == ("dry", "wet", None)
    assert found.speed_difference == pytest.approx(-1)
    assert (found.speed_difference_low, found.speed_difference_high) == pytest.approx(welch)


@settings(deadline=None, derandomize=True)
@given(*[st.builds(Mean, st.floats(0.01, 1), st.floats(0.001, 1), st.integers(1, 30))] * 2)
def test_a_ratio_s_interval_holds_it_and_turns_over_with_the_control(one, other):
    found, turned = ratio(one, other), ratio(other, one)
    assert found["ne_ratio_low"] <= found["ne_ratio"] <= found.get("ne_ratio_high", np.inf)
    assert found["ne_ratio_low"] == pytest.approx(1 / turned.get("ne_ratio_high", np.inf))


@pytest.mark.slow
def test_the_ratio_of_ne_is_covered():
    dice = np.random.default_rng(1)
    found = [measure(contrasts.drifting(dice, (6, 12), 9)).contrasts[0] for _ in range(100)]
    assert sum(x.ne_ratio_low < 3 < (x.ne_ratio_high or np.inf) for x in found) >= 89
    assert np.median([x.ne_ratio_low for x in found]) > 1  # It is mostly found to differ.


def test_many_groups_are_compared_with_a_control():
    rows = [
        (f"T{g}", "a", k, t, (g + k / 9) * t) for g in range(7) for k in (1, 2) for t in range(4)
    ]
    frame = pd.DataFrame(rows, columns=["strain", "soil", "rep", "time", "edge"])
    assert measure(frame).contrasts == () and "--control" in measure(frame).warnings[0]
    assert len(measure(frame[frame.strain != "T6"]).contrasts) == 15
    found = measure(frame, control="t2,a").contrasts
    assert [x.speed_difference for x in found] == pytest.approx([-2, -1, 1, 2, 3, 4])
    with pytest.raises(InputError, match="'T9' is not one of the groups 'T0, a'"):
        measure(frame, control="T9")


def test_a_group_called_control_is_the_control():
    frame = pd.concat([LONG, LONG[LONG.soil == "wet"].assign(soil="Control")])
    pairs = [(x.group, x.control) for x in measure(frame).contrasts]
    assert pairs == [("wet", "Control"), ("dry", "Control")]
    assert {x.control for x in measure(frame, control="dry").contrasts} == {"dry"}


def test_each_population_is_saved(tmp_path, capsys):
    table, out = tmp_path / "in.csv", tmp_path / "out.csv"
    LONG.replace("dry", "=dry").assign(H=np.exp(-LONG.time / 4)).to_csv(table, index=False)
    assert main(["measure", str(table), "--out", str(out)]) == 0
    assert "=dry against wet: speed_difference -1" in capsys.readouterr().out
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert [(x["soil"], x["population"]) for x in rows[2:4]] == [("wet", "2"), ("'=dry", "0")]
    assert [float(x["speed"]) for x in rows] == pytest.approx([*SLOPES["wet"], *SLOPES["dry"]])
    assert [float(x["ne"]) for x in rows] == pytest.approx([4] * 6)
    assert main(["measure", str(table), "--out", str(table)]) == 2
    assert len(pd.read_csv(table)) == len(LONG)


@pytest.mark.parametrize("time", ["time", "gen"])
def test_two_times_are_enough_and_the_founders_stay(time):
    ends = LONG[LONG.time.isin([0, 10])].rename(columns={"time": time})
    assert speeds(ends) == {"wet": 1.5, "dry": 0.5}
    some = LONG[(LONG.replicate > 0) | (LONG.time % 10 == 0)]
    assert speeds(some) == {"wet": 1.5, "dry": 0.5}
    sampled = LONG.assign(H=np.exp(-LONG.time / 4).where(LONG.time % 10 == 0))
    group = measure(sampled).groups[0]
    assert (group.ne, group.fitted_from) == (pytest.approx(4), 1)


def test_a_window_takes_the_place_of_the_skip():
    frame = pd.DataFrame({"time": range(11), "edge": [0, 5, 6, 7, 8, 8, 8, 8, 10, 12, 14]})
    assert speeds(frame, window=(1, 4)) == speeds(frame, window=":4", skip=0.25) == {"All": 1}
    assert speeds(frame, window="7:") == {"All": 2} and speeds(frame, window="0:1") == {"All": 5}
    dated = frame.assign(time=pd.date_range("2024-05-01", periods=11))
    assert speeds(dated, window="2024-05-08:") == {"All": 2}


def test_edges_stop_counting_at_the_habitat_s_length():
    frame = pd.DataFrame({"time": range(7), "edge": [0, 2, 4, 6, 6, 6, 6]})
    assert speeds(frame, length=6) == {"All": 2} != speeds(frame)


def test_a_length_must_hold_the_counts():
    with pytest.raises(InputError, match=r"too short.*1 to 20"):
        measure(long(), length=10)


def test_the_edge_is_a_threshold_or_a_share():
    """A few pioneers run at 3, and the bulk at 1."""
    rows = [(t, x, 100 if x <= t else 2 * (x <= 3 * t)) for t in range(1, 7) for x in range(1, 25)]
    frame = pd.DataFrame(rows, columns=["time", "patch", "count"])
    for edge, speed, first in (None, 3, 3), (2, 3, 3), ("3", 1, 1), ("51%", 1, 1.5):
        (group,) = measure(frame, edge=edge).groups
        assert (group.speed, group.courses["position"][0].value[0]) == pytest.approx((speed, first))


@pytest.mark.parametrize("numbered", [False, True])
def test_repeated_readings_are_averaged_on_request(numbered):
    once = long()
    again = once.assign(count=once["count"] + (once["count"] > 0))
    frame = pd.concat([once.assign(reading=1), again.assign(reading=2)], ignore_index=True)
    if numbered:
        assert "--leave-out" in str(measure(frame, average_repeats=True).warnings)
    else:
        frame = frame.drop(columns="reading")
        with pytest.raises(InputError, match=r"twice.*--average-repeats"):
            measure(frame)
    found = measure(frame, average_repeats=True, leave_out="reading" if numbered else None)
    assert [(x.replicates, x.speed) for x in found.groups] == [(3, pytest.approx(2))]
    assert "furthest occupied" in found.read_as and "540 repeated" in str(found.warnings)
    edges = pd.concat([LONG, LONG.assign(position=3 * LONG.position)])
    assert speeds(edges, average_repeats=True) == {"wet": 3, "dry": 1}
