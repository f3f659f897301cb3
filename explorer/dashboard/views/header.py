"""The title, the tabs, the theme and, in a classroom, how to join."""

import segno

from explorer.dashboard.state import SETTINGS
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import View, depends
from explorer.dashboard.views.markup import button

# The tabs, and the views under each. A tab opens its first.
GROUPS = {
    "Front": ("front", "plane"),
    "Evolution": ("genealogy", "surfing", "selection"),
    "Theory": ("theory", "compare"),
    "Experiments": ("experiments",),
    "Your data": ("classify",),
    "Lessons": ("lessons",),
}
LABELS = {name: label for label, name in SETTINGS["tab"].names.items()}


class HeaderView(View):
    def markup(self) -> str:
        tabs = "".join(
            f'<button role="tab" aria-controls="{" ".join(f"view-{name}" for name in names)}" '
            f'data-action="tab" value="{names[0]}">{label}</button>'
            for label, names in GROUPS.items()
        )
        views = "".join(
            f'<nav class="views" aria-label="{label}" data-visible="group-{label}" hidden>'
            f"{''.join(button('tab', LABELS[name], value=name) for name in names)}</nav>"
            for label, names in GROUPS.items()
            if len(names) > 1
        )
        return f"""<h1>Front Explorer</h1>
          <div role="tablist" aria-label="Views">{tabs}</div>{views}{self._invitation()}
          <button class="theme" data-local="theme" aria-label="Switch between light and dark"
            title="Light or dark">◐</button>"""

    @depends("state.tab")
    def group(self, out: Outbox) -> None:
        for label, names in GROUPS.items():
            out.visible(f"group-{label}", self.state.tab in names)

    def _invitation(self) -> str:
        url = self.visit.room.join_url
        if not url:
            return ""
        code = segno.make(url, micro=False).svg_inline(omitsize=True, light="#fff", title="QR code")
        return f"""<button data-local="join">Join</button>
          <div id="join" class="popup" hidden>{code}<p>{url}</p></div>"""
