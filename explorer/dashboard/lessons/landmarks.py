"""The blocks that give a lesson its structure: a scene's link, an answer's heading, a question."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl

from markdown_it.token import Token

from explorer.dashboard import links
from explorer.dashboard.lessons.pages import Scene
from explorer.dashboard.lessons.prose import RECORD
from explorer.dashboard.lessons.syntax import Block, leaves, plain
from explorer.dashboard.settings import Settings
from explorer.model import LAWS, Model

_OWN_SEED = "own"  # As a scene's seed: each student gets another.
_ONLY_OURS = {"A", "B", "N", "m0", "r0", "pin", *LAWS}  # Keys that no other site's address has.
_EMPHASIS = "strong", "em"


def has_choices(block: Block) -> bool:
    return any("right" in token.meta for token in block)


def has_box(block: Block) -> bool:
    return any(each.type == "box" for each in leaves(block))


def asks_for_readings(block: Block) -> bool:
    return any(token.type == "fence" and token.info.strip() == RECORD for token in block)


def is_question(block: Block) -> bool:
    return has_choices(block) or has_box(block)


def begins_with_a_box(block: Block) -> bool:
    return "right" in block[0].meta or any(each.type == "box" for each in [*leaves(block)][:1])


def is_heading(block: Block) -> bool:
    """HTML's folded section counts too, since its author meant it to be hidden."""
    first = block[0]
    is_folded = first.type == "html_block" and first.content.lstrip().startswith("<details")
    return first.type == "heading_open" or is_folded


def link_in(block: Sequence[Token]) -> list[Token]:
    """The link that is all of a paragraph, but for emphasis and a full stop. Otherwise nothing."""
    if block[0].type not in ("paragraph_open", "inline"):
        return []
    inner = list(leaves(block))
    ends = [k for k, each in enumerate(inner) if each.tag == "a"]
    if len(ends) != 2:
        return []
    around = inner[: ends[0]] + inner[ends[1] + 1 :]
    is_alone = all(x.tag in _EMPHASIS or re.fullmatch(r"[\s.:!。]+", x.content) for x in around)
    return inner[ends[0] : ends[1] + 1] if is_alone else []


@dataclass(frozen=True)
class Landmarks:
    options: Settings  # That a scene may set.
    answer: str  # The lesson's own word for that.

    def _address(self, block: Sequence[Token]) -> tuple[str, dict[str, str]]:
        link = link_in(block)
        address = str(link[0].attrs["href"]).partition("#")[0] if link else ""
        return address, dict(parse_qsl(address.partition("?")[2], keep_blank_values=True))

    def scene_in(self, block: Sequence[Token]) -> tuple[Scene, list[str]]:
        """With what is wrong with it."""
        texts = self._address(block)[1]
        has_own_seed = texts.get("seed") == _OWN_SEED
        if has_own_seed:
            del texts["seed"]
        values, faults = links.read(links.with_pluses(texts), Model(), self.options)
        return Scene(values, has_own_seed), faults

    def is_scene(self, block: Sequence[Token]) -> bool:
        """A whole address is one if it names a model, or has nothing but valid settings.

        Keys of one letter prove nothing: a film's address has a "v" too.
        """
        address, texts = self._address(block)
        if address.startswith("?") or texts.keys() & _ONLY_OURS:
            return True
        known = (key for key in texts if len(key) > 1 and not key.startswith(links.TRACKING))
        return any(known) and not self.scene_in(block)[1]

    def _label(self, block: Sequence[Token]) -> re.Match[str] | None:
        words = f"answers?|solutions?|{re.escape(self.answer)}"
        return re.match(rf"({words})( \d+)?( ?[:.：]|(?=\n)|$)", plain(block), re.IGNORECASE)

    def is_answer(self, block: Sequence[Token]) -> bool:
        """Whether it is or begins with that word: as a heading, on its own, or before a colon."""
        is_text = block[0].type in ("heading_open", "paragraph_open", "blockquote_open", "inline")
        label = self._label(block) if is_text and not has_box(list(block)) else None
        # A sentence that ends in "… your answer." may be wrapped before that word.
        is_plain = block[0].type != "heading_open" and label and next(leaves(block)).type == "text"
        return bool(label and not (is_plain and label[0][0].islower()))

    def is_only_the_word(self, block: Block) -> bool:
        label = self._label(block)
        return bool(label and label[0] == plain(block))
