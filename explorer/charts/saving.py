"""A result's chart, as the file that ``--plot`` names."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from explorer.charts import runs
from explorer.charts.catalogue import chart_of, check_kind
from explorer.files import check_writable, patiently
from explorer.inputs import InputError, quote
from explorer.sim.simulation import Simulation

_FORMS = "svg", "pdf", "png", "html"


def check_plot(path: Path, subject: type, kind: str | None) -> None:
    """Refuse before the work rather than after it."""
    moves = check_kind(subject, kind) in ("front", "tip") and subject is Simulation
    if path.suffix.lower()[1:] not in (forms := _FORMS + ("gif",) * moves):
        hint = " Only simulate's front and tip move." * (path.suffix.lower() == ".gif")
        raise InputError(f"--plot {quote(path.name)} must end in .{', .'.join(forms)}.{hint}")
    check_writable(path)


def save(result: Any, path: Path, kind: str | None, about: dict[str, Any]) -> None:
    """``about`` adds what the result itself does not know of its making."""
    chart, form = chart_of(result, kind), path.suffix.lower()[1:]
    chart = replace(chart, about=about | chart.about)
    if form == "html":  # Each library takes a second to import.
        from explorer.charts.elements import as_html

        content = as_html(chart).encode()
    else:
        from explorer.charts.figures import movie, picture

        if form == "gif":
            run, draw = runs.Run.of(result), runs.tip if kind == "tip" else runs.front
            content = movie([draw(replace(run, snapshots=[each])) for each in run.snapshots])
        else:
            content = picture(chart, form)
    patiently(lambda: path.write_bytes(content), path)
