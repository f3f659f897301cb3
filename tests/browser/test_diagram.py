"""The phase diagram and its cuts, on the first screen and in their own view."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from explorer import Model, predict
from tests.browser.driving import (
    data_of,
    download,
    link,
    on_plot,
    pixel,
    press,
    type_in,
    wait_for_rows,
)

SPAN = "[plot.x_range.start, plot.x_range.end]"
NE = "Nₑ (generations)"


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def box_of(page, name):
    return page.locator(f"input[type=text][name={name}]")


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)


def ring_on(page, cut):
    """The x and y of a cut's ring, which is its first dot."""
    data = "plot.renderers.find(r => r.name === 'dots').data_source.data"
    return on_plot(page, cut, f"[{data}.x[0], {data}.y[0]]")


def test_the_ring_follows_the_mouse_and_the_keys_and_all_else_follows_the_ring(visit):
    page = visit("m0=0.1&r0=0.01&N=1e6", paused=True)
    wait_for_rows(page, "phase", "image")
    ring, A = page.locator("[data-chart=phase] .handle"), box_of(page, "A")
    start, end = pixel(page, "phase", 0, 0), pixel(page, "phase", 3, 2)
    assert centre(ring) == pytest.approx(start, abs=1)
    drag(page, start, end)
    expect(A).to_have_value("3")  # The button is still down.
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
    expect(page.locator(".readout-ne")).to_contain_text("× 10⁶")
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile(r"Nₑ: \d\.\d × 10⁶"))
    ne, plain = (predict(Model(A=A, B=B, m0=0.1, r0=0.01, N=10**6)).ne for A, B in ((3, 2), (0, 0)))
    assert float(page.locator(".readout-gain").inner_text().split()[0]) == pytest.approx(
        ne / plain, rel=0.1
    )
    assert ring_on(page, "ne-A") == pytest.approx([3, ne], rel=0.1)
    assert ring_on(page, "ne-N") == pytest.approx([1e6, ne], rel=0.1)
    page.mouse.up()
    page.keyboard.press("ArrowRight")
    expect(A).to_have_value("3.1")
    page.keyboard.press("Shift+ArrowDown")
    expect(box_of(page, "B")).to_have_value("1.5")
    wait_for_rows(page, "phase", "dots")  # What has been measured.

    # A click just beside the ring counts, and after any click the arrow keys work.
    page.mouse.click(*pixel(page, "phase", 2.9, 1.5))
    expect(A).to_have_value("2.9")
    box_of(page, "N").focus()
    page.mouse.click(*pixel(page, "phase", 1, 4))
    expect(A).to_have_value("1")
    page.keyboard.press("ArrowLeft")
    expect(A).to_have_value("0.9")

    # The ring comes back from a model that is refused.
    type_in(page, "A", "9")
    expect(page.locator(".notice.warning").first).to_be_visible()
    ring.press("Shift+ArrowRight")
    expect(page.locator(".notice.error")).to_contain_text("A = 9.5")
    expect(A).to_have_value("9")
    assert centre(ring) == pytest.approx(pixel(page, "phase", 9, 4), abs=1)
    page.mouse.move(*pixel(page, "phase", 7, 1))
    expect(page.get_by_role("tooltip")).to_contain_text(re.compile("patches swing.*\nLower m0"))


def test_the_bands_fit_the_values_and_a_new_shading_keeps_the_zoom(visit):
    page = visit(paused=True)
    wait_for_rows(page, "phase", "image")
    edges = page.locator("[data-chart=phase] .bar small")
    expect(edges.last).to_have_text("×7")
    type_in(page, "N", "1e8")
    expect(edges.last).to_have_text(re.compile(r"×[13],000"))
    drag(page, pixel(page, "phase", 1, 5), pixel(page, "phase", 3, 1))
    page.mouse.up()
    expect(page.get_by_text("Reset zoom").locator("visible=true")).to_be_visible()
    page.locator("[data-chart=phase] select").select_option("regimes")
    expect(page.locator("[data-chart=phase] .bar")).to_contain_text("semi-pushed")
    assert on_plot(page, "phase", SPAN) == pytest.approx([1, 3], abs=0.05)
    page.get_by_label("Enlarge Phase diagram").first.click()
    expect(page.locator("#stage [data-chart=phase] select")).to_be_visible()
    assert download(page, "phase", "PNG").read_bytes().startswith(b"\x89PNG")


