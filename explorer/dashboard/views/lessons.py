"""The list of lessons, and the banner of the one in progress."""

from html import escape

from explorer.dashboard.state import Place
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Tab, View, depends
from explorer.dashboard.views.markup import button, notices
from explorer.support.inputs import check_choice


class LessonsView(Tab):
    """Short lessons, each of which sets up a scene."""

    place = Place("lessons", "Lessons", rank=100)
    shows_model = False
    scope = "Each lesson sets these controls for you."

    def markup(self) -> str:
        return notices(self.visit.lesson_problems) + "".join(
            f"""<article class="panel"><h2>{number}. {escape(lesson.title)}</h2>{lesson.before}
              {button("scene", escape(lesson.button), value=name, primary=True, restarts=True)}
              </article>"""
            for number, (name, lesson) in enumerate(self.visit.lessons.items(), 1)
        )

    def actions(self) -> Actions:
        return {"scene": self._set_scene}

    def _set_scene(self, name: str) -> None:
        lesson = self.visit.lessons[check_choice("lesson", name, list(self.visit.lessons))]
        defaults = {key: self.state._default(key) for key in self.state._options if key != "theme"}
        self.state._choose(**defaults | lesson.scene | {"lesson": name})
        self.visit.drafts.clear()
        self.visit.restart()


class LessonBanner(View):
    def markup(self) -> str:
        return '<div class="lesson" role="status" data-html="lesson"></div>'

    @depends("state.lesson", "state.tab")
    def banner(self, out: Outbox) -> None:
        lesson, text = self.visit.lessons.get(self.state.lesson), ""
        if lesson and self.state.tab != "lessons":
            text = f"""<div><h2>{escape(lesson.title)}</h2>{lesson.after}</div>
              <div class="buttons">{button("tab", "All lessons", value="lessons")}
              {button("lesson", "Close")}</div>"""
        out.html("lesson", text)
