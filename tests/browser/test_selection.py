"""What only a browser can show of Selection. tests/dashboard has its lessons."""

import re

from playwright.sync_api import expect

from tests.browser.driving import (
    data_of,
    link,
    press,
    type_in,
    wait_for_paint,
    wait_for_rows,
)


def test_an_advantage_is_set_measured_and_carried_by_a_link(visit):
    page = visit("tab=selection&m0=0.4&r0=0.05&N=50&method=lattice&pace=16")
    page.get_by_label("Trait").locator("visible=true").select_option("growth")
    type_in(page, "s", "40")
    expect(page.locator(".notice.error")).to_contain_text("overshoot N")
    press(page, "More")
    expect(page.locator("[data-chart=contest] .legend")).to_contain_text(
        re.compile(r"\+\d+% growth")
    )
    expect(page.locator("[data-chart=contest] .news")).to_contain_text("has taken over")
    press(page, "Pause")
    before = link(page)
    press(page, "Add a copy")
    expect(page.locator(".readout-fixation")).to_have_text([re.compile(r"[678]\d%")] * 2)
    wait_for_rows(page, "chance", "dots", 8)
    wait_for_paint(page, "pinned-contest")
    assert before["trait"] == "growth" and float(before["s"]) > 0
    assert {"First", "Second: Kimura's formula"} < {
        row["series"] for row in data_of(page, "chance")
    }
