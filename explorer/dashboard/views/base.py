"""What every view has."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import param

from explorer.charts.chart import Chart
from explorer.dashboard.state import State
from explorer.dashboard.transport.colonies import Colonies
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.transport.playback import Playback
from explorer.dashboard.views.markup import chart_frame
from explorer.dashboard.visit import Visit, declared
from explorer.model.typed import FormulaModel

F = TypeVar("F", bound=Callable[..., object])
Actions = dict[str, Callable[[str], None]]


@dataclass(frozen=True)
class Placement:
    """How a chart sits in the page."""

    title: str
    term: str  # What its "?" explains, from ``assets/help.toml``.
    live: str = ""  # Its painter in ``assets/scripts/painters.js``, if it moves.
    which: int = 0  # The live front that it shows.


def depends(*names: str) -> Callable[[F], F]:
    """``param.depends``, for a method of a view that must run again when these have changed."""

    def mark(method: F) -> Any:
        vars(method)["is_part"] = True
        return param.depends(*names)(method)

    return mark


def figure(title: str, term: str, *, live: str = "", which: int = 0) -> Callable[[F], F]:
    """Marks a method that returns a ``Chart``. The chart is named after it."""

    def mark(method: F) -> F:
        vars(method)["figure"] = Placement(title, term, live, which)
        return method

    return mark


class View(param.Parameterized):
    """Each method marked with ``depends`` runs when what it depends on has changed.

    It either is a ``figure``, or takes an ``Outbox`` and writes to it. They run when the browser
    next asks, and only while in view, so a drag costs one drawing and a hidden tab none.
    """

    state: State = declared()
    visit: Visit = declared()

    shows_model = True  # Whether the verdict on the current model belongs above this tab.
    is_waiting: bool = declared(False, "For short work, so that the browser should soon ask again.")
    scope = ""  # How far the controls apply to it, if not fully.

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit=visit, state=visit.state)
        self._causes: dict[str, list[tuple[Any, str]]] = {}
        self._seen: dict[str, list[Any]] = {}

    @classmethod
    @cache
    def _parts(cls) -> dict[str, Any]:
        members = (each for owner in reversed(cls.__mro__) for each in vars(owner).items())
        return {name: member for name, member in members if hasattr(member, "is_part")}

    @classmethod
    def figures(cls) -> dict[str, Any]:
        """The methods that return charts, by the charts' names."""
        return {n.replace("_", "-"): m for n, m in cls._parts().items() if hasattr(m, "figure")}

    @property
    def is_typed(self) -> bool:
        return isinstance(self.state.model, FormulaModel)

    @property
    def is_live(self) -> bool:
        """Whether it plays frames."""
        return any(method.figure.live for method in self.figures().values())

    @property
    def player(self) -> Playback | Colonies:
        """What makes those frames."""
        return self.visit.playback

    def frames(self, *names: str) -> str:
        """The HTML of these charts, or of all."""
        figures = self.figures()
        return "".join(chart_frame(name, **vars(figures[name].figure)) for name in names or figures)

    def markup(self) -> str:
        """The HTML that never changes."""
        return self.frames()

    def actions(self) -> Actions:
        """What its buttons do, by their ``data-action``. They may raise ``InputError``."""
        return {}

    def arrive(self) -> None:
        """The visitor has opened it."""

    def leave(self) -> None:
        """The visitor has opened another."""

    def refresh(self) -> None:
        """Bring its own parameters up to date with the background work."""

    def render(self, out: Outbox) -> None:
        self.refresh()
        for name, method in self._parts().items():
            if name not in self._causes:
                self._causes[name] = [
                    (d.inst, d.name) for d in self.param.method_dependencies(name)
                ]
            values = [getattr(*cause) for cause in self._causes[name]]
            if values != self._seen.get(name):
                self._seen[name] = values  # First, so that a failure is not repeated for ever.
                if not hasattr(method, "figure"):
                    method(self, out)
                elif chart := method(self):
                    out.chart(name.replace("_", "-"), chart)

    def chart_to_save(self, name: str) -> Chart:
        """A live chart's method takes the run so far, which the page has from its frames."""
        method = self.figures()[name]
        chart: Chart = method(self, past=True) if method.figure.live else method(self)
        return chart

    def files(self) -> dict[str, Callable[[], bytes]]:
        """What else it offers to download, by name."""
        return {}

    def data_of(self, name: str) -> tuple[str, Callable[[], str]]:
        """The name of a chart's CSV, and what writes it."""
        return name, self.chart_to_save(name).csv
