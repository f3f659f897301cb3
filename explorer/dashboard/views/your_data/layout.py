"""The part of "Your data" that shows a table's first rows, with a menu for each column's role."""

from functools import partial
from html import escape

from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views import controls
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.markup import button, help_for, table
from explorer.dashboard.views.your_data import definitions
from explorer.dashboard.views.your_data.definitions import DEFINITIONS
from explorer.dashboard.views.your_data.reading import ReadingView
from explorer.dashboard.visit import declared
from explorer.measurements.doubts import Answer
from explorer.measurements.editing import known_roles, with_menu_role, with_roles
from explorer.measurements.layout import ROLES
from explorer.support.inputs import InputError, check_whole, parse_number
from explorer.support.options import Choice

_ROWS, _FIRST_COLUMNS, _LAST_COLUMNS = 3, 54, 6  # That are shown.
_LONGEST_CELL = 24
_ROLE = Choice("of a column", {"": "role?"} | {role: role for role in ROLES})


def _cell(text: str) -> str:
    return escape(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…")


class LayoutView(View):
    inputs = {
        "role": _ROLE,
        **{f"read-{name}": definitions.input_for(name) for name in DEFINITIONS},
    }

    table: ReadingView = declared()

    def markup(self) -> str:
        fields = "".join(
            f'<span data-visible="read-{name}">{self.field(f"read-{name}")}</span>'
            for name in DEFINITIONS
        )
        return f"""<div class="toolbar" data-visible="choices" data-html="choices"></div>
          <details data-visible="first-rows" data-name="first-rows">
            <summary>How each column is read</summary>
            <div class="first-rows" data-html="first-rows" tabindex="0" role="group"
              aria-label="The table's first rows"></div>
            <div class="toolbar">{fields}<span>
              <span data-visible="read">
                {button("save", "Save the layout", value="layout.json")}</span>
              <span data-visible="corrected">{button("guess-again", "Undo my changes")}</span>
              {help_for("layout")}</span></div></details>"""

    @property
    def _shown(self) -> list[int]:
        columns = self.table.last.table
        count = len(columns.names) if columns else 0
        return [k for k in range(count) if k < _FIRST_COLUMNS or k >= count - _LAST_COLUMNS]

    @property
    def _answers(self) -> list[Answer]:
        reading = self.table.reading
        return list(reading.doubt.answers) if reading and reading.doubt else []

    def actions(self) -> Actions:
        return {
            "read-as-choice": self._answer,
            **{f"role-{k}": partial(self._give_role, k) for k in self._shown},
            **{f"read-{name}": partial(self._define, name) for name in DEFINITIONS},
        }

    def _answer(self, text: str) -> None:
        if (answers := self._answers) and (columns := self.table.last.table):
            number = parse_number("The choice", text)
            answer = answers[check_whole("The choice", number, 0, len(answers) - 1)]
            layout = with_roles(columns, self.table.in_force, answer.roles)
            self.table.edit(layout._with(**answer.settings))

    def _give_role(self, column: int, text: str) -> None:
        if columns := self.table.last.table:
            role = _ROLE.check("The role", text)
            self.table.edit(with_menu_role(columns, self.table.in_force, column, role))

    def _define(self, name: str, text: str) -> None:
        if columns := self.table.last.table:
            layout = definitions.cleared(name, self.table.in_force)
            try:
                layout = definitions.defined(name, text.strip(), columns, layout)
            finally:  # After a refusal, the earlier value must not go on acting unseen.
                self.table.edit(layout)

    def layout_file(self) -> bytes:
        if not self.table.contents:
            raise InputError("There is no layout to save until the table can be read.")
        return self.table.contents.layout._json()

    @depends("table.file", "table.reading", "table.layout")
    def first_rows(self, out: Outbox) -> None:
        """They stay while the table is being read again."""
        last, layout, shown = self.table.last, self.table.in_force, self._shown
        choices = [
            button("read-as-choice", escape(x.meaning[:1].upper() + x.meaning[1:]), value=str(k))
            for k, x in enumerate(self._answers)
        ]
        out.visible("choices", choices)
        out.html("choices", "".join(choices))
        out.visible("first-rows", last.table)
        out.visible("corrected", self.table.is_corrected)
        if not (columns := last.table):
            return
        roles = known_roles(columns, layout)
        for name, kinds in DEFINITIONS.items():
            text = definitions.text_of(name, columns, layout)
            applies = set(kinds) & ({"distance"} if layout._is_survey else {*roles.values()})
            out.visible(f"read-{name}", text or applies)
            out.resend(f"read-{name}")
            out.value(f"read-{name}", text)
        headings = []
        for k in shown:
            name = columns.names[k]
            menu = controls.control(f"role-{k}", self.parameter("role"), f"The role of {name}")
            headings.append(f"{menu}{_cell(name)}")
            out.resend(f"role-{k}")
            out.value(f"role-{k}", roles.get(k, ""))
        rows = range(min(len(columns.rows), _ROWS))
        out.html(
            "first-rows",
            table(headings, [[_cell(columns.text(y, k)) for k in shown] for y in rows]),
        )
        out.resend("first-rows")
        is_news = self.table.is_upload and not self.table.is_corrected
        out.value("first-rows", "open" if is_news or last.error else "")
