"""What may be said of a table, and asked of ``measure``."""

from collections.abc import Sequence
from typing import Annotated, Any

from explorer.measurements import layout as of_layout
from explorer.measurements.layout import (
    AGO,
    ALLELES,
    DECIMALS,
    FRONTS,
    PLOIDIES,
    QUANTITIES,
    Layout,
    Window,
)
from explorer.support.options import SWITCH, Checked, Choice, FileName, Number, Option, Request
from explorer.support.reports import Drawing
from explorer.tables.request import Encoding, Sheet

HOLDINGS = {"count": "counts", "position": "edges", "heterozygosity": "heterozygosity"}
# The options that name a column, with the role that they give it.
COLUMNS = {"replicate": "population"} | {x: x for x in ("time", *QUANTITIES, "patch", "count")}
COLUMNS |= {"distance": "distance", "before_present": AGO}
# Those that are a layout's fields as they are.
SETTINGS = ["sheet", "encoding", "decimal", "average_repeats", "window", "length", "fronts", "edge"]
SETTINGS += ["alleles", "ploidy"]


def _column(role: str) -> Option:
    return Option(f"the heading of the column that holds the {role}", otherwise="guessed")


def _check_names(name: str, value: Any) -> tuple[str, ...]:
    return of_layout.check_texts(name, value if isinstance(value, list | tuple) else [value])


class _LayoutFile(FileName):
    def parse(self, name: str, text: str) -> Layout:
        return self.check(name, text)  # A pipe can be read only once.

    def check(self, name: str, value: Any) -> Layout:
        return of_layout.layout_from(value)


class _Ploidy(Choice):
    def check(self, name: str, value: Any) -> str:
        return super().check(name, {"1": "haploid", "2": "diploid"}.get(str(value), value))


_BY = Option("the headings of the treatments", otherwise="all other columns", flag={"nargs": "*"})
_LEAVE_OUT = Checked(
    "columns, by heading or as FIRST:LAST, and rows by a word that labels them",
    _check_names,
    label="Leave out",
    placeholder="row label",
    flag={"nargs": "+"},
)
_MISSING = Checked(
    "more marks for a missing value, such as -999",
    _check_names,
    label="Missing",
    flag={"nargs": "+"},
)
_DECIMAL = Choice("the decimal mark", DECIMALS, otherwise="guessed", label="Decimal mark")
_FRONTS = Choice("which way counts spread", list(FRONTS), otherwise="guessed", label="Fronts go")
_AVERAGE = Checked(
    "average repeated readings of one population, time and patch",
    of_layout.check_switch,
    label="Repeated readings",
    flag=SWITCH,
)
_WINDOW = Checked(
    "the times to use, as FIRST:LAST; either may be left out",
    of_layout.check_window,
    label="Times to use",
    placeholder="first:last",
)
_LENGTH = Number("of the habitat, in the table's unit", 1e-30, 1e30, label="Habitat's length")
_EDGE = Checked(
    "the least count in the edge's patch, such as 5, or a share of capacity, such as 50%",
    of_layout.check_edge,
    otherwise="guessed",
    label="Edge at",
    placeholder="5 or 50%",
)
_ALLELES = Choice("how a locus is written", ALLELES, otherwise="guessed", label="Alleles")
_PLOIDY = _Ploidy("of the genotypes", PLOIDIES, otherwise="guessed", label="Ploidy")
_CONTROL = Option("the group to compare the others with", otherwise="all pairs", label="Control")


class CountsHints(Request):
    """What the user has said about a table of counts. It overrules a guess, and a layout too."""

    layout: Annotated[
        Layout | None, _LayoutFile("a saved layout, or a result's JSON", otherwise="guessed")
    ] = None
    quantity: Annotated[
        str | None, Choice("what a wide table holds", HOLDINGS, otherwise="guessed")
    ] = None
    replicate: Annotated[str | None, _column("replicate")] = None
    time: Annotated[str | None, _column("time")] = None
    patch: Annotated[str | None, _column("patch")] = None
    count: Annotated[str | None, _column("count")] = None
    by: Annotated[Sequence[str] | str | None, _BY] = None
    leave_out: Annotated[Sequence[str] | None, _LEAVE_OUT] = None
    missing: Annotated[Sequence[str] | None, _MISSING] = None
    decimal: Annotated[str | None, _DECIMAL] = None
    species: Annotated[str | None, Option("which, if several were counted", label="Species")] = None
    average_repeats: Annotated[bool | None, _AVERAGE] = None
    window: Annotated[Window | None, _WINDOW] = None
    length: Annotated[float | None, _LENGTH] = None
    sheet: Sheet = None
    encoding: Encoding = None


class Hints(CountsHints):
    """The same for any table."""

    position: Annotated[str | None, _column("position")] = None
    heterozygosity: Annotated[str | None, _column("heterozygosity")] = None
    distance: Annotated[str | None, _column("distance of each site in a survey")] = None
    before_present: Annotated[str | None, _column("time, if that counts backwards")] = None
    fronts: Annotated[str | None, _FRONTS] = None
    edge: Annotated[float | str | None, _EDGE] = None
    loci: Annotated[str | None, Option("their columns, as FIRST:LAST", otherwise="guessed")] = None
    alleles: Annotated[str | None, _ALLELES] = None
    ploidy: Annotated[str | None, _PLOIDY] = None

    @property
    def columns(self) -> dict[str, str]:
        """The role of each heading that has been given one."""
        by = [self.by] if isinstance(self.by, str) else self.by or ()
        named = {getattr(self, option): role for option, role in COLUMNS.items()}
        roles = named | dict.fromkeys(by, "treatment")
        return {str(name): role for name, role in roles.items() if name is not None}

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS if getattr(self, name) is not None}


class MeasureRequest(Hints):
    skip: Annotated[float, Number("the share of the time to leave out at the start", 0, 0.9)] = 0.1
    control: Annotated[str | None, _CONTROL] = None

    charts = {kind: Drawing("measured.of_table", kind) for kind in ("fit", *QUANTITIES)}
