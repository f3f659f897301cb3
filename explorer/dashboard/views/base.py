"""What every view has, and what one that is opened by a tab has besides."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar

import param

from explorer.charts.chart import Chart
from explorer.charts.phase import nu_values
from explorer.dashboard.calls import Call
from explorer.dashboard.scenes import Defaults, Values
from explorer.dashboard.settings import Settings, parameter_for
from explorer.dashboard.state import Place, State
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.transport.playback import Player
from explorer.dashboard.views import controls
from explorer.dashboard.views.figure import F, Figure
from explorer.dashboard.views.markup import badge, button
from explorer.dashboard.visit import Visit, declared
from explorer.jobs.runs import Once
from explorer.model.typed import FormulaModel
from explorer.support.inputs import InputError, check_choice
from explorer.theory.regimes import REGIMES

Actions = dict[str, Callable[[str], None]]


def depends(*names: str) -> Callable[[F], F]:
    """``param.depends``, for a method of a view that must run again when these have changed."""

    def mark(method: F) -> Any:
        vars(method)["is_drawn"] = True
        return param.depends(*names)(method)

    return mark


class View(param.Parameterized):
    """Each method marked with ``depends`` runs when what it depends on has changed.

    It either is a ``Figure``, or takes an ``Outbox`` and writes to it. They run when the browser
    next asks, and only while in view, so a drag costs one drawing and a hidden tab none.
    """

    settings: ClassVar[Settings] = {}  # Each becomes a parameter of the state, and a link's key.
    inputs: ClassVar[Settings] = {}  # Controls whose values go to the action of the same name.
    drawn: ClassVar[Mapping[str, Figure]] = {}  # Charts that its script makes, in the browser.

    state: State = declared()
    visit: Visit = declared()

    def __init__(self, visit: Visit, **others: object) -> None:
        super().__init__(visit=visit, state=visit.state, **others)
        self.parts: Sequence[View] = ()  # The views that it is composed of.
        self.claims = visit.claims(self.is_wanted)  # Ask for its jobs in every ``refresh``.
        self._causes: dict[str, list[tuple[Any, str]]] = {}
        self._seen: dict[str, list[Any]] = {}

    @property
    def family(self) -> list["View"]:
        return [self, *self.parts]

    def is_wanted(self) -> bool:
        """Whether its jobs should run."""
        return self.visit.is_watching()

    @classmethod
    @cache
    def _drawn(cls) -> dict[str, Any]:
        members = (each for owner in reversed(cls.__mro__) for each in vars(owner).items())
        return {name: member for name, member in members if hasattr(member, "is_drawn")}

    @classmethod
    @cache
    def figures(cls) -> dict[str, Figure]:
        """By the charts' names."""
        marked = (getattr(method, "figures", {}) for method in cls._drawn().values())
        return {name: figure for each in (*marked, cls.drawn) for name, figure in each.items()}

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
        return "".join(figures[name].frame(name) for name in names or figures)

    def markup(self) -> str:
        """The HTML that never changes."""
        return self.frames()

    @property
    def is_typed(self) -> bool:
        return isinstance(self.state.model, FormulaModel)

    def has_nu_values(self, b: float) -> bool:
        """Whether a phase diagram can be read out yet. Its curves do not wait for that."""
        return self.claims.value(nu_values, b) is not None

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
            view.claims.release()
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
                if not hasattr(method, "figures"):
                    method(self, out)
                for chart_name, figure in getattr(method, "figures", {}).items():
                    if chart := self._chart(figure):
                        out.chart(chart_name, chart)

    def _chart(self, figure: Figure, *, past: bool = False) -> Chart | None:
        if not figure.pinned:
            return figure.method(self, past) if figure.live else figure.method(self)
        has_model = figure.which < len(self.visit.models)
        return figure.method(self, past, figure.which) if has_model else None

    def chart_to_save(self, name: str) -> Chart:
        if name not in self.drawn and (chart := self._chart(self.figures()[name], past=True)):
            return chart
        raise InputError("There is nothing in that chart to save yet.")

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
    presets: ClassVar[Mapping[str, Values]] = {}  # Scenes, by their buttons' words.
    defaults: ClassVar[Defaults] = Defaults()  # What it opens on.
    refusals: ClassVar[Mapping[str, str]] = {}  # Those that the handout must make too, by name.
    is_waiting = False  # For a job's first steps, so that the browser should soon ask again.
    shows_model = True  # Whether the verdict on the current model belongs above it.
    asks_question = False  # Whether the sentence with the question and its answer does too.
    scope = ""  # How far the sidebar's controls apply to it, if not fully.

    def is_wanted(self) -> bool:
        return self.visit.place is self.place and self.visit.is_watching()

    @property
    def is_busy(self) -> bool:
        jobs = (job for view in self.family for job in view.claims.jobs.values())
        is_computing = any(isinstance(job, Once) and not job.done.is_set() for job in jobs)
        return self.is_waiting or is_computing

    @property
    def is_live(self) -> bool:
        """Whether it plays frames."""
        return any(figure.live for figure in self.figures().values())

    @property
    def player(self) -> Player:
        """What makes those frames."""
        return self.visit.playback

    def calls(self) -> list[Call]:
        """What repeats the results that it shows. Most views show the estimates of N_e."""
        state, visit = self.state, self.visit
        return [
            Call.of(
                "estimate",
                x.model,
                method=x.method if x.replicates else state.method,
                replicates=x.replicates,
                seed=x.seed,
            )
            for x in (visit.estimate, visit.pinned)
            if x
        ]

    def preset_buttons(self) -> str:
        """The handout has no selection, so it lacks the scenes that need it."""
        return "".join(
            button(
                "start", badge(name) if name in REGIMES else name, value=name,
                restarts=self.is_live, in_handout=not scene.get("s"),
            )
            for name, scene in self.presets.items()
        )  # fmt: skip

    def start(self, preset: str) -> None:
        self.state._show(self.presets[check_choice("preset", preset, list(self.presets))])
        self.visit.restart()

    def visible(self, places: Iterable[Place]) -> dict[str, bool]:
        """What shows around it while it is open, among the tabs at these places."""
        found = {"model": self.shows_model, "estimating": self.place.needs_ne}
        found |= {"question": self.asks_question, "has-alleles": self.place.has_alleles}
        for place in places:
            found[f"tab-{place.key}"] = place is self.place
            found[f"group-{place.group}"] = place.group == self.place.group
        return found

    def handout_charts(self) -> dict[str, Chart]:
        """Empty ones, for its script in ``assets/handout`` to fill."""
        return {}


class Part(View):
    """A part of a tab. Its jobs run only while that is open."""

    tab: Tab = declared()

    def is_wanted(self) -> bool:
        return self.tab.is_wanted()
