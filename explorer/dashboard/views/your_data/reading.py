"""The part of "Your data" that takes a file, says how it was read, and lets that be corrected."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from typing import Any

from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.controls import Upload, menu_items
from explorer.dashboard.views.markup import notices
from explorer.dashboard.visit import Visit, declared
from explorer.inference.request import InferRequest
from explorer.jobs.runs import Once
from explorer.jobs.sharing import Claim, SharedJobs
from explorer.measurements.reading import Contents, contents_of, table_for
from explorer.measurements.request import COLUMNS, HOLDINGS, QUANTITIES, Hints
from explorer.measurements.sources import EXAMPLES
from explorer.measurements.times import family_of
from explorer.support.inputs import InputError
from explorer.support.options import Choice, Option
from explorer.sweeps.table import MAX_BYTES
from explorer.tables.workbooks import sheet_names

_HINTS = {name: option for name, option in Hints.options().items() if name != "encoding"}
_MENUS = "quantity", "replicate", "time", "patch", "count", *QUANTITIES, "by"
_EXAMPLES = {"example": "edges", "counts": "counts"}  # By their names in a link.
_UPLOAD = Upload("a table", label="Start from a table (CSV or .xlsx)")
_MOST_HEADINGS = 40
_OF_A_TABLE = "generation", "counted", "skip"  # Settings that say nothing of the next one.
_NOTHING = "(nothing)"  # To group by.
_FLAGGED = _HINTS | {"counted": InferRequest.options()["counted"]}
_FLAG = re.compile(rf"--({'|'.join(_FLAGGED)})\b")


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


def _input_for(name: str, hint: Option) -> Option:
    """A menu's items come from the table."""
    return hint if name == "species" else Choice(hint.help, (), label=hint.label)


def for_the_page(text: str) -> str:
    """A message with the names of our menus in place of the command's flags."""
    return _FLAG.sub(lambda flag: f"“{_FLAGGED[flag[1]].label}”", text)


class ReadingView(View):
    settings = {
        "table": Choice(
            "opens the simulated edges (example) or counts",
            {"none": "None", "example": "Simulated edges", "counts": "Simulated counts"},
            default="none",
        )
    }
    inputs = {"own-table": _UPLOAD, **{f"read-{k}": _input_for(k, x) for k, x in _HINTS.items()}}

    file: File | None = declared()
    hints: Hints = declared(Hints())
    reading: FileReading | None = declared(doc="None while there is no file, or it is being read.")
    chosen: int = declared(0, "The group that stands out.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._upload: File | None = None
        self._shown_table = "none"
        self.asked: object = None  # What ``reading`` is of.
        own = SharedJobs(visit.room.pool, 1)  # A file is this visitor's alone, and goes with them.
        self._reader: Claim[Once[FileReading]] = visit.claim(among=own)

    @property
    def contents(self) -> Contents | None:
        return self.reading.contents if self.reading else None

    @property
    def has_counts(self) -> bool:
        return bool(self.contents and self.contents.censuses)

    def refresh(self) -> None:
        if (table := self.state.table) != self._shown_table:
            example = table in _EXAMPLES and EXAMPLES[_EXAMPLES[table]].read_bytes()
            self._open(File.of("A simulated example", example) if example else self._upload)
        asked = self.file and (self.file.key, self.hints)
        if asked != self.asked:
            self.asked, self.reading, self.chosen = asked, None, 0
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

    def corrections_markup(self) -> str:
        fields = "".join(self.field(f"read-{name}") for name in (*_MENUS, "species"))
        return f"""<details data-visible="table"><summary>Correct how it was read</summary>
          <div class="toolbar">{fields}</div></details>"""

    def actions(self) -> Actions:
        return {
            "own-table": lambda text: self._load(File.of(*_UPLOAD.read("own-table", text))),
            "close-table": lambda _: self._load(None),
            "example-counts": lambda _: self.state._choose(table="counts", generation="1"),
            **{f"read-{name}": partial(self._hint, name) for name in _HINTS},
        }

    def _load(self, file: File | None) -> None:
        if self.file:
            self.state._choose(**{name: self.state._default(name) for name in _OF_A_TABLE})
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
        offered = dict.fromkeys(COLUMNS, headings) | {
            "quantity": HOLDINGS,
            "by": {_NOTHING: "nothing"} | headings,
            "sheet": {"": "the first"} | {each: each for each in sheets},
        }
        for name, own in offered.items():
            hint = getattr(self.hints, name)
            chosen = _NOTHING if hint == () else hint or ""
            options = {"": "as guessed"} | own
            options.setdefault(chosen, chosen)  # It is in force, even if the table lacks it.
            out.html(f"options-read-{name}", menu_items(options))
            out.resend(f"read-{name}")
            out.value(f"read-{name}", chosen)
