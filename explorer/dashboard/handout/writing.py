"""Puts the handout together, from the page's own markup, styles and scripts."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bokeh.settings import settings as bokeh_settings

from explorer.dashboard.assembly import TABS, PageState, around, page_of
from explorer.dashboard.browser_theory import browser_theory
from explorer.dashboard.handout.lessons import for_handout, lacking
from explorer.dashboard.handout.options import can_show, declared_options, texts_of
from explorer.dashboard.lessons.pages import Lesson
from explorer.dashboard.room import Room
from explorer.dashboard.state import State
from explorer.dashboard.transport import page
from explorer.dashboard.transport.bundling import bundle
from explorer.dashboard.transport.canvas import message_for, usual_blanks
from explorer.dashboard.transport.outbox import as_json
from explorer.dashboard.views.around.sidebar import PRESETS, preset_menu
from explorer.dashboard.views.base import Tab
from explorer.dashboard.views.lessons import settings_in
from explorer.dashboard.views.markup import NE, help_for
from explorer.dashboard.visit import Visit
from explorer.model.definition import NARROWEST, WARNINGS
from explorer.model.typed import settings_of
from explorer.support.assets import LESSONS, read_asset
from explorer.support.inputs import InputError

LARGEST = 4_000_000  # Bytes.
_NOTE = f"""<p class="note">Measuring {NE}, selection, your own laws and data, and the other views
  need the full program, Front Explorer.</p>"""


@dataclass(frozen=True)
class Handout:
    content: bytes
    lessons: list[str]
    left_out: list[str]  # The lessons of which every step needs the full program.
    partial: list[str]  # Those of its lessons that lack a scene.


def _starts(tabs: Sequence[Tab]) -> dict[str, dict[str, dict[str, str]]]:
    """For each action that starts from a scene: its settings, by the button's value."""
    actions: dict[str, Mapping[str, Mapping[str, Any]]] = {
        "preset": {name: settings_of(model) for name, model in PRESETS.items()},
        "start": {name: scene for tab in tabs for name, scene in tab.presets.items()},
    }
    return {
        action: {name: texts_of(scene) for name, scene in scenes.items() if can_show(scene)}
        for action, scenes in actions.items()
    }


def _with_own_help(markup: str) -> str:
    for term, text in tomllib.loads(read_asset("handout/help.toml")).items():
        markup = markup.replace(help_for(term), help_for(term, text))
    return markup


def _lesson(name: str, lesson: Lesson, state: State) -> dict[str, Any]:
    return lesson.message(name) | {
        "texts": [texts_of(settings_in(x, state)) for x in lesson.scenes]
    }


def _data(visit: Visit) -> dict[str, Any]:
    tabs = [kind(visit) for kind in TABS if kind.place.in_handout]
    starts, places = _starts(tabs), [tab.place for tab in tabs]
    return {
        "first": {
            "page": _with_own_help(page_of(around(visit, places), tabs, _NOTE)),
            "blanks": usual_blanks(),
            "theory": browser_theory(),
            "html": {"options-preset": preset_menu(starts["preset"])},
        },
        "settings": declared_options(list(visit.lessons)),
        "visible": {tab.place.key: tab.visible(places) for tab in tabs},
        "starts": starts,
        # One that holds only an author's own lessons opens on them, and gives nothing away.
        "opening": "tab=lessons" if visit.lessons and LESSONS not in visit.room.lessons else "",
        "lessons": [_lesson(*each, visit.state) for each in visit.lessons.items()],
        "charts": {k: message_for(x) for tab in tabs for k, x in tab.handout_charts().items()},
        "warnings": {"texts": WARNINGS, "narrowest": NARROWEST},
    }


def _script(code: str, attributes: str = "") -> str:
    code = re.sub("<(?=/script|!--)", r"\\x3C", code, flags=re.IGNORECASE)
    return f"<script{attributes}>{code}</script>"


def _check_size(content: bytes, lessons: Mapping[str, Lesson]) -> None:
    if len(content) >= LARGEST:
        sizes = {name: len(as_json(each.message(name))) for name, each in lessons.items()}
        name = max(sizes, key=sizes.__getitem__)
        raise InputError(
            f"The handout would take {len(content) / 1e6:.1f} MB, and must stay under "
            f"{LARGEST / 1e6:g}. Use fewer or smaller pictures: the lesson {name} takes the most, "
            f"{sizes[name] / 1e6:.1f} MB."
        )


def handout_of(folders: Sequence[Path]) -> Handout:
    """With those lessons of these folders whose scenes it can show. A mistake in any is refused."""
    room = Room()  # It is never prepared, and runs nothing.
    room.pool.close()
    room.lessons = list(folders)
    visit = Visit(room, PageState(), lambda: False)
    if visit.lesson_problems:
        raise InputError(" ".join(["No handout was written.", *visit.lesson_problems]))
    found = visit.lessons
    left_out, partial = lacking(found)
    visit.lessons = {name: for_handout(x) for name, x in found.items() if name not in left_out}
    visit.lessons_elsewhere = [found[name].title for name in left_out]
    bokeh = Path(bokeh_settings.bokehjs_path(), "js/bokeh.min.js").read_text(encoding="utf-8")
    data = as_json(_data(visit)).replace("<", "\\u003c")
    scripts = _script(bokeh), _script(data, ' type="application/json" id="handout"')
    content = page.standalone("".join([*scripts, _script(bundle("handout"), ' type="module"')]))
    _check_size(content, visit.lessons)
    return Handout(content, list(visit.lessons), left_out, partial)
