"""The title, the tabs, the theme and, in a classroom, how to join."""

import segno

from explorer.dashboard.state import SETTINGS
from explorer.dashboard.views.base import View


class HeaderView(View):
    def markup(self) -> str:
        tabs = "".join(
            f'<button role="tab" id="tab-{name}" aria-controls="view-{name}" data-action="tab" '
            f'value="{name}">{label}</button>'
            for label, name in SETTINGS["tab"].names.items()
        )
        return f"""<h1>Front Explorer</h1>
          <div role="tablist" aria-label="Views">{tabs}</div>{self._invitation()}
          <button class="theme" data-local="theme" aria-label="Switch between light and dark"
            title="Light or dark">◐</button>"""

    def _invitation(self) -> str:
        url = self.visit.room.join_url
        if not url:
            return ""
        code = segno.make(url, micro=False).svg_inline(omitsize=True, light="#fff", title="QR code")
        return f"""<button data-local="join">Join</button>
          <div id="join" class="popup" hidden>{code}<p>{url}</p></div>"""
