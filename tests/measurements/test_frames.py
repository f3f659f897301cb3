"""Tables as pandas shapes them, both as frames and as the files that it writes."""

import numpy as np
import pandas as pd
import pytest

from explorer import InputError, measure
from tests.measurements.following import followed

TIMES = [0, 2, 4, 6, 8, 10]
SLOPES = {"wet": (1.0, 2.25, 1.25), "dry": (0.25, 0.85, 0.4)}
LONG = pd.DataFrame(
    [(s, k, t, 3 + v * t) for s, own in SLOPES.items() for k, v in enumerate(own) for t in TIMES],
    columns=["soil", "replicate", "time", "position"],
)
KEYS = ["soil", "replicate"]
WIDE = LONG.pivot(index=KEYS, columns="time", values="position")
FLAT = WIDE.reset_index()
WET = LONG[LONG.soil == "wet"].drop(columns="soil")
DOWN = WET.pivot(index="time", columns="replicate", values="position").to_numpy()
HOURS = pd.date_range("2024-03-30 22:00", periods=6, freq="h", tz="Europe/Berlin")
CLOCKS = {
    "dates": pd.date_range("2024-02-25", periods=6, freq="2D"),
    "a change of the clocks": pd.date_range("2024-03-27", periods=6, freq="48h", tz="CET"),
    "durations": pd.to_timedelta(TIMES, "D"),
    "durations with hours": pd.to_timedelta(TIMES, "D") - pd.Timedelta("90min"),
    "periods": pd.period_range("2024-02-25", periods=6, freq="2D"),
}


@pytest.fixture(params=["frame", "file"])
def read(request):
    def measured(frame, **options):
        return measure(frame if request.param == "frame" else frame.to_csv().encode(), **options)

    return measured


def speeds(found):
    return {x.name: (x.replicates, round(x.speed, 9)) for x in found.groups}


def margins(index, columns, **options):
    return LONG.pivot_table("position", index, columns, margins=True, **options)


def subtotals():
    means = WIDE.groupby("soil").mean().reset_index().assign(replicate="Subtotal")
    return pd.concat([FLAT, means], ignore_index=True).sort_values("soil", kind="stable")


BOTH = {
    "treatments in the index": WIDE.droplevel(1).rename_axis(None),
    "unnamed levels": WIDE.rename_axis([None, None])
    .rename(index=str)
    .set_axis(pd.MultiIndex.from_arrays([FLAT.soil.tolist(), [*"abcdef"]])),
    "long, treatments in the index": LONG.set_index("soil").rename_axis(None),
    "filtered": LONG[LONG.time != 4],
    "sorted": FLAT.sort_values(10),
    "joined": pd.concat([x.reset_index(drop=True) for _, x in FLAT.groupby("soil")]),
    "long, joined": pd.concat([x.reset_index(drop=True) for _, x in LONG.groupby("time")]),
    "a series": LONG.set_index([*KEYS, "time"]).position,
    "margins": margins(KEYS, "time"),
    "named margins": margins(KEYS, "time", margins_name="Alles", aggfunc="max"),
    "margins on its side": margins("time", KEYS),
    "named margins on its side": margins("time", KEYS, margins_name="Both"),
    "margins of two levels": LONG.pivot_table(["position"], KEYS, "time", margins=True),
    "subtotals": subtotals(),
    "pivot": LONG.pivot(index=KEYS, columns="time"),
    "pivot, reset": LONG.pivot(index=KEYS, columns="time").reset_index(),
    "pivot on its side": LONG.pivot(index="time", columns=KEYS, values="position"),
    "three levels": LONG.pivot(index="time", columns=KEYS),
    "unstack": LONG.set_index([*KEYS, "time"]).unstack("replicate"),
    "another name": LONG.rename(columns={"position": "far"}).pivot(index=KEYS, columns="time"),
}


@pytest.mark.parametrize("form", BOTH)
def test_every_shape_gives_the_same_groups(form, read):
    assert speeds(read(BOTH[form])) == {"wet": (3, 1.5), "dry": (3, 0.5)}


@pytest.mark.parametrize("form", ["filtered", "sorted", "joined"])
def test_row_numbers_need_no_word(form, read):
    assert read(BOTH[form]).warnings == ()


@pytest.mark.parametrize("columns", [None, [*"abc"], ["rep1", "rep2", "rep3"]])
@pytest.mark.parametrize("clock", CLOCKS)
def test_dates_in_an_unnamed_index(clock, columns, read):
    found = read(pd.DataFrame(DOWN, index=CLOCKS[clock], columns=columns))
    assert speeds(found) == {"All": (3, 1.5)}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(DOWN, index=TIMES),
        pd.DataFrame(DOWN, index=np.array(TIMES) + 0.5, columns=[*"abc"]),
        pd.DataFrame(DOWN, index=TIMES, columns=["rep1", "rep2", "rep3"]),
        pd.Series(DOWN.mean(axis=1), index=TIMES),
        WET.set_index("time").rename_axis(None),
    ],
)
def test_numbers_in_an_unnamed_index_are_times_only_with_a_flag(frame):
    for table, name in (frame, "index"), (frame.to_csv().encode(), "column 1"):
        with pytest.raises(InputError, match="--time"):
            measure(table)
        assert measure(table, time=name).groups[0].speed == pytest.approx(1.5)


