"""The part of "Your data" that takes a file, reads it, and says how."""

import hashlib
import re
from dataclasses import dataclass
from functools import partial
from html import escape

from explorer.dashboard.calls import Call
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.controls import Upload, menu_items
from explorer.dashboard.views.markup import notices
from explorer.dashboard.visit import Visit, declared
from explorer.inference.request import InferRequest
from explorer.jobs.runs import Once
from explorer.jobs.sharing import SharedJobs
from explorer.measurements.contents import Contents
from explorer.measurements.layout import UNDECIDED, Layout, layout_from
from explorer.measurements.reading import TableReading, read
from explorer.measurements.request import COLUMNS, Hints, MeasureRequest
from explorer.measurements.sources import EXAMPLES
from explorer.support.inputs import InputError
from explorer.support.options import Choice
from explorer.sweeps.table import MAX_BYTES
from explorer.tables.workbooks import sheet_names

_EXAMPLES = {"example": "edges", "counts": "counts"}  # By their names in a link.
_UPLOAD = Upload("a table", label="Start from a table (CSV or .xlsx)", endings=".json")
# Settings that describe one experiment, and say nothing of the next.
_OF_AN_EXPERIMENT = ["generation", "counted", "units", "capacity", "spacing", "generation_time"]
_OF_AN_EXPERIMENT += ["r", "r_error", "D", "D_error"]
_OPTIONS = MeasureRequest.options() | InferRequest.options()
# What stands for a flag in the page.
_CONTROLS = {name.replace("_", "-"): f"“{x.label}”" for name, x in _OPTIONS.items() if x.label}
_CONTROLS |= {name.replace("_", "-"): f"the role “{role}”" for name, role in COLUMNS.items()}
_CONTROLS |= {"by": "the role “treatment”", "loci": "the role “locus”", "quantity": "the role"}
_FLAG = re.compile(rf"--({'|'.join(_CONTROLS)})\b( FIRST:LAST)?")


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    key: bytes  # By which visitors with the same file share the work on it.

    @classmethod
    def of(cls, name: str, data: bytes) -> "File":
        return cls(name, data, hashlib.sha256(data).digest())


def _read(data: bytes, layout: Layout) -> tuple[list[str], TableReading]:
    return sheet_names(data, MAX_BYTES), read(data, Hints(layout=layout), limit=MAX_BYTES)


def _experiment(layout: Layout) -> object:
    """What tells apart the experiments in one file: a sheet, and a species' rows or column."""
    return layout.sheet, layout.only, [x for x, role in layout.columns.items() if role == "count"]


def for_the_page(text: str) -> str:
    """A message with the names of our controls in place of the command's flags."""
    return _FLAG.sub(lambda flag: _CONTROLS[flag[1]], text)


