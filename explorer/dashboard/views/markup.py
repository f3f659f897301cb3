"""Pieces of HTML that the views share."""

import math
import re
import tomllib
from collections.abc import Iterable, Sequence
from html import escape

from explorer.charts.chart import MARKERS
from explorer.charts.palette import REGIME_MARKERS
from explorer.model import PARAMETERS
from explorer.support.assets import read_asset
from explorer.support.formatting import supported

GLOSSARY = tomllib.loads(read_asset("help.toml")) | {
    name: f"{name}, {parameter.label.lower()}. {parameter.help}"
    for name, parameter in PARAMETERS.items()
}
HANDOUT = "front-explorer.html"
NE, DF = "<i>N</i><sub>e</sub>", "<i>D</i><sub>f</sub>"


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


def help_for(term: str, text: str = "") -> str:
    """A button that shows the text, or else what ``assets/help.toml`` says of the term."""
    return (
        f'<button class="help" data-help="{escape(text or GLOSSARY[term])}" '
        f'aria-label="Explain {escape(term)}">?</button>'
    )


def button(
    action: str,
    label: str,
    *,
    value: str = "",
    primary: bool = False,
    restarts: bool = False,
    in_handout: bool = True,
) -> str:
    """One that ``restarts`` also takes the page to its top and sets it playing."""
    classes = " ".join(["primary"] * primary + ["full"] * (not in_handout))
    extra = (classes and f' class="{classes}"') + " data-restarts" * restarts
    return f'<button{extra} data-action="{action}" value="{escape(value)}">{label}</button>'


def icon_button(icon: str, label: str, local: str) -> str:
    """One that the browser acts on by itself. The style sheet has the icons."""
    return (
        f'<button class="icon {icon}" data-local="{local}" aria-label="{label}" '
        f'title="{label}"></button>'
    )


def handout_button() -> str:
    return f"""{button("save", "Download the handout", value=HANDOUT)}{help_for("handout")}
      <small role="status" data-visible="saving" hidden>It is being made…</small>
      <small class="lacking" data-html="lacking"></small>"""


def copyable(name: str, what: str) -> str:
    return f"""<pre data-html="{name}"></pre>
      <button data-copy="{name}" aria-label="Copy {what}">Copy</button>"""


def notice(html: str, kind: str = "info") -> str:
    """A message to the user, of kind "info", "warning" or "error"."""
    return f'<div class="notice {kind}">{html}</div>'


def notices(texts: Iterable[str], kind: str = "warning") -> str:
    return "".join(notice(f"<span>{words(text)}</span>", kind) for text in texts)


def failure(error: Exception | None) -> str:
    """A notice with a button to try again, if there is an error."""
    if error is None:
        return ""
    text = words(f"The background work failed: {error!r}.")
    return notice(f"<span>{text}</span>{button('retry', 'Try again')}", "error")


def pair_title(part: str) -> str:
    """What follows each name in a pair of charts. The view writes it, as ``part``-0 or -1."""
    return f'<span data-html="{part}-{{which}}"></span>'


def outcome(key: str, more: str = "") -> str:
    """The place of the one sentence that says what has happened in a view, as ``key``-outcome."""
    sentence = f'<p class="readout-{key}" data-html="{key}-outcome"></p>'
    return f'<div class="findings outcome panel">{sentence}{more}</div>'


def pinning() -> str:
    return f"""<span data-visible="unpinned">{button("pin-current", "Add a copy")}</span>
      <span data-visible="pinned">{button("pin", "Show one")}</span>"""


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
