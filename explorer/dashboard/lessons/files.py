"""Folders of lessons. A faulty file costs only itself."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from explorer.dashboard.lessons.pages import Lesson
from explorer.dashboard.lessons.pictures import COVER_SIDE, LONGEST_SIDE, picture_in
from explorer.dashboard.lessons.steps import LessonReader
from explorer.dashboard.state import State
from explorer.support.inputs import InputError
from explorer.tables.text import decoded

_LARGEST = 100_000  # Bytes.


@lru_cache(maxsize=256)
def _reading(data: bytes, kind: type[State]) -> LessonReader:
    return LessonReader(decoded(data)[0], kind._options)


def _read(path: Path, kind: type[State]) -> tuple[Lesson, list[str]]:
    """With the mistakes that it can do without."""
    if path.stat().st_size > _LARGEST:
        raise InputError(f"it is larger than {_LARGEST // 1000} kB.")
    reading = _reading(path.read_bytes(), kind)
    problems = list(reading.prose.problems)

    def embedded(name: str, side: int) -> str:
        try:
            return name and picture_in(path.parent, name, side)
        except InputError as error:
            problems.append(str(error))
            return ""

    urls = {name: embedded(name, LONGEST_SIDE) for name in reading.prose.pictures}
    pictures = {name: url for name, url in urls.items() if url}
    cover = embedded(reading.lesson.about.picture, COVER_SIDE)
    return replace(reading.lesson, pictures=pictures, cover=cover), problems


def _as_people_sort(path: Path) -> list[str | int]:
    """So that 2 comes before 10."""
    parts = re.split(r"(\d+)", path.name.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)]


def _by_name(folder: Path) -> dict[str, Path]:
    """A leading number only sets the order, so renumbering breaks no link.

    A later file that would have the same name keeps its number.
    """
    paths = sorted(folder.glob("[!.]*.md"), key=_as_people_sort)
    named: dict[str, Path] = {}
    for path in paths:
        short = re.sub(r"^\d+[-_ ]", "", path.stem)
        is_taken = short in named or any(other.stem == short for other in paths)
        named[path.stem if is_taken else short] = path
    return named


def read_lessons(folders: Iterable[Path], kind: type[State]) -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by name, in the order of their files, and what is wrong with any.

    One in a later folder takes the place of an earlier one of the same name.
    """
    lessons, problems = {}, []
    for name, path in (each for folder in folders for each in _by_name(folder).items()):
        try:
            lessons[name], faults = _read(path, kind)
            problems += [f"In the lesson {path.name}, {fault}" for fault in dict.fromkeys(faults)]
        except Exception as error:  # Whatever it is, every visitor's page must still open.
            cause = error.strerror if isinstance(error, OSError) else error
            problems.append(f"The lesson {path.name} was left out: {cause}")
    return lessons, problems
