import re

import pytest
import tskit
from playwright.sync_api import expect

from explorer import Model
from tests.browser.driving import (
    data_of,
    download,
    link,
    pixel,
    press,
    type_in,
    wait_for_generation,
    wait_for_paint,
    wait_for_rows,
    wait_until_final,
)
from verification.experiments import Design, table_of

POSITION = "Distance from the front (demes)"
# A tap may also mark the front, and the readout then changes as soon as the server has answered.
NOTE_FIRST_READOUT = """box => {
  window.firstReadout = "";
  const note = () => box.hidden || (watcher.disconnect(), (window.firstReadout = box.textContent));
  const watcher = new MutationObserver(note);
  watcher.observe(box, { attributes: true, childList: true });
}"""


def centre(rows, name, column):
    own = [row for row in rows if row["series"].startswith(name)]
    return sum(float(r[POSITION]) * float(r[column]) for r in own) / sum(
        float(r[column]) for r in own
    )


def test_raising_A_pulls_ancestors_and_drift_into_the_bulk(visit):
    page, centres = visit("tab=surfing&N=1e6", paused=True, reads_ne=True), []
    for A, regime in ("0", "pulled"), ("4.5", "fully-pushed"):
        type_in(page, "A", A)
        expect(page.locator(".readout-regime")).to_have_text(regime)
        expect(page.locator(".readout-replicates")).to_have_text(re.compile(r"\d\d"))
        for chart, column in ("ancestors", "Fixation chance P"), ("drift", "Share of the drift"):
            rows = data_of(page, chart)
            centres.append([centre(rows, name, column) for name in ("Measured", "Theory")])
    assert all(abs(measured - theory) < 10 for measured, theory in centres)
    assert centres[0][0] > centres[2][0] + 20 and centres[1][0] > centres[3][0] + 20


def test_surfing_and_the_space_time_picture(visit):
    page = visit("tab=surfing&pace=4", reads_ne=True)
    wait_for_generation(page, 2000)
    press(page, "Pause")
    page.mouse.click(*pixel(page, "surf", -30, 0.5))
    news = page.locator(".surfing .news")
    expect(news).to_contain_text(re.compile(r"is on \d\d,\d\d\d individuals.*under 0.1%"))
    marked = [
        r for r in data_of(page, "surf") if "1" in r["series"] and r["Density ρ = n / N"] != "0"
    ]
    assert [abs(float(row[POSITION]) + 30) < 3.1 for row in marked] == [True] * 5
    shares = {float(row["value"]) for row in data_of(page, "history")}
    assert {0, 1} < shares
    press(page, "Play")
    expect(news).to_contain_text("fell behind")
    type_in(page, "spot", "500")
    expect(page.locator(".notice.error")).to_contain_text("nobody to mark")


def test_family_trees_are_drawn_changed_and_saved(visit):
    page = visit("tab=genealogy&m0=0.2&r0=0.05&N=1000")
    expect(page.locator(".readout-trees")).to_have_text(re.compile(r"\d\d"))
    expect(page.locator("[data-chart=tree] .legend")).to_contain_text("Two meet")
    press(page, "Another tree")
    page.wait_for_url(re.compile("tree=2"))
    assert data_of(page, "tree")[0]["tree"] == "2"
    with page.expect_download() as saved:
        press(page, "tskit")
    assert tskit.load(saved.value.path()).num_samples == 20
    press(page, "fully-pushed")
    expect(page.locator(".genealogy .findings")).to_contain_text("the fully-pushed front")


def test_theory_beside_the_measurements(visit):
    page = visit("tab=theory&A=4.5&N=1e6", reads_ne=True)
    expect(page.locator("[data-html=t-ne]")).to_have_text("8.03 × 10⁶")
    expect(page.locator("[data-html=replicates-note]")).to_contain_text("done")
    expect(page.locator("[data-html=m-ne]")).to_contain_text(
        re.compile(r"^(8\.[01]|7\.9)\d* × 10⁶")
    )
    expect(page.locator("[data-html=m-front_diffusion]")).to_contain_text("× 10⁻⁶")
    assert float(data_of(page, "migration")[-1]["Chance of leaving"]) == 0.275
    for chart in "growth", "travel", "spread":
        wait_for_rows(page, chart, "line")
    page.get_by_label("Preset").select_option("Pioneers lead the way")
    expect(page.locator("[data-html=t-ne]")).to_contain_text("no value")
    expect(page.locator("[data-html=speed-story]")).to_contain_text("about 0.0087")


