"""Everything that a visitor has chosen. It is also what a link carries."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, replace
from typing import Any
from urllib.parse import urlencode

import param

from explorer.formatting import exact
from explorer.inputs import InputError, check_choice, check_seed, parse_number, quote
from explorer.model import PARAMETERS, Model, parse_parameter

LONGEST_TEXT = 200
_TRACKING = ("bokeh-", "utm_", "fbclid", "gclid")  # Keys that other software adds to links.


def _parameter(name: str) -> param.Number:
    p = PARAMETERS[name]
    kind: Any = param.Integer if name == "N" else param.Number
    return kind(getattr(Model(), name), bounds=(p.low, p.high), label=p.label, doc=p.help)


def _choice(label: str, options: dict[str, str], default: str | None = None) -> param.Selector:
    """``options`` maps each value, as a link spells it, to its words on the page."""
    objects = {words: value for value, words in options.items()}
    return param.Selector(objects=objects, default=default or next(iter(options)), label=label)


class State(param.Parameterized):
    A = _parameter("A")
    b = _parameter("b")
    B = _parameter("B")
    m0 = _parameter("m0")
    r0 = _parameter("r0")
    N = _parameter("N")
    seed = param.Integer(1, bounds=(0, None), label="Seed")
    pace = _choice("Speed", {"0.25": "¼×", "1": "1×", "4": "4×", "16": "16×", "64": "64×"}, "1")
    method = _choice("Method", {"ancestry": "Ancestry (fast)", "fit": "The paper's fit (slow)"})
    pin = param.ClassSelector(class_=Model, doc="The model that the current one is compared with.")

    tab = _choice(
        "View",
        {
            "front": "Front",
            "surfing": "Surfing",
            "theory": "Theory",
            "compare": "Compare",
            "experiments": "Experiments",
            "classify": "Classify",
            "lessons": "Lessons",
        },
    )
    lesson = param.String(doc="The file name, without its ending, of the lesson in progress.")
    theme = _choice("Theme", {"auto": "Automatic", "light": "Light", "dark": "Dark"})

    experiment = _choice(
        "Experiment",
        {
            "fig2": "Dispersal feedback (Fig. 2)",
            "fig4": "Scaling with N (Fig. 4)",
            "fig5": "Along isoclines (Fig. 5)",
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
        },
    )
    # Kept as typed, so that a half-finished entry survives a reload.
    v = param.String("2.3", label="Speed of the expansion")
    v_error = param.String("0.1")
    r = param.String("0.5", label="Growth rate at low density")
    r_error = param.String("0.05")
    D = param.String("2", label="Diffusion coefficient at low density")
    D_error = param.String("0.2")

    @property
    def model(self) -> Model:
        return Model(**{name: getattr(self, name) for name in PARAMETERS})

    def text(self, name: str) -> str:
        """A setting as a link or a text box spells it."""
        value = getattr(self, name)
        if isinstance(value, Model):
            return "_".join(map(exact, astuple(value)))
        return exact(value) if isinstance(value, float) else "" if value is None else str(value)

    def query(self) -> str:
        """The model and the seed always, so that a link outlives any change of defaults."""
        kept = (
            name
            for name in SETTINGS
            if name in (*PARAMETERS, "seed") or getattr(self, name) != State.param[name].default
        )
        return urlencode({name: self.text(name) for name in kept})

    def _parse(self, name: str, text: str) -> Any:
        if name not in SETTINGS:
            raise InputError(f"{quote(name)} is not a setting; the model's are {_MODEL_KEYS}.")
        if len(text) > LONGEST_TEXT:
            raise InputError(f"{name} = {quote(text)} is longer than {LONGEST_TEXT} characters.")
        if name in PARAMETERS:
            return parse_parameter(name, text)
        if name == "seed":
            return check_seed(text)
        if name == "pin":
            return _parse_pin(text) if text else None
        if name == "pace":
            text = exact(parse_number(name, text))
        if isinstance(State.param[name], param.Selector):
            return check_choice(name, text, list(State.param[name].objects))
        return text

    def apply(self, texts: Mapping[str, str]) -> list[str]:
        """Take every setting that can be taken, and say what was wrong with the rest."""
        values, problems = {}, []
        for name, text in texts.items():
            try:
                if not name.startswith(_TRACKING):
                    values[name] = self._parse(name, text)
            except InputError as error:
                problems.append(str(error))
        # Rates go in before the feedbacks that they limit.
        order = ("m0", "r0", "N", "b", "A", "B")
        wanted = {name: values.pop(name) for name in order if name in values}
        try:
            model = replace(self.model, **wanted)
        except InputError:
            model = self.model
            for name, value in wanted.items():
                try:
                    model = replace(model, **{name: value})
                except InputError as error:
                    problems.append(str(error))
        self.param.update(values | asdict(model))
        return problems

    def reset(self, *, keep: tuple[str, ...] = ()) -> None:
        self.param.update({n: State.param[n].default for n in SETTINGS if n not in keep})


SETTINGS = [name for name in State.param if name != "name"]
_MODEL_KEYS = ", ".join(PARAMETERS)


def _parse_pin(text: str) -> Model:
    parts = text.split("_")
    if len(parts) != len(PARAMETERS):
        raise InputError(f"pin = {quote(text)} must be {_MODEL_KEYS} joined by underscores.")
    try:
        values: Any = {n: parse_parameter(n, x) for n, x in zip(PARAMETERS, parts, strict=True)}
        return Model(**values)
    except InputError as error:
        raise InputError(f"In pin, {error}") from None
