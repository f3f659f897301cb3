"""Everything that a visitor has chosen. It is also what a link carries."""

from collections.abc import Mapping
from typing import Any

import param
from param.parameterized import batch_call_watchers, resolve_ref, resolve_value

from explorer.dashboard.private.of_param import AtomicUpdates, keeping_widgets, unlocked
from explorer.model import LAWS, PARAMETERS, Model, check_parameter
from explorer.model.selection import LEAST_S, MOST_S, Selection, check_frequency
from explorer.model.typed import check_law, model_from
from explorer.sim.results import Estimate
from explorer.sim.trees.tracing import WITH_PATHS
from explorer.support.choices import AFTER_BREEDING, AFTER_MOVING, TRAITS
from explorer.support.formatting import exact
from explorer.support.inputs import (
    InputError,
    check_choice,
    check_seed,
    check_whole,
    parse_number,
    parse_share,
    quote,
)

LONGEST_TEXT = 200


def _parameter(name: str) -> param.Number:
    p = PARAMETERS[name]
    kind: Any = param.Integer if p.whole else param.Number
    declared = {"bounds": (p.low, p.high), "label": p.label, "doc": p.help}
    return kind(getattr(Model(), name), **declared)  # type: ignore[no-any-return]


def _choice(label: str, options: dict[str, str], default: str | None = None) -> param.Selector:
    """``options`` maps each value, as a link spells it, to its words on the page."""
    objects = {words: value for value, words in options.items()}
    return param.Selector(objects=objects, default=default or next(iter(options)), label=label)