def test_a_finger_drags_the_ring_and_not_the_page(visit):
    page = visit("r0=0.02", paused=True, has_touch=True, size=(390, 800))
    wait_for_rows(page, "phase", "image")
    start, end = pixel(page, "phase", 0, 0), pixel(page, "phase", 2, 5)
    touch = page.context.new_cdp_session(page)
    for kind, (x, y) in ("touchStart", start), ("touchMove", end):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    expect(box_of(page, "B")).to_have_value("5")
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(box_of(page, "A")).to_have_value("2")


def test_three_capacities_and_two_shapes_are_compared_and_the_link_holds_them(visit):
    page = visit("tab=diagram&A=1.5&N=1e4")
    for N in "1e6", "1e8":
        press(page, "Keep")
        type_in(page, "N", N)
    legend = page.locator("[data-chart=upper] .legend span")
    expect(legend).to_have_text(["Predicted", "N = 10⁴", "N = 10⁶", "N = 10⁸"])
    page.wait_for_url("**N=100000000&**")
    page.reload()
    expect(legend).to_have_count(4)
    rows = [row for row in data_of(page, "upper") if row["Dispersal feedback A"] == "1.5"]
    drawn = {row["series"]: float(row[NE]) for row in rows}
    for name, N in ("N = 10⁴", 10**4), ("N = 10⁶", 10**6), ("N = 10⁸", 10**8):
        assert drawn[name] == pytest.approx(predict(Model(A=1.5, N=N)).ne, rel=0.1)

    press(page, "Clear")
    press(page, "Keep")
    type_in(page, "b", "2")
    expect(legend).to_have_text(["Predicted", "b = 1", "b = 2"])
    rows = [row for row in data_of(page, "map") if row["series"] == "Boundaries for b = 1"]
    A, B = (np.array([float(row[name]) for row in rows]) for name in list(rows[0])[1:3])
    on_axis = A[np.flatnonzero((B[:-1] > 0) & (B[1:] <= 0))]
    assert on_axis == pytest.approx([1, 2], abs=0.15)


def test_hold_keeps_nu_under_every_way_of_moving(visit):
    page = visit("tab=diagram&A=3&N=1e6")
    nu, A, B = page.locator(".readout-nu"), box_of(page, "A"), box_of(page, "B")
    expect(nu).to_have_text("1.155")
    page.get_by_role("switch", name="Hold ν").check()
    expect(page.locator("[data-chart=upper] .legend")).to_be_visible()
    page.wait_for_url("**hold=1**")
    type_in(page, "A", "0")
    expect(B).to_have_value(re.compile(r"^(6|5\.999)$"))  # At b = 1, B = 2 A is as fast.
    type_in(page, "b", "2")
    expect(A).to_have_value(re.compile(r"^-?0(\.00\d)?$"))
    page.mouse.click(*pixel(page, "map", 3, 3))
    expect(B).not_to_have_value(re.compile(r"^(6|5\.999)$"))
    page.get_by_role("slider", name="Growth feedback B").fill("1")
    page.wait_for_url("**B=1&**")
    expect(page.locator(".explorer.stale")).to_have_count(0)
    model = Model(**{name: float(link(page)[name]) for name in ("A", "b", "B")})
    assert predict(model).nu == pytest.approx(predict(Model(A=3)).nu, abs=0.001)
    page.get_by_label("Preset").select_option("Crowding nudges dispersal")
    expect(nu).to_have_text("1.021")


