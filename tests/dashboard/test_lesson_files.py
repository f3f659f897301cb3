"""How a lesson's file is read."""

import base64
import io
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from explorer.cli import main
from explorer.dashboard.assembly import PageState
from explorer.dashboard.lessons import Question, Scene, read_lessons
from explorer.dashboard.prose import Prose
from explorer.support.assets import LESSONS

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/stored/lessons"
EXAMPLE = re.search(
    r"```markdown\n(.*?)```", (ROOT / "docs/how-to/teaching.md").read_text("utf-8"), re.DOTALL
)[1]


def read(folder, text):
    (folder / "1-mine.md").write_text(text, encoding="utf-8")
    lessons, problems = read_lessons([folder], PageState)
    return lessons.get("mine"), problems


def test_the_manual_s_example(tmp_path):
    lesson, problems = read(tmp_path, EXAMPLE.replace("\n", "\r\n"))
    assert problems == [] and lesson.waits
    assert [(page.step, page.role, page.scene) for page in lesson.pages] == [
        *((0, "question", None), (0, "scene", 0), (0, "answer", 0)),
        *((1, "question", 0), (1, "scene", 1), (1, "answer", 1)),
    ]
    assert lesson.pages[0].question == Question(("A pulled front", "A pushed front"), (1,))
    assert lesson.pages[3].question == Question(unit="times")
    assert lesson.scenes == [Scene({"B": 9}, has_own_seed=True), Scene({"B": 9, "N": 100_000})]
    assert "<msub><mi>r</mi><mn>0</mn></msub>" in lesson.pages[0].html
    assert ["fully-pushed" in page.html for page in lesson.pages].index(True) == 2


def test_an_address_copied_from_within_a_lesson_is_a_scene(tmp_path):
    lesson, problems = read(tmp_path, "# Mine\n\n[Go](http://localhost:5006/?A=2#page-3)")
    assert problems == [] and lesson.scenes == [Scene({"A": 2})]


def test_each_of_ours_waits_for_a_prediction():
    lessons, problems = read_lessons([LESSONS], PageState)
    assert problems == [] and len(lessons) == 13
    for lesson in lessons.values():
        question, scene, answer = lesson.pages[-3:]
        assert question.question and (scene.role, answer.role) == ("scene", "answer")


def test_released_lessons_open_as_they_did():
    lessons, problems = read_lessons([RELEASED], PageState)
    assert problems == [] and list(lessons) == ["drift", "faster-disperser"]
    lesson = lessons["drift"]
    assert not lesson.waits and lesson.scenes == [Scene({"A": 0, "N": 10_000, "seed": 3})]
    assert lesson.pages[0].button == "Start the invasion" and "Predict" in lesson.pages[0].html
    assert "the winner may change" in lesson.pages[1].html


def test_a_lesson_of_the_released_form_may_hold_any_markdown(tmp_path):
    after = "$5 or $10\n\n---\n\n- [ ] Do this\n- [ ] And this\n\n[Again](?A=3)"
    lesson, problems = read(tmp_path, f"# Old\n\nOne\n\n---\n\n## Two\n\n[Go](?A=2)\n\n{after}")
    assert problems == [] and not lesson.waits and lesson.scenes == [Scene({"A": 2})]
    for kept in "$5 or $10", "<hr />", "[ ] And this", 'href="?A=3"':
        assert kept in lesson.pages[1].html


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[Go](?A=2)\n\n- [ ] a\n- [ ] b\n\n## Answer\n\nc", "step 1 is out of order"),
        ("[Go](?A=2)\n\n## Answer\n\nc\n\n[On](?A=3)\n\n## Answer\n\nd", '"---" begins the next'),
        ("$\\frac{1}{$\n\n[Go](?A=2)", "the formula"),
        ("$\\frac{a}{b \\approx 3$\n\n[Go](?A=2)", "the formula"),
        ("- [ ] a\n- [ ] b\n\n[Go](?A=2)\n\n## Result\n\nc", "'Result' in step 1 shows as soon"),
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


def test_a_photograph_is_shrunk_and_turned_upright_and_read_again_when_it_changes(tmp_path):
    def shown():
        lesson, problems = read(tmp_path, "# T\n\n![a plate](<my plate.jpg>)\n\n[Go](?A=2)")
        assert problems == [] and "src=" not in lesson.pages[0].html
        content = base64.b64decode(lesson.pictures["my plate.jpg"].partition(",")[2])
        return Image.open(io.BytesIO(content)).size

    photo = Image.fromarray(np.random.RandomState(1).randint(0, 256, (200, 2800, 3), np.uint8))
    (lying := photo.getexif())[0x0112] = 6
    photo.save(tmp_path / "my plate.jpg", exif=lying)
    assert shown() == (86, 1200)
    Image.new("RGB", (3, 2)).save(tmp_path / "my plate.jpg")
    assert shown() == (3, 2)


PIECES = "<script>", '"', "<img src=x onerror=a>", "&lt;b&gt;", "&#60;b>", "$", "$$", "\\text{", "}"
PIECES += "\\href{javascript:a}{x}", "![", "](", ")", "javascript:a", "\\color{", "x", "\n\n"


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_text_stays_text(text):
    for html in map(Prose().html, (text, f"$\\text{{{text}}}$", f"![{text}](a.png)")):
        for tag in re.findall(r"<[^>]*>", html):
            bare = re.sub(r'"[^"]*"', "", tag)
            assert not re.match(r"<(script|b)\b", tag) and not re.search("onerror|src", bare)
            assert 'href="javascript' not in tag
