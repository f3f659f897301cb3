"""What every view has, and what one that is opened by a tab has besides."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, ClassVar, TypeVar

import param

from explorer.charts.chart import Chart
from explorer.dashboard.settings import Settings, parameter_for
from explorer.dashboard.state import Place, State
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.transport.playback import Player
from explorer.dashboard.views import controls
from explorer.dashboard.views.markup import Figure, help_for
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.sharing import Claim
from explorer.model.typed import FormulaModel

F = TypeVar("F", bound=Callable[..., object])
Actions = dict[str, Callable[[str], None]]


def depends(*names: str) -> Callable[[F], F]:
    """``param.depends``, for a method of a view that must run again when these have changed."""

    def mark(method: F) -> Any:
        vars(method)["is_drawn"] = True
        return param.depends(*names)(method)

    return mark


def figure(
    title: str,
    term: str = "",
    *,
    live: str = "",
    which: int = 0,
    bare: bool = False,
    tappable: bool = False,
    clock: bool = False,
) -> Callable[[F], F]:
    """Marks a method that returns a ``Chart``. The chart is named after it.

    Its "?" explains the ``term`` from ``assets/help.toml``, or else shows the method's docstring.
    A tap on a ``tappable`` one is the action "tap-" and its name, with x and y as the value.
    A ``live`` one names its painter in the browser, which draws all of a ``bare`` one.
    """

    def mark(method: F) -> F:
        text = "" if term else " ".join((inspect.getdoc(method) or title).split())
        explanation = help_for(term or method.__name__.replace("_", " "), text)
        vars(method)["figure"] = Figure(title, explanation, live, which, bare, tappable, clock)
        return method

    return mark


class View(param.Parameterized):
    """Each method marked with ``depends`` runs when what it depends on has changed.

    It either is a ``figure``, or takes an ``Outbox`` and writes to it. They run when the browser
    next asks, and only while in view, so a drag costs one drawing and a hidden tab none.
    """

    settings: ClassVar[Settings] = {}  # Each becomes a parameter of the state, and a link's key.
    inputs: ClassVar[Settings] = {}  # Controls whose values go to the action of the same name.

    state: State = declared()
    visit: Visit = declared()
    is_waiting: bool = declared(False, "For short work, so that the browser should soon ask again.")

    def __init__(self, visit: Visit, **others: object) -> None:
        super().__init__(visit=visit, state=visit.state, **others)
        self.parts: Sequence[View] = ()  # The views that it is composed of.
        self._causes: dict[str, list[tuple[Any, str]]] = {}
        self._seen: dict[str, list[Any]] = {}

    @property
    def family(self) -> list["View"]:
        return [self, *self.parts]

    @classmethod
    @cache
    def _drawn(cls) -> dict[str, Any]:
        members = (each for owner in reversed(cls.__mro__) for each in vars(owner).items())
        return {name: member for name, member in members if hasattr(member, "is_drawn")}

    @classmethod
    @cache
    def figures(cls) -> dict[str, Any]:
        """The methods that return charts, by the charts' names."""
        return {n.replace("_", "-"): m for n, m in cls._drawn().items() if hasattr(m, "figure")}

    @classmethod
    @cache
    def _inputs(cls) -> dict[str, param.Parameter]:
        return {name: parameter_for(name, option) for name, option in cls.inputs.items()}

    def parameter(self, name: str) -> Any:
        return self._inputs().get(name) or type(self.state).param[name]

    def control(self, name: str) -> str:
        """The HTML of a setting or an input."""
        return controls.control(name, self.parameter(name))

    def field(self, name: str, caption: str = "", *, explained: bool = False) -> str:
        """The same under its label or another caption, and if ``explained`` with a "?"."""
        return controls.field(name, self.parameter(name), caption, explained)

    def frames(self, *names: str) -> str:
        """The HTML of these charts, or of all."""
        figures = self.figures()
        return "".join(figures[name].figure.frame(name) for name in names or figures)

    def markup(self) -> str:
        """The HTML that never changes."""
        return self.frames()

    @property
    def is_typed(self) -> bool:
        return isinstance(self.state.model, FormulaModel)

    def actions(self) -> Actions:
        """What its buttons do, by their ``data-action``. They may raise ``InputError``."""
        return {name: action for part in self.parts for name, action in part.actions().items()}

    def refresh(self) -> None:
        """Bring its own parameters up to date with the background work."""
        for part in self.parts:
            part.refresh()

    def render(self, out: Outbox) -> None:
        self.refresh()
        for view in self.family:
            view._draw(out)

    def _draw(self, out: Outbox) -> None:
        for name, method in self._drawn().items():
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


class Tab(View):
    """A view that has a place among the tabs. A subclass's docstring is its line in the manual.

    A style sheet or a script of its own goes in ``assets/views``, under its key.
    """

    place: ClassVar[Place]
    preparations: ClassVar[Sequence[Callable[[], object]]] = ()  # Done once, as the server starts.
    shows_model = True  # Whether the verdict on the current model belongs above it.
    scope = ""  # How far the sidebar's controls apply to it, if not fully.

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.is_open = partial(visit.is_watching_view, self.place)
        self.claim: Claim[Any] = visit.claim(self.is_open)  # For work that waits out of view.

    @property
    def is_busy(self) -> bool:
        return any(view.is_waiting for view in self.family)

    @property
    def is_live(self) -> bool:
        """Whether it plays frames."""
        return any(method.figure.live for method in self.figures().values())

    @property
    def player(self) -> Player:
        """What makes those frames."""
        return self.visit.playback

    def arrive(self) -> None:
        """The visitor has opened it."""

    def leave(self) -> None:
        """The visitor has opened another."""
