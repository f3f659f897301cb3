"""The parser: CommonMark with tables, formulas and front matter, and a lesson's boxes."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from explorer.support.inputs import InputError

Block = list[Token]  # A paragraph, a list or the like, at the top level of a document.

# Formatters put a backslash before brackets and underscores.
_BOX = re.compile(r"\\?\[(?:\\?_)+(?P<content>[\s=][^\]]*?)?\\?\](?!\()")
_IN_PARENTHESES = re.compile(r"\\\((?P<content>.+?)\\\)", re.DOTALL)
# It holds something of a formula, unlike a bracket that a formatter has escaped.
_IN_BRACKETS = re.compile(r"\\\[(?P<content>(?=(?:(?!\\\]).)*[=^_\\](?!\])).+?)\\\]", re.DOTALL)
_INLINE = {"box": _BOX, "math_inline": _IN_PARENTHESES, "math_inline_double": _IN_BRACKETS}
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_TEXTS = "text", "html_inline"
_CHOICE = re.compile(r"\[([ xX✓]?)\](\s+|$)")


def _inline_rule(kind: str, pattern: re.Pattern[str]) -> Callable[[StateInline, bool], bool]:
    def rule(state: StateInline, is_trial: bool) -> bool:
        found = pattern.match(state.src, state.pos, state.posMax)
        if found:
            if not is_trial:
                state.push(kind, "", 0).content = found["content"] or ""
            state.pos = found.end()
        return bool(found)

    return rule


def _own_line(state: StateBlock, line: int, _: int, is_trial: bool) -> bool:
    """A scene's link is a paragraph of its own, and an answer begins one, even with no blank line.

    ``env`` has the functions that recognise them.
    """
    text = state.src[state.bMarks[line] : state.eMarks[line]].strip()
    if state.sCount[line] > 0 or "is_scene" not in state.env:
        return False
    inline = state.md.parseInline(text, state.env)
    if is_trial:
        return bool(state.env["is_scene"](inline) or state.env["is_answer"](inline))
    if not state.env["is_scene"](inline):
        return False
    state.push("paragraph_open", "p", 1)
    content = state.push("inline", "", 0)
    content.content, content.children = text, []
    state.push("paragraph_close", "p", -1)
    state.line = line + 1
    return True


PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(front_matter_plugin)
# As in Pandoc, "$5 or $10" is no formula.
PARSER.use(
    dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True
)
for _kind, _pattern in _INLINE.items():
    PARSER.inline.ruler.before("escape", f"lesson_{_kind}", _inline_rule(_kind, _pattern))
PARSER.block.ruler.before("lheading", "own_line", _own_line, {"alt": ["paragraph", "blockquote"]})


def leaves(tokens: Sequence[Token]) -> Iterator[Token]:
    """All that is inside the lines of these blocks."""
    return (child for token in tokens for child in token.children or ())


def plain(tokens: Sequence[Token]) -> str:
    """Their words, without markup. Lines stay apart."""
    breaks = "softbreak", "hardbreak"
    parts = (x.children for x in tokens if x.children)
    texts = ("".join("\n" if x.type in breaks else x.content for x in part) for part in parts)
    return "\n".join(texts).strip()


def _drop_comments(token: Token) -> None:
    if token.type in ("html_block", "html_inline"):
        token.content = _COMMENT.sub("", token.content)
    if token.type in ("html_block", "text") and "<!--" in token.content:
        raise InputError(
            "a comment would be shown. Close it with -->, and begin it on a line of its own if it "
            "holds a blank line."
        )


def _mark_choices(tokens: list[Token], start: int) -> None:
    """If an item of the list that opens here has a box to tick, then all of them are choices."""
    level = tokens[start].level
    end = next(k for k in range(start + 1, len(tokens)) if tokens[k].level == level)
    items = [k for k in range(start, end) if (tokens[k].level, tokens[k].nesting) == (level + 1, 1)]
    firsts = [next(leaves(tokens[k + 2 : k + 3]), Token("text", "", 0)) for k in items]
    marks = [_CHOICE.match(each.content) if each.type == "text" else None for each in firsts]
    if any(marks):
        tokens[start].meta["right"] = [bool(mark and mark[1].strip()) for mark in marks]
        for first, mark in zip(firsts, marks, strict=True):
            first.meta["mark"] = mark[0] if mark else ""


def blocks_of(text: str, env: dict[str, Any]) -> list[Block]:
    """Without the author's comments. A list of choices has ``meta["right"]``, one for each."""
    tokens, blocks = PARSER.parse(text, env), list[Block]()
    for token in (*tokens, *leaves(tokens)):
        _drop_comments(token)
    for token in tokens:
        if token.children:
            token.children = [x for x in token.children if x.content or x.type not in _TEXTS]
        if token.level == 0 and token.nesting >= 0:
            blocks.append([])
        blocks[-1].append(token)
    for k, token in enumerate(tokens):
        if token.type.endswith("list_open"):
            _mark_choices(tokens, k)
    return [each for each in blocks if each[0].type != "html_block" or each[0].content.strip()]