def test_a_comparison_survives_a_reload(visit):
    page = visit("tab=compare&r0=0.01&seed=5", paused=True, reads_ne=True)
    press(page, "Add a copy")
    expect(page.locator(".readout-compare")).to_contain_text("the same")
    type_in(page, "A", "4")
    expect(page.locator(".readout-ratio")).to_have_text(re.compile(r"^1\d"))
    expect(page.locator(".readout-compare")).to_contain_text(
        re.compile(r"The fully-pushed front .* times as long as the pulled one\. \(95%")
    )
    expect(page.locator("[data-html=comparison] tbody th")).to_have_text(
        ["A", "Speed, theory", "Speed, measured", "Ne"]
    )
    before = link(page)
    page.reload()
    wait_for_paint(page, "pinned")
    wait_for_rows(page, "decays", "dashed")
    assert link(page) == before and before["pin"] == "0_1_0_0.05_0.01_10000"
    assert [data_of(page, name)[0]["A"] for name in ("pinned", "current")] == ["0", "4"]
    press(page, "The paper's headline")
    expect(page.locator(".readout-nu")).to_have_text("1.097")


def test_classifying_an_expansion(visit):
    page = visit("tab=classify")
    result = page.locator("[data-html=classification]")
    for name, text in {"v": "2,06", "v_error": "", "r_error": "0", "D_error": " "}.items():
        type_in(page, name, text)
    expect(result).to_contain_text("1.03 as measured")
    expect(page.locator(".readout-classification")).to_have_text("undetermined")
    for name, text in {"capacity": "1e9", "spacing": "0.1", "generation_time": "0.01"}.items():
        type_in(page, name, text)
    expect(page.locator(".readout-classification")).to_have_text("semi-pushed")
    assert any(row["series"] == "Your ν" for row in data_of(page, "isocline"))
    for text, words in ("", "blank"), ("0", "above zero"), ("-2", "-2 must"), ("<b>x", "'<b>x'"):
        type_in(page, "v", text)
        expect(result.locator(".notice.error")).to_contain_text(words)
    type_in(page, "v", "1.2")
    expect(result).to_contain_text("far slower than a pulled front")


def test_a_table_is_read_plotted_and_carried_into_classify(visit, tmp_path):
    page, table = visit("tab=classify"), tmp_path / "edges.csv"
    table.write_text("kind;line;0;5;10\n<i>a;1;0;5;x\n")
    page.get_by_label("Start from a table").set_input_files(table)
    expect(page.locator(".read-as .error")).to_contain_text("Row 2, column '10'")
    table.write_text("kind;line;0;5;10\n<i>a;1;0;5;10\n<i>a;2;0;5;11\nb;3;0;15;30\nb;4;0;15;32\n")
    page.get_by_label("Start from a table").set_input_files(table)
    press(page, "<i>a")
    expect(page.locator("[name=v]")).to_have_value("1.1")
    wait_for_rows(page, "measured", "dashed")
    page.mouse.click(*pixel(page, "measured", 6, 15))
    expect(page.locator("[name=v]")).to_have_value("3.2")
    expect(page.locator("[name=v_error]")).to_have_value("0.2")
    type_in(page, "skip", "0")
    expect(page.locator(".groups")).to_contain_text("3.1 (")
    assert {row["series"] for row in data_of(page, "measured")} == {"b", "Fit", "Other groups"}


def test_dropped_counts_are_corrected_judged_and_run(visit):
    page, model = visit("tab=classify", paused=True), Model(A=4, m0=0.06, r0=0.05, N=1000)
    table = table_of(model, Design(populations=8, censuses=12, patches=24), 1)
    text = table.rename(columns={"time": "<b>when"}).to_csv(index=False)
    make = (
        "text => { const x = new DataTransfer(); x.items.add(new File([text], 'a.csv')); return x }"
    )
    page.dispatch_event(".by-hand", "drop", {"dataTransfer": page.evaluate_handle(make, text)})
    expect(page.locator(".read-as .warning")).to_contain_text("the role “time”")
    menu = page.get_by_label("The role of <b>when")
    menu.focus()
    menu.select_option("time")
    expect(page.locator(".read-as small")).to_contain_text("Counts")
    expect(menu).to_be_focused()
    expect(menu).to_have_value("time")
    type_in(page, "generation", "1")
    expect(page.locator(".inferred td").last).to_contain_text("to")  # N_e has its interval.
    expect(page.locator(".readout-inferred")).to_have_text("fully-pushed")
    assert "Fitted model" in {row["series"] for row in data_of(page, "censuses")}
    press(page, "Run the fitted model")
    expect(page.locator(".readout-regime")).to_have_text("fully-pushed")
    assert 3 < float(link(page)["A"]) < 5 and "tab" not in link(page)


