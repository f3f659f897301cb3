"""A student does a lab, and hands it in."""

import csv
import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from explorer import Model, predict
from explorer.cli import main
from explorer.dashboard.lessons.keys import COLUMNS
from tests.browser.driving import press, type_in, wait_for_paint, wait_for_rows, wait_until_final

STORED = Path(__file__).parents[1] / "stored/student-work-format-1.json"
SPELLINGS = {
    **dict.fromkeys(["1500", "1,500", "1.500", "1 500", "1.5e3", "1,5 × 10³", "١٥٠٠"], "✓"),
    **dict.fromkeys(["1.5x10^3", "1'500", "1,500.0", "1510", "3000/2", "1500x", "150000%"], "✓"),
    **dict.fromkeys(["1,5", "1511", "-1500", "10^3"], "✗"),
}
MARKED = f"""# Marks

{" ".join(["[____ = 1500 ± 10]"] * len(SPELLINGS))}

[Race](?tab=route&m0=0.2&r0=0.1&N=40&distance=5)

```record
columns: {", ".join(COLUMNS)}
```

---

[Trees](?tab=genealogy)

---

Why? [____ sentence]

[Last](?A=2)
"""
WIDE = f"""# Wide

Guess: [____]

[Run](?B=2)

{"| Heading " * 5}|
{"|---" * 5}|
| $B = 2$ {"| [____] " * 4}|

## Answer

It is $\\frac{{1}}{{2N}}$

---

More.
"""
ARABIC = """---
lang: ar
words: {answer: الجواب, show_answer: أظهر, back: رجوع, prediction: توقعك}
---
# سؤال

كم؟ [____ = 15] مرة

[شغّل](?A=3)

**الجواب:** سر
"""


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for name, text in ("marked", MARKED), ("arabic", ARABIC), ("wide", WIDE):
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
    assert main(["handout", "--out", str(folder / "class.html"), "--lessons", str(folder)]) == 0
    return folder / "class.html"


def fill(page, *texts):
    for box, text in zip(page.locator("[data-box] input").all(), texts, strict=True):
        box.fill(text)


def saved_by(page, label):
    with page.expect_download() as saved:
        press(page, label)
    return saved.value.path().read_text(encoding="utf-8-sig")


def readings(page):
    return list(csv.DictReader(saved_by(page, "CSV").splitlines()))


def test_a_lab_is_done_on_a_phone_across_a_closed_tab_and_handed_in(offline):
    page = offline("tab=lessons&lesson=three-scalings", size=(390, 844))
    fill(page, "3", "30", "100")
    press(page, "Open the lab")
    rows = page.locator(".readings tbody tr")
    settings = [(A, N) for A in (0, 4) for N in (10**6, 10**8, 10**4)]
    for count, (A, N) in enumerate(settings, 1):
        type_in(page, "A", str(A))
        page.locator("[type=text][name=N]").fill(str(N))  # Record is pressed without Enter.
        press(page, "Record")
        expect(rows).to_have_count(count)
    page.get_by_label("Remove 3").click()
    wait_for_rows(page, "readings", "dots", 5)
    page.get_by_label("Your answer").first.fill("3.2")
    page.close()

    page = offline("tab=lessons", size=(390, 844))
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_label("Your answer").first).to_have_value("3.2")
    del settings[2]
    for row, (A, N) in zip(readings(page), settings, strict=True):
        assert (float(row["A"]), int(row["N"]), row["Ne_source"]) == (A, N, "predicted")
        assert float(row["Ne"]) == pytest.approx(predict(Model(A=A, N=N)).ne, rel=0.03)
    fill(page, "3.2", "50", "100")
    expect(page.locator(".lesson")).not_to_contain_text(re.compile("✓|✗|Right"))
    press(page, "Show the answer")
    expect(page.locator(".lesson")).to_contain_text(re.compile(r"3.2 ✓\s*50 ✗ Right: 11 ± 3.85"))
    press(page, "Back")
    expect(page.get_by_label("Your answer").nth(1)).to_be_disabled()
    for _ in range(9):  # On a phone, a page is scrolled before it is turned.
        if not page.get_by_text("A manager halves").is_visible():
            page.keyboard.press("PageDown")
    page.get_by_label("Your answer").fill("=The <b>pulled</b> one.")
    press(page, "Show the answer")
    page.locator(".lesson .student").fill("Ada")
    page.reload()
    expect(page.locator(".lesson .student")).to_have_value("Ada")
    page.set_content(saved_by(page, "Download my answers"))
    expect(page.locator("h1")).to_have_text("Ada")
    expect(page.locator("section > p")).to_have_text("Your answer: 2 ✓, 1 ✗")
    given = ["3", "30", "100", "3.2", "50", "100", "=The <b>pulled</b> one."]
    expect(page.locator(".given")).to_have_text(given)
    expect(page.locator(".readings tbody tr")).to_have_count(5)
    plot = page.locator(".readings img")
    expect(plot).to_have_attribute("alt", re.compile("A = 0: from 55,.00 at 1,000,000 to 180,000"))
    assert len(plot.get_attribute("src")) > 10_000  # More than a blank picture.


