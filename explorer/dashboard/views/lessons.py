"""The list of lessons, and the place where the open one is shown."""

from collections.abc import Mapping
from html import escape
from itertools import groupby
from typing import Any

from explorer.dashboard.calls import Call
from explorer.dashboard.lessons.keys import WORDS
from explorer.dashboard.lessons.pages import STAGING, Lesson, Scene
from explorer.dashboard.state import Place, State
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Tab, View, depends
from explorer.dashboard.views.figure import Figure
from explorer.dashboard.views.markup import button, handout_button, icon_button, notices
from explorer.dashboard.visit import declared
from explorer.support.inputs import check_choice

_KEPT = "theme", *STAGING  # By a scene that does not set them.


def settings_in(scene: Scene, state: State) -> dict[str, Any]:
    """What its link gives in the address bar."""
    every = state._scene_of(scene.settings)
    return {name: x for name, x in every.items() if name in scene.settings or name not in _KEPT}


def _card(number: int, name: str, lesson: Lesson) -> str:
    about, first = lesson.about, lesson.pages[0]
    text, label = first.html, first.button
    if lesson.waits:
        text = lesson.summary
        label = f'{escape(about.words["begin"])}<span class="unseen">: {lesson.title}</span>'
    begin = button("begin", label, value=name, primary=True, restarts=True)
    cover = lesson.cover and f'<img class="cover" src="{lesson.cover}" alt="">'
    duration = about.minutes and escape(f"{about.minutes} {about.words['minutes']}")
    return f"""<article class="panel" lang="{escape(about.lang)}" dir="{about.dir}">{cover}
      <h3>{number}. {lesson.title}</h3>{text}<footer>{begin}<small>{duration}</small></footer>
      </article>"""


def _story(lessons: Mapping[str, Lesson]) -> str:
    """The cards, under the headings of their parts."""
    html = ""
    for part, cards in groupby(enumerate(lessons.items(), 1), lambda x: x[1][1].about.part):
        heading = escape(part) or ("More lessons" if html else "Lessons")
        html += f'<h2 class="wide" dir="auto">{heading}</h2>'
        html += "".join(_card(number, *each) for number, each in cards)
    return html or '<p class="panel">There are no lessons here.</p>'


def _worded(local: str, word: str) -> str:
    """A button whose words an open lesson may replace."""
    return f'<button data-local="{local}" data-word="{word}">{WORDS[word]}</button>'


def _handing_in() -> str:
    return f"""<span class="hand-in"><input type="text" class="student" maxlength="60" required
        data-word="name" aria-label="{WORDS["name"]}" placeholder="{WORDS["name"]}">
      {_worded("hand-in", "download")}
      <button data-local="clear-work"><span data-word="clear">{WORDS["clear"]}</span>
        <span data-word="clear_sure" hidden>{WORDS["clear_sure"]}</span></button></span>"""


class LessonsView(Tab):
    """Short lessons: predict, watch, and then see the answer."""

    place = Place("lessons", "Lessons", rank=100, in_handout=True)
    shows_model = False

    def calls(self) -> list[Call]:
        return []

    def markup(self) -> str:
        visit = self.visit
        elsewhere = "; ".join(visit.lessons_elsewhere)
        lacking = elsewhere and f"The full program has these lessons too: {elsewhere}"
        return f"""<div class="wide">{notices(visit.lesson_problems)}</div>{_story(visit.lessons)}
          <p class="wide">{_handing_in()}</p><p class="wide">{lacking}</p>
          <p class="wide full">{handout_button()}</p>"""


class LessonBanner(View):
    beginnings: int = declared(0, "How often a lesson has been begun from the list.")

    _is_begun = False  # Whether the browser has yet to hear of a beginning.

    def calls(self) -> list[Call]:
        return []

    def markup(self) -> str:
        return f"""<div class="lesson" role="region" aria-label="Lesson" tabindex="-1" hidden>
          <h2></h2><div class="text" aria-live="polite"></div>
          {Figure(WORDS["readings"]).frame("readings").replace("<figure", "<figure hidden")}
          <small class="hint" role="status" hidden></small>
          <small class="unsaved" role="status" data-word="unsaved" hidden></small>
          <div class="buttons">{_worded("back", "back")}{_worded("reveal", "show_results")}
            <button data-local="onward" class="primary"></button>
            {_handing_in()}{_worded("lessons", "all_lessons")}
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