class State(param.Parameterized):
    """Every change goes through ``_checked``, and watchers run only once all of it is made.

    The methods have underscores because an ``Explorer`` is a ``State``, and they are not for users.
    """

    vars().update({name: _parameter(name) for name in PARAMETERS})
    migration = param.String(label="Dispersal", doc="A formula in rho, or blank for the built-in.")
    growth = param.String(label="Growth", doc="A formula in rho, or blank for the built-in.")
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

    seed = param.Integer(1, bounds=(0, None), label="Seed")
    pace = _choice("Speed", {"0.25": "¼×", "1": "1×", "4": "4×", "16": "16×", "64": "64×"}, "1")
    method = _choice(
        "Method",
        {
            "auto": "Automatic (fastest)",
            "scaled": "The coarser twin alone",
            "ancestry": "The real lattice alone",
            "fit": "The paper's fit (slow)",
        },
    )
    pin = param.ClassSelector(class_=Model, doc="The model that the current one is compared with.")

    s = param.Number(0.0, bounds=(LEAST_S, MOST_S), label="Advantage", doc="Allele 1's.")
    frequency = param.Number(0.5, bounds=(0, 1), doc="Allele 1's share of a new colony.")
    trait = _choice("Trait", {name: name for name in TRAITS})

    tab = _choice(
        "View",
        {
            "front": "Line",
            "plane": "Plane",
            "genealogy": "Family trees",
            "surfing": "Surfing",
            "selection": "Selection",
            "theory": "Predictions",
            "compare": "Compare",
            "experiments": "Experiments",
            "classify": "Your data",
            "lessons": "Lessons",
        },
    )
    tree = param.Integer(1, bounds=(1, WITH_PATHS), doc="The number of the tree that is drawn.")
    lesson = param.String(doc="The file name, without its ending, of the lesson in progress.")
    theme = _choice("Theme", {"auto": "Automatic", "light": "Light", "dark": "Dark"})

    experiment = _choice(
        "Experiment",
        {
            "fig2": "Dispersal feedback (Fig. 2)",
            "fig4": "Scaling with N (Fig. 4)",
            "fig5": "Along isoclines (Fig. 5)",
            "map": "Map of the (A, B) plane",
            "genealogies": "Genealogies against ν",
            "own": "My model",
            "file": "From a file",
        },
    )
    setting = _choice("Setting", {"classroom": "Classroom", "paper": "The paper's"})
    measure = _choice(
        "Show", {"ne": "Nₑ", "collapsed": "Nₑ, collapsed", "wandering": "1 / Df (steadiness)"}
    )
    vary = _choice("Vary", {name: name for name in PARAMETERS}, "N")
    start = param.String(label="From")
    stop = param.String(label="To")

    units = _choice(
        "Units",
        {
            "km-year": "km and years",
            "m-day": "m and days",
            "mm-hour": "mm and hours",
            "µm-hour": "µm and hours",
            "deme-generation": "demes and generations",
            "length-time": "those of the table",
        },
    )
    # Kept as typed, so that a half-finished entry survives a reload.
    v = param.String("2.3", label="Speed of the expansion")
    v_error = param.String("0.1")
    r = param.String("0.5", label="Growth rate at low density")
    r_error = param.String("0.05")
    D = param.String("2", label="Diffusion at low density")
    D_error = param.String("0.2")
    capacity = param.String()
    spacing = param.String()
    generation_time = param.String()
    table = _choice(
        "Table", {"none": "None", "example": "Simulated edges", "counts": "Simulated counts"}
    )
    generation = param.String(doc="The time of a generation in a table of counts, if it is known.")
    counted = _choice(
        "Counted", {"": "not known", AFTER_BREEDING: "after breeding", AFTER_MOVING: "after moving"}
    )
    skip = param.String("10", doc="The percentage of a table's time that is left out.")

    vars().update(param=AtomicUpdates())

    _is_built = False

    def __init__(self, **constants: object) -> None:
        super().__init__(**constants)
        self._is_built = True

    def __setattr__(self, name: str, value: object) -> None:
        if self._is_built and name != "name" and name in type(self).param:
            self._set({name: value})
        else:
            super().__setattr__(name, value)

    def _choose(self, **values: object) -> None:
        """A visitor's change. Unlike a script's, it leaves a widget that drives it attached."""
        with batch_call_watchers(self), keeping_widgets(self, values):
            self._set(values)

    def _set(self, values: dict[str, Any]) -> None:
        # A value may be a reference, such as a widget, which then goes on driving its parameter.
        references = {name: value for name, value in values.items() if resolve_ref(value)}
        checked = self._checked(values | {k: resolve_value(x) for k, x in references.items()})
        for name, reference in references.items():
            checked[name] = param.bind(self._check_one, name, reference)
        try:
            self._write(checked)
        except ValueError as error:  # Param's own refusal.
            raise InputError(" ".join(str(error).split())) from None

    def _write(self, values: Mapping[str, object]) -> None:
        """Set values that need no check, read-only ones too."""
        with batch_call_watchers(self):
            for name, value in values.items():
                with unlocked(self.param[name]):
                    super().__setattr__(name, value)

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}

    def _built_in(self, changes: Mapping[str, Any] | None = None) -> Model:
        """The model of the sliders, which keep their values while a typed law hides them."""
        return Model(**{x: (changes or {}).get(x, getattr(self, x)) for x in PARAMETERS})

    def _check_one(self, name: str, value: Any) -> Any:
        is_added = name in self.param and name not in SETTINGS  # By a subclass. Param checks it.
        return value if is_added else check_setting(name, value)

    def _possible_s(self, values: dict[str, Any], model: Model) -> dict[str, float]:
        """An impossible s is refused. If another change makes it so, it goes back to 0."""
        s, trait, pin = (values.get(name, getattr(self, name)) for name in ("s", "trait", "pin"))
        try:
            for each in filter(None, (model, pin) if s else ()):
                Selection(s, trait).check(each)
        except InputError:
            if "s" in values:
                raise
            return {"s": 0.0}
        return {}

    def _checked(self, values: dict[str, Any]) -> dict[str, Any]:
        """The values as they are kept, with any that follow from them. It may raise."""
        for name in values:
            if name in self.param and self.param[name].constant:
                hint = f": set {', '.join(PARAMETERS)}" if name in State.param else ""
                raise TypeError(f"{name} is read-only{hint}.")
        values = {name: self._check_one(name, value) for name, value in values.items()}
        model = self._built_in(values)
        if any(laws := [values.get(name, getattr(self, name)) for name in LAWS]):
            model = model_from(vars(model) | dict(zip(LAWS, laws, strict=True)))
        if model != self.model:
            values["model"] = model
        values |= self._possible_s(values, model)
        causes = values.keys() & {"model", "seed", "method"}
        if self.estimate and any(values[name] != getattr(self, name) for name in causes):
            values["estimate"] = None
        # Those that Param may still refuse go in first, so that a refusal changes no setting.
        return dict(sorted(values.items(), key=lambda item: item[0] in State.param))


SETTINGS: dict[str, Any] = {
    name: p for name, p in State.param.objects(False).items() if not p.constant
}
for _setting in SETTINGS.values():
    _setting.allow_refs = True  # So that a widget can drive it.


def check_setting(name: str, value: Any) -> Any:
    """One setting by itself, as it is kept."""
    if name not in SETTINGS:
        raise InputError(
            f"{quote(name)} is not a setting; the model's are {', '.join(PARAMETERS)}."
        )
    if name in PARAMETERS:
        return check_parameter(name, value)
    if name in LAWS:
        return str(check_law(name, value))
    if name == "seed":
        return check_seed(value)
    if name in ("s", "frequency"):
        number = parse_share(name, value) if isinstance(value, str) else value
        return Selection(number).s if name == "s" else check_frequency(number)
    if name == "tree":
        number = parse_number(name, value) if isinstance(value, str) else value
        return check_whole(name, number, 1, WITH_PATHS)
    if name == "pin":
        if value is not None and not isinstance(value, Model):
            raise InputError(f"pin = {quote(value)} is not a Model or None.")
        return value
    value = exact(value) if isinstance(value, int | float) else value
    if isinstance(SETTINGS[name], param.Selector):
        return check_choice(name, value, list(SETTINGS[name].objects))
    if not isinstance(value, str) or len(value) > LONGEST_TEXT:
        raise InputError(f"{name} = {quote(value)} is not text of up to {LONGEST_TEXT} characters.")
    return value
