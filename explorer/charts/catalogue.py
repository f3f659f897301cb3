"""From a result, or a list of like results, to its charts, which the result itself names."""

from collections.abc import Iterable, Sequence
from pkgutil import resolve_name
from typing import Any

from explorer.charts.chart import Chart
from explorer.charts.overlay import overlaid
from explorer.model import Model
from explorer.support.inputs import InputError, check_choice, quote
from explorer.support.reports import Charts, Drawing, Joint, Result
from explorer.sweeps.differences import labels_for, regimes_of
from explorer.theory.regimes import REGIMES


def _one(result: object) -> Result:
    subject = result._subject() if isinstance(result, Result) else None
    if subject is None or not subject._charts:
        raise InputError(f"{type(result).__name__} has no plot, unlike a Model or an Estimate.")
    return subject


def subject_of(given: object) -> Result | list[Result]:
    """What is drawn: one result, or a list of like ones."""
    if not isinstance(given, Iterable) or isinstance(given, str) or hasattr(given, "columns"):
        return _one(given)
    results = list(map(_one, given))
    kinds = sorted({"Model" if isinstance(x, Model) else type(x).__name__ for x in results})
    if not results:
        raise InputError("The list to plot is empty. Give it models, or results such as estimates.")
    if len(kinds) > 1:
        raise InputError(
            f"A list to plot must hold results of one kind, and this has {' and '.join(kinds)}."
        )
    if not results[0]._charts_of_several:
        raise InputError(f"A list of {kinds[0]} has no chart. Plot them one at a time.")
    return results


def charts_of(result: object) -> Charts:
    subject = subject_of(result)
    return subject[0]._charts_of_several if isinstance(subject, list) else subject._charts


def drawing_of(result: object, kind: str | None = None, x: str | None = None) -> Drawing:
    """For no ``kind``, the result's default, or the first that can be drawn against ``x``."""
    subject, charts = subject_of(result), charts_of(result)
    if isinstance(subject, list) and kind not in list(charts) and kind in list(subject[0]._charts):
        raise InputError(
            f"Charts of the kind {quote(kind)} cannot be overlaid. Plot them one at a time, or "
            f"choose from {', '.join(charts)}."
        )
    if kind is not None:
        check_choice("kind", kind, list(charts))
    if x is None:
        return charts[kind or next(iter(charts))]
    against = [k for k, each in charts.items() if isinstance(each, Joint) and "x" in each.options]
    if not against:
        raise InputError("x goes with a list of models, or of results such as estimates.")
    if kind not in (None, *against):
        raise InputError(
            f"The kind {quote(kind)} has its own axis. x goes with {', '.join(against)}."
        )
    return charts[kind or against[0]]


def _checked(labels: object, subject: Result | list[Result]) -> list[str]:
    if not isinstance(subject, list):
        raise InputError("labels goes with a list of results.")
    texts = list(labels) if isinstance(labels, Iterable) and not isinstance(labels, str) else []
    if len(texts) != len(subject):
        raise InputError(f"labels must be a list of {len(subject)} names, one for each result.")
    return list(map(str, texts))


def _regime_colors(results: Sequence[Result]) -> list[str] | None:
    """If each result has a regime to itself, it keeps the colour that the regime has elsewhere."""
    regimes = regimes_of(results)
    return regimes if len(set(regimes) & set(REGIMES)) == len(results) > 1 else None


def _call(function: str, *arguments: object, **options: object) -> Any:
    return resolve_name(f"explorer.charts.{function.replace('.', ':')}")(*arguments, **options)


def chart_of(
    result: object,
    kind: str | None = None,
    x: str | None = None,
    labels: Sequence[str] | None = None,
) -> Chart:
    subject = subject_of(result)
    drawing = drawing_of(subject, kind, x)
    labels = None if labels is None else _checked(labels, subject)
    if not isinstance(subject, list):
        return _call(drawing.function, subject, *drawing.arguments)
    if not isinstance(drawing, Joint):
        charts = [_call(drawing.function, each, *drawing.arguments) for each in subject]
        if labels:
            return overlaid(charts, labels)
        return overlaid(charts, labels_for(subject), _regime_colors(subject))
    if labels and "labels" not in drawing.options:
        raise InputError("This kind of chart takes no labels.")
    given = {"x": x, "labels": labels}
    options = {name: given[name] for name in drawing.options}
    return _call(drawing.function, subject, *drawing.arguments, **options)


def film_of(result: object, kind: str | None = None) -> Iterable[Chart]:
    drawing = drawing_of(result, kind)
    return _call(drawing.film, result, *drawing.arguments)
