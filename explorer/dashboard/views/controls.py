"""Native controls, each made from a Param parameter."""

import base64
import binascii
import math
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import param

from explorer.dashboard.settings import LONGEST_TEXT, option_of, spelled
from explorer.dashboard.views.markup import GLOSSARY, help_for
from explorer.support.inputs import InputError
from explorer.support.options import Number, Option
from explorer.sweeps.table import MAX_BYTES


@dataclass(frozen=True, eq=False)
class Upload(Option):
    """A table from the visitor's computer. It arrives as its name, a colon, and Base64."""

    endings: str = ""  # Of other files that it takes.

    def parse(self, name: str, text: str) -> tuple[str, bytes]:
        file, _, content = text.rpartition(":")
        if not content or len(content) > MAX_BYTES * 4 / 3 + 4:
            raise InputError(f"{file[:80]} is empty or over the limit of {MAX_BYTES // 10**6} MB.")
        try:
            return file[:80], base64.b64decode(content)
        except binascii.Error:
            raise InputError(f"{file[:80]} did not arrive whole. Choose it again.") from None


def menu_items(words: Mapping[str, str]) -> str:
    """From each value to its words."""
    return "".join(f'<option value="{escape(k)}">{escape(x)}</option>' for k, x in words.items())


def control(name: str, declared: Any, label: str = "") -> str:
    """A menu, a file chooser or a box. A number's is plain text, so that we can say what is wrong.

    A view can fill a menu anew, as the part "options-" and its name.
    """
    option = option_of(declared)
    shared = f'name="{name}" aria-label="{escape(label or declared.label)}"'
    if isinstance(declared, param.Selector):
        items = menu_items({value: words for words, value in declared.get_range().items()})
        return f'<select {shared} data-html="options-{name}">{items}</select>'
    if isinstance(option, Upload):
        endings = f".csv,.tsv,.txt,.xlsx,{option.endings}".rstrip(",")
        return f'<input type="file" {shared} accept="{endings}" data-limit="{MAX_BYTES}">'
    return (
        f'<input type="text" {shared} placeholder="{escape(option.placeholder)}" '
        f'value="{escape(spelled(declared.default))}" '
        f'maxlength="{2 * LONGEST_TEXT}" autocomplete="off" spellcheck="false">'
    )


def field(name: str, declared: Any, caption: str, is_explained: bool) -> str:
    """A control under its caption, which is HTML."""
    caption = caption or escape(declared.label)
    if not is_explained:
        return f'<label class="field">{caption}{control(name, declared)}</label>'
    caption += help_for(name, GLOSSARY.get(name) or declared.doc)  # A label may hold no button.
    return f'<div class="field"><span>{caption}</span>{control(name, declared)}</div>'


def switch(name: str, declared: Any) -> str:
    """For a choice of two values, of which the first is on."""
    on, off = declared.objects
    return f"""<label class="switch"><input type="checkbox" role="switch" name="{name}"
      value="{escape(on)}" data-off="{escape(off)}">{escape(declared.label)}</label>"""


def slider(name: str, declared: Any, label: str) -> str:
    option = option_of(declared)
    low, high = declared.bounds
    limits = f'data-low="{low}" data-high="{high}"'
    if isinstance(option, Number) and option.logarithmic:  # Whole steps fall on the powers of ten.
        low, high = math.floor(20 * math.log10(low)) / 20, math.ceil(20 * math.log10(high)) / 20
        limits += " data-log"
    return f"""<input type="range" name="{name}" aria-label="{escape(label)}"
      min="{low}" max="{high}" step="0.05" {limits}>"""
