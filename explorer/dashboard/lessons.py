"""Lessons, read from Markdown files. ``docs/how-to/teaching.md`` has the format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from markdown_it import MarkdownIt

from explorer.dashboard import links
from explorer.dashboard.state import State
from explorer.model import Model
from explorer.support.inputs import InputError

_LARGEST = 100_000  # Bytes.
_TITLE = re.compile(r"^# +(.+)$", re.MULTILINE)
_SCENE = re.compile(r"^ *\[(.+)\]\([^)?\s]*\?(\S*)\) *$", re.MULTILINE)
# Raw HTML stays text, and pictures are left out because they would be fetched from elsewhere.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).disable("image")


@dataclass(frozen=True)
class Lesson:
    title: str
    before: str  # HTML: the question and the prediction to make.
    button: str
    scene: dict[str, Any]
    after: str  # HTML: what to notice.


@lru_cache
def _lesson_in(data: bytes, kind: type[State]) -> Lesson:
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        text = "\n".join(data.decode(encoding).splitlines())
    except UnicodeError:
        raise InputError("save it as UTF-8.") from None
    title, scene = _TITLE.search(text), _SCENE.search(text)
    if not title or not scene or scene.start() < title.end():
        raise InputError('it needs a "# Title" line and then a line like "[Show me](?A=2)".')
    settings = dict(parse_qsl(scene[2], keep_blank_values=True))
    values, problems = links.read(links.with_pluses(settings), Model(), kind._options)
    if problems:
        raise InputError(" ".join(problems))
    before, after = text[title.end() : scene.start()], text[scene.end() :]
    return Lesson(title[1], _MARKDOWN.render(before), scene[1], values, _MARKDOWN.render(after))


def read_lessons(folders: Iterable[Path], kind: type[State]) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by name, in the order of their files, and what is wrong with any others."""
    lessons, problems = {}, []
    for path in (path for folder in folders for path in sorted(folder.glob("*.md"))):
        try:
            if path.stat().st_size > _LARGEST:
                raise InputError(f"it is larger than {_LARGEST // 1000} kB.")
            # A leading number only sets the order, so renumbering breaks no link.
            lessons[re.sub(r"^\d+[-_ ]", "", path.stem)] = _lesson_in(path.read_bytes(), kind)
        except (InputError, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            problems.append(f"The lesson {path.name} was left out: {cause}")
    return lessons, problems
