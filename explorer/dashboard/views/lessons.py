"""The list of lessons, and the banner of the one in progress."""

from html import escape

from explorer.dashboard.lessons import read_lessons
from explorer.dashboard.markup import button, notices
from explorer.dashboard.outbox import Outbox
from explorer.dashboard.views.base import Actions, View
from explorer.dashboard.visit import Visit
from explorer.inputs import InputError, check_choice


class LessonsView(View):
    shows_model = False
    scope = "Each lesson sets these controls for you."

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.lessons, self._problems = read_lessons(visit.room.lessons)

    def markup(self) -> str:
        return notices(self._problems) + "".join(
            f"""<article class="panel"><h2>{number}. {escape(lesson.title)}</h2>{lesson.before}
              {button("scene", escape(lesson.button), value=name, primary=True)}</article>"""
            for number, (name, lesson) in enumerate(self.lessons.items(), 1)
        )

    def check_link(self) -> list[str]:
        """What is wrong with the lesson that a link names, if anything."""
        try:
            if self.state.lesson:
                check_choice("lesson", self.state.lesson, list(self.lessons))
        except InputError as error:
            self.state.lesson = ""
            return [str(error)]
        return []

    def actions(self) -> Actions:
        return {"scene": self._set_scene}

    def _set_scene(self, name: str) -> None:
        lesson = self.lessons[check_choice("lesson", name, list(self.lessons))]
        self.state.reset(keep=("theme",))
        self.state.apply(lesson.scene | {"lesson": name})
        self.visit.restart()


class LessonBanner(View):
    def __init__(self, visit: Visit, lessons: LessonsView) -> None:
        super().__init__(visit)
        self._lessons = lessons.lessons

    def markup(self) -> str:
        return '<div class="lesson" role="status" data-html="lesson"></div>'

    def render(self, out: Outbox) -> None:
        lesson, text = self._lessons.get(self.state.lesson), ""
        if lesson and self.state.tab != "lessons":
            text = f"""<div><h2>{escape(lesson.title)}</h2>{lesson.after}</div>
              <div class="buttons">{button("tab", "All lessons", value="lessons")}
              {button("lesson", "Close")}</div>"""
        out.html("lesson", text)
