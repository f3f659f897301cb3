import doctest
import inspect
import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import Group, InputError, Layout, Measurements, measure, plot
from explorer.charts.catalogue import chart_of
from explorer.cli import main
from verification import tables

TIMES = np.array([0, 1, 2.5, 4, 7, 10])
SLOPES = {"wet": (1.0, 1.5, 2.0), "dry": (0.25, 0.5, 0.75)}
LONG = pd.DataFrame(
    [
        (soil, k, t, 3 + v * t)
        for soil, own in SLOPES.items()
        for k, v in enumerate(own)
        for t in TIMES
    ],
    columns=["soil", "replicate", "time", "position"],
)
WIDE = LONG.pivot_table("position", ["soil", "replicate"], "time", sort=False).reset_index()


def text(frame, **options):
    return frame.to_csv(**{"index": False} | options).encode()


def numbered(frame):
    return frame.set_axis(range(1, len(frame) + 1))


FORMS = {
    "long": text(LONG),
    "wide": text(WIDE),
    "a frame": LONG,
    "shuffled": text(LONG.sample(frac=1, random_state=1)),
    "European": text(LONG, sep=";", decimal=","),
    "European and wide": text(WIDE.rename(columns={2.5: "2,5"}), sep=";", decimal=","),
    "UTF-16": LONG.to_csv(index=False, sep="\t").encode("utf-16"),
    "with a mean": text(WIDE) + b"Mean,,1,2,3,4,5,6\n",
    "titled": b"Edges, 2024\n\n" + text(WIDE),
    "write.csv": text(numbered(LONG), index=True, quoting=2),
    "write.table": text(numbered(LONG), index=True, index_label=False, sep=" ", quoting=2),
    "unquoted": text(numbered(LONG), index=True, index_label=False, sep=" "),
    "R's dates": text(
        WIDE.drop(columns=2.5).rename(columns={t: f"X2024.05.{t + 1:02.0f}" for t in TIMES})
    ),
    "R's names": text(WIDE.rename(columns=lambda x: x if isinstance(x, str) else f"X{x:g}")),
    "units": text(LONG.set_axis(["soil", "Rep", "Time (h)", "Edge_mm"], axis=1)),
    "gaps": text(LONG.assign(position=LONG.position.mask(LONG.index % 5 == 1)), na_rep="NA"),
    "named by line": text(WIDE.assign(replicate=[*"abcdef"]).rename(columns={"replicate": "line"})),
    "long, by line": text(
        LONG.assign(replicate=LONG.soil + LONG.replicate.astype(str)).rename(
            columns={"replicate": "line"}
        )
    ),
    "a count beside": text(LONG.assign(count=range(len(LONG)), notes=["odd"] + [""] * 35)),
    "dates": text(LONG.assign(time=pd.Timestamp("2024-02-25") + pd.to_timedelta(LONG.time, "D"))),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table_gives_the_same_speeds(form):
    found = {group.labels["soil"]: group for group in measure(FORMS[form]).groups}
    assert {name: (len(x.labels), x.replicates) for name, x in found.items()} == dict.fromkeys(
        SLOPES, (1, 3)
    )
    wet = found["wet"]
    assert (wet.speed, found["dry"].speed, wet.ne) == (pytest.approx(1.5), pytest.approx(0.5), None)
    assert (wet.speed_error, wet.speed_high) == pytest.approx((0.5 / 3**0.5, 2.742), rel=1e-3)


def test_a_column_for_each_population():
    found = measure(b"day,rep1,rep2,rep3\n0,0,0,0\n1,1,2,3\n2,2,4,6\n3,3,6,\n")
    assert (found.groups[0].speed, found.groups[0].replicates) == (pytest.approx(2), 3)


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (b"", {}, "No table"),
        (b"time,position\n", {}, "no rows"),
        (b"replicate,time,position\n1,0,0\n1,1,far\n", {}, "Row 3, column 'position'"),
        (b"time,position\n0,0\n1,1\n1,2\n", {}, "time 1 twice, in row 3 and row 4"),
        (b"replicate,time,position\n1,0,0\n,1,1\n", {}, "Row 3 has no replicate"),
        (b"replicate,time,position\n1,0,0\n1,,1\n", {}, "Row 3 has a value but no time"),
        (b"replicate,time,position\n1,01/02/2024,0\n", {}, "date like 2024-05-31"),
        (b"replicate,day,hour,position\n1,0,0,0\n", {}, "Give --time day"),
        (b"replicate,time,length\n1,0,0\n1,1,1\n", {}, "--position"),
        (b"rep,time,heterozygosity\n1,0,50\n1,1,40\n", {}, "outside 0 to 1"),
        (b"rep;time;position\n1;0;1,000\n1;1;2,000\n", {}, "decimal mark or a thousands"),
        (b"rep,NA,2,3\n1,0,1,2\n", {}, "among the times"),
        (b"rep,1h,2h,3d\n1,0,1,2\n", {}, "one unit"),
        (b"a,b,0,1\nx,u,0,1\nx,v,0,1\ny,u,0,1\ny,v,0,1\n", {}, "Give --replicate a"),
        (text(LONG), {"time": "age"}, "'age' is not in the table"),
        (text(LONG), {"skip": 10}, "outside 0 to 0.9"),
    ],
)
def test_a_doubtful_table_gets_its_cause(data, options, words):
    with pytest.raises(InputError, match=words):
        measure(data, **options)


