"""What the handout has of each lesson."""

from collections.abc import Mapping
from dataclasses import replace

from explorer.dashboard.handout.options import can_show
from explorer.dashboard.lessons.pages import Lesson


def for_handout(lesson: Lesson) -> Lesson:
    """A page whose scene it cannot show has its words alone, and says so."""
    missing = [k for k, scene in enumerate(lesson.scenes) if not can_show(scene.settings)]
    pages = [
        replace(page, scene=None, is_missing=True) if page.scene in missing else page
        for page in lesson.pages
    ]
    return replace(lesson, pages=pages)


def lacking(lessons: Mapping[str, Lesson]) -> tuple[list[str], list[str]]:
    """The names of those in which every step lacks its scene, and of those in which some do."""
    left_out, partial = list[str](), list[str]()
    for name, lesson in lessons.items():
        if steps := {page.step for page in for_handout(lesson).pages if page.is_missing}:
            (left_out if len(steps) == len(lesson.steps) else partial).append(name)
    return left_out, partial


def words_on(lessons: Mapping[str, Lesson]) -> str:
    """As HTML, for the button that makes the handout."""
    beginnings = "It leaves out the lessons that need the full program", "It lacks a scene of"
    titles = ("; ".join(lessons[name].title for name in names) for names in lacking(lessons))
    return " ".join(f"{x}: {them}." for x, them in zip(beginnings, titles, strict=True) if them)
