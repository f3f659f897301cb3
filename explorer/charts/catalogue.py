"""From a result to its charts, which the result itself names."""

from collections.abc import Iterable
from pkgutil import resolve_name
from typing import Any

from explorer.charts.chart import Chart
from explorer.support.inputs import InputError, check_choice
from explorer.support.reports import Charts, Drawing, Result


def charts_of(result: object) -> Charts:
    if isinstance(result, list | tuple):
        kinds = {type(each) for each in result}
        if len(kinds) == 1 and isinstance(result[0], Result) and result[0]._charts_of_several:
            return result[0]._charts_of_several
        raise InputError(
            "A list to plot must hold results of one kind that share a chart, such as estimates. "
            "Overlay others with *."
        )
    if isinstance(result, Result) and result._charts:
        return result._charts
    raise InputError(f"{type(result).__name__} has no plot, unlike a Model or an Estimate.")


def drawing_of(result: object, kind: str | None = None) -> Drawing:
    """For None, the result's default."""
    charts = charts_of(result)
    return charts[next(iter(charts)) if kind is None else check_choice("kind", kind, list(charts))]


def _call(function: str, *arguments: object) -> Any:
    return resolve_name(f"explorer.charts.{function.replace('.', ':')}")(*arguments)


def chart_of(result: object, kind: str | None = None) -> Chart:
    drawing = drawing_of(result, kind)
    return _call(drawing.function, result, *drawing.arguments)


def film_of(result: object, kind: str | None = None) -> Iterable[Chart]:
    drawing = drawing_of(result, kind)
    return _call(drawing.film, result, *drawing.arguments)
