"""Tables with a row for each site, and the interval of a single front."""

import numpy as np
import pandas as pd
import pytest

from explorer import InputError, measure
from explorer.charts.catalogue import chart_of
from explorer.measurements.contents import Course
from explorer.measurements.trends import one_front
from explorer.sim.intervals import student
from tests.measurements.following import followed

KM = np.array([0, 45, 120, 200, 260, 330, 500])
NAMES = [f"site {x}" for x in "abcdefg"]
WOBBLE = np.array([0, 1, -1, 0.5, -0.5, 1, -1])
DIVERSITY = pd.DataFrame(
    {"Site": NAMES, "Distance_km": KM, "He": 0.8 / 2 ** (KM / 250) + WOBBLE / 500}
)
RECORDS = pd.DataFrame({"Site": NAMES, "Year": 1950 + KM / 20 + WOBBLE / 5, "Distance (km)": KM})


def only(table, **options):
    (group,) = measure(table, **options).groups
    return group


@pytest.mark.parametrize(
    "table",
    [
        DIVERSITY,
        DIVERSITY.drop(columns="Site")[::-1],
        DIVERSITY.assign(lat=KM / 111, n=20, Year=2019, region=[*"NNNSSSS"]),
        DIVERSITY.to_csv(sep=";", decimal=",").encode(),
    ],
)
def test_diversity_against_distance(table):
    group = only(table)
    assert 230 < group.halving_distance_low < 250 < group.halving_distance_high < 270
    assert 0.7 < group.share_lost_low < 0.75 < group.share_lost_high < 0.8
    assert (group.sites, group.ne, group.speed, group.warnings) == (7, None, None, ())


def test_a_distance_is_never_a_time_for_ne():
    found = measure(DIVERSITY, time="Distance_km")
    assert found.groups == measure(DIVERSITY).groups and "no N_e" in found.warnings[0]
    named = measure(DIVERSITY.drop(columns="Site"), time="Distance_km", heterozygosity="He")
    assert named.groups == found.groups


def test_diversity_that_does_not_fall_never_halves():
    group = only(DIVERSITY.assign(He=0.5 + KM / 1e5 + WOBBLE / 100))
    assert group.share_lost_low < 0 < group.share_lost_high and group.halving_distance_high is None
    assert only(DIVERSITY.assign(He=0.5 + KM / 1e4)).halving_distance is None


def test_each_kind_has_its_own_chart_and_can_be_read_again_by_its_layout():
    for table, x, y in (DIVERSITY, "distance", "heterozygosity"), (RECORDS, "time", "distance"):
        found = measure(table)
        chart = chart_of(found)
        assert (chart.x.name, chart.y.name) == (x, y)
        assert [(each.name, len(each.x)) for each in chart.series] == [("Sites", 7), ("Fit", 40)]
        assert measure(table, layout=found.to_dict()).groups == found.groups


def test_first_records_may_share_a_date():
    group = only(RECORDS)
    assert 18 < group.speed_low < 20 < group.speed_high < 22 and group.sites == 7
    shared = pd.concat([RECORDS, RECORDS.assign(Site=lambda x: x.Site + "2")])
    assert only(shared).speed == pytest.approx(group.speed)
    unnamed = shared.drop(columns="Site")
    with pytest.raises(InputError, match="--distance"):
        measure(unnamed)
    assert only(unnamed, distance="Distance (km)") == only(shared)


@pytest.mark.parametrize("heading", ["Years_BP", "Age (cal BP)", "yrBP", "years ago", "Year BC"])
def test_years_before_present_count_backwards(heading):
    table = RECORDS.assign(Year=9000 - RECORDS.Year).rename(columns={"Year": heading})
    assert only(table).speed == pytest.approx(only(RECORDS).speed)


def test_times_that_count_backwards_under_another_heading_are_pointed_out():
    table = RECORDS.assign(Year=9000 - RECORDS.Year)
    assert "--before-present" in only(table).warnings[0]
    assert only(table, before_present="Year").speed == pytest.approx(only(RECORDS).speed)


def test_a_survey_with_both_dates_and_diversity_is_settled_by_a_flag():
    both = RECORDS.assign(He=DIVERSITY.He)
    assert followed(both, "--leave-out He").groups == measure(RECORDS).groups
    assert followed(both, "--leave-out Year").groups == measure(DIVERSITY).groups


def test_each_species_is_a_survey_of_its_own():
    table = pd.concat(
        [RECORDS.assign(species="a"), RECORDS.assign(species="b", Year=2 * RECORDS.Year)]
    )
    assert [x.speed for x in measure(table).groups] == pytest.approx([20, 10], rel=0.02)


def test_a_row_of_totals_is_no_site_but_south_dakota_is():
    table = RECORDS.replace("site c", "SD")
    table.loc[9] = ["Total", table.Year.sum(), KM.sum()]
    assert only(table).speed == pytest.approx(only(RECORDS).speed)


def test_grouped_thousands():
    table = "site;years_BP;km\na;9_000;0\nb;8_500;500\nc;7_000;2_000\n"
    assert only(table.replace("_0", " 0").replace("_5", " 5").encode()).speed == 1
    pointed = table.replace("_0", ".0").replace("_5", ".5").encode()
    assert followed(pointed, "--decimal ','").groups[0].speed == 1


def test_three_sites_give_no_interval():
    group = only(RECORDS[:3])
    assert group.speed and group.speed_low is None and "4 or more" in group.warnings[0]


@pytest.mark.parametrize(("wandering", "error"), [(1, 0), (0, 1), (0.3, 1)])
def test_a_single_front_s_interval_allows_for_its_wandering(wandering, error):
    """A least-squares interval holds the speed of a random walk of 30 steps in a third of them."""
    dice, time, hits = np.random.default_rng(1), np.arange(30.0), 0
    for _ in range(300):
        path = 2 * time + dice.normal(0, wandering, 30).cumsum() + dice.normal(0, error, 30)
        found = one_front(Course(time, path))
        hits += abs(found.value - 2) < student(found.freedom) * found.error
    assert hits >= 270
    group = only(pd.DataFrame({"time": time, "edge": path}), skip=0)
    assert group.speed_error == found.error and "one population" in group.warnings[-1]


def test_a_chart_counts_dates_from_the_first_and_a_window_is_told_in_dates():
    dates = pd.Timestamp("2001-05-03") + pd.to_timedelta(10 * KM, "D")
    table = RECORDS.drop(columns="Year").assign(Date=dates)
    chart = chart_of(measure(table), None)
    assert chart.x.unit == "days since 2001-05-03"
    assert chart.series[0].x == pytest.approx(10 * KM)
    assert "from 2002-01-01 to the end" in measure(table, window=("2002-01-01", None)).read_as
