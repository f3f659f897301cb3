"""How a lesson's file is read."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from explorer.cli import main
from explorer.dashboard.assembly import PageState
from explorer.dashboard.lessons import files
from explorer.dashboard.lessons.files import read_lessons
from explorer.dashboard.lessons.keys import COLUMNS, WORDS
from explorer.dashboard.lessons.pages import LessonBox, PlotAxis, Readings, Scene
from explorer.dashboard.lessons.prose import Prose
from explorer.dashboard.lessons.syntax import PARSER
from explorer.support.assets import LESSONS

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/stored/lessons"
MANUAL = (ROOT / "docs/how-to/lessons.md").read_text("utf-8")
EXAMPLE, LAB, GERMAN = (
    x for _, x in re.findall(r"(```|~~~)markdown\n(.*?)\n\1\n", MANUAL, re.DOTALL)
)


def read(folder, text):
    (folder / "1-mine.md").write_text(text, encoding="utf-8")
    lessons, problems = read_lessons([folder], PageState)
    return lessons.get("mine"), problems


def test_the_manual_s_example(tmp_path):
    lesson, problems = read(tmp_path, EXAMPLE.replace("\n", "\r\n"))
    assert problems == [] and lesson.waits
    assert [(page.step, page.role, page.scene) for page in lesson.pages] == [
        *((0, "question", None), (0, "scene", 0), (0, "answer", 0)),
        *((1, "question", None), (1, "scene", 1), (1, "answer", 1)),
    ]
    assert lesson.steps[0].boxes == (LessonBox("choice", "question", right=(1,)),)
    assert lesson.steps[1].boxes == (LessonBox("number", "question", value=10, tolerance=3),)
    assert lesson.scenes == [Scene({"B": 9}, has_own_seed=True), Scene({"B": 9, "N": 100_000})]
    assert "<msub><mi>r</mi><mn>0</mn></msub>" in lesson.pages[0].html
    assert ["fully-pushed" in page.html for page in lesson.pages].index(True) == 2


def test_the_manual_s_lab_and_its_lesson_in_another_language(tmp_path):
    lab, problems = read(tmp_path, LAB)
    (step,) = lab.steps
    assert problems == [] and [(x.kind, x.role) for x in step.boxes] == [
        *[("number", "question")] * 2,
        *(("number", "scene"), ("sentence", "scene")),
    ]
    axes = PlotAxis("N", log=True), PlotAxis("Ne", log=True)
    assert step.readings == Readings(("A", "N", "Ne"), *axes, curves="A")
    german, problems = read(tmp_path, GERMAN)
    assert problems == [] and (german.about.lang, german.pages[1].button) == ("de", "Auflösen")
    assert [page.role for page in german.pages] == ["question", "scene", "answer"]


def test_the_manual_lists_every_word_and_column():
    assert [name for name in (*WORDS, *COLUMNS) if f"`{name}`" not in MANUAL] == []


def test_an_address_copied_from_within_a_lesson_is_a_scene(tmp_path):
    lesson, problems = read(tmp_path, "# Mine\n\n[Go](http://localhost:5006/?A=2#page-3)")
    assert problems == [] and lesson.scenes == [Scene({"A": 2})]


def test_each_of_ours_waits_for_a_prediction():
    lessons, problems = read_lessons([LESSONS], PageState)
    assert problems == [] and len(lessons) == len(list(LESSONS.glob("*.md")))
    for lesson in lessons.values():
        assert any(box.role == "question" for step in lesson.steps for box in step.boxes)
        assert lesson.pages[-1].role == "answer"
        assert lesson.cover and lesson.about.part and int(lesson.about.minutes) > 0


def test_released_lessons_open_as_they_did():
    lessons, problems = read_lessons([RELEASED], PageState)
    assert problems == [] and list(lessons) == ["drift", "faster-disperser"]
    lesson = lessons["drift"]
    assert not lesson.waits and lesson.scenes == [Scene({"A": 0, "N": 10_000, "seed": 3})]
    assert lesson.pages[0].button == "Start the invasion" and "Predict" in lesson.pages[0].html
    assert "the winner may change" in lesson.pages[1].html


def test_stored_lessons_with_steps_and_with_a_lab_open_whole():
    lessons, problems = read_lessons([ROOT / "tests/stored/lessons-with-steps"], PageState)
    assert problems == [] and list(lessons) == ["surfing", "tight", "three-scalings"]
    for name in "surfing", "tight":
        assert [x.role for x in lessons[name].pages] == ["question", "scene", "answer"] * 2
        assert [len(step.boxes) for step in lessons[name].steps] == [1, 1]
    assert lessons["tight"].pages[2].html == "<p>Secret one.</p>"
    assert lessons["three-scalings"].steps[0].readings.curves == "A"


def test_a_lecture_of_scenes_alone_has_steps(tmp_path):
    lesson, problems = read(tmp_path, "# T\n\n[Go](?A=2)\n\n## Look\n\n---\n\n[On](?A=3)")
    assert problems == [] and [page.scene for page in lesson.pages] == [None, 0, None, 1]


def test_a_lesson_of_the_released_form_may_hold_any_markdown(tmp_path):
    after = "$5 or $10\n\n---\n\n- [ ] Do this\n- [ ] And this\n\nOr [again](?A=3)."
    lesson, problems = read(tmp_path, f"# Old\n\nOne\n\n---\n\n## Two\n\n[Go](?A=2)\n\n{after}")
    assert problems == [] and not lesson.waits and lesson.scenes == [Scene({"A": 2})]
    for kept in "$5 or $10", "<hr />", "[ ] And this", 'href="?A=3"':
        assert kept in lesson.pages[1].html


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("- [x] a\n\n[Go](?A=2)", "only one choice"),
        ("a) [ ] a\nb) [x] b\n\n[____]\n\n[Go](?A=2)", "is no choice"),
        ("[____ 15]\n\n[Go](?A=2)", "is not like [____]"),
        ("[____ = many]\n\n[Go](?A=2)", "'many' is not a number"),
        ("[Go](?A=2)\n\n```record\ncolumns: N, ne\n```", "'ne' is not one of"),
        ("[Go](?A=2)\n\n```record\nx: N\n```", "both x and y"),
        ("```record\ncolumns: N\n```\n\n[Go](?A=2)", "must follow a scene"),
        ("![x](my plate.png)\n\n[Go](?A=2)", "its address has a space"),
        ("$a & b$\n\n[Go](?A=2)", "the formula"),
        ("[Go](?A=2)\n\n## Answer\n\nc\n\n[On](?A=3)\n\n## Answer\n\nd", '"---" begins the next'),
        ("$\\frac{1}{$\n\n[Go](?A=2)", "the formula"),
        ("$\\frac{a}{b \\approx 3$\n\n[Go](?A=2)", "the formula"),
        ("$\\nosuch x$\n\n[Go](?A=2)", "nosuch"),
        ("![x](gone.png)\n\n[Go](?A=2)", "'gone.png' is not in the lesson's folder"),
        ("![x](../outside.png)\n\n[Go](?A=2)", "is not in the lesson's folder"),
        ("![x](http://example.invalid/a.png)\n\n[Go](?A=2)", "is not in the lesson's folder"),
        ("![x](1-mine.md)\n\n[Go](?A=2)", "cannot be read"),
    ],
)
def test_a_mistake_is_named_and_stops_a_handout(tmp_path, capsys, text, cause):
    Image.new("RGB", (2, 2)).save(tmp_path / "outside.png")
    (folder := tmp_path / "mine").mkdir()
    lesson, (problem,) = read(folder, f"# Title\n\n{text}")
    assert "1-mine.md" in problem and cause in problem and lesson.pictures == {}
    assert main(["handout", "--out", str(tmp_path / "a.html"), "--lessons", str(folder)]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "a.html").exists()


def test_every_bad_link_is_named_at_once(tmp_path):
    _, (problem,) = read(tmp_path, "# T\n[One](?A=45)\n## Answer\n---\n[Two](?n=3)")
    assert re.search("'One', A = 45.*'Two', 'n' is not", problem)
    assert "on a line of its own" in read(tmp_path, "# T\n\nNow [go](?A=1).")[1][0]


def test_files_sort_as_people_count_and_none_hides_another(tmp_path):
    for name in "10-last", "3-quiz", "1-quiz", "2-Mid":
        (tmp_path / f"{name}.md").write_text(f"# {name}\n\n[Go](?A=2)")
    lessons, problems = read_lessons([tmp_path], PageState)
    assert problems == [] and list(lessons) == ["quiz", "Mid", "3-quiz", "last"]
    assert lessons["quiz"].title == "1-quiz"


def test_an_unforeseen_fault_costs_only_its_lesson(tmp_path, monkeypatch):
    def fail(*_):
        raise RuntimeError("odd")

    monkeypatch.setattr(files, "picture_in", fail)
    (tmp_path / "fine.md").write_text("# Fine\n\n[Go](?A=2)")
    lesson, problems = read(tmp_path, "# T\n\n![a](a.png)\n\n[Go](?A=2)")
    assert lesson is None and problems == ["The lesson 1-mine.md was left out: odd"]
    assert list(read_lessons([tmp_path], PageState)[0]) == ["fine"]


PIECES = "<script>", '"', "<img src=x onerror=a>", "&lt;b&gt;", "&#60;b>", "$", "$$", "\\text{", "}"
PIECES += "\\href{javascript:a}{x}", "![", "](", ")", "javascript:a", "\\color{", "x", "\n\n"


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_text_stays_text(text):
    for source in text, f"$\\text{{{text}}}$", f"![{text}](a.png)":
        for tag in re.findall(r"<[^>]*>", Prose().html(PARSER.parse(source))):
            bare = re.sub(r'"[^"]*"', "", tag)
            assert not re.match(r"<(script|b)\b", tag) and not re.search("onerror|src", bare)
            assert 'href="javascript' not in tag