@given(
    st.lists(
        st.lists(
            st.sampled_from(["time", "rep", "position", "h", "", "0", "0.5", "1", "2", "a", '"']),
            min_size=2,
            max_size=4,
        ),
        max_size=7,
    )
)
def test_any_table_is_measured_or_refused(rows):
    try:
        found = measure("\n".join(map(",".join, rows)).encode())
    except InputError:
        return
    assert chart_of(found).csv() and found._repr_html_()


def test_the_skipped_share_and_the_warnings():
    time = np.arange(1, 36)

    def group(curve, **options):
        noise = np.random.default_rng(1).normal(size=(6, 35))
        return measure(
            pd.DataFrame(curve + noise, columns=time), quantity="position", **options
        ).groups[0]

    lagging = 2.0 * np.maximum(time - 15, 0)
    assert group(lagging).fitted_from == 4.4 and "accelerating" in group(lagging).warnings[0]
    late = group(lagging, skip=0.5)
    assert late.speed_low < 2 < late.speed_high and not late.warnings
    assert "not moving" in group(0 * time).warnings[0] and "retreating" in group(-time).warnings[0]


@pytest.mark.slow
def test_intervals_cover_on_random_walks():
    dice, hits = np.random.default_rng(1), np.zeros(2)
    for _ in range(100):
        time = np.sort(dice.uniform(0, 100, 25))
        walks = dice.normal(size=(8, 25)) * np.sqrt(2 * 0.3 * np.diff(time, prepend=0))
        paths = 0.7 * time + walks.cumsum(axis=1) + dice.normal(size=(8, 25)) / 2
        (x,) = measure(pd.DataFrame(paths, columns=time)).groups
        hits += (
            x.speed_low < 0.7 < x.speed_high,
            x.front_diffusion_low < 0.3 < x.front_diffusion_high,
        )
    assert hits.min() >= 89  # 95% fails 1 in 200.


@pytest.mark.slow
def test_our_own_fronts_give_back_their_ne():
    model, truth = tables.CASES["fully-pushed"], tables.truth_of("fully-pushed", replicates=200)
    (found,) = measure(tables.experiment(model, truth.ne, populations=200, seed=1)).groups
    for name in "ne", "speed", "front_diffusion":
        assert getattr(found, f"{name}_low") < getattr(truth, name) < getattr(found, f"{name}_high")
    assert found.ne_high < 1.5 * found.ne_low and plot(found, "heterozygosity")


def test_a_wide_table_of_heterozygosity():
    data = pd.DataFrame(np.outer([0.5, 0.4], np.exp(-TIMES / 8)), columns=TIMES)
    assert (
        measure(data).groups[0].ne == pytest.approx(8) and "heterozygosity" in measure(data).read_as
    )
    assert measure(data, quantity="position").groups[0].ne is None


