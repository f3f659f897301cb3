"""Counts in patches, in each layout, and the edge that follows from them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import InputError, measure
from explorer.measurements.reading import Hints, contents_of

TIMES, SPEEDS = np.arange(1, 7), {"a": 1, "b": 2, "c": 3}


def long(patches=30, middle=0):
    """Three populations whose furthest patch is ``middle`` + 2 + speed * time."""
    dice = np.random.RandomState(1)
    rows = [
        (name, t, x, dice.randint(20, 40) if abs(x - middle) <= 2 + speed * t else 0)
        for name, speed in SPEEDS.items()
        for t in TIMES
        for x in range(1, patches + 1)
    ]
    return pd.DataFrame(rows, columns=["replicate", "time", "patch", "count"])


def wide(frame, heading="P{}"):
    table = frame.pivot(index=["replicate", "time"], columns="patch", values="count")
    return table.rename(columns=heading.format).rename_axis(columns=None).reset_index()


def saved(frame):
    return frame.to_csv(index=False).encode()


def sparse(frame):
    return frame[frame["count"] > 0]


def renamed(*names):
    return lambda frame: frame.set_axis(names, axis=1)


LAYOUTS = {
    "long": lambda x: x,
    "long without its empty patches": sparse,
    "shuffled": lambda x: sparse(x).sample(frac=1, random_state=1),
    "other names": renamed("Landscape", "Gen", "Well", "Abundance"),
    "a coordinate": renamed("rep", "day", "x (cm)", "density"),
    "the animal's name": renamed("pop", "week", "Patch no.", "beetles"),
    "named patches": lambda x: x.assign(patch="P" + x.patch.astype(str)),
    "a date and a distance": lambda x: x.assign(seen=x.time * 7 + 100, mm=x.patch * 5),
    "vials": renamed("line", "day", "Vial", "Number"),
    "two sexes": lambda x: pd.concat(
        [x.assign(sex=y, count=x["count"] * (x.patch % 2 == k)) for k, y in enumerate("fm")]
    ),
    "P1": wide,
    "patch 1": lambda x: wide(x, "patch {}"),
    "bare numbers": lambda x: wide(x, "{}"),
    "from R": lambda x: wide(x, "X{}"),
    "units": lambda x: wide(x, "{} mm"),
    "blank for empty": lambda x: wide(sparse(x)),
    "totals": lambda x: wide(x).assign(total=lambda y: y.iloc[:, 2:].sum(axis=1)),
    "a column for each time": lambda x: (
        x.pivot(index=["replicate", "patch"], columns="time", values="count")
        .add_prefix("day ")
        .reset_index()
    ),
}


@pytest.mark.parametrize("source", [saved, lambda x: x], ids=["file", "frame"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_speed(layout, source):
    found = measure(source(LAYOUTS[layout](long())))
    (group,) = found.groups
    assert (group.replicates, group.speed) == (3, pytest.approx(2))
    assert "The edge is the furthest occupied patch." in found.read_as


def test_one_population_with_a_column_for_each_patch():
    one = wide(long()).query("replicate == 'b'").drop(columns="replicate")
    assert measure(one).groups[0].speed == pytest.approx(2)


@pytest.mark.parametrize("layout", ["long", "long without its empty patches", "bare numbers"])
def test_a_release_in_the_middle_spreads_both_ways(layout):
    frame = long(61, middle=31)
    found = measure(LAYOUTS[layout](frame.assign(patch=frame.patch - 31)))
    assert found.groups[0].speed == pytest.approx(2) and "middle outwards" in found.read_as


def test_a_release_at_the_far_end():
    assert measure(long(30, middle=31)).groups[0].speed == pytest.approx(2)


@pytest.mark.parametrize("is_scratch", [False, True])
def test_densities_have_their_edge_at_half(is_scratch):
    x = np.arange(25, 2000, 50)
    depth = np.minimum(x, 2000 - x) if is_scratch else x
    rows = [
        (k, t, *(1e-3 * (1 + t / 100) / (1 + np.exp((depth - 400 - 9 * t) / 50))))
        for k in (1, 2)
        for t in (0, 12, 24, 36)
    ]
    found = measure(pd.DataFrame(rows, columns=["replicate", "time", *x]), skip=0)
    assert found.groups[0].speed == pytest.approx(9, rel=0.01)
    assert "falls to half" in found.read_as and ("gap" in found.read_as) == is_scratch


def test_two_fronts_wander_as_one_does():
    dice = np.random.RandomState(1)
    edges = dice.poisson(1, (2, 150, 12)).cumsum(axis=2)  # Steps of variance 1, so D_f is 1/2.
    rows = [
        (k, t, x, 9)
        for k in range(150)
        for t in range(12)
        for x in range(-edges[0, k, t], edges[1, k, t] + 1)
    ]
    group = measure(pd.DataFrame(rows, columns=long().columns), skip=0).groups[0]
    assert group.front_diffusion_low < 0.5 < group.front_diffusion_high < 0.8


def test_censuses_after_the_far_end_is_reached_do_not_slow_the_front():
    found = measure(long(patches=14))
    assert found.groups[0].speed == pytest.approx(2) and "runs out of room" in found.warnings[0]


def test_a_stray_count_far_ahead_is_pointed_out():
    frame = long()
    assert measure(frame).warnings == ()
    frame.loc[(frame.replicate == "a") & (frame.time == 4) & (frame.patch == 25), "count"] = 1
    assert "1 of the censuses, such as one at time 4" in measure(frame).warnings[0]


def test_a_population_that_died_out_has_no_edge():
    frame = long()
    frame.loc[frame.replicate == "c", "count"] = 0
    group = measure(frame).groups[0]
    assert group.speed == pytest.approx(1.5) and "1 of 3 populations" in group.warnings[0]


def test_a_flag_picks_the_species():
    fast = long().assign(time=lambda x: x.time / 2)
    rows = pd.concat([long().assign(species="confusum"), fast.assign(species="castaneum")])
    assert measure(rows, species="Castaneum").groups[0].speed == pytest.approx(4)
    assert [x.speed for x in measure(rows).groups] == pytest.approx([2, 4])
    with pytest.raises(InputError, match=r"no species 'moth'.*castaneum"):
        measure(rows, species="moth")
    columns = long().rename(columns={"count": "confusum"}).assign(castaneum=long(middle=3)["count"])
    with pytest.raises(InputError, match=r"'confusum', 'castaneum'.*--species"):
        measure(columns)
    for flag in "species", "count":
        (group,) = measure(columns, **{flag: "confusum"}).groups
        assert (group.replicates, group.speed) == (3, pytest.approx(2))
    layout = measure(columns, species="confusum").layout
    other = measure(columns, layout=layout, species="castaneum")
    assert other.groups == measure(columns, count="castaneum").groups
    assert other.layout.columns["confusum"] == "left out"


def test_treatments_make_groups_and_a_density_may_be_one():
    slow = long().assign(time=lambda x: 2 * x.time)
    frame = pd.concat([long().assign(density=10), slow.assign(density=50)])
    assert {x.name: x.speed for x in measure(frame).groups} == pytest.approx({"10": 2, "50": 1})


def test_edges_with_a_count_beside_them_are_still_edges():
    rows = [(k, t, 2 * t, 10 * t + k) for k in range(9) for t in range(6)]
    found = measure(pd.DataFrame(rows, columns=["replicate", "time", "position", "count"]))
    assert found.groups[0].speed == pytest.approx(2) and found.read_as.startswith("A long table")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,count\nG4_line2_17,5\nG4_line2_18,3\n", "inside a name needs a column"),
        ("name,time,count\nline2_17,1,5\nline2_18,1,3\n", "inside a name needs a column"),
        ("ID,L1,L2\nG4_line2_17,A/G,C/C\nG4_line2_18,A/A,C/T\n", "inside a name needs a column"),
        ("time,patch,count\n1,a2_1,5\n1,a3_2,3\n2,a2_1,7\n", "add a column patch"),
        ("1,0,1,250\n1,0,2,31\n1,1,1,260\n", "no headings.*replicate, time, patch and count"),
        ("time;patch;count\n1;1;1.170\n1;2;950\n2;1;1.204\n", "'1.170' could have"),
        ("A,0,1,250\nA,0,2,31\nA,1,1,260\n", "no headings"),
        ("20,3,0,0\n25,12,1,0\n22,24,9,1\n", "no headings"),
        ("time,patch,count\n1,1,5\n1,2,-9\n2,1,7\n2,2,1\n", "Row 3 has a count below zero"),
        ("time,patch,count\n1,1,5\n1,1,4\n2,1,7\n2,2,1\n", "patch 1 twice.*row 2 and row 3"),
        ("time,patch,count\n1,1,5\n1,2,many\n2,1,7\n2,2,1\n", "Row 3, column 'count'"),
        ("time,patch,count\n1,1,5\n1,,4\n2,1,7\n2,2,1\n", "Row 3 has a count but no patch"),
    ],
)
def test_a_refusal_says_what_to_change(text, cause):
    with pytest.raises(InputError, match=cause):
        measure(text.encode())


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 9), min_size=36, max_size=36))
def test_every_count_lands_in_its_place(values):
    counts = np.reshape(values, (2, 3, 6)) + 5 * (np.arange(6) == 0)
    rows = [(*key, count) for key, count in np.ndenumerate(counts)]
    frame = pd.DataFrame(rows, columns=long().columns)
    for table in frame, wide(frame):
        read = contents_of(table, Hints()).censuses[()]
        assert np.array_equal([each.counts for each in read], counts)
