"""A result's chart, as the file that ``--plot`` names."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from explorer.charts.catalogue import chart_of, drawing_of, film_of, subject_of
from explorer.support.files import check_path, check_plot_file, write_whole
from explorer.support.inputs import InputError


def save(
    result: object,
    path: Path,
    kind: str | None,
    about: dict[str, Any],
    x: str | None = None,
    labels: Sequence[str] | None = None,
) -> None:
    """``about`` adds what the result itself does not know of its making."""
    chart, form = chart_of(result, kind, x, labels), path.suffix.lower()[1:]
    chart = replace(chart, about=about | chart.about)
    if form == "html":  # Each library takes a second to import.
        from explorer.charts.elements import as_html

        content = as_html(chart).encode()
    else:
        from explorer.charts.figures import movie, picture

        content = movie(list(film_of(result, kind))) if form == "gif" else picture(chart, form)
    write_whole(path, content)


def save_plot(
    result: object,
    path: str | os.PathLike[str],
    kind: str | None = None,
    *,
    x: str | None = None,
    labels: Sequence[str] | None = None,
) -> None:
    """Save a result's chart as the flag ``--plot`` does, with its parameters and seed as a caption.

    Parameters
    ----------
    result
        A model, a result such as an ``Estimate``, or a list of like ones, which share one chart.
    path
        The file, whose ending chooses the form: .svg, .pdf, .png, or .html for an interactive page.
        The front or the tip of a ``Simulation``, and the picture of ``Sectors``, can also be a
        moving .gif.
    kind
        Which of the result's charts to draw, such as "decay". ``docs/reference/gallery.md`` shows
        them all, with the default first. A wrong kind raises an ``InputError`` that lists them.
    x
        For a list: "A", "b", "B", "m0", "r0", "N" or "nu". It draws N_e, or the results' own main
        number, against that, with one curve for each combination of what else differs. The default
        is the parameter that gives the fewest curves.
    labels
        For a list: a name for each result. Against ``x``, results with one name form one curve.
        The default is what differs between them.

    Examples
    --------
    >>> from explorer import Model, save_plot
    >>> save_plot(Model(A=1.5), "laws.svg", kind="laws")
    >>> save_plot([Model(A=0), Model(A=3)], "fronts.pdf", kind="profile")
    """
    file, subject = check_path("path", path), subject_of(result)
    if isinstance(subject, list) and file.suffix.lower() == ".gif":
        raise InputError("A .gif shows one result, not a list. Choose .svg, .pdf, .png or .html.")
    check_plot_file(file, moves=bool(drawing_of(subject, kind, x).film))
    save(subject, file, kind, {}, x, labels)
