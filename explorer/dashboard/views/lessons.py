"""The list of lessons, and the place where the open one is shown."""

import re
from html import escape
from typing import Any

from explorer.dashboard.calls import Call
from explorer.dashboard.lessons import STAGING, Lesson, Scene
from explorer.dashboard.state import Place, State
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Tab, View, depends
from explorer.dashboard.views.markup import button, handout_button, icon_button, notices
from explorer.dashboard.visit import declared
from explorer.support.inputs import check_choice

_KEPT = "theme", *STAGING  # By a scene that does not set them.


def settings_in(scene: Scene, state: State) -> dict[str, Any]:
    """What its link gives in the address bar."""
    every = state._scene_of(scene.settings)
    return {name: x for name, x in every.items() if name in scene.settings or name not in _KEPT}


def _card(number: int, name: str, lesson: Lesson) -> str:
    first = lesson.pages[0]
    text, label = first.html, escape(first.button)
    if lesson.waits:
        opening = re.match("<p>.*?</p>", text, re.DOTALL)
        text = opening[0] if opening else ""
        label = f'Begin<span class="unseen">: {escape(lesson.title)}</span>'
    begin = button("begin", label, value=name, primary=True, restarts=True)
    return f"""<article class="panel"><h2>{number}. {escape(lesson.title)}</h2>{text}
      {begin}</article>"""


class LessonsView(Tab):
    """Short lessons: predict, watch, and then see the answer."""

    place = Place("lessons", "Lessons", rank=100, in_handout=True)
    shows_model = False

    def calls(self) -> list[Call]:
        return []

    def markup(self) -> str:
        lessons = enumerate(self.visit.lessons.items(), 1)
        cards = "".join(_card(number, *each) for number, each in lessons)
        return f"""<div class="wide">{notices(self.visit.lesson_problems)}</div>
          {cards or '<p class="panel">There are no lessons here.</p>'}
          <p class="wide full">{handout_button()}</p>"""


class LessonBanner(View):
    beginnings: int = declared(0, "How often a lesson has been begun from the list.")

    _is_begun = False  # Whether the browser has yet to hear of a beginning.

    def calls(self) -> list[Call]:
        return []

    def markup(self) -> str:
        return f"""<div class="lesson" role="region" aria-label="Lesson" tabindex="-1" hidden>
          <h2></h2><div class="text" aria-live="polite"></div>
          <div class="buttons"><button data-local="back">Back</button>
            <button data-local="onward" class="primary"></button>
            <span class="hand-in"><input type="text" class="student" maxlength="60"
              aria-label="Your name" placeholder="Your name">
              <button data-local="hand-in">Download my answers</button></span>
            <button data-local="lessons">All lessons</button>
            {icon_button("enlarge", "Present this lesson", "enlarge")}
            <button class="icon close" data-action="lesson" aria-label="Close the lesson"></button>
          </div></div>"""

    def actions(self) -> Actions:
        return {"begin": self._begin, "scene": self._set_scene}

    def _lesson(self, name: str) -> Lesson:
        return self.visit.lessons[check_choice("lesson", name, list(self.visit.lessons))]

    def _begin(self, name: str) -> None:
        if self._lesson(name).waits:
            self.state._choose(lesson=name)
        else:
            self._set_scene(name)
        self.beginnings, self._is_begun = self.beginnings + 1, True

    def _set_scene(self, text: str) -> None:
        """``text`` is a lesson's name, and then a slash and the scene's number unless that is 0."""
        name, _, number = text.partition("/")
        scenes = {str(k): each for k, each in enumerate(self._lesson(name).scenes)}
        scene, state = scenes[check_choice("scene", number or "0", list(scenes))], self.state
        state._show(settings_in(scene, state) | {"lesson": name})
        self.visit.drafts.clear()
        self.visit.restart()

    @depends("state.lesson", "beginnings")
    def pages(self, out: Outbox) -> None:
        name = self.state.lesson
        lesson = self.visit.lessons.get(name)
        out.extra("lesson", lesson and lesson.message(name) | {"isBegun": self._is_begun})
        self._is_begun = False
