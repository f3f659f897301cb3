"""A lecturer's Markdown as HTML, with formulas and pictures. Any HTML in it stays text."""

import base64
import io
from functools import lru_cache
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from PIL import Image, ImageOps

from explorer.support.inputs import InputError, quote

_LARGEST = 30 * 10**6  # Bytes of a picture's file.
_SMALL = 80_000  # A larger one is shrunk, since each student's browser must fetch it.
_LONGEST_SIDE = 1200  # Pixels.
_AS_THEY_ARE = "PNG", "JPEG", "GIF", "WEBP"
_TILDE = "&#x0007E;"
_UNSAFE = "href", "style", "class", "id"  # Attributes that LaTeX can set.


def _mathml(element: Element) -> str:
    """The converter's own writer would turn the text of a formula into markup."""
    if element.text == _TILDE:  # The converter makes a letter of \sim.
        return "<mo>∼</mo>"
    given = {name: unescape(x) for name, x in element.attrib.items() if name not in _UNSAFE}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in given.items())
    content = escape(unescape(element.text or "")) + "".join(map(_mathml, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"


def _formula(_: Any, tokens: Any, index: int, __: Any, prose: dict[str, Any]) -> str:
    latex, display = tokens[index].content, "inline" if tokens[index].markup == "$" else "block"
    try:
        element = convert_to_element(latex.strip(), display=display)
    except Exception:  # Its many errors have no class in common.
        element = None
    is_open = latex.count("{") - latex.count("\\{") != latex.count("}") - latex.count("\\}")
    if (
        element is None
        or is_open
        or any((x.text or "").startswith("\\") for x in element.iter("mi"))
    ):
        prose["problems"].append(f"the formula ${latex.strip()[:60]}$ is not understood.")
        return f"<code>{escape(latex)}</code>"
    return _mathml(element)


def _picture(_: Any, tokens: Any, index: int, __: Any, prose: dict[str, Any]) -> str:
    """It has no address, so nothing is ever fetched. The browser is given its content."""
    name, words = unquote(tokens[index].attrGet("src")), tokens[index].content
    prose["pictures"].append(name)
    return f'<img data-picture="{escape(name)}" alt="{escape(words)}">'


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
# As in Pandoc, "$5 or $10" is no formula.
_MARKDOWN.use(
    dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True
)
_MARKDOWN.add_render_rule("image", _picture)
for _kind in "math_inline", "math_inline_double", "math_block":
    _MARKDOWN.add_render_rule(_kind, _formula)


class Prose:
    """Renders the parts of one text, and notes its pictures and what is wrong with its formulas."""

    def __init__(self) -> None:
        self.pictures: list[str] = []
        self.problems: list[str] = []

    def html(self, text: str) -> str:
        return str(_MARKDOWN.render(text, vars(self)))

    def line(self, text: str) -> str:
        return str(_MARKDOWN.renderInline(text, vars(self)))


def _fit_for_a_page(data: bytes) -> tuple[str, bytes]:
    """Its kind and its content. An animation stays whole."""
    with Image.open(io.BytesIO(data)) as image:
        is_small = len(data) <= _SMALL or (image.format == "GIF" and image.is_animated)  # type: ignore[attr-defined]
        if image.format in _AS_THEY_ARE and is_small:
            return image.format.lower(), data
        upright, saved = ImageOps.exif_transpose(image).convert("RGBA"), io.BytesIO()
    upright.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    upright.save(saved, "WEBP")
    return "webp", saved.getvalue()


@lru_cache(maxsize=256)
def _embedded(path: Path, changed: int) -> str:
    data = path.read_bytes()
    # In an <img>, a drawing runs no script and fetches nothing.
    kind, data = ("svg+xml", data) if path.suffix.lower() == ".svg" else _fit_for_a_page(data)
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def picture_in(folder: Path, name: str) -> str:
    """Its content, as a data URL."""
    try:
        path = (folder / name).resolve()
        if not (path.is_relative_to(folder.resolve()) and path.is_file()):
            cause = "is not in the lesson's folder"
        elif path.stat().st_size > _LARGEST:
            cause = f"is larger than {_LARGEST // 10**6} MB"
        else:
            return _embedded(path, path.stat().st_mtime_ns)
    except (OSError, ValueError, Image.DecompressionBombError):
        cause = "cannot be read: save it as PNG, JPEG or SVG"
    raise InputError(f"the picture {quote(name)} {cause}.")
