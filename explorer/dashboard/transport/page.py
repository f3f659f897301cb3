"""The whole page, which an Explorer gets when nothing else is served with it."""

import re
from collections.abc import Callable
from functools import cache, partial

from bokeh.core.templates import FILE, get_env
from bokeh.document import Document
from bokeh.models import LayoutDOM
from jinja2 import Template

from explorer.charts.palette import DARK, LIGHT
from explorer.dashboard.server import seats
from explorer.support.assets import ASSETS, read_asset

_FULL = (
    "This server takes {} pages at once, and all are in use. "
    "Close any spare tabs or share a neighbour's screen, then reload."
)


@cache
def style() -> str:
    light, dark = ("".join(f"--{k}: {v}; " for k, v in theme.items()) for theme in (LIGHT, DARK))
    own = (f"views/{path.name}" for path in sorted(ASSETS.glob("views/*.css")))
    sheets = "".join(map(read_asset, ("style.css", *own, "stage.css", "print.css")))
    return f'.frame {{ {light}}}\n.frame[data-theme="dark"] {{ {dark}}}\n{sheets}'


@cache
def _template() -> Template:
    names = {"style": style(), "needed": _needed}
    return get_env().from_string(read_asset("page.html"), names)


def standalone(scripts: str) -> bytes:
    """The same page, run by these scripts alone."""
    parts = {"title": "Front Explorer", "bokeh_js": "", "roots": (), "plot_script": scripts}
    return _template().render(parts, is_alone=lambda: True, is_handout=True).strip().encode()


def _needed(scripts: str) -> str:
    """Without WebGL, and without the table widget that "panel serve" adds to every page.

    Panel's script does not load without Bokeh's widgets and tables, so those stay.
    """
    return re.sub(r'<script [^>]*src="[^"]*/(bokeh-gl|datatabulator/)[^>]*></script>', "", scripts)


def offer(document: Document, admit: Callable[[], bool]) -> None:
    """Take a page that is still empty. It is Panel's usual one again if more is put in it."""
    if document.template is FILE and not document.roots:
        document.template = _template()
        document.template_variables["is_alone"] = partial(_is_alone, document)
        document.template_variables["full"] = "" if admit() else _FULL.format(seats.MAX_VIEWERS)


def is_ours(document: Document) -> bool:
    return document.template is _template() and _is_alone(document)


def _is_alone(document: Document) -> bool:
    shown = [root for root in document.roots if isinstance(root, LayoutDOM)]
    return sum(root.name != "notifications" for root in shown) == 1


def refusal(document: Document) -> str:
    return str(document.template_variables.get("full", ""))
