"""From a lesson's text to its steps and their pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import chain, groupby, zip_longest

from markdown_it.token import Token

from explorer.dashboard.lessons import keys
from explorer.dashboard.lessons.landmarks import (
    Landmarks,
    asks_for_readings,
    begins_with_a_box,
    has_box,
    is_heading,
    is_question,
    link_in,
)
from explorer.dashboard.lessons.pages import FrontMatter, Lesson, Page, Role, Scene, Step
from explorer.dashboard.lessons.prose import Prose
from explorer.dashboard.lessons.syntax import PARSER, Block, blocks_of, plain
from explorer.dashboard.settings import Settings
from explorer.support.inputs import InputError, quote

_RULE = [Token("hr", "hr", 0)]


@dataclass
class _Parts:
    """One step's blocks."""

    question: list[Block] = field(default_factory=list)
    link: Block | None = None
    scene: list[Block] = field(default_factory=list)
    answer: list[Block] | None = None


def _first(blocks: Sequence[Block], test: Callable[[Block], bool]) -> int:
    """Its index, or their number if there is none."""
    return next((k for k, block in enumerate(blocks) if test(block)), len(blocks))


def _between_rules(blocks: Sequence[Block]) -> list[list[Block]]:
    runs = groupby(blocks, lambda block: block[0].type == "hr")
    return [list(run) for is_rule, run in runs if not is_rule]


def _with_rules_for_underlines(blocks: Sequence[Block], marks: Landmarks) -> Iterator[Block]:
    """Markdown makes a heading of a line that has "---" right under it."""
    for block in blocks:
        if (block[0].type, block[0].markup) == ("heading_open", "-") and not marks.is_answer(block):
            yield [Token("paragraph_open", "p", 1), block[1], Token("paragraph_close", "p", -1)]
            yield _RULE
        else:
            yield block


def _steps_in(blocks: Sequence[Block], marks: Landmarks) -> Iterator[_Parts]:
    """Those between two rules. There is more than one only if a rule is missing."""
    step = _Parts()
    for block, after in zip(blocks, [*blocks[1:], _RULE], strict=True):
        is_scene = marks.is_scene(block)
        # "Answer:" before a box is that box's label.
        is_answer = marks.is_answer(block) and (is_heading(block) or not begins_with_a_box(after))
        has_ended = step.answer is not None and not (is_answer and not step.answer)
        if (is_scene and step.link) or ((is_scene or is_answer) and has_ended):
            yield step
            step = _Parts()
        if is_scene:
            step.link = block
        elif is_answer:
            step.answer = [] if marks.is_only_the_word(block) else [block]
        elif step.answer is not None:
            step.answer.append(block)
        else:
            (step.scene if step.link else step.question).append(block)
    yield step


def _take_a_heading_for_the_answer(step: _Parts) -> None:
    """In a step with no other: the first after its scene, or else after its last box."""
    blocks = step.scene if step.link else step.question
    start = 0 if step.link else len(blocks) - _first(blocks[::-1], is_question)
    start += _first(blocks[start:], is_heading)
    is_asked = step.link or any(map(is_question, blocks))
    if step.answer is None and is_asked and start < len(blocks):
        step.answer, blocks[start:] = blocks[start:], []


def _all_steps(body: list[Block], marks: Landmarks, problems: list[str]) -> list[_Parts]:
    steps: list[_Parts] = []
    for run in _between_rules(body):
        if len(list(_steps_in(run, marks))) > 1:
            run = list(_with_rules_for_underlines(run, marks))
        for blocks in _between_rules(run):
            first, *more = _steps_in(blocks, marks)
            if more:
                problems.append(
                    f"step {len(steps) + 1} has a second scene or answer. A step has its "
                    'question, one scene and one answer. A line "---" begins the next.'
                )
            steps += [first, *more]
    return steps


def _is_asking(body: list[Block], marks: Landmarks) -> bool:
    """Whether it has a question or an answer. Otherwise a list to tick off is plain text."""
    is_ticked = any(any(token.meta.get("right", ())) for token in chain(*body))
    has_prediction = any(map(is_question, body[: _first(body, marks.is_scene)]))
    tests = marks.is_answer, has_box, asks_for_readings
    return is_ticked or has_prediction or any(test(block) for test in tests for block in body)


