"""What may be said of a table, and asked of ``measure``."""

from collections.abc import Sequence
from typing import Annotated

from explorer.support.options import Choice, Number, Option, Request
from explorer.support.reports import Drawing
from explorer.tables.request import Encoding, Sheet

QUANTITIES = "position", "heterozygosity"
HOLDINGS = {"count": "counts", "position": "edges", "heterozygosity": "heterozygosity"}
COLUMNS = "replicate", "time", *QUANTITIES, "patch", "count"


def _column(role: str) -> Option:
    text = f"the heading of the column that holds the {role}"
    return Option(text, otherwise="guessed", label=role.title())


_BY = Option(
    "the headings of the treatments",
    otherwise="all other columns",
    label="Group by",
    flag={"nargs": "*"},
)
_QUANTITY = Choice(
    "what a wide table holds",
    HOLDINGS,
    otherwise="guessed",
    label="It holds",
)


class CountsHints(Request):
    """What the user has said about a table of counts, which overrules our guesses."""

    quantity: Annotated[str | None, _QUANTITY] = None
    replicate: Annotated[str | None, _column("replicate")] = None
    time: Annotated[str | None, _column("time")] = None
    patch: Annotated[str | None, _column("patch")] = None
    count: Annotated[str | None, _column("count")] = None
    by: Annotated[Sequence[str] | str | None, _BY] = None
    species: Annotated[str | None, Option("which, if several were counted", label="Species")] = None
    sheet: Sheet = None
    encoding: Encoding = None


class Hints(CountsHints):
    """The same for any table."""

    position: Annotated[str | None, _column("position")] = None
    heterozygosity: Annotated[str | None, _column("heterozygosity")] = None

    @property
    def columns(self) -> dict[str, str]:
        """The heading of each role that has one."""
        headings = {role: getattr(self, role) for role in COLUMNS}
        return {role: str(name) for role, name in headings.items() if name is not None}


class MeasureRequest(Hints):
    skip: Annotated[float, Number("the share of the time to leave out at the start", 0, 0.9)] = 0.1

    charts = {kind: Drawing("measured.of_table", kind) for kind in ("fit", *QUANTITIES)}
