"""The handout, as a student opens it: from a disk with no network, or in a course site's frame."""

import functools
import http.server
import json
import re
import threading

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from explorer import Model, predict
from explorer.cli import main
from tests.browser.driving import (
    PATIENCE,
    data_of,
    download,
    generation,
    link,
    pixel,
    press,
    type_in,
    wait_for_generation,
    wait_for_paint,
    wait_for_rows,
)

LESSON = """# Mine </script> <b>too</b>

Is $\\nu_c > 1$? ![a plate](plate.png)

- [ ] No
- [x] Yes <i>!

[Look](?A=4&r0=0.01&seed=own)

Watch it.

## Answer

It is secret.

---

How many?

[____] times

[More](?tab=route&m0=0.2&r0=0.1&N=40&distance=5&paused=1&show=land)

## Answer

Ten.
"""
# A tall picture, a wide formula, and a scene with a warning.
CROWDED = r"""# Why do pushed fronts keep their diversity?

Two alleles start at equal shares, and dispersal grows with the density of the population.

![two plates](tall.png)

Which front loses an allele first?

- [x] The pulled one, where $A = 0$
- [ ] The pushed one, where $A = 9$
- [ ] Both at about the same time

[Run](?r0=0.01)

---

$$H(t) = H_0 e^{-t/N_e}, \qquad \frac{1}{N_e} = \frac{\int u^2(z) \rho(z) dz}{N}$$

[Compare](?tab=compare&A=9&r0=0.01&pin=0_1_0_0.05_0.01_1e4)

Read the ratio.
"""
IS_WHOLE = "x => x.scrollWidth <= x.clientWidth && x.scrollHeight <= x.clientHeight + 1"


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    (folder / "mine.md").write_text(LESSON, encoding="utf-8")
    (folder / "crowded.md").write_text(CROWDED, encoding="utf-8")
    Image.new("RGB", (30, 20), "teal").save(folder / "plate.png")
    Image.new("RGB", (400, 900), "teal").save(folder / "tall.png")
    assert main(["handout", "--out", str(folder / "class.html"), "--lessons", str(folder)]) == 0
    return folder / "class.html"