def test_rows_and_columns_that_are_numbered_alike_are_settled_by_a_flag():
    frame = pd.DataFrame(DOWN)
    assert speeds(followed(frame, "--time index")) == {"All": (3, 3)}
    assert followed(frame, "--quantity position").groups[0].replicates == 6


def test_a_filtered_index_is_not_taken_for_a_time_with_another_name():
    with pytest.raises(InputError, match="--time"):
        measure(LONG[LONG.time != 4].rename(columns={"time": "age"}))


@pytest.mark.parametrize("clock", CLOCKS)
def test_times_in_cells_and_headings(clock, read):
    long = WET.assign(time=list(CLOCKS[clock]) * 3)
    for frame in long, pd.DataFrame(DOWN.T, columns=CLOCKS[clock]):
        found = read(frame)
        assert speeds(found) == {"All": (3, 1.5)} and "counted in days" in found.read_as


def test_hours_across_a_change_of_the_clocks(read):
    found = read(pd.DataFrame({"time": HOURS, "position": range(6)}))
    assert found.groups[0].speed == pytest.approx(24)


@pytest.mark.parametrize(("period", "days"), [("W", 7), ("M", 30.4), ("Q", 91.3)])
def test_long_periods(period, days):
    time = pd.period_range("2023-01-02", periods=12, freq=period)
    found = measure(pd.DataFrame({"time": time, "position": range(12)}))
    assert found.groups[0].speed == pytest.approx(1 / days, rel=0.01)


def test_times_with_and_without_an_offset_are_refused():
    with pytest.raises(InputError, match="offset"):
        measure(b"time,position\n2024-05-01T10:00+02:00,0\n2024-05-01T12:00,1\n")


@pytest.mark.parametrize("name", ["All", "Gesamt"])
def test_margins_are_left_out_with_a_word(name, read):
    for index, columns in ("replicate", "time"), ("time", "replicate"):
        found = read(WET.pivot_table("position", index, columns, margins=True, margins_name=name))
        assert speeds(found) == {"All": (3, 1.5)} and str(found.warnings).count(name) == 2


def test_a_treatment_may_be_called_all(read):
    assert speeds(read(FLAT.replace("wet", "all"))) == {"all": (3, 1.5), "dry": (3, 0.5)}


@pytest.mark.parametrize(
    ("frame", "units"), [(LONG, ",,h,mm"), (LONG, "-,#,(days),[µm]"), (FLAT, "," + ",mm" * 6)]
)
def test_a_row_of_units(frame, units):
    header, rest = frame.to_csv(index=False).split("\n", 1)
    found = measure(f"{header}\n{units}\n{rest}".encode())
    assert speeds(found) == {"wet": (3, 1.5), "dry": (3, 0.5)} and "units" in found.warnings[0]


def test_populations_in_different_units_are_refused():
    with pytest.raises(InputError, match="one unit"):
        measure(b"time,a,b\nh,mm,cm\n0,0,0\n1,10,1\n")


@pytest.mark.parametrize("values", [range(40, 76), ["high"] * 36])
def test_a_column_h_need_not_be_heterozygosity(values):
    with pytest.raises(InputError, match="--leave-out H"):
        measure(LONG.assign(H=values))
    found = measure(LONG.assign(H=values), leave_out=["H"])
    assert found.groups == measure(LONG).groups


def test_a_frame_has_no_encoding():
    found = measure(LONG.replace("wet", "humède"), encoding="cp1250")
    assert found.groups[0].name == "humède"


def test_the_name_of_the_columns_counts():
    frame = pd.DataFrame([[9, 7, 8], [8, 9, 6]], columns=pd.Index([1, 2, 3], name="patch"))
    with pytest.raises(InputError, match="No times"):
        measure(frame)


def test_a_treatment_beside_a_column_for_each_population():
    found = measure(b"time,soil,a,b\n0,wet,0,0\n1,wet,1,3\n", skip=0)
    assert speeds(found) == {"wet": (2, 2)}


@pytest.mark.parametrize(
    "data",
    [
        b"time,wet,wet,dry\n0,0,0,0\n1,1,2,3\n2,2,4,6\n",
        b"site,0,1,2\nnorth,0,1,2\nsouth,0,3,6\neast,0,2,4\n",
        b"population,0,1,2\nall,0,1,2\nnone,0,2,4\nsome,0,3,6\n",
    ],
)
def test_a_population_is_not_taken_for_a_margin(data):
    assert speeds(measure(data)) == {"All": (3, 2)}


def test_margins_in_a_long_table(read):
    found = read(margins(KEYS, "time").stack().rename("position"))
    assert speeds(found) == {"wet": (3, 1.5), "dry": (3, 0.5)}


def test_a_title_in_the_second_column():
    assert speeds(measure(b",Edges\ntime,a\n0,0\n1,2\n2,4\n")) == {"All": (1, 2)}
