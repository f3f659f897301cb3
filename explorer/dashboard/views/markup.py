"""Pieces of HTML that the views share."""

import math
import re
import tomllib
from collections.abc import Iterable, Sequence
from html import escape

from explorer.charts.chart import MARKERS
from explorer.charts.palette import REGIME_MARKERS
from explorer.dashboard.state import LONGEST_TEXT, SETTINGS
from explorer.model import PARAMETERS, Model
from explorer.support.assets import read_asset
from explorer.support.formatting import supported
from explorer.theory.prediction import predict

GLOSSARY = tomllib.loads(read_asset("help.toml")) | {
    name: f"{name}, {parameter.label.lower()}. {parameter.help}"
    for name, parameter in PARAMETERS.items()
}
FORMS = "CSV", "SVG", "PNG"  # In which any chart can be downloaded.
NE, DF = "<i>N</i><sub>e</sub>", "<i>D</i><sub>f</sub>"
_CLOCK = '<p class="clock">generation <span class="{}" data-generation="{}">0</span></p>'


def symbol(name: str) -> str:
    return f"<i>{name[0]}</i>" + (f"<sub>{name[1:]}</sub>" if name[1:] else "")


def words(text: str) -> str:
    """Plain text as HTML, with the symbols set properly."""
    powers = re.sub(r"(?<=\bN)\^([\d.]*\d)", r"<sup>\1</sup>", escape(text))
    return re.sub(r"\bD_f\b", DF, re.sub(r"\bN_e\b", NE, powers))


def either(built_in: str, typed: str) -> str:
    """Words that depend on whether a law is typed."""
    hidden = f'<span data-visible="typed" hidden>{typed}</span>'
    return f'<span data-visible="built-in">{built_in}</span>{hidden}'


def help_for(term: str) -> str:
    """A button that explains a term of ``assets/help.toml`` or a parameter."""
    return (
        f'<button class="help" data-help="{escape(GLOSSARY[term])}" '
        f'aria-label="Explain {escape(term)}">?</button>'
    )


def button(action: str, label: str, *, value: str = "", primary: bool = False) -> str:
    kind = ' class="primary"' if primary else ""
    return f'<button{kind} data-action="{action}" value="{escape(value)}">{label}</button>'


def notice(html: str, kind: str = "info") -> str:
    """A message to the user, of kind "info", "warning" or "error"."""
    return f'<div class="notice {kind}">{html}</div>'


def notices(texts: Iterable[str], kind: str = "warning") -> str:
    return "".join(notice(f"<span>{words(text)}</span>", kind) for text in texts)


def select(name: str) -> str:
    """A menu made from the declaration of a setting."""
    declared = SETTINGS[name]
    options = "".join(f'<option value="{v}">{text}</option>' for text, v in declared.names.items())
    return f'<label class="field">{declared.label}<select name="{name}">{options}</select></label>'


def entry(name: str, label: str, extra: str = "") -> str:
    """A box to type a number in. It is plain text, so that the server can say what is wrong."""
    return (
        f'<input type="text" name="{name}" aria-label="{escape(label)}" '
        f'maxlength="{2 * LONGEST_TEXT}" autocomplete="off" spellcheck="false" {extra}>'
    )


def chart_frame(name: str, title: str, term: str, live: str, which: int) -> str:
    """A live front has its news below it. Fronts share one clock, and colonies have one each."""
    plain = re.sub('<span data-visible="typed".*|<[^>]+>', "", title)
    saves = "".join(
        f'<button data-save="{kind}" aria-label="Download {plain} as {kind}">{kind}</button>'
        for kind in FORMS
    )
    news = clock = ""
    if live == "front":
        news = f'<div class="news" role="status" data-html="news-{which}"></div>'
    if live == "dish" or (live == "front" and not which):
        clock = _CLOCK.format("" if which else "readout-generation", which)
    return f"""<figure data-chart="{name}" data-live="{live}" data-which="{which}">
      <figcaption><h2>{title}</h2>{help_for(term)}<span class="tools">
        <button data-unzoom hidden>Reset zoom</button>{saves}</span></figcaption>
      <div class="legend"></div>
      <div class="stage"><div class="canvas" role="img" aria-label="Chart: {plain}"></div>
        <p class="waiting"></p>{clock}
        <p class="tooltip" role="tooltip" hidden></p></div>{news}</figure>"""


def advantage(label: str = "Blue's advantage", *, shortcuts: bool = True) -> str:
    """The controls of s and the trait. ``SelectionView`` answers the shortcuts."""
    traits = "".join(f"<option>{name}</option>" for name in SETTINGS["trait"].objects)
    signs = {"Less": "-1", "Equal": "0", "More": "1"} if shortcuts else {}
    buttons = "".join(button("advantage", text, value=sign) for text, sign in signs.items())
    return f"""<span class="advantage"><span>{label} in
      <select name="trait" aria-label="Trait">{traits}</select>
      <i>s</i>{help_for("s")}{entry("s", "Advantage s")}
      </span><span>{buttons}</span></span>"""


def described(model: Model, fact: str) -> str:
    """The end of a chart's heading: the model's regime, and a fact about it if there is one."""
    regime = predict(model).regime
    parts = [part for part in (regime and badge(regime), fact) if part]
    return f": {', '.join(parts)}" if parts else ""


def pinning() -> str:
    return f"""<span data-visible="unpinned">{button("pin-current", "Pin this model")}</span>
      <span data-visible="pinned">{button("pin", "Unpin")}</span>"""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f'<th scope="col">{cell}</th>' for cell in header)
    body = "".join(
        f'<tr><th scope="row">{first}</th>{"".join(f"<td>{cell}</td>" for cell in rest)}</tr>'
        for first, *rest in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def badge(regime: str | None, text: str = "", marker: str = "") -> str:
    """A regime in its colour and with its shape."""
    marker = marker or REGIME_MARKERS.get(regime or "", "")
    glyph = marker and MARKERS[marker][0]
    return f'<span class="badge {regime or ""}" data-glyph="{glyph}">{text or regime}</span>'


def ratio(nu: float | None) -> str:
    return "–" if not nu else "∞" if math.isinf(nu) else f"{nu:.3f}"


def with_interval(estimate: object, name: str) -> tuple[str, str]:
    """One of an estimate's quantities and its interval, or a dash while it is unknown."""
    value, low, high = (getattr(estimate, name + end) for end in ("", "_low", "_high"))
    return ("–", "") if low is None or high is None else supported(value, low, high)
