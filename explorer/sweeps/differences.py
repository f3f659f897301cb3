"""What differs between like results: the labels that say so, and the curves that they form."""

from collections.abc import Iterable, Sequence
from typing import Any

from explorer.model import LAWS, PARAMETERS, Model
from explorer.support.formatting import brief, power_of_ten
from explorer.support.inputs import InputError, check_choice
from explorer.support.reports import Result
from explorer.theory.prediction import predict

Settings = dict[str, Any]

NU = "nu"
_SET_NU = "A", "B", "b"
_SOURCES = {"A": "dispersal feedback", "B": "growth feedback"}
_INCIDENTAL = "method", "sampler", "generations", "seed"  # Named only if nothing else differs.


def model_of(result: Any) -> Model:
    return result if isinstance(result, Model) else result.model


def _settings(result: Result) -> Settings:
    model = getattr(result, "model", result)
    conditions = {name: getattr(result, name) for name in result._conditions}
    return (model.in_use() if isinstance(model, Model) else {}) | conditions


def _differing(settings: Sequence[Settings]) -> list[str]:
    names = dict.fromkeys(name for each in settings for name in each)
    return [name for name in names if len({each.get(name) for each in settings}) > 1]


def _text(name: str, value: Any) -> str:
    if name == "name":
        return str(value)
    if isinstance(value, tuple):
        return f"{name} = {' '.join(value) or 'none'}"
    if name == "N":
        power = len(str(value)) - 1
        return f"N = {power_of_ten(power) if value == 10**power > 100 else f'{value:,}'}"
    return f"{name} = {brief(value) if isinstance(value, float) else str(value).lower()}"


def _labels(settings: Sequence[Settings], without: Iterable[str] = ()) -> list[str]:
    names = [name for name in _differing(settings) if name not in without]
    return [", ".join(_text(x, each[x]) for x in names if x in each) for each in settings]


def regimes_of(results: Sequence[Result]) -> list[str]:
    """Of their models, if they all have one."""
    models = [x for each in results if isinstance(x := getattr(each, "model", each), Model)]
    return [predict(x).regime or "no theory" for x in models] if len(models) == len(results) else []


def labels_for(results: Sequence[Result]) -> list[str]:
    """A different label for each, which starts with its regime if those differ."""
    settings = list(map(_settings, results))
    for name in _INCIDENTAL:
        labels = _labels(settings)
        trial = [x | {name: getattr(y, name, None)} for x, y in zip(settings, results, strict=True)]
        if len(set(_labels(trial))) > len(set(labels)):
            settings = trial
    labels = _labels(settings)
    if len(set(labels)) < len(labels) or not all(labels):
        noun = type(results[0]).__name__
        labels = [f"{noun} {k} {label}".strip() for k, label in enumerate(labels, 1)]
    if len(set(regimes := regimes_of(results))) < 2:
        return labels
    return [f"{regime}: {label}" for regime, label in zip(regimes, labels, strict=True)]


def value_of(model: Model, x: str) -> float | None:
    """A parameter or nu, unless a typed law replaces it or the theory gives no finite one."""
    value = predict(model).nu if x == NU else model.in_use().get(x)
    return None if value == float("inf") else value


def _along_nu(settings: Sequence[Settings]) -> list[str]:
    """Along a curve, one of the parameters that set nu changes: the one with the fewest curves.

    Where each model has one kind of feedback, each kind can be a curve. Scattered models are told
    apart only by what has no part in nu.
    """
    typed = [name for name in PARAMETERS if not all(name in each for each in settings)]
    laws = [*LAWS, *typed]  # With the parameters that a typed law replaces.
    choices = [_labels(settings, [name, *laws]) for name in _SET_NU]
    if not any(each.get("A") and each.get("B") for each in settings):
        sources = (_SOURCES["B" if each.get("B") else "A"] for each in settings)
        others = _labels(settings, [*_SOURCES, *laws])
        choices.append([", ".join(filter(None, x)) for x in zip(sources, others, strict=True)])
    best = min(choices, key=lambda labels: len(set(labels)))
    return best if 2 * len(set(best)) <= len(best) else _labels(settings, [*_SET_NU, *laws])


def curves_along(results: Sequence[Result], x: str) -> list[str]:
    """The label of the curve that each result lies on, which is what differs besides ``x``."""
    settings = list(map(_settings, results))
    return _along_nu(settings) if x == NU else _labels(settings, [x])


def axis_for(results: Sequence[Result], x: str | None) -> str:
    """``x``, if the results vary in it. For None, the parameter that gives the fewest curves."""
    models = list(map(model_of, results))
    varied = [name for name in PARAMETERS if len({value_of(m, name) for m in models} - {None}) > 1]
    if x is None:
        order = sorted(varied, key=lambda name: name != "N")
        return min(order, key=lambda name: len(set(curves_along(results, name))), default="N")
    values = {value_of(model, check_choice("x", x, [*PARAMETERS, NU])) for model in models}
    if len(values - {None}) < 2:
        others = f"Choose from {', '.join(varied)}." if varied else "No parameter does."
        raise InputError(f"x = {x} does not vary in this list. {others}")
    return x
