"""Tokens as HTML, with formulas, pictures and boxes. Any HTML in them stays text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape
from typing import Any
from urllib.parse import unquote

from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from explorer.dashboard.lessons import keys
from explorer.dashboard.lessons.formulas import mathml
from explorer.dashboard.lessons.pages import LessonBox, Readings, Role, Step
from explorer.dashboard.lessons.syntax import PARSER, plain
from explorer.support.inputs import InputError, parse_number, quote

RECORD = "record"  # The language of a fenced block that asks for readings.
_HARMLESS = re.compile(r"</?su[bp]>|<br ?/?>")
_FOLDING = re.compile(r"</?(details|summary)>")
_RIGHT_NUMBER = re.compile(r"=(.+?)%?\s*(?:(?:±|\+/?-)(.+?)(%?))?", re.DOTALL)
_BROKEN_LINK = re.compile(r"\[[^\]]*\]\([^)]* [^)]*\)")
_STRAY_TICK = re.compile(r"(?<!\S)\[[xX]\](?= )")


def _box_for(text: str, role: Role) -> LessonBox:
    """From what follows the underscores."""
    text = text.replace("\\", "").strip()
    if text in ("", "sentence"):
        return LessonBox("sentence" if text else "number", role)
    if not (given := _RIGHT_NUMBER.fullmatch(text)):
        raise InputError(
            f"the box with {quote(text)} is not like [____], [____ sentence] or [____ = 15 ± 3]."
        )
    value = parse_number("a box's right value", given[1].strip())
    tolerance = abs(parse_number("a box's tolerance", (given[2] or "0").strip()))
    unit = abs(value) / 100 if given[3] else 1
    return LessonBox("number", role, value=value, tolerance=tolerance * unit)


class Prose:
    """Renders the parts of one lesson, and notes its pictures, its boxes and its mistakes.

    Each kind of token that needs more than the parser's own renderer has a method of its name.
    """

    def __init__(self) -> None:
        self.has_choices = True  # Otherwise a list with boxes to tick is plain text.
        self.pictures: list[str] = []
        self.problems: list[str] = []
        self._renderer = RendererHTML()
        self._role: Role | None = None  # Of the page that is being rendered.
        self._boxes: list[LessonBox] = []
        self._readings: Readings | None = None
        self._choices = 0  # So far, in the latest question.

    def page(self, tokens: Sequence[Token], role: Role) -> str:
        self._role = role
        html, self._role = self.html(tokens), None
        return html

    def end_step(self) -> Step:
        """What has been asked since the last time."""
        self._check_choices()
        step = Step(tuple(self._boxes), self._readings)
        self._boxes, self._readings = [], None
        return step

    def html(self, tokens: Sequence[Token]) -> str:
        """Outside a ``page``, a box is only a blank."""
        return self._inside(SyntaxTreeNode(tokens)).strip()

    def _inside(self, node: SyntaxTreeNode) -> str:
        return "".join(map(self._node, node.children))

    def _node(self, node: SyntaxTreeNode) -> str:
        render: Callable[[SyntaxTreeNode], str] = getattr(self, f"_as_{node.type}", self._usual)
        try:
            return render(node)
        except InputError as error:
            self.problems.append(str(error))
            return "[____]" if node.type == "box" else f"<code>{escape(node.content)}</code>"

    def _usual(self, node: SyntaxTreeNode) -> str:
        env: dict[str, Any] = {}
        if not node.nester_tokens:
            return self._renderer.render(node.to_tokens(), PARSER.options, env).strip("\n")
        if node.hidden:  # A paragraph in a tight list.
            return self._inside(node)
        opening = f"<{node.tag}{self._renderer.renderAttrs(node.nester_tokens.opening)}>"
        return f"{opening}{self._inside(node)}</{node.tag}>"

    _as_inline = _inside

    def _as_softbreak(self, _: SyntaxTreeNode) -> str:
        return " "

    def _as_text(self, node: SyntaxTreeNode) -> str:
        text = node.content.removeprefix(node.meta.get("mark", "") if self.has_choices else "")
        if broken := _BROKEN_LINK.search(text):
            self.problems.append(
                f"{quote(broken[0])} is plain text, since its address has a space. Put that in "
                "angle brackets, as in ![words](<my plate.png>)."
            )
        if self.has_choices and _STRAY_TICK.search(text):
            self.problems.append(f'{quote(text)} is no choice. Begin each with "- [ ]" or "- [x]".')
            text = _STRAY_TICK.sub("[ ]", text)
        return escape(text, quote=False)

    def _as_html_inline(self, node: SyntaxTreeNode) -> str:
        tag = _FOLDING.sub(" ", node.content)
        return tag if _HARMLESS.fullmatch(tag) else escape(tag, quote=False)

    def _as_html_block(self, node: SyntaxTreeNode) -> str:
        return f"<p>{self._as_html_inline(node).strip()}</p>"

    def _as_link(self, node: SyntaxTreeNode) -> str:
        """One to another site opens beside the lesson."""
        if re.match("https?://", str(node.attrs["href"])):
            node.attrs.update(target="_blank", rel="noopener")
        return self._usual(node)

    def _as_image(self, node: SyntaxTreeNode) -> str:
        """It has no address, so nothing is ever fetched. The browser is given its content."""
        name, words = unquote(str(node.attrs["src"])), " ".join(plain(node.to_tokens()).split())
        self.pictures.append(name)
        return f'<img data-picture="{escape(name)}" alt="{escape(words)}">'

    def _as_math_inline(self, node: SyntaxTreeNode) -> str:
        return mathml(node.content, is_displayed=False)

    def _as_math_inline_double(self, node: SyntaxTreeNode) -> str:
        return mathml(node.content, is_displayed=True)

    def _as_math_block(self, node: SyntaxTreeNode) -> str:
        return f"<p>{self._as_math_inline_double(node)}</p>"

    def _as_code_block(self, node: SyntaxTreeNode) -> str:
        return f"<pre><code>{escape(node.content)}</code></pre>"

    def _as_fence(self, node: SyntaxTreeNode) -> str:
        if node.info.strip() == "math":
            return self._as_math_block(node)
        if node.info.strip() != RECORD:
            return self._as_code_block(node)
        if self._readings:
            raise InputError('a step has two record blocks. A line "---" begins the next step.')
        self._readings = keys.readings(node.content)
        return '<div class="readings"></div>'

    def _as_box(self, node: SyntaxTreeNode) -> str:
        if self._role is None:
            return "____"
        self._check_choices()
        self._boxes.append(_box_for(node.content, self._role))
        return f'<span data-box="{len(self._boxes) - 1}"></span>'

    def _check_choices(self) -> None:
        if self._choices == 1:
            self.problems.append("a question has only one choice.")
        self._choices = 0

    def _as_bullet_list(self, node: SyntaxTreeNode) -> str:
        """Another bullet or a picture ends a list, but not its question."""
        if not (self.has_choices and self._role and "right" in node.meta):
            return self._usual(node)
        before = node.previous_sibling
        is_joined = 1 in (self._choices, len(node.children)) or (before and "right" in before.meta)
        if not (self._choices and is_joined and self._boxes[-1].role == self._role):
            self._check_choices()
            self._boxes.append(LessonBox("choice", self._role))
        number, first = len(self._boxes) - 1, self._choices
        right = (k for k, is_right in enumerate(node.meta["right"], first) if is_right)
        self._boxes[-1] = replace(self._boxes[-1], right=(*self._boxes[-1].right, *right))
        labels = "".join(
            f'<label><input type="radio" name="box-{number}" value="{k}">'
            f"<span>{self._choice(item)}</span></label>"
            for k, item in enumerate(node.children, first)
        )
        self._choices = first + len(node.children)
        return f'<fieldset data-box="{number}">{labels}</fieldset>'

    _as_ordered_list = _as_bullet_list

    def _choice(self, item: SyntaxTreeNode) -> str:
        parts = (self._inside(x) if x.type == "paragraph" else self._node(x) for x in item.children)
        return " ".join(parts)
