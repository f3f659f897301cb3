"""The part of "Your data" that shows a table's first rows, with a menu for each column's role."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views import controls
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.markup import button, help_for, table
from explorer.dashboard.views.your_data.reading import ReadingView
from explorer.dashboard.visit import declared
from explorer.measurements.applying import roles_in
from explorer.measurements.layout import ROLES, VALUES
from explorer.measurements.request import COLUMNS, Hints
from explorer.support.inputs import InputError, check_whole, parse_number
from explorer.support.options import Choice, Option

_ROWS, _FIRST_COLUMNS, _LAST_COLUMNS = 3, 54, 6  # That are shown.
_LONGEST_CELL = 24
_ROLE = Choice("of a column", {"": "role?"} | {role: role for role in ROLES})
_LABELS = "population", "treatment", "pooled", "left out"
# The options that have a control, with the roles of the values that they are shown for.
_DEFINITIONS = {
    "window": VALUES,
    "edge": ("count",),
    "length": ("position", "count"),
    "species": ("count",),
    "alleles": ("locus",),
    "ploidy": ("locus",),
    "average_repeats": VALUES[:-1],
}
_OPTIONS = Hints.options()


def _input_for(name: str) -> Option:
    option = _OPTIONS[name]
    if name == "average_repeats":
        return Choice(option.help, {"": "are refused", "yes": "are averaged"}, label=option.label)
    if isinstance(option, Choice):
        return replace(option, values={"": "as guessed"} | {x: x for x in option.values})
    return Option(option.help, label=option.label, placeholder=option.placeholder)


def _cell(text: str) -> str:
    return escape(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…")


class LayoutView(View):
    inputs = {"role": _ROLE, **{f"read-{name}": _input_for(name) for name in _DEFINITIONS}}

    table: ReadingView = declared()

    def markup(self) -> str:
        fields = "".join(
            f'<span data-visible="read-{name}">{self.field(f"read-{name}")}</span>'
            for name in _DEFINITIONS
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

    def _roles(self) -> dict[str, str]:
        """Of the table's columns, as far as they are known."""
        last, roles = self.table.last, {}
        if last.table and last.layout:
            with suppress(InputError):  # A layout from a file may not fit.
                found = roles_in(last.table, last.layout).items()
                roles = {last.table.names[k]: role for role, columns in found for k in columns}
        return roles if self.table.reading and roles else roles | self.table.corrections

    def actions(self) -> Actions:
        return {
            "read-as-choice": self._choose,
            "guess-again": lambda _: self.table.forget(self.table.hints.sheet),
            **{f"role-{k}": partial(self._give_role, k) for k in self._shown},
            **{f"read-{name}": partial(self._define, name) for name in _DEFINITIONS},
        }

    def _choose(self, text: str) -> None:
        if choices := self.table.last.choices:
            number = check_whole(
                "The choice", parse_number("The choice", text), 0, len(choices) - 1
            )
            flags: dict[str, Any] = dict(choices[number][1])
            named = {flags.pop(name): role for name, role in COLUMNS.items() if name in flags}
            self.table.corrections = self.table.corrections | named
            self.table.hints = replace(self.table.hints, **flags)

    def _give_role(self, column: int, text: str) -> None:
        """The other columns keep their roles, unless those cannot stand beside the new one."""
        assert self.table.last.table
        name, role = self.table.last.table.names[column], _ROLE.check("The role", text)
        roles, kept = self._roles(), dict(self.table.corrections)
        block = [x for x, own in roles.items() if own in VALUES]
        if role in _LABELS and roles.get(name) in _LABELS:
            kept |= {x: own for x, own in roles.items() if own in _LABELS}
        elif role in VALUES and len(block) > 1 and len({roles[x] for x in block}) == 1:
            kept |= dict.fromkeys(block, role)
            self.table.hints = replace(self.table.hints, quantity=None)
        elif role not in _LABELS and role != "locus":  # Only one column can have it.
            kept = {x: own for x, own in kept.items() if own != role}
        self.table.corrections = {x: own for x, own in (kept | {name: role}).items() if own}

    def _define(self, name: str, text: str) -> None:
        option, text = _OPTIONS[name], text.strip()
        self.table.typed = self.table.typed | {name: text}
        value: Any = None
        try:
            if text:
                value = name == "average_repeats" or option.read(option.label, text)
        finally:  # After a refusal, the earlier value must not go on acting unseen.
            self.table.hints = replace(self.table.hints, **{name: value})

    def layout_file(self) -> bytes:
        if not self.table.contents:
            raise InputError("There is no layout to save until the table can be read.")
        return self.table.contents.layout._json()

    @depends("table.file", "table.reading", "table.corrections", "table.hints")
    def first_rows(self, out: Outbox) -> None:
        """They stay while the table is being read again."""
        last, roles, shown = self.table.last, self._roles(), self._shown
        picks = enumerate(last.choices if self.table.reading else ())
        choices = [
            button("read-as-choice", escape(f"Read it {x}"), value=str(k)) for k, (x, _) in picks
        ]
        out.visible("choices", choices)
        out.html("choices", "".join(choices))
        out.visible("first-rows", last.table)
        out.visible(
            "corrected",
            self.table.corrections or self.table.hints != Hints(sheet=self.table.hints.sheet),
        )
        for name, kinds in _DEFINITIONS.items():
            is_in_force = self.table.typed.get(name)
            out.visible(f"read-{name}", is_in_force or set(kinds).intersection(roles.values()))
        if not (columns := last.table):
            return
        headings = []
        for k in shown:
            name = columns.names[k]
            menu = controls.control(f"role-{k}", self.parameter("role"), f"The role of {name}")
            headings.append(f"{menu}{_cell(name)}")
            out.resend(f"role-{k}")
            out.value(f"role-{k}", roles.get(name, ""))
        rows = range(min(len(columns.rows), _ROWS))
        out.html(
            "first-rows",
            table(headings, [[_cell(columns.text(y, k)) for k in shown] for y in rows]),
        )
        out.resend("first-rows")
        is_news = self.table.is_upload and not self.table.corrections
        out.value("first-rows", "open" if is_news or last.error else "")

    @depends("table.typed")
    def definitions(self, out: Outbox) -> None:
        for name in _DEFINITIONS:
            out.value(f"read-{name}", self.table.typed.get(name, ""))