def _title_and_body(
    blocks: list[Block], about: FrontMatter, marks: Landmarks
) -> tuple[list[Token], list[Block]]:
    """Whatever stands above the title is left out."""
    k = _first(blocks, lambda block: block[0].tag == "h1" and not marks.is_answer(block))
    if about.title and k > 0:
        return PARSER.parseInline(about.title), blocks
    if k >= _first(blocks, marks.is_scene):
        raise InputError('it must begin with a line like "# Title".')
    return blocks[k][1:2], blocks[k + 1 :]


class LessonReader:
    """One text, read. ``prose`` has its pictures, and the mistakes that it can do without."""

    def __init__(self, text: str, options: Settings) -> None:
        self.prose, env = Prose(), dict[str, object]()
        about = self._front_matter(PARSER.parse(text, env))  # That also notes the references.
        self._marks, self._words = Landmarks(options, about.words["answer"]), about.words
        env |= {"is_scene": self._marks.is_scene, "is_answer": self._marks.is_answer}
        blocks = [x for x in blocks_of(text, env) if x[0].type != "front_matter"]
        if not any(map(self._marks.is_scene, blocks)):
            raise InputError('it needs a link like "[Show me](?A=2)" on a line of its own.')
        title, body = _title_and_body(blocks, about, self._marks)
        self._pages: list[Page] = []
        parts = self._parts_of(body)
        steps = [self._add_step(number, each) for number, each in enumerate(parts)]
        opening = (x for x in parts[0].question if x[0].type == "paragraph_open" and not has_box(x))
        summary = Prose().html(next(opening, []))
        scenes = self._scenes([each.link for each in parts if each.link])
        self.lesson = Lesson(self.prose.html(title), summary, about, steps, self._pages, scenes)

    def _front_matter(self, tokens: Sequence[Token]) -> FrontMatter:
        given = [token.content for token in tokens[:1] if token.type == "front_matter"]
        try:
            return keys.front_matter("".join(given))
        except InputError as error:
            self.prose.problems.append(str(error))
            return keys.front_matter("")

    def _parts_of(self, body: list[Block]) -> list[_Parts]:
        """With one scene and nothing asked, it is one step, whatever rules it holds."""
        self.prose.has_choices = _is_asking(body, self._marks)
        scenes = sum(any(map(self._marks.is_scene, run)) for run in _between_rules(body))
        if self.prose.has_choices or scenes > 1:
            steps = _all_steps(body, self._marks, self.prose.problems)
            for step in steps if self.prose.has_choices else ():
                _take_a_heading_for_the_answer(step)
            return steps
        k = _first(body, self._marks.is_scene)
        return [_Parts(body[:k], body[k], body[k + 1 :])]

    def _scenes(self, links: Sequence[Block]) -> list[Scene]:
        found = [self._marks.scene_in(link) for link in links]
        problems = [
            f"in the link {quote(plain(link))}, {fault}"
            for link, (_, faults) in zip(links, found, strict=True)
            for fault in faults
        ]
        if problems:
            raise InputError(" Also ".join(problems))
        return [scene for scene, _ in found]

    def _add_step(self, number: int, parts: _Parts) -> Step:
        """A step with no scene of its own goes on with the last. Any other begins without one."""
        prose, shown = self.prose, [x.scene for x in self._pages if x.scene is not None]
        before = shown[-1] if shown and not parts.link else None
        scene = len(set(shown)) if parts.link else before
        if before is None and any(map(asks_for_readings, parts.question)):
            prose.problems.append(f"the record block of step {number + 1} must follow a scene.")
        texts: dict[Role, list[Block] | None] = {
            "question": parts.question,
            "scene": parts.scene if parts.link else None,
            "answer": parts.answer,
        }
        html = {role: prose.page([*chain(*x)], role) for role, x in texts.items() if x is not None}
        step = prose.end_step()
        if any(box.value is not None for box in step.boxes):
            html.setdefault("answer", "")  # For the marks.
        buttons = {"scene": "", "answer": escape(self._words["show_answer"])}
        if parts.link:
            html["scene"] = html["scene"] or html["question"]
            buttons["scene"] = prose.html(link_in(parts.link)[1:-1])
        for role, after in zip_longest(html, list(html)[1:]):
            button = buttons.get(after, escape(self._words["next"]))
            showing = before if role == "question" else scene
            self._pages.append(Page(number, role, html[role], button, showing))
        return step
