"""The part of "Your data" that takes a file, says how it was read, and lets that be corrected."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from typing import Any

from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.markup import button, entry, help_for, notices
from explorer.dashboard.views.sources import uploaded
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.measurements.reading import Contents, Hints, contents_of, table_for
from explorer.measurements.sources import EXAMPLES
from explorer.measurements.times import family_of
from explorer.support.inputs import InputError
from explorer.sweeps.table import MAX_BYTES

_COLUMNS = "replicate", "time", "patch", "count", "position", "heterozygosity"
_HOLDINGS = {"count": "counts", "position": "edges", "heterozygosity": "heterozygosity"}
_EXAMPLES = {"example": "edges", "counts": "counts"}  # By their names in a link.
_MOST_HEADINGS = 40
_NOTHING = "(nothing)"  # To group by.
_FLAG = re.compile(
    r"--(replicate|time|patch|count|position|heterozygosity|species|sheet|by|quantity)\b"
)
_LABELS = {"by": "Group by", "quantity": "It holds"}


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    key: bytes  # By which visitors with the same file share the work on it.

    @classmethod
    def of(cls, name: str, data: bytes) -> "File":
        return cls(name, data, hashlib.sha256(data).digest())


@dataclass(frozen=True, eq=False)
class FileReading:
    headings: list[str]  # Those that a role could be given to.
    contents: Contents | None = None
    error: str = ""


def _read(data: bytes, hints: Hints) -> FileReading:
    headings = []
    try:
        table = table_for(data, hints, MAX_BYTES)
        numbered = family_of(dict(enumerate(table.header))).numbers
        headings = [
            x or f"column {k + 1}"
            for k, x in enumerate(table.header)
            if k not in numbered or len(numbered) < 3
        ]
        return FileReading(headings[:_MOST_HEADINGS], contents_of(table, hints))
    except InputError as error:
        return FileReading(headings[:_MOST_HEADINGS], error=str(error))


def _label(hint: str) -> str:
    return _LABELS.get(hint, hint.title())


def for_the_page(text: str) -> str:
    """A message with the names of our menus in place of the command's flags."""
    return _FLAG.sub(lambda flag: f"“{_label(flag[1])}”", text)


class ReadingView(View):
    file: File | None = declared()
    hints: Hints = declared(Hints())
    reading: FileReading | None = declared(doc="None while there is no file, or it is being read.")
    chosen: int = declared(0, "The group that stands out.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._upload: File | None = None
        self._shown_table = "none"
        self._asked: object = None
        self._job: Once[FileReading] | None = None

    @property
    def contents(self) -> Contents | None:
        return self.reading.contents if self.reading else None

    def refresh(self) -> None:
        if (table := self.state.table) != self._shown_table:
            example = table in _EXAMPLES and EXAMPLES[_EXAMPLES[table]].read_bytes()
            self._open(File.of("A simulated example", example) if example else self._upload)
        asked = self.file and (self.file.key, self.hints)
        if asked != self._asked:  # A large table takes seconds, so the pool reads it.
            self._asked, self.reading, self.chosen = asked, None, 0
            file, soon = self.file, self.visit.room.soon
            self._job = soon(partial(_read, file.data, self.hints)) if file else None
        if self._job and self._job.done.is_set() and not self.reading:
            failure = f"The table could not be read: {self._job.error!r}."
            self.reading = self._job.result or FileReading([], error=failure)
        self.is_waiting = bool(self.file and not self.reading)

    def _open(self, file: File | None) -> None:
        self.file, self.hints, self._shown_table = file, Hints(), self.state.table

    def file_markup(self) -> str:
        return f"""<div class="panel file"><div class="toolbar">
            <h2 data-visible="no-table">Is your expansion pulled or pushed?</h2>
            <p data-visible="no-table">Drop a table of counts in patches here, census after census.
              Edges and genotypes are read too.{help_for("table")}</p>
            <label class="field">Start from a table (CSV or .xlsx)<input type="file"
              name="own-table" accept=".csv,.tsv,.txt,.xlsx" data-limit="{MAX_BYTES}"></label>
            <span data-visible="no-table">
              {button("example-counts", "Open a simulated example", primary=True)}</span>
            <span data-visible="counts"><div class="field">
              <span>Generation time{help_for("generation")}</span>
              {entry("generation", "The time of a generation", 'placeholder="for Nₑ"')}</div></span>
            <span data-visible="groups"><div class="field"><span>Skip (%)</span>
              {entry("skip", "The percentage of the time to skip")}</div></span>
            <span data-visible="table">{button("close-table", "Remove")}</span>
            <div class="read-as" role="status" data-visible="table" data-html="read-as"></div></div>
          <details data-visible="table"><summary>Correct how it was read</summary>
            <div class="toolbar" data-html="hints"></div></details></div>"""

    def actions(self) -> Actions:
        hints = (*_COLUMNS, "by", "quantity", "species", "sheet")
        return {
            "own-table": lambda text: self._load(File.of(*uploaded(text))),
            "close-table": lambda _: self._load(None),
            "example-counts": lambda _: self.state._choose(table="counts", generation="1"),
            **{f"read-{name}": partial(self._hint, name) for name in hints},
        }

    def _load(self, file: File | None) -> None:
        if self.state.table == "counts":  # That was the example's generation time.
            self.state._choose(generation="")
        self.state._choose(table="none")
        self._upload = file
        self._open(file)

    def _hint(self, name: str, text: str) -> None:
        change: dict[str, Any] = {name: () if text == _NOTHING else text.strip() or None}
        self.hints = replace(self.hints, **change)

    def _menu(self, name: str, options: dict[str, str]) -> str:
        chosen = getattr(self.hints, name)
        chosen = _NOTHING if chosen == () else chosen
        listed = "".join(
            f'<option value="{escape(value)}"{" selected" if value == chosen else ""}>'
            f"{escape(text)}</option>"
            for value, text in ({"": "as guessed"} | options).items()
        )
        menu = f'<select name="read-{name}">{listed}</select>'
        return f'<label class="field">{_label(name)}{menu}</label>'

    @depends("file", "reading")
    def read_as(self, out: Outbox) -> None:
        out.visible("table", self.file)
        out.visible("no-table", not self.file)
        text = "Reading…"
        if self.file and self.contents:
            notes = notices(map(for_the_page, self.contents.notes), "info")
            name, read_as = escape(self.file.name), escape(self.contents.read_as)
            text = f"<small><b>{name}.</b> {read_as}</small>{notes}"
        elif self.file and self.reading:
            text = notices([f"{self.file.name}: {for_the_page(self.reading.error)}"], "error")
        out.html("read-as", text)
        if self.reading:
            headings = {each: each for each in self.reading.headings}
            menus = [self._menu("quantity", _HOLDINGS)]
            menus += [self._menu(name, headings) for name in _COLUMNS]
            menus.append(self._menu("by", {_NOTHING: "nothing"} | headings))
            for name in "species", "sheet":
                typed = escape(getattr(self.hints, name) or "")
                box = entry(f"read-{name}", _label(name), f'value="{typed}"')
                menus.append(f'<label class="field">{_label(name)}{box}</label>')
            out.html("hints", "".join(menus))
