"""The part of "Your data" that takes a file, says how it was read, and lets that be corrected."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from typing import Any

from explorer.dashboard.state import SETTINGS
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.markup import button, entry, help_for, notices, select
from explorer.dashboard.views.sources import uploaded
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.jobs.sharing import Claim
from explorer.measurements.reading import Contents, Hints, contents_of, table_for
from explorer.measurements.sources import EXAMPLES
from explorer.measurements.times import family_of
from explorer.support.inputs import InputError
from explorer.sweeps.table import MAX_BYTES
from explorer.tables.workbooks import sheet_names

_COLUMNS = "replicate", "time", "patch", "count", "position", "heterozygosity"
_MENUS = "quantity", *_COLUMNS, "by"
_HOLDINGS = {"count": "counts", "position": "edges", "heterozygosity": "heterozygosity"}
_EXAMPLES = {"example": "edges", "counts": "counts"}  # By their names in a link.
_MOST_HEADINGS = 40
_OF_A_TABLE = "generation", "counted", "skip"  # Settings that say nothing of the next one.
_NOTHING = "(nothing)"  # To group by.
_FLAG = re.compile(
    r"--(replicate|time|patch|count|position|heterozygosity|species|sheet|by|quantity|counted)\b"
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
    sheets: list[str]
    headings: list[str]  # Those that a role could be given to.
    contents: Contents | None = None
    error: str = ""


def _read(data: bytes, hints: Hints) -> FileReading:
    sheets, headings = sheet_names(data, MAX_BYTES), []
    try:
        table = table_for(data, hints, MAX_BYTES)
        numbered = family_of(dict(enumerate(table.header))).numbers
        headings = [
            x or f"column {k + 1}"
            for k, x in enumerate(table.header)
            if k not in numbered or len(numbered) < 3
        ]
        return FileReading(sheets, headings[:_MOST_HEADINGS], contents_of(table, hints))
    except InputError as error:
        return FileReading(sheets, headings[:_MOST_HEADINGS], error=str(error))


def _label(hint: str) -> str:
    return _LABELS.get(hint, hint.title())


def _menu(hint: str) -> str:
    menu = f'<select name="read-{hint}" data-html="options-{hint}"></select>'
    return f'<label class="field">{_label(hint)}{menu}</label>'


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
        self._reader: Claim[Once[FileReading]] = visit.claim(remembered=False)

    @property
    def contents(self) -> Contents | None:
        return self.reading.contents if self.reading else None

    def refresh(self) -> None:
        if (table := self.state.table) != self._shown_table:
            example = table in _EXAMPLES and EXAMPLES[_EXAMPLES[table]].read_bytes()
            self._open(File.of("A simulated example", example) if example else self._upload)
        asked = self.file and (self.file.key, self.hints)
        if asked != self._asked:
            self._asked, self.reading, self.chosen = asked, None, 0
        if self.file:  # A large table takes seconds, so the pool reads it.
            job = self._reader.on(asked, partial(Once, partial(_read, self.file.data, self.hints)))
            if job.done.is_set() and not self.reading:
                failure = f"The table could not be read: {job.error!r}."
                self.reading = job.result or FileReading([], [], error=failure)
        else:
            self._reader.release()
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
            <span data-visible="sheets">{_menu("sheet")}</span>
            <span data-visible="counts"><div class="field">
              <span>Generation time{help_for("generation")}</span>
              {entry("generation", "The time of a generation", 'placeholder="for Nₑ"')}</div>
              {select("counted")}</span>
            <span data-visible="groups"><div class="field"><span>Skip (%)</span>
              {entry("skip", "The percentage of the time to skip")}</div></span>
            <span>{button("save", "Save the results", value="results.csv")}
              <span data-visible="table">{button("close-table", "Remove")}</span></span>
            <div class="read-as" role="status" data-visible="table" data-html="read-as"></div></div>
          <details data-visible="table"><summary>Correct how it was read</summary>
            <div class="toolbar">{"".join(map(_menu, _MENUS))}
              <label class="field">Species{entry("read-species", "Species")}</label>
            </div></details></div>"""

    def actions(self) -> Actions:
        hints = (*_MENUS, "species", "sheet")
        return {
            "own-table": lambda text: self._load(File.of(*uploaded(text))),
            "close-table": lambda _: self._load(None),
            "example-counts": lambda _: self.state._choose(table="counts", generation="1"),
            **{f"read-{name}": partial(self._hint, name) for name in hints},
        }

    def _load(self, file: File | None) -> None:
        if self.file:
            self.state._choose(**{name: SETTINGS[name].default for name in _OF_A_TABLE})
        self.state._choose(table="none")
        self._upload = file
        self._open(file)

    def _hint(self, name: str, text: str) -> None:
        change: dict[str, Any] = {name: () if text == _NOTHING else text.strip() or None}
        # What was said of one sheet's columns does not hold for another's.
        self.hints = Hints(**change) if name == "sheet" else replace(self.hints, **change)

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

    @depends("file", "reading", "hints")
    def menus(self, out: Outbox) -> None:
        """They keep their options while a file is being read again."""
        out.value("read-species", self.hints.species or "")
        if not self.reading:
            out.visible("sheets", self.file and self.hints.sheet)
            return
        sheets, headings = self.reading.sheets, {each: each for each in self.reading.headings}
        out.visible("sheets", len(sheets) > 1)
        offered = dict.fromkeys(_COLUMNS, headings) | {
            "quantity": _HOLDINGS,
            "by": {_NOTHING: "nothing"} | headings,
            "sheet": {"": "the first"} | {each: each for each in sheets},
        }
        for name, own in offered.items():
            hint = getattr(self.hints, name)
            chosen = _NOTHING if hint == () else hint or ""
            options = {"": "as guessed"} | own
            options.setdefault(chosen, chosen)  # It is in force, even if the table lacks it.
            listed = (
                f'<option value="{escape(k)}">{escape(x)}</option>' for k, x in options.items()
            )
            out.html(f"options-{name}", "".join(listed))
            out.resend(f"read-{name}")
            out.value(f"read-{name}", chosen)