def test_the_command(capsys, tmp_path):
    assert main(["measure", "example:edges", "--json", "--plot", str(tmp_path / "a.svg")]) == 0
    first = json.loads(capsys.readouterr().out)["groups"][0]
    assert (first["labels"], first["ne"]) == ({"crowding": "none"}, None)
    assert "Fit" in (tmp_path / "a.svg").read_text("utf-8")
    flags = f"--speed {first['speed']} --growth-rate {math.log(1.02)} --diffusion 0.05 --N 2000"
    assert main(["classify", *flags.split(), "--spacing", "1", "--generation-time", "1"]) == 0
    assert "regime           pulled" in capsys.readouterr().out


@pytest.mark.parametrize("slip", ["Wet", "wet.", "ｗｅｔ"])
def test_treatments_that_differ_by_a_slip_get_a_warning(slip):
    found = measure(f"soil,rep,0,1,2\nwet,1,0,1,2\nwet,2,0,1,2\n{slip},3,0,2,4\n".encode())
    assert len(found.groups) == 2 and "case or spelling" in found.warnings[0]


@pytest.mark.parametrize("subject", [measure, Measurements, Group, Layout])
def test_help_explains_every_name_and_its_example_runs(subject):
    page = inspect.getdoc(subject)
    explained = {name for line in page.splitlines() for name in line.split(", ")}
    assert explained >= set(inspect.signature(subject).parameters)
    example = doctest.DocTestParser().get_doctest(page, {}, subject.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def tracks(speeds, noise=0.0, wandering=0.0, seed=1, times=21):
    dice, time = np.random.RandomState(seed), np.arange(times)
    shape = len(speeds), times
    walks = np.sqrt(2 * wandering) * dice.standard_normal(shape).cumsum(axis=1)
    positions = np.outer(speeds, time) + walks + noise * dice.standard_normal(shape)
    return pd.DataFrame(
        [(k, t, x) for k, own in enumerate(positions) for t, x in zip(time, own, strict=True)],
        columns=["replicate", "time", "position"],
    )


SPEEDS = 2 * (1 + 0.05 * np.random.RandomState(0).standard_normal(12))


def test_lasting_differences_in_speed_are_not_wandering():
    assert measure(tracks(SPEEDS)).groups[0].front_diffusion is None
    noisy = [measure(tracks(SPEEDS, noise=0.1, seed=k)).groups[0] for k in range(20)]
    assert sum(bool(each.front_diffusion_low) for each in noisy) <= 1
    found = measure(tracks(np.linspace(1, 3, 400), noise=0.3, wandering=0.05)).groups[0]
    assert found.front_diffusion_low < 0.05 < found.front_diffusion_high < 0.08


def test_fronts_that_advance_at_different_speeds_are_not_said_to_stand_still():
    (warning,) = measure(tracks([2, 5], noise=0.5, times=7)).groups[0].warnings
    assert "2 of 2 populations move steadily" in warning
    assert "All the populations advance" in measure(tracks([2, 5], times=3)).groups[0].warnings[0]
    still = [measure(tracks([0, 0], wandering=1, seed=k)).groups[0] for k in range(20)]
    assert sum("steadily" in text for each in still for text in each.warnings) <= 1  # 1% each.


@pytest.mark.parametrize("row", [3, 7, 10])
@pytest.mark.parametrize("factor", [10, 0.1, -1])
def test_a_mistyped_position_is_left_out_and_named(row, factor):
    table = tracks([2.1, 2.2, 2.1], noise=0.3, times=11)
    clean = measure(table).groups[0]
    table.loc[row, "position"] *= factor
    group = measure(table).groups[0]
    assert group.speed == pytest.approx(clean.speed, abs=0.02) and not clean.warnings
    assert f"at time {row} in population '0'" in group.warnings[0]
    assert group.populations[0].speed == pytest.approx(2.1, abs=0.1)


def test_a_lasting_leap_and_a_pause_are_no_slips():
    table = tracks([2.0, 2.0, 2.0], noise=0.01, times=11)
    table.loc[5:10, "position"] += 30
    table.loc[21, "position"] = table.loc[20, "position"]
    assert not any("left out" in text for text in measure(table).groups[0].warnings)