def test_measuring_starts_when_asked_and_stops_when_the_cut_moves(visit):
    page = visit("tab=diagram&A=1&m0=0.1&r0=0.02&N=2000")
    button = page.locator("[data-chart=upper] .measure")
    wait_for_rows(page, "upper", "dots")
    assert "Measured" not in {row["series"] for row in data_of(page, "upper")}
    button.click()
    expect(button).to_have_text("Done")
    measured = [row for row in data_of(page, "upper") if row["series"] == "Measured"]
    assert len(measured) == 7
    for row in measured:
        model = Model(A=float(row["Dispersal feedback A"]), m0=0.1, r0=0.02, N=2000)
        assert float(row["low"]) < float(row[NE]) < float(row["high"])
        assert float(row[NE]) == pytest.approx(predict(model).ne, rel=0.3)
    wait_for_rows(page, "map", "dots", 7)
    type_in(page, "N", "4000")
    expect(button).to_have_text("Measure")
    expect(page.locator("[data-chart=upper] .legend")).not_to_contain_text("Measured")
    expect(page.locator(".readout-progress")).to_have_count(0)


def test_a_typed_law_gets_the_cuts_that_apply(visit):
    page = visit("tab=diagram&migration=0.2&r0=0.02&N=1000&upper_x=A")
    expect(page.locator("[data-chart=upper] .waiting")).to_contain_text("takes the place of A")
    page.locator("[name=upper_x]").select_option("B")
    wait_for_rows(page, "upper", "line")
    expect(page.locator("figure[aria-busy=true]")).to_have_count(0)
    at_ring = predict(Model(m0=0.2, r0=0.02, N=1000)).ne
    assert ring_on(page, "upper") == pytest.approx([0, at_ring], rel=0.01)
    assert ring_on(page, "lower") == pytest.approx([1000, at_ring], rel=0.01)
    page.get_by_label("Preset").select_option("Crowding nudges dispersal")
    expect(page.locator("[data-chart=map] .bar")).to_be_visible()


def test_the_view_explains_what_it_leaves_out(visit):
    page = visit("tab=diagram&A=7.5&b=2&hold=1&keep=0_1_0_0.05_0.001_1e4")
    legend = page.locator("[data-chart=map] .legend")
    for key in "Boundaries for b = 1", "Boundaries for b = 2", "No prediction":
        expect(legend).to_contain_text(key)
    expect(page.locator("[data-chart=upper] .legend")).to_contain_text("b = 1")
    expect(page.locator("[data-chart=lower] .legend")).not_to_contain_text("A = 7.5")
    type_in(page, "B", "12")
    expect(page.locator("[data-html=holding]")).to_contain_text("With B = 12, no allowed A gives")
    expect(box_of(page, "B")).to_have_value("0")
    type_in(page, "A", "7")
    expect(page.locator("[data-html=holding]")).to_be_empty()


def test_a_scene_starts_unzoomed_and_its_model_can_be_watched(visit):
    page = visit("tab=diagram", paused=True)
    wait_for_rows(page, "map", "image")
    drag(page, pixel(page, "map", 2, 5), pixel(page, "map", 3, 2))
    page.mouse.up()
    reset = page.get_by_text("Reset zoom").locator("visible=true")
    expect(reset).to_be_visible()
    press(page, "Fig. 5")
    expect(box_of(page, "A")).to_have_value("0.693")
    expect(reset).to_have_count(0)
    page.mouse.move(*pixel(page, "map", 0.693, 1.23))
    expect(page.get_by_role("tooltip")).to_contain_text("A = 0.693, B = 1.23")
    press(page, "Watch this front")
    page.wait_for_url(lambda url: "tab=" not in url)
    expect(page.get_by_role("tab", selected=True)).to_have_text("Front")
    assert (link(page)["A"], link(page)["N"]) == ("0.693", "100000")