def test_an_old_link_to_the_table_never_mixes_units(visit):
    page = visit("tab=classify&table=example", paused=True)
    expect(page.locator("[name=v]")).to_have_value("0.05572")
    expect(page.locator("[name=r]")).to_have_value("")
    expect(page.locator("[data-html=unit-v]")).to_have_text("length per time")
    press(page, "Remove")
    expect(page.locator("[data-html=unit-v]")).to_have_text("km per year")
    given = "v=0.05572&v_error=0.000935&r=0.0198&r_error=&D=0.05&D_error=&capacity=2000&spacing=1"
    page = visit(f"tab=classify&table=example&units=mm-hour&{given}&generation_time=1")
    for group, regime in ("none", "pulled"), ("strong", "fully-pushed"), ("mild", "undetermined"):
        press(page, group)
        expect(page.locator(".readout-classification")).to_have_text(regime)
    expect(page.locator("[data-html=classification]")).to_contain_text("ν = 1.04")
    type_in(page, "capacity", "")
    expect(page.locator("[data-html=classification]")).to_contain_text("Give N to narrow it down")


def test_a_typed_law_from_a_link_a_box_and_a_preset(visit):
    page = visit("migration=0.2&growth=(1-rho)/(1+rho)&N=1000", paused=True, reads_ne=True)
    expect(page.locator(".readout-speed")).to_have_text(re.compile(r"0\.51[56]"))
    expect(page.get_by_role("heading", name="Its place on the ν scale")).to_be_visible()
    expect(page.get_by_role("slider")).to_have_count(1)
    type_in(page, "growth", "0.1 / (rho - 0.3)")
    expect(page.locator(".notice.error")).to_contain_text("pole or no value at rho = 0.3")
    expect(page.locator("[name=growth]")).to_have_value("0.1 / (rho - 0.3)")
    type_in(page, "growth", "0.1 * (1 - rho) * (rho - 0.8)")
    expect(page.locator("[data-html=run-warnings]")).to_contain_text("retreats")
    expect(page.get_by_text("invades empty land")).to_be_hidden()
    page.get_by_label("Preset").select_option("Strong Allee effect (cubic)")
    expect(page.locator(".readout-nu")).to_have_text("∞")
    page.get_by_label("Preset").select_option("Pioneers lead the way")
    expect(page.get_by_role("slider")).to_have_count(6)
    assert "growth" not in link(page)


@pytest.mark.parametrize(
    "tab", ["front", "front&row=details", "surfing", "theory", "compare", "classify"]
)
def test_every_chart_gives_its_values_its_data_and_its_picture(visit, tab):
    def play_a_little():
        press(page, "Play")
        wait_for_generation(page, 300)
        press(page, "Pause")

    page = visit(
        f"tab={tab}&A=4.5&r0=0.01&pin=0_1_0_0.1_0.03_10000",
        has_touch=True,
        paused=True,
        reads_ne=tab != "classify",
    )
    wait_until_final(page)
    expect(page.locator(".waiting:visible:not(:empty)")).to_have_count(0)
    if page.get_by_role("button", name="Play", exact=True).is_visible():
        play_a_little()
    for figure in page.locator(".row figure:visible" if "row" in tab else "figure:visible").all():
        name, tooltip = figure.get_attribute("data-chart"), figure.get_by_role("tooltip")
        expect(figure.locator("canvas").first).to_be_attached()
        rows, picture = data_of(page, name), download(page, name, "SVG").read_text("utf-8")
        assert rows and rows[0]["version"] and rows[0]["N"] == "10000", name
        assert "<svg" in picture and "N = 10000" in picture, name

        # The readout at a saved point gives that point, so the page and its CSV agree.
        x, y = list(rows[0])[1:3]
        column = "value" if "value" in rows[0] else y
        unread = "Theory (mean)", "Measured"
        own = [row for row in rows if row[column] and row["series"] not in unread]
        own = [row for row in own if row["series"] == own[0]["series"]]
        row = own[len(own) // (12 if name == "isocline" else 2) + 12 * (column == "value")]
        spot = pixel(page, name, row[x], row[y])
        for point in page.mouse.move, page.touchscreen.tap:
            page.mouse.click(1, 1)
            expect(tooltip).to_be_hidden()
            figure.locator(".tooltip").evaluate(NOTE_FIRST_READOUT)
            point(*spot)
            readout = page.wait_for_function("window.firstReadout").json_value()
            expect(tooltip).to_be_visible()
            line = re.search(rf"{re.escape(row['series'])}: ×?([-\d,.e]+)", readout)
            shown = float(line[1].replace(",", ""))
            assert shown == pytest.approx(
                float(row[column]), rel=0.03, abs=1e-3 * (name != "spread")
            ), name
        if name in ("front", "phase", "surf"):  # There a tap acts too.
            for box, text in ("A", "4.5"), ("B", "0"):
                type_in(page, box, text)
            press(page, "Restart")
            wait_until_final(page)
            play_a_little()
    assert download(page, name, "PNG").read_bytes().startswith(b"\x89PNG")