def test_the_command_says_what_it_wrote_and_can_leave_our_lessons_out(handout, tmp_path, capsys):
    assert 1e6 < handout.stat().st_size < 4e6
    (tmp_path / "trees.md").write_text("# Trees\n\n[Go](?tab=genealogy)")
    (tmp_path / "typed.md").write_text("# Typed\n\n[Go](?migration=0.2)")
    (tmp_path / "plain.md").write_text("# Plain\n\n[Go](?method=fit&A=2)")
    (tmp_path / "half.md").write_text(
        "# Half\n\n[____]\n\n[Go](?A=2)\n\n---\n\n[On](?tab=selection)"
    )
    flags = ["handout", "--out", str(tmp_path / "a.html"), "--lessons", str(tmp_path), "--json"]
    assert main([*flags, "--no-built-in-lessons"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["lessons"], report["left_out"]) == (["half", "plain"], ["trees", "typed"])
    assert report["partial"] == ["half"]
    (tmp_path / "big.svg").write_text(f"<svg>{' ' * 2_000_000}</svg>")
    (tmp_path / "plain.md").write_text("# Plain\n\n![](big.svg)\n\n[Go](?A=2)")
    assert main(flags) == 2 and "the lesson plain takes the most" in capsys.readouterr().err
    assert (tmp_path / "a.html").stat().st_size == report["bytes"]


def test_the_line_the_diagram_and_the_links(offline):
    page = offline("A=<b>&B=1&m0=0.2&growth=rho&tab=selection&pace=4")
    for words in "A = '<b>' is not a number", "growth = 'rho' needs the full", "'selection' needs":
        expect(page.locator(".notice.error")).to_contain_text(words)
    wait_for_generation(page, 1000)
    wait_for_rows(page, "phase", "image")
    page.keyboard.press("Space")
    page.mouse.click(*pixel(page, "front", 0, 0.3))
    expect(page.locator(".news:visible")).to_contain_text("The mark (blue) is on")
    page.mouse.move(*pixel(page, "phase", 0.5, 2))
    expect(page.get_by_role("tooltip")).to_contain_text(f"ν = {predict(Model(A=0.5, B=2)).nu:.3f}")
    expect(page.locator("figure:visible")).to_have_count(4)  # None of what is measured.
    page.mouse.click(*pixel(page, "phase", 3.9, 2))  # The view widens for a ring at its edge.
    page.wait_for_url(re.compile("A=3.9&"))
    page.mouse.click(*pixel(page, "phase", 4.5, 2))
    expect(page.locator(".notice.error")).to_contain_text("A = 4.5 with m0 = 0.2 is impossible")
    page.get_by_label("Preset").select_option("Crowding drives dispersal")
    type_in(page, "N", "1e6")
    expect(page.locator(".readout-nu")).to_have_text("1.296")
    expect(page.locator(".readout-ne")).to_have_text(re.compile(r"^(7\.[89]|8\.[012]) × 10⁶"))
    expect(page.locator(".news:visible")).not_to_contain_text("mark")
    assert generation(page) == 0
    type_in(page, "N", "1,000")
    page.wait_for_url(re.compile("N=1000&"))
    page.get_by_role("tab", name="Compare").click()
    expect(page.locator("[data-chart=pinned] h2")).to_have_text("Pulled")
    press(page, "Show one")
    press(page, "Add a copy")
    type_in(page, "A", "0")
    expect(page.locator("[data-chart=current] h2")).to_have_text("Pulled")
    page.reload()
    wait_for_paint(page, "pinned")
    assert link(page)["pin"] == "4.5_1_0_0.05_0.001_1000"
    expect(page.locator(".readout-compare")).to_contain_text("The fully-pushed front is predicted")
    assert float(page.locator(".readout-ratio").inner_text()) > 1 / 0.7
    expect(page.locator(".note")).to_contain_text("need the full program")
    page.get_by_role("button", name="Explain Ne").first.click()
    expect(page.locator(".explanation")).to_contain_text("Here it is predicted")


def test_the_diagram_view_predicts_and_measures_nothing(offline):
    page = offline("tab=diagram&measure=upper")
    press(page, "Fig. 3")
    legend = page.locator("[data-chart=lower] .legend span")
    expect(legend).to_have_text(["Predicted", "A = 0", "A = 4.5", "A = 1.5"])
    type_in(page, "b", "2")
    press(page, "Keep")
    page.wait_for_url(re.compile("1.5_2_0"))
    page.reload()
    expect(legend).to_have_count(4)
    expect(page.get_by_role("button", name="Measure")).to_have_count(0)
    type_in(page, "N", "100")
    expect(page.locator("[data-html=ne-note]")).to_have_text("too few individuals")


def test_a_race_on_the_route_with_newcomers(offline):
    page = offline("tab=route&m0=0.2&r0=0.1&N=40&distance=20&pin=4_1_0_0.1_0.1_5000")
    expect(page.locator(".readout-route")).to_contain_text("200 and 200 runs")
    pushed, pulled = (int(x.inner_text()[:-1]) for x in page.locator(".readout-route b").all())
    assert pushed > 85 and pulled < 12
    page.locator("[name=pace]").select_option("16")
    expect(page.locator("[data-chart=pinned-land] .tally")).to_contain_text("both")
    page.locator("[name=pace]").select_option("0.25")
    press(page, "Restart")
    expect(page.locator(".tally")).to_have_count(0)
    wait_for_generation(page, 3)
    press(page, "Pause")
    before = generation(page)
    page.mouse.click(*pixel(page, "land", 15, 0.5))
    page.wait_for_url(re.compile(f"introductions={before}%3A15"))
    assert generation(page) == before
    press(page, "No newcomers")
    expect(page.locator(".readout-generation:visible")).to_have_text("0")
    press(page, "Ice")
    page.wait_for_url(re.compile("habitat_speed=0.02"))
    expect(page.locator(".warning:visible")).to_have_count(0)
    type_in(page, "A", "3")
    type_in(page, "m0", "0.2")
    expect(page.locator(".warning:visible")).to_contain_text("patches oscillate")


def test_surfing_and_each_chart_s_files(offline):
    page = offline("tab=surfing&forcedownload=0&verifier=abc")
    wait_for_rows(page, "ancestors", "line")
    expect(page.locator(".notice.error")).to_have_count(0)
    expect(page.locator(".readout-surfing")).to_contain_text("ahead of +21 demes")
    type_in(page, "spot", "-20")
    expect(page.locator(".news:visible")).to_contain_text("taking over: under 0.1%")
    type_in(page, "spot", "far")
    expect(page.locator(".notice.error")).to_contain_text("'far' is not a number")
    press(page, "Pause")
    for view in "surfing", "front", "route", "diagram", "compare":
        page.locator(f"[data-action=tab][value={view}]:visible").first.click()
        page.wait_for_url(lambda _, view=view: link(page).get("tab", "front") == view)
        for figure in page.locator("figure:visible").all():
            name = figure.get_attribute("data-chart")
            expect(figure.get_by_role("img")).to_have_attribute("aria-label", re.compile(r"\d"))
            rows = data_of(page, name)
            assert len(rows) > 10 and float(rows[0]["m0"]) > 0, name
            picture = Image.open(download(page, name, "PNG"))
            assert picture.width > 500 and len(picture.getcolors(10**6)) > 50, name
            if name == "ancestors":
                x, y = np.array([[float(x) for x in list(row.values())[1:3]] for row in rows]).T
                assert np.trapezoid(y, x) == pytest.approx(1, abs=0.02)


def test_every_view_opens_on_its_scene_and_gives_the_model_back(offline):
    page = offline("tab=experiments&experiment=fig5&N=10.000&method=ancestry")
    expect(page.locator(".notice.error")).to_contain_text("could be 10 or 10000")
    for view, A, chart in ("route", "6", "land"), ("compare", "2.4", "pinned"):
        page.locator(f"[data-action=tab][value={view}]:visible").first.click()
        wait_for_paint(page, chart)
        expect(page.locator(f".readout-{view}")).to_contain_text("fully-pushed front")
        expect(page.locator("[type=text][name=A]")).to_have_value(A)
    page.get_by_role("tab", name="Diagram").click()
    expect(page.locator(".readout-regime")).to_have_text("semi-pushed")
    type_in(page, "B", "1")
    press(page, "Fig. 4")
    page.wait_for_url(re.compile("keep="))
    page.reload()
    wait_for_rows(page, "upper", "line", 9)
    page.get_by_role("tab", name="Front").click()
    page.wait_for_url(re.compile(r"\?A=1.5&b=1&B=1&m0=0.05&r0=0.001&N=1000000&seed=1$"))


def test_a_lesson_waits_survives_a_reload_and_is_handed_in(offline):
    page = offline("tab=lessons&lesson=mine", size=(390, 844))
    lesson = page.locator(".lesson")
    expect(lesson.locator("> h2")).to_have_text("Mine </script> <b>too</b> 1 / 2")
    expect(lesson.locator("msub")).to_be_visible()
    page.wait_for_function("document.querySelector('.lesson img').naturalWidth === 30")
    expect(page.get_by_role("button", name="Look", exact=True)).to_be_disabled()
    expect(page.locator("figure:visible")).to_have_count(0)
    page.get_by_label("No", exact=True).check()
    press(page, "Look")
    wait_for_paint(page, "front")
    expect(page.locator(".readout-regime")).to_be_hidden()  # The prediction is still open.
    page.wait_for_url(re.compile("A=4&"))
    seed = link(page)["seed"]
    page.reload()
    expect(lesson).to_contain_text("Watch it.")
    wait_for_paint(page, "front")
    assert "secret" not in page.locator(".explorer").text_content()
    press(page, "Show the answer")
    expect(lesson).to_contain_text(re.compile(r"prediction: No ✗ Right: Yes <i>!\s*It is secret"))
    press(page, "Next")
    page.get_by_label("Your prediction").fill("lots")
    expect(page.get_by_role("button", name="More", exact=True)).to_be_disabled()
    expect(lesson.get_by_text("Give a number")).to_be_visible()
    page.get_by_label("Your prediction").fill("1e3")
    page.keyboard.press("Enter")
    wait_for_paint(page, "land")
    expect(page.locator("[data-local=play]")).to_have_text("Play")
    expect(page.get_by_role("tab")).to_have_count(0)
    press(page, "Back")
    expect(page.get_by_label("Your prediction")).to_be_disabled()
    expect(page.get_by_role("tab")).to_have_count(5)  # The scene's stage has gone with it.
    expect(page.locator("figure:visible")).to_have_count(0)  # And the last scene is not beside it.
    for _ in range(2):
        page.keyboard.press("PageDown")
        expect(page.locator("[data-chart=land]")).to_be_visible()
    lesson.get_by_label("Your name").fill("Zoë <script>")
    with page.expect_download() as saved:
        press(page, "Download my answers")
    assert saved.value.suggested_filename == "answers-Zoë-script.html"
    sheet = saved.value.path().read_text(encoding="utf-8")
    for words in "&lt;b&gt;too", "No</span>", ">1e3</bdi> times", f"Seed: {seed}", "1.250":
        assert words in sheet
    assert "Zoë &lt;script&gt;" in sheet and "A population invades empty land" in sheet
    assert 'href="class.html?A=4&' in sheet  # Not the folders of the student's disk.
    assert "data:image/jpeg" in sheet and "<script" not in sheet and "data-picture" not in sheet
    other = offline("tab=lessons&lesson=mine")
    expect(other.locator(".lesson")).to_contain_text("Ten.")  # Where they left it.
    press(page, "Clear my work")
    press(page, "Press again to clear it all")
    other = offline("tab=lessons&lesson=mine")
    expect(other.get_by_label("No", exact=True)).to_be_enabled()
    other.keyboard.press("PageDown")
    other.wait_for_url(re.compile("A=4&"))
    assert link(other)["seed"] not in (seed, "1")


def test_the_stage_hides_nothing_and_its_link_opens_what_is_showing(offline):
    page = offline("tab=lessons&lesson=crowded&show=view", size=(1920, 1080))
    text, warning = page.locator(".lesson .text"), page.locator(".warning:visible")
    page.wait_for_function("document.querySelector('.lesson img')?.naturalWidth")
    assert text.evaluate(IS_WHOLE) and text.locator("img").bounding_box()["height"] > 300
    for _ in range(2):
        page.keyboard.press("PageDown")
    expect(text.locator("mfrac")).to_have_count(2)
    expect(page.locator(".changing")).to_have_count(0)
    assert text.evaluate(IS_WHOLE) and text.locator(".displayed").evaluate(IS_WHOLE)
    page.keyboard.press("PageDown")
    expect(page.locator(".readout-ratio")).to_be_visible()
    box = page.locator(".spotlight").bounding_box()
    assert box["y"] + box["height"] <= warning.bounding_box()["y"]

    expect(page.locator("[data-html=link]")).to_contain_text("tab=compare")
    other = offline(page.locator("[data-html=link]").text_content().partition("?")[2])
    expect(other.locator(".lesson .text")).to_have_text("Read the ratio.")
    press(other, "Enlarge Pulled")  # The readouts are those of the other model.
    expect(other.locator(".card:visible, .warning:visible")).to_have_class(["card time"])


def test_in_a_sandboxed_frame_on_another_origin(browser, handout):
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Quiet, directory=handout.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        address = (
            f"http://localhost:{site.server_port}/class.html?tab=lessons&lesson=mine&show=view"
        )
        (handout.parent / "course.html").write_text(
            f'<iframe sandbox="allow-scripts" width="960" height="540" src="{address}"></iframe>'
        )
        page, faults = browser.new_page(), []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.goto(f"http://127.0.0.1:{site.server_port}/course.html")
        frame = page.frame_locator("iframe")
        frame.get_by_label("Yes").check()
        frame.get_by_role("button", name="Look").click()
        expect(frame.locator(".readout-generation:visible")).to_have_text(re.compile(r"\d{3}"))
        wait_for_paint(page.frames[1], "front")
        page.keyboard.press("PageDown")
        expect(frame.locator(".lesson")).to_contain_text("Yes <i>! ✓")
        page.keyboard.press("Escape")
        expect(frame.locator("#stage")).to_be_visible()
        page.close()
        site.shutdown()
    assert faults == []
