"""Ordinary tables that a hasty guess would misread."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest

from explorer import InputError, measure
from explorer.charts.catalogue import chart_of
from tests.measurements.following import followed
from tests.measurements.test_counts import long, saved, sparse
from tests.measurements.test_frames import FLAT, LONG
from tests.measurements.test_layouts import speeds


def lines(heading, **named):
    rows = [(name, *(0.1 + speed * np.arange(5))) for name, speed in named.items()]
    return pd.DataFrame(rows, columns=[heading, *range(5)])


def each_speed(table, **options):
    groups = measure(table, **options).groups
    return [round(x.speed, 6) for group in groups for x in group.populations]


@pytest.mark.parametrize("name", ["SD", "SE", "total removal", "mean", "All", "wet total"])
def test_a_row_or_a_column_is_not_dropped_for_its_name(name):
    frame = lines("strain", WT=1, KO=2, LD=3, **{name: 4})
    turned = frame.set_index("strain").T.rename_axis("day").reset_index()
    melted = frame.melt("strain", var_name="day", value_name="edge")
    for table in frame, turned, melted:
        assert each_speed(saved(table)) == [1, 2, 3, 4]
        assert "does not add up" in measure(saved(table)).warnings[0]


@pytest.mark.parametrize(
    ("name", "statistic"),
    [("Mean", "mean"), ("Total", "sum"), ("SD", "std"), ("sem", "sem"), ("Summe", "sum")],
)
def test_a_sum_is_one_because_it_adds_up(name, statistic):
    frame = lines("strain", WT=1, KO=2, LD=3.5).set_index("strain")
    frame.loc[name] = frame.agg(statistic).round(2)
    for table in frame, frame.T.rename_axis("day"):
        assert each_speed(table) == [1, 2, 3.5] and "sums up" in measure(table).warnings[0]


def test_a_total_of_strains_that_include_sd():
    frame = lines("strain", WT=1, KO=2, SD=4).set_index("strain")
    frame.loc["Total"] = frame.sum()
    assert each_speed(frame) == [1, 2, 4]


def test_a_population_with_units_in_its_cells_is_not_dropped():
    with pytest.raises(InputError, match=r"^Row 2, column 'east'"):
        measure(b"year,east,west\n1,0 km,0\n2,6 km,14\n3,11 km,26\n")


def test_subtotals_without_a_column_for_their_treatment():
    first, second = lines("line", a=1, b=2, mean=1.5), lines("line", c=3, d=5, mean=4)
    assert each_speed(pd.concat([first, second])) == [1, 2, 3, 5]


def test_a_column_headed_treatment_is_one():
    assert speeds(lines("treatment", control=3, **{"total removal": 1})) == {
        "control": 3,
        "total removal": 1,
    }


def test_the_counts_may_be_headed_total():
    assert speeds(long().rename(columns={"count": "total"})) == {"All": 2}
    both = long().assign(f=lambda x: x["count"] // 2, m=lambda x: x["count"] - x.f)
    found = followed(both.rename(columns={"count": "total"}), "--count total")
    assert [(x.replicates, x.speed) for x in found.groups] == [(3, pytest.approx(2))]


def test_errors_under_the_same_headings_are_no_more_populations():
    x, times = np.arange(25, 1000, 50), np.arange(0, 60, 12)
    means = pd.DataFrame(1 / (1 + np.exp((x - 200 - 8 * times[:, None]) / 50)), times, x)
    table = pd.concat([means, means / 10], axis=1).rename_axis("time").to_csv()
    mangled = pd.read_csv(io.StringIO(table))
    for source, errors in (table.encode(), "'25 (2):975 (2)'"), (mangled, "25.1:975.1"):
        found = followed(source, f"--leave-out {errors}")
        assert found.groups[0].speed == pytest.approx(8, rel=0.02)


def test_labels_under_merged_headings_in_a_text_file():
    table = b",wet,,dry,\nday,rep1,rep2,rep1,rep2\n0,0,0,0,0\n1,1,3,4,6\n2,2,6,8,12\n"
    found = followed(table, "--replicate 'level 2'")
    assert {x.name: x.speed for x in found.groups} == {"wet": 2, "dry": 5}


def test_an_index_with_repeated_names():
    frame = FLAT.set_index(["soil", "replicate"]).rename_axis(["key", "key"])
    assert speeds(frame, by="key") == {"wet": 1.5, "dry": 0.5}


@pytest.mark.parametrize("ending", ["\r", "\r\r\n"])
def test_lines_that_end_in_a_carriage_return(ending):
    text = LONG.to_csv(index=False, lineterminator=ending)
    assert speeds(text.encode()) == speeds(LONG.replace("wet", "wet\r")) == {"wet": 1.5, "dry": 0.5}


class Deferred:
    """As a Dask frame is. A real one would need PyArrow, which changes how pandas behaves."""

    to_csv = columns = None

    def __len__(self):
        return len(LONG)

    def compute(self):
        return LONG


def test_frames_of_other_libraries():
    polars = pl.DataFrame(LONG.to_dict("list"))
    tagged = polars.with_columns(tags=pl.concat_list("time", "position"))
    timed = polars.with_columns(time=pl.duration(days="time"))
    for frame in polars, polars.lazy(), tagged, timed, Deferred():
        assert speeds(frame) == {"wet": 1.5, "dry": 0.5}


def test_a_column_of_lists_is_a_label_or_is_refused():
    assert "'tags'" in str(measure(LONG.assign(tags=[[k] for k in range(36)])).warnings)
    with pytest.raises(InputError, match=r"Row 1, column 'position'.*\[3.0\]"):
        measure(LONG.assign(position=[[x] for x in LONG.position]))


@pytest.mark.parametrize("frame", [LONG, FLAT])
def test_rows_that_hold_nothing(frame):
    gap = frame.reindex([0, 1, -1, *frame.index[2:]]).reset_index(drop=True)
    header, rest = frame.to_csv(index=False).split("\n", 1)
    dashes = f"{header}\n{',-' * (frame.shape[1] - 1)}\n{rest}".encode()
    for table in gap, gap.to_csv().encode(), dashes:
        assert speeds(table) == {"wet": 1.5, "dry": 0.5}


@pytest.mark.parametrize("names", ["cell time x y", "ID time x y", "rep t x y", "track_id t x z"])
def test_single_cells_are_not_edges(names):
    dice = np.random.default_rng(1)
    rows = [
        (k % (3 if "rep" in names else 99), t, *dice.random(2)) for k in range(30) for t in range(4)
    ]
    with pytest.raises(InputError, match=r"single cells.*bins"):
        measure(pd.DataFrame(rows, columns=names.split()))


def test_an_edge_may_have_two_coordinates():
    frame = LONG.rename(columns={"position": "x"}).assign(y=np.arange(36) / 7)
    assert followed(frame, "--position x").groups == measure(LONG).groups


def edges_at(*courses):
    """Counts without their empty patches."""
    rows = [
        (k, t, x, 50 + x)
        for k, course in enumerate(courses)
        for t, edge in enumerate(course)
        for x in range(1, edge + 1)
    ]
    return pd.DataFrame(rows, columns=long().columns)


@pytest.mark.parametrize("course", [[1, 1, 4, 4, 4], [1, 2, 3, 4, 5, 5, 5]])
def test_a_front_that_pauses_has_hit_no_wall(course):
    table, slope = edges_at(*[course] * 3), np.polyfit(range(len(course)), course, 1)[0]
    found = measure(table, skip=0)
    assert found.groups[0].speed == pytest.approx(slope) and "--length" in found.warnings[0]
    stop = course.index(course[-1]) + 1
    walled = measure(table, skip=0, length=course[-1])
    assert walled.groups[0].speed == pytest.approx(np.polyfit(range(stop), course[:stop], 1)[0])


def test_fronts_that_come_one_by_one_to_the_same_stop_have():
    found = measure(sparse(long(patches=14)))
    assert found.groups[0].speed == pytest.approx(2) and found.layout.length == 14
    assert measure(sparse(long(patches=14)), length=20).groups[0].speed < 1.8


def test_a_decimal_point_does_not_change_the_edge_in_silence():
    frame = long().astype({"count": float})
    frame.loc[0, "count"] = 20.5
    found = measure(frame)
    assert "furthest occupied" in found.read_as and "--edge" in found.warnings[0]
    found = measure(frame.assign(count=frame["count"] / 7))
    assert "falls to half" in found.read_as and "--edge" in found.warnings[0]
    assert not measure(frame.assign(count=frame["count"] / 7), edge=0).warnings


def test_a_group_that_never_had_an_edge_can_be_drawn():
    found = measure(pd.concat([long().assign(soil="a"), long().assign(soil="b", count=0)]))
    assert found.groups[1].speed is None and chart_of(found).csv()


def test_before_and_after_on_days_of_their_own():
    rows = [
        (s, f"{s}{k}", 20 * v + 2 * k + t, v * t)
        for s, v in (("a", 1), ("b", 2))
        for k in (0, 1)
        for t in (0, 9)
    ]
    assert speeds(pd.DataFrame(rows, columns=["strain", "line", "gen", "edge"])) == {"a": 1, "b": 2}


def test_only_the_replicates_are_populations_where_their_headings_say_so():
    frame = lines("name", rep1=1, rep2=2, temp=0.1, sd=9).set_index("name").T.rename_axis("day")
    assert each_speed(frame) == [1, 2] and "'temp'" in str(measure(frame).warnings)


def test_statistics_under_a_mean():
    frame = lines("line", a=1, b=2, c=6, Mean=3, Max=6, CV=0.3, n=0)
    assert each_speed(frame) == [1, 2, 6]


def test_a_treatment_whose_populations_have_times_of_their_own():
    frame = LONG.assign(time=LONG.time + 20 * (LONG.soil == "dry"))
    found = followed(frame, "--by soil")
    assert {x.name: x.speed for x in found.groups} == pytest.approx({"wet": 1.5, "dry": 0.5})
    assert followed(frame, "--leave-out soil").groups[0].replicates == 3


def test_a_time_of_day_beside_a_date_is_not_taken_for_the_time():
    table = b"date,time,edge\n2024-05-01,9:10,0\n2024-05-02,9:30,2\n2024-05-03,9:20,4\n"
    assert followed(table, "--time date").groups[0].speed == 2


@pytest.mark.parametrize("cell", ["1,234,567.5", "1.234.567,5", "1 234 567,5", "1'234'567.5"])
def test_grouped_thousands(cell):
    assert speeds(f"time;edge\n0;0\n1;{cell}\n".encode()) == {"All": 1_234_567.5}


def test_hours_and_minutes_are_durations():
    assert speeds(b"time,edge\n0:00,0\n12:00,1\n24:00,2\n36:00,3\n") == {"All": 2}
    assert speeds(b"line,0:00,6:00,12:00:00\na,0,1,2\n") == {"All": 4}


@pytest.mark.parametrize(("mark", "speed"), [("','", 1), ("'.'", 1000)])
def test_a_comma_before_three_digits_is_settled_by_a_flag(mark, speed):
    table = b"time;position\n0;1,000\n1;2,000\n"
    assert followed(table, f"--decimal {mark}").groups[0].speed == speed


@pytest.mark.parametrize("cell", ["far", "1,5,", "12 mm", "#DIV/0!"])
@pytest.mark.parametrize("frame", [LONG, FLAT, long()], ids=["long", "wide", "counts"])
def test_a_bad_cell_is_named_first(frame, cell):
    frame = frame.astype(object)
    frame.iloc[3, -1] = cell
    with pytest.raises(InputError, match=rf"^Row 5, column '{frame.columns[-1]}': "):
        measure(saved(frame))


def test_a_long_stop_is_a_wall():
    assert speeds(edges_at([2, 4, 6, 8, 8, 8, 8, 8])) == {"All": 2}


def test_sparse_counts_with_a_patch_and_its_coordinate():
    frame = sparse(long()).assign(distance=lambda x: 5 * x.patch)
    assert speeds(frame.rename(columns={"count": "moths"})) == {"All": 10}


def test_a_treatment_near_the_mean_is_no_summary_if_its_populations_differ():
    frame = lines("line", a=1, b=1.1, c=3, d=3.1, e=2, f=2.1)
    frame.insert(0, "treatment", np.repeat(["low", "high", "average"], 2))
    assert each_speed(frame) == [1, 1.1, 3, 3.1, 2, 2.1]
