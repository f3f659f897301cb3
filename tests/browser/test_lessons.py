"""Each lesson's claim is what appears. ``verification/lessons.py`` has those that take long."""

import re

import numpy as np
import pytest
import tskit
from playwright.sync_api import expect

from tests.browser.driving import count_lessons, data_of, link, press


@pytest.fixture
def scene(visit):
    def start(label, **options):
        page = visit("tab=lessons&B=5", **options)
        press(page, label)
        expect(page.locator(".lesson h2")).to_be_visible()
        assert link(page)["B"] == "0" and link(page)["lesson"]
        return page

    return start


def settled_ratio(page):
    expect(page.locator("[data-html=ratio]")).to_contain_text(
        re.compile(r"95%: [\d.]+ to [\d.]+\)")
    )
    return float(page.locator(".readout-ratio").inner_text())


def fixed_by(news):
    return int(re.search(r"generation ([\d,]+)", news.inner_text())[1].replace(",", ""))


def test_drift(scene):
    page = scene("Start the invasion")
    page.locator("select[name=pace]").select_option("4")  # The same run, sooner.
    expect(page.locator(".front .news")).to_contain_text("has taken over")
    assert fixed_by(page.locator(".front .news")) < 30 * 2500  # Half a minute at speed 1.


def test_pulled_and_pushed(scene):
    page = scene("Race the two fronts")
    expect(page.locator("[data-chart=pinned] .news")).to_contain_text("has taken over")
    expect(page.locator("[data-chart=current] .news")).to_be_empty()
    assert fixed_by(page.locator("[data-chart=pinned] .news")) < 60 * 10_000  # A minute at speed 4.


def test_why_n_barely_helps(scene):
    assert 3.3 < settled_ratio(scene("Multiply N by 100", paused=True, reads_ne=True)) < 5.2


def test_family_trees(scene):
    page = scene("Trace the ancestors", reads_ne=True)

    def seen():
        expect(page.locator(".readout-trees")).to_have_text(re.compile(r"\d\d"))
        nodes = data_of(page, "lineages")[20:]
        return np.median([float(each["position (demes)"]) for each in nodes])

    expect(page.locator("[data-chart=tree] .legend")).to_contain_text("Three or more meet")
    assert seen() > 35 and float(page.locator(".readout-beta").inner_text()) < 1.5
    press(page, "Another tree")
    page.wait_for_url(re.compile("tree=2"))
    assert data_of(page, "tree")[0]["tree"] == "2"
    with page.expect_download() as saved:
        press(page, "tskit")
    assert tskit.load(saved.value.path()).num_samples == 20
    press(page, "fully-pushed")
    expect(page.locator(".genealogy .findings")).to_contain_text("is fully-pushed")
    assert seen() < 25 and float(page.locator(".readout-beta").inner_text()) > 1.5


def test_classify(scene):
    page = scene("Open the table", paused=True)
    for group, regime in ("none", "pulled"), ("mild", "undetermined"), ("strong", "fully-pushed"):
        press(page, group)
        expect(page.locator(".readout-inferred")).to_have_text(regime)
        if group == "mild":
            expect(page.locator(".inferred")).to_contain_text("populations would decide")
    press(page, "Run the fitted model")
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")


def test_on_a_phone_every_lesson_opens_on_its_picture(visit):
    page = visit("tab=lessons", size=(390, 844), paused=True)
    for number in range(count_lessons(page)):
        page.locator("[data-action=scene]").nth(number).click()
        expect(page.locator(".lesson h2")).to_be_visible()
        picture = page.locator("figure:visible").first.bounding_box()
        readouts = page.locator(".verdict").bounding_box()
        assert readouts is None or readouts["y"] > picture["y"], number
        press(page, "All lessons")