def test_the_page_records_a_measured_ne_with_its_interval_and_tells_the_server_nothing(visit):
    page, sent = visit("tab=lessons&lesson=three-scalings", ready=False), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.reload()
    page.get_by_label("Your prediction").first.fill("7.654321")
    page.keyboard.press("PageDown")
    expect(page.locator(".readings")).to_be_visible()
    type_in(page, "A", "4")
    expect(page.locator(".readings tfoot")).to_contain_text(re.compile("^4.*measured"))
    wait_until_final(page)
    press(page, "Record")
    expect(page.locator(".readings tbody")).to_contain_text("measured")
    (row,) = readings(page)
    assert float(row["Ne_low"]) < float(row["Ne"]) < float(row["Ne_high"])
    assert row["Ne_source"] == "measured" and "7.654321" not in str(sent)


def test_a_reading_that_cannot_be_plotted_is_not_recorded(offline):
    page = offline("tab=lessons&lesson=three-scalings")
    fill(page, "3", "30", "100")
    press(page, "Open the lab")
    record = page.get_by_role("button", name="Record")
    type_in(page, "A", "-0.8")  # It has no theory.
    expect(record).to_be_disabled()
    type_in(page, "A", "0")
    expect(record).to_be_enabled()


def test_numbers_as_students_write_them_every_column_and_a_missing_scene(offline):
    page = offline("tab=lessons&lesson=marked")
    expect(page.locator("[data-box] input")).to_have_count(len(SPELLINGS))
    fill(page, *SPELLINGS)
    press(page, "Race")
    expect(page.locator(".readout-route")).to_contain_text("keeps")
    press(page, "Record")
    expect(page.locator(".readings tbody tr")).to_have_count(1)
    (row,) = readings(page)
    assert set(COLUMNS) < set(row) and 0 < float(row["kept"]) < 100
    assert (row["regime"], row["distance"], row["nu"]) == ("pulled", "5", "1")
    press(page, "Show the answer")
    expect(page.locator(".mark b")).to_have_text(list(SPELLINGS.values()))
    press(page, "Next")
    press(page, "Trees")
    expect(page.locator(".lesson")).to_contain_text("needs the full program")
    expect(page.locator("figure:visible")).to_have_count(0)
    for _ in range(2):
        page.keyboard.press("PageDown")
    wait_for_paint(page, "front")
    press(page, "All lessons")
    expect(page.get_by_text("has these lessons too")).to_contain_text("Family trees")


def test_a_wide_table_and_a_tall_formula_on_a_phone(offline):
    page = offline("tab=lessons&lesson=wide", size=(390, 844))
    fill(page, "1")
    press(page, "Run")
    expect(page.locator("[data-box] input")).to_have_count(4)
    fill(page, "1", "2", "three", "4")
    expect(page.locator("[aria-invalid=true]")).to_have_value("three")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator("td math").bounding_box()["height"] > 8
    fill(page, *"1234")
    press(page, "Show the answer")
    press(page, "Next")
    expect(page.locator(".lesson .text")).to_have_text("More.")


def test_the_first_lesson_s_question_does_not_stand_beside_the_readouts(offline):
    page = offline("")
    page.get_by_role("button", name="Start the first lesson").click()
    expect(page.locator(".lesson")).to_contain_text("which colours")
    expect(page.locator(":is(.card, figure):visible")).to_have_count(0)


def test_a_lesson_from_right_to_left(offline):
    page = offline("tab=lessons&lesson=arabic")
    page.get_by_label("توقعك").fill("١٥")
    assert page.locator(".lesson").evaluate("x => getComputedStyle(x).direction") == "rtl"
    press(page, "شغّل")
    expect(page.locator(".lesson")).not_to_contain_text("سر")
    press(page, "أظهر")
    expect(page.locator(".lesson")).to_contain_text(re.compile("١٥ مرة ✓.*سر"))


def test_stored_work_is_handed_in_whole_even_after_its_lesson_has_changed(offline):
    page = offline("tab=lessons")
    items = json.loads(STORED.read_text(encoding="utf-8"))
    page.evaluate("items => Object.assign(localStorage, items)", items)
    page.reload()
    page.set_content(saved_by(page, "Download my answers"))
    expect(page.locator("h1")).to_have_text("Stored Student")
    expect(page.locator(".given")).to_have_text(["No", "12", "Because."])
    expect(page.locator(".readings tbody tr")).to_have_count(2)
    expect(page.locator(".readings img")).to_be_visible()
