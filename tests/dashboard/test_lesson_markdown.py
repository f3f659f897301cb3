"""Two spellings of one document give one lesson, and none shows its answer early."""

import re
import textwrap
from html import unescape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer.dashboard.assembly import PageState
from explorer.dashboard.lessons.formulas import mathml
from explorer.dashboard.lessons.steps import LessonReader
from explorer.support.inputs import InputError

SENTENCES = [
    "Ten *founders* cross a long bridge, and **few** of them arrive on the other side.",
    "Traps cost $12 each, or $90 for ten, and $N_e$ is small. Then check your answer.",
    "See [a film](https://example.org/watch?v=abc) of it before you go on.",
]
STEPS = st.fixed_dictionaries(
    {
        "words": st.sampled_from(SENTENCES),
        "ask": st.sampled_from(["choices", "number", "two boxes", "table"]),
        "has_film": st.booleans(),
        "has_code": st.booleans(),
        "watch": st.sampled_from(["", "Watch it.", "It took [____] generations."]),
    }
)
ANSWERS = "## Answer", "# Answer", "**Answer**", "__Answer:__", "Answer\n---", "### Solution ###"
SPELLINGS = {
    "title": ["# {}", "{}\n=====", "#   {}  #", "---\n# a comment\nauthor: me\n---\n\n# {}"],
    "answer": [*ANSWERS, "Answer:", "*answer*", "## **Answer**"],
    "rule": ["---", "***", "_" * 70, "- - -"],
    "bullet": ["- ", "* ", "+   ", "1. ", "1) "],
    "tick": ["[x]", "[X]", r"\[x\]"],
    "gap": ["\n", "\n\n"],
    "box": ["[____", r"[\_\_\_\_", r"\[\_\_", "[__________"],
    "link": ["[{}]({})", '[{}]({} "A title").', "[{}](<{}>)", "**[{}]({})**", "[{}][{n}]"],
    "address": ["?", "http://localhost:5006/app?", "class.html?"],
    "and": ["&", r"\&", "&amp;"],
    "fence": ["```\n---\n## Answer\n```", "~~~~\n---\n## Answer\n~~~~", "    ---\n    ## Answer"],
    "comment": ["", "<!-- SECRET\n\n---\n\n[x] -->\n\n"],
    "width": [1000, 20, 37],
    "emphasis": ["*", "_"],
    "newline": ["\n", "\r\n"],
}


def read(text):
    reader = LessonReader(text, PageState._options)
    return reader.lesson, reader.prose.problems


def written(steps, spell):
    def wrapped(text, indent=""):
        text = text.replace("*", spell("emphasis"))
        return textwrap.fill(text, spell("width"), subsequent_indent=indent, break_long_words=False)

    def question(kind):
        bullet = spell("bullet")
        if kind == "choices":
            choices = "[ ] A pulled front, whose few pioneers set the pace", f"{spell('tick')} $A$"
            return spell("gap").join(bullet + wrapped(x, " " * len(bullet)) for x in choices)
        one, other = f"{spell('box')} = 15 ± 2]", f"{spell('box')}]"
        table = f"| A | B |\n|---|---|\n| {one} | {other} |"
        return {"number": f"{one} times", "two boxes": wrapped(f"{one} or {other}")}.get(
            kind, table
        )

    parts, references = [], []
    for n, step in enumerate(steps):
        address = f"{spell('address')}A={n}{spell('and')}N=1e5"
        references.append(f"[{n}]: {address}")
        blocks = [
            wrapped(step["words"]),
            step["has_code"] and spell("fence"),
            step["has_film"] and "[A film](https://example.org/watch?v=abc)",
            question(step["ask"]),
            spell("link").format("Set $B$", address, n=n),
            wrapped(step["watch"]),
            spell("answer"),
            wrapped(f"SECRET number {n} is told at some length."),
        ]
        parts.append("\n\n".join(spell("comment") + block for block in blocks if block))
    body = f"\n\n{spell('rule')}\n\n".join(parts)
    text = "\n\n".join([spell("title").format("On $N_e$"), body, "\n".join(references)])
    return text.replace("\n", spell("newline"))