class ReadingView(View):
    settings = {
        "table": Choice(
            "a simulated table to open: example for edge positions, or counts",
            {"none": "None", "example": "Simulated edges", "counts": "Simulated counts"},
            default="none",
        )
    }
    inputs = {"own-table": _UPLOAD, "read-sheet": Choice("of a workbook", (), label="Sheet")}

    file: File | None = declared()
    layout: Layout = declared(UNDECIDED, "All that the visitor has said of how to read the file.")
    reading: TableReading | None = declared(doc="None while there is no file, or it is being read.")
    sheets: list[str] = declared([])
    chosen: int = declared(0, "The group that stands out.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._upload: File | None = None
        self._shown_table = "none"
        self.asked: object = None  # What ``reading`` is of.
        self.last = TableReading(UNDECIDED)  # Of this file, also while it is being read again.
        own = SharedJobs(visit.room.pool, 1)  # A file is this visitor's alone, and goes with them.
        self.claims = visit.claims(self.is_wanted, own)

    @property
    def contents(self) -> Contents | None:
        return self.reading.contents if self.reading else None

    @property
    def has_counts(self) -> bool:
        return bool(self.contents and self.contents.censuses)

    @property
    def is_upload(self) -> bool:
        return self.file is self._upload

    @property
    def in_force(self) -> Layout:
        """With what the rules have added. The controls show this, and each edit starts from it."""
        return self.reading.layout if self.reading else self.layout

    @property
    def is_corrected(self) -> bool:
        return self.layout != UNDECIDED._with(sheet=self.layout.sheet)

    @property
    def provenance(self) -> dict[str, str]:
        """For a file of results: what was read, down to the sheet and the species."""
        if not (self.file and self.contents):
            return {}
        layout, read_as = self.contents.layout, f"{self.contents.read_as} {self.contents.edge}"
        notes = " | ".join((*self.contents.notes, *self.contents.edge_notes))
        sheet = {"sheet": layout.sheet} if layout.sheet else {}
        return {"file": self.file.name, **sheet, "read_as": read_as.strip(), "reading_notes": notes}

    def edit(self, layout: Layout) -> None:
        if _experiment(layout) != _experiment(self.in_force):
            self._reset(*_OF_AN_EXPERIMENT)
        if layout != self.layout:
            self.layout, self.reading = layout, None

    def _reset(self, *names: str) -> None:
        self.state._choose(**{name: self.state._default(name) for name in names})

    def refresh(self) -> None:
        if (table := self.state.table) != self._shown_table:
            example = table in _EXAMPLES and EXAMPLES[_EXAMPLES[table]].read_bytes()
            self._open(File.of("A simulated example", example) if example else self._upload)
        asked = self.file and (self.file.key, self.layout)
        if asked != self.asked:
            self.asked, self.reading, self.chosen = asked, None, 0
        if self.file:  # A large table takes a moment, so the pool reads it.
            work = partial(_read, self.file.data, self.layout)
            job = self.claims.on(asked, partial(Once, work))
            if job.done.is_set() and not self.reading:
                self.sheets, self.last = job.result or (
                    [],
                    TableReading(self.layout, error="It was not read."),
                )
                self.reading = self.last

    def call(self, verb: str, **options: object) -> Call:
        """Of a verb on this table. If its reading was corrected, that takes its saved layout."""
        assert self.file
        name = self.file.name if self.is_upload else f"example:{_EXAMPLES[self.state.table]}"
        layout = "layout.json" if self.is_corrected else None
        return Call.of(verb, name, layout=layout, sheet=self.in_force.sheet, **options)

    def _open(self, file: File | None) -> None:
        """What was said of one table's columns does not hold for another's."""
        if file != self.file:
            self.sheets, self.last = [], TableReading(UNDECIDED)
        self.file, self._shown_table, self.layout = file, self.state.table, UNDECIDED

    def actions(self) -> Actions:
        return {
            "own-table": lambda text: self._receive(File.of(*_UPLOAD.read("own-table", text))),
            "close-table": lambda _: self._load(None),
            "example-counts": lambda _: self.state._choose(table="counts", generation="1"),
            "read-sheet": self._choose_sheet,
            "guess-again": lambda _: self.edit(UNDECIDED._with(sheet=self.in_force.sheet)),
        }

    def _choose_sheet(self, name: str) -> None:
        """The visitor's own layout goes along. One that was only guessed is guessed again."""
        self.edit(self.layout._with(sheet=name or None)._reopened("units_row"))

    def _receive(self, file: File) -> None:
        if not file.name.lower().endswith(".json"):
            return self._load(file)
        layout = layout_from(file.data)
        if not self.file:
            raise InputError("That is a layout. Open its table first, and then the layout.")
        self.edit(layout._with(sheet=layout.sheet or self.in_force.sheet))

    def _load(self, file: File | None) -> None:
        self._reset("table", "skip", *_OF_AN_EXPERIMENT)
        self._upload = file
        self._open(file)

    @depends("file", "reading")
    def read_as(self, out: Outbox) -> None:
        out.visible("table", self.file)
        out.visible("no-table", not self.file)
        out.visible("read", self.last.contents and self.file)
        out.visible("populations", self.last.contents and not self.last.layout._is_survey)
        text = "Reading…"
        if self.file and self.contents:
            found, name = self.contents, escape(self.file.name)
            notes = notices(map(for_the_page, (*found.notes, *found.edge_notes)), "info")
            text = f"<small><b>{name}.</b> {escape(found.read_as)} {found.edge}</small>{notes}"
        elif self.file and self.reading:
            cause, kind = for_the_page(self.reading.error), "error"
            if self.reading.doubt:  # Its answers are buttons.
                cause, kind = for_the_page(self.reading.doubt.doubt), "warning"
            elif self.is_corrected:
                cause += " It was read with your layout; “Undo my changes” drops that."
            text = notices([f"{self.file.name}: {cause}"], kind)
        out.html("read-as", text)

    @depends("sheets", "layout", "reading")
    def sheet_menu(self, out: Outbox) -> None:
        sheet = self.in_force.sheet or ""
        out.visible("sheets", len(self.sheets) > 1)
        names = {sheet: sheet or "choose…"} if sheet not in self.sheets else {}
        out.html("options-read-sheet", menu_items(names | {each: each for each in self.sheets}))
        out.resend("read-sheet")
        out.value("read-sheet", sheet)
