"""Lessons, read from Markdown files. ``docs/how-to/teaching.md`` has the format.

A step becomes up to three pages: its question, its scene and its answer. They are turned in the
browser, by ``assets/scripts/lesson.js``, so no prediction ever reaches the server.
"""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from explorer.dashboard import links
from explorer.dashboard.prose import Prose, picture_in
from explorer.dashboard.state import State
from explorer.model import Model
from explorer.support.inputs import InputError, quote
from explorer.tables.text import decoded

_OWN_SEED = "own"  # As a scene's seed: each student gets another.
STAGING = "stage", "controls"  # A scene leaves these as they are, unless it sets them.
_LARGEST = 100_000  # Bytes.
_TITLE = re.compile(r"^# +(.+)$", re.MULTILINE)
_SCENE = re.compile(r"^ *\[(.+)\]\([^)?\s]*\?(\S*?)(?:#page-\d+)?\) *$", re.MULTILINE)
_ANSWER = re.compile(r"^#{2,} *(?:Answer|Solution)s?:? *$", re.MULTILINE | re.IGNORECASE)
_HEADING = re.compile(r"^#{2,} +(.+)$", re.MULTILINE)
_NEXT_STEP = re.compile(r"^ *---+ *$", re.MULTILINE)
_CHOICE = re.compile(r"^ *[-*+] +\[([ xX]?)\] +(.+)$", re.MULTILINE)
_NUMBER = re.compile(r"^ *\[_+\] *(.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Question:
    """What the student predicts: one of the choices, or a number if there are none."""

    choices: tuple[str, ...] = ()  # HTML.
    right: tuple[int, ...] = ()  # The numbers of the right choices, unless chance decides.
    unit: str = ""  # HTML.


@dataclass(frozen=True)
class Page:
    step: int
    role: str  # "question", "scene" or "answer".
    html: str
    button: str  # It leads to the next page.
    scene: int | None  # The number of the scene that is showing, once there is one.
    question: Question | None = None


@dataclass(frozen=True)
class Scene:
    settings: dict[str, Any]
    has_own_seed: bool = False


@dataclass(frozen=True)
class Lesson:
    title: str
    pages: list[Page]
    scenes: list[Scene]
    pictures: dict[str, str] = field(default_factory=dict)  # Data URLs, by their files' names.

    @property
    def waits(self) -> bool:
        """False for one that is only an introduction and a scene, which opens straight on that."""
        roles = [page.role for page in self.pages]
        return bool(self.pages[0].question) or roles != ["question", "scene"]

    def message(self, name: str) -> dict[str, Any]:
        pages = list(map(asdict, self.pages))
        about = {"name": name, "title": self.title, "waits": self.waits}
        scenes = [
            {"hasOwnSeed": x.has_own_seed, "setsStage": any(key in x.settings for key in STAGING)}
            for x in self.scenes
        ]
        return about | {"pages": pages, "scenes": scenes, "pictures": self.pictures}


def _scenes_in(steps: list[str], kind: type[State]) -> list[Scene]:
    scenes, problems = [], []
    for link in filter(None, map(_SCENE.search, steps)):
        texts = dict(parse_qsl(link[2], keep_blank_values=True))
        has_own_seed = texts.get("seed") == _OWN_SEED
        if has_own_seed:
            del texts["seed"]
        values, faults = links.read(links.with_pluses(texts), Model(), kind._options)
        scenes.append(Scene(values, has_own_seed))
        problems += [f"in the link {quote(link[1])}, {fault}" for fault in faults]
    if problems:
        raise InputError(" Also ".join(problems))
    return scenes


def _question_in(text: str, prose: Prose) -> tuple[str, Question | None]:
    """The text without its choices or its box, and those."""
    if len(found := _CHOICE.findall(text)) > 1:
        right = tuple(k for k, (mark, _) in enumerate(found) if mark.strip())
        return _CHOICE.sub("", text), Question(tuple(prose.line(x) for _, x in found), right)
    if box := _NUMBER.search(text):
        return text.replace(box[0], "", 1), Question(unit=prose.line(box[1]))
    return text, None


def _is_in_order(step: str) -> bool:
    marks = {"scene": _SCENE, "answer": _ANSWER, "choice": _CHOICE, "box": _NUMBER}
    found = sorted((x.start(), name) for name, mark in marks.items() for x in mark.finditer(step))
    order = "".join(f"{name} " for _, name in found)
    return bool(re.fullmatch(r"((choice ){2,}|box )?(scene )?(answer )?", order))


def _steps_in(text: str, prose: Prose) -> list[str]:
    """A lesson with no prediction and no answer is one step, whatever else it holds."""
    before_scene = _SCENE.split(text, maxsplit=1)[0]
    if not (_ANSWER.search(text) or _question_in(before_scene, Prose())[1]):
        return [text]
    steps = [each for each in _NEXT_STEP.split(text) if each.strip()]
    for number, step in enumerate(steps, 1):
        link = _SCENE.search(step)
        heading = link and _HEADING.search(step, link.end())
        if heading and not _ANSWER.search(step):
            prose.problems.append(
                f"{quote(heading[1])} in step {number} shows as soon as its scene does. Only what "
                'follows "## Answer" waits. For a heading that need not wait, use bold text.'
            )
        if not _is_in_order(step):
            prose.problems.append(
                f"step {number} is out of order, so some of it is shown as plain text. A step may "
                "have two or more choices or one box, then one scene, and then one answer. A line "
                '"---" begins the next.'
            )
    return steps


def _pages_of(step: int, text: str, scene: int | None, prose: Prose) -> list[Page]:
    """``scene`` is the one that the earlier steps have left showing."""
    link = _SCENE.search(text)
    answer = _ANSWER.search(text, link.end() if link else 0)
    text, answered = (text[: answer.start()], text[answer.end() :]) if answer else (text, "")
    text, watched = (text[: link.start()], text[link.end() :]) if link else (text, "")
    text, question = _question_in(text, prose)
    onward = "Show the answer" if answer else "Next"
    pages = [Page(step, "question", prose.html(text), link[1] if link else onward, scene, question)]
    if link:
        scene = 0 if scene is None else scene + 1
        pages.append(Page(step, "scene", prose.html(watched) or pages[0].html, onward, scene))
    if answer:
        pages.append(Page(step, "answer", prose.html(answered), "Next", scene))
    return pages


@lru_cache
def _lesson_in(data: bytes, kind: type[State]) -> tuple[Lesson, Prose]:
    text = "\n".join(decoded(data)[0].splitlines())
    title, scene = _TITLE.search(text), _SCENE.search(text)
    if not title or (scene and scene.start() < title.end()):
        raise InputError('it must begin with a line like "# Title".')
    if not scene:
        raise InputError('it needs a link like "[Show me](?A=2)" on a line of its own.')
    prose, pages = Prose(), list[Page]()
    steps = _steps_in(text[title.end() :], prose)
    for number, step in enumerate(steps):
        pages += _pages_of(number, step, pages[-1].scene if pages else None, prose)
    return Lesson(title[1], pages, _scenes_in(steps, kind)), prose


def _read(path: Path, kind: type[State]) -> tuple[Lesson, list[str]]:
    """With what is wrong with its formulas and pictures, which it can do without."""
    if path.stat().st_size > _LARGEST:
        raise InputError(f"it is larger than {_LARGEST // 1000} kB.")
    lesson, prose = _lesson_in(path.read_bytes(), kind)
    pictures, problems = {}, list(prose.problems)
    for name in prose.pictures:
        try:
            pictures[name] = picture_in(path.parent, name)
        except InputError as error:
            problems.append(str(error))
    return replace(lesson, pictures=pictures), problems


def read_lessons(folders: Iterable[Path], kind: type[State]) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by name, in the order of their files, and what is wrong with any."""
    lessons, problems = {}, []
    for path in (path for folder in folders for path in sorted(folder.glob("[!.]*.md"))):
        try:
            # A leading number only sets the order, so renumbering breaks no link.
            lessons[re.sub(r"^\d+[-_ ]", "", path.stem)], faults = _read(path, kind)
            problems += [f"In the lesson {path.name}, {fault}" for fault in faults]
        except (InputError, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            problems.append(f"The lesson {path.name} was left out: {cause}")
    return lessons, problems