@settings(max_examples=150)
@given(st.lists(STEPS, min_size=1, max_size=3), st.randoms(use_true_random=False))
def test_any_spelling_gives_the_same_pages(steps, random):
    plain, problems = read(written(steps, lambda name: SPELLINGS[name][0]))
    assert problems == [] and len(plain.scenes) == len(steps)
    assert [page.role for page in plain.pages] == ["question", "scene", "answer"] * len(steps)
    for page in plain.pages:
        assert ("SECRET" in page.html) == (page.role == "answer")
        assert not re.search(r"\[x\]|= 15", page.html)
    assert read(written(steps, lambda name: random.choice(SPELLINGS[name]))) == (plain, [])


@pytest.mark.parametrize(
    "ending",
    [
        "Watch.\n**Answer:** SECRET",
        "**Answer**\nSECRET",
        "Answer: SECRET",
        "> **Answer**\n>\n> SECRET",
        "## Answer: SECRET",
        "## Antwort\n\nSECRET",
        "#### The answer to step 1\n\nSECRET",
        "## What to watch\n\nThis.\n\n## Answer 1\n\nSECRET",
        "<details><summary>Open</summary>\n\nSECRET\n\n</details>",
        "Watch <!-- SECRET --> it.\n\n## Answer\n\nSECRET",
    ],
)
def test_an_answer_waits_however_it_is_marked(ending):
    lesson, problems = read(f"# T\n\n1. Which?\n   - [ ] a\n   - [x] b\n\n[Go](?A=2)\n\n{ending}")
    assert problems == [] and lesson.steps[0].boxes[0].right == (1,)
    assert ["SECRET" in page.html + page.button for page in lesson.pages] == [False, False, True]
    assert "SECRET" not in lesson.summary


def test_a_forgotten_rule_or_an_open_comment_gives_nothing_away():
    lesson, (problem,) = read("# T\n\n[Go](?A=2)\n\n## Answer\n\nOne\n\n## Answer\n\nSECRET")
    assert "second scene or answer" in problem and "SECRET" not in lesson.pages[2].html
    with pytest.raises(InputError, match="a comment would be shown"):
        read("# T\n\nWords <!-- SECRET\n\nand more -->\n\n[Go](?A=2)")


def test_the_word_answer_before_a_box_is_its_label():
    lesson, _ = read("# T\n\n[Go](?A=2)\n\nAnswer: [____]\n\n**Answer**\n\n[____ sentence]")
    assert [(x.kind, x.role) for x in lesson.steps[0].boxes] == [
        *(("number", "scene"), ("sentence", "scene"))
    ]


def test_titles_buttons_and_choices_hold_formulas_and_choices_hold_pictures():
    choices = "- [ ] \\(a^2\\)\n\n![p](p.png)\n\n* [x] ![q](q.png)"
    lesson, problems = read(f"# $N_e$ in *Rhinella*\n\n{choices}\n\n[$B$](?B=2)")
    assert problems == [] and "<msub>" in lesson.title and "<em>Rhinella" in lesson.title
    assert [box.right for box in lesson.steps[0].boxes] == [(1,)]
    assert "<math>" in lesson.pages[0].button and "<msup>" in lesson.pages[0].html
    assert '<span><img data-picture="q.png"' in lesson.pages[0].html


@pytest.mark.parametrize(
    ("latex", "lines"),
    [
        (r"a = b \\ c = d", ["a=b", "c=d"]),
        (r"a &= b \newline c &= d", ["a=b", "c=d"]),
        (r"\begin{split} a &= b \\ c &= d \end{split}", ["a=b", "c=d"]),
        (r"\text{5\% of} N", ["5% ofN"]),
        (r"5% + \mbox{x}", ["5%+x"]),
        (r"\boldsymbol{\mu}", ["𝝁"]),
        (r"a, \quad \left( b \quad c \right)", ["a,(bc)"]),
    ],
)
def test_a_formula_keeps_its_lines_and_its_signs(latex, lines):
    rows = mathml(latex, is_displayed=True).split("</mtr><mtr>")
    assert [unescape(re.sub("<[^>]*>", "", x)).replace("\xa0", " ") for x in rows] == lines
