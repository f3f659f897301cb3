"""Everything that a visitor has chosen. It is also what a link carries."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import param
from param.parameterized import Event, batch_call_watchers, resolve_ref, resolve_value

from explorer.dashboard.scenes import LASTING, PAIR_KEYS, Defaults, Values, whole_units
from explorer.dashboard.settings import (
    Law,
    Names,
    Pace,
    Pin,
    Settings,
    Text,
    parameters_for,
    spelled,
)
from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.selection import Selection
from explorer.model.typed import model_from
from explorer.sim.request import EstimateRequest, WithFounders, WithSelection
from explorer.sim.results import Estimate
from explorer.support.inputs import InputError, quote
from explorer.support.options import Choice, Number, Option, Seed

UNKNOWN = f"{{name}} is not a setting; the model's are {', '.join(PARAMETERS)}."

# Those that several views act on. The others are declared by their own views.
SHARED: Settings = {
    **PARAMETERS,
    "migration": Law(
        "a formula for the migration rate m(rho), which replaces A, b and m0",
        label="Formula for migration",
        placeholder="such as 0.1 / (1 + rho)",
    ),
    "growth": Law(
        "a formula for the growth rate r(rho), which replaces B and r0",
        label="Formula for growth",
        placeholder="such as 0.01 * (1 - rho^2)",
    ),
    "seed": Seed("the random seed of the live run and of every measurement", default=1),
    "pace": Pace(
        "the playback speed; at 1, each second shows 2.5 / r0 generations",
        {"0.25": "¼×", "1": "1×", "4": "4×", "16": "16×", "64": "64×"},
        default="1",
        label="Speed",
    ),
    "method": replace(EstimateRequest.options()["method"], help="how N_e is measured"),
    "pin": Pin(
        "a second model to compare with. In a link, join its A, b, B, m0, r0 and N with "
        "underscores, as in 0_1_0_0.05_0.001_1e6, and add any _growth:FORMULA or _migration:FORMULA"
    ),
    **WithSelection.options(),
    **WithFounders.options(),
    "lesson": Text("the lesson to open: its file's name without the number and the extension"),
    "controls": Names(
        "which controls to show, such as A,N. "
        "The names are the six parameters, preset, alleles, pace, seed and restart",
        (*PARAMETERS, "preset", "alleles", "pace", "seed", "restart"),
    ),
    "paused": Choice("whether the page opens paused", ("1", "0"), default="0", label="Open paused"),
    "theme": Choice(
        "the colour theme",
        {"auto": "Automatic", "light": "Light", "dark": "Dark"},
        default="auto",
    ),
}


@dataclass(frozen=True)
class Place:
    """Where a view stands among the tabs, and which of the shared settings act in it."""

    key: str  # The value of ``tab`` that opens it, and its section's class.
    label: str
    _: KW_ONLY
    rank: int  # The views stand in this order.
    group: str = ""  # The tab that it shares with other views, if it has none of its own.
    is_paired: bool = False  # Whether it shows the pinned model too.
    has_advantage: bool = False  # Whether s acts in it.
    has_alleles: bool = False  # Whether alleles and founders do.
    needs_ne: bool = True  # If not, the estimate waits while it is open.
    pictures: str = ""  # The charts that stand for it on the stage, if not all of it goes there.
    in_handout: bool = False  # Whether ``assets/handout`` has a view for it.


class State(param.Parameterized):
    """Every change goes through ``_change``, and watchers run only once all of it is made.

    ``PageState`` adds the views' own settings. The methods have underscores because an
    ``Explorer`` is a ``State``, and they are not for users.
    """

    _options: ClassVar[Settings] = SHARED
    _places: ClassVar[Mapping[str, Place]] = {}
    _view_defaults: ClassVar[Mapping[str, Defaults]] = {}

    vars().update(parameters_for(SHARED))
    model: Model = param.ClassSelector(
        class_=Model,
        default=Model(),
        constant=True,
        instantiate=False,
        doc="The one that is showing.",
    )  # type: ignore[assignment]
    estimate: Any = param.ClassSelector(
        class_=Estimate, constant=True, doc="None until it has an N_e."
    )

    _is_built = False

    if TYPE_CHECKING:

        def __getattr__(self, setting: str) -> Any: ...

    def __init__(self, **constants: object) -> None:
        super().__init__(**constants)
        self._drivers: dict[str, object] = {}  # The widget, if any, that drives each parameter.
        self._own: dict[str, Any] = {}  # The visitor's values, where a scene shows others.
        self.param.watch(self._commit, list(self.param), what="metadata", onlychanged=False)
        self._is_built = True

    def __setattr__(self, name: str, value: object) -> None:
        """An assignment only proposes its value, in the parameter's metadata, to ``_commit``.

        Param calls a watcher at once after an assignment, but only at the end of ``param.update``.
        So the values of one update are checked together, and no other watcher sees a bad one.
        """
        if self._is_built and name != "name" and name in type(self).param:
            declared = self.param[name]
            declared.metadata = {**(declared.metadata or {}), "proposed": value}
        else:
            super().__setattr__(name, value)

    def _commit(self, *events: Event) -> None:
        values = {event.name: event.new["proposed"] for event in events}
        is_unchanged = all(value is getattr(self, name) for name, value in values.items())
        if is_unchanged and events[0].type == "triggered":
            self._write(values)  # Even a read-only parameter may be triggered.
        else:
            self._set(values)

    def _set(self, values: dict[str, Any]) -> None:
        """A script's change. A value may be a reference, such as a widget, which then drives it."""
        references = {name: value for name, value in values.items() if resolve_ref(value)}
        with batch_call_watchers(self):
            self._choose(**values | {name: resolve_value(x) for name, x in references.items()})
            self._drivers |= dict.fromkeys(values) | references
        for name, reference in references.items():
            param.bind(partial(self._follow, name, reference), reference, watch=True)

    def _follow(self, name: str, driver: object, value: object) -> None:
        if self._drivers[name] is driver:
            self._choose(**{name: value})

    def _choose(self, **values: object) -> None:
        """A visitor's change. Unlike a script's, it leaves a widget that drives it attached."""
        self._change({}, values)

    def _show(self, scene: Values) -> None:
        """Show these settings in place of the visitor's own, as ``scenes.py`` describes."""
        self._change(scene, {})

    def _change(self, scene: Values, chosen: Values) -> None:
        scene, chosen = self._checked(scene), self._checked(chosen)
        before, own = self._settings(), self._settings() | self._own
        taken = whole_units(chosen).union(LASTING)
        if self._ends_scene(chosen):
            returning = {name: x for name, x in self._own.items() if name not in taken}
            scene = returning | self._defaults_under(chosen, own)
        after = before | scene | chosen
        values = self._completed(scene | chosen, "s" in chosen)
        earlier = self._own
        self._own = {name: x for name, x in own.items() if name not in taken and x != after[name]}
        try:
            self._write(values)
        except ValueError as error:  # Param's own refusal.
            self._own = earlier
            raise InputError(" ".join(str(error).split())) from None

    def _ends_scene(self, chosen: Values) -> bool:
        is_in_lesson = self.lesson and chosen.get("lesson", self.lesson)
        return "tab" in chosen and chosen["tab"] != self.tab and not is_in_lesson

    def _defaults_under(self, chosen: Values, own: Values) -> dict[str, Any]:
        """Those of the view that ``chosen`` opens. A link that names a model takes none."""
        if chosen.keys() & PAIR_KEYS:
            return {}
        touched = {*chosen, *(name for name in own if own[name] != self._default(name))}
        return self._checked(self._view_defaults[chosen["tab"]].given(touched, model_from(own)))

    def _scene_of(self, link: Values) -> dict[str, Any]:
        """Every setting, as a page that is opened on this link has it."""
        plain = {name: self._default(name) for name in self._options}
        link = {"tab": plain["tab"]} | self._checked(link)
        return plain | self._defaults_under(link, plain) | link

    def _write(self, values: Mapping[str, object]) -> None:
        """Set values that need no check, read-only ones too."""
        with batch_call_watchers(self), param.edit_constant(self):
            for name, value in values.items():
                super().__setattr__(name, value)

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._options}

    @classmethod
    def _default(cls, name: str) -> Any:
        return cls.param[name].default

    def _built_in(self, changes: Mapping[str, Any] | None = None) -> Model:
        """The model of the sliders, which keep their values while a typed law hides them."""
        return Model(**{x: (changes or {}).get(x, getattr(self, x)) for x in PARAMETERS})

    def _check_one(self, name: str, value: Any) -> Any:
        """One setting by itself, as it is kept. Any but the model's may be given as text."""
        if name in self.param and name not in self._options:  # A subclass's, which Param checks.
            return value
        option = option_called(name, self._options)
        if isinstance(option, Choice | Text) and not isinstance(option, Law):
            value = spelled(float(value)) if isinstance(value, int | float) else value
        elif isinstance(option, Number) and isinstance(value, str) and name not in PARAMETERS:
            value = option.parse(name, value)
        is_unset = value is None and option.default is None
        return None if is_unset else option.check(name, value)

    def _possible_s(self, values: Values, model: Model, is_chosen: bool) -> dict[str, float]:
        """An impossible s is refused. If another change makes it so, it goes back to 0."""
        s, trait, pin = (values.get(name, getattr(self, name)) for name in ("s", "trait", "pin"))
        try:
            for each in filter(None, (model, pin) if s else ()):
                Selection(s, trait).check(each)
        except InputError:
            if is_chosen:
                raise
            return {"s": 0.0}
        return {}

    def _checked(self, values: Values) -> dict[str, Any]:
        """Each value by itself, as it is kept. It may raise."""
        for name in values:
            if name in self.param and self.param[name].constant:
                hint = f": set {', '.join(PARAMETERS)}" if name in State.param else ""
                raise TypeError(f"{name} is read-only{hint}.")
        return {name: self._check_one(name, value) for name, value in values.items()}

    def _completed(self, values: dict[str, Any], is_s_chosen: bool) -> dict[str, Any]:
        """With any that follow from them. It raises if they are impossible together."""
        model = self._built_in(values)
        if any(laws := [values.get(name, getattr(self, name)) for name in LAWS]):
            model = model_from(vars(model) | dict(zip(LAWS, laws, strict=True)))
        if model != self.model:
            values["model"] = model
        values |= self._possible_s(values, model, is_s_chosen)
        causes = values.keys() & {"model", "seed", "method"}
        if self.estimate and any(values[name] != getattr(self, name) for name in causes):
            values["estimate"] = None
        ours = {*self._options, *State.param}
        # Those that Param may still refuse go in first, so that a refusal changes no setting.
        return dict(sorted(values.items(), key=lambda item: item[0] in ours))


def option_called(name: str, options: Settings) -> Option:
    if name not in options:
        raise InputError(UNKNOWN.format(name=quote(name)))
    return options[name]
