"""The title, the tabs, the theme, ways to share the page and, in a classroom, how to join."""

from collections.abc import Sequence

import segno

from explorer.dashboard.state import Place
from explorer.dashboard.views.base import View
from explorer.dashboard.views.controls import switch
from explorer.dashboard.views.markup import button, copyable, handout_button, icon_button
from explorer.dashboard.visit import declared


class HeaderView(View):
    places: Sequence[Place] = declared()

    def markup(self) -> str:
        groups: dict[str, list[Place]] = {}  # The views under each tab, which opens its first.
        for place in self.places:
            groups.setdefault(place.group or place.label, []).append(place)
        tabs = views = ""
        for label, places in groups.items():
            sections = " ".join(f"view-{each.key}" for each in places)
            tabs += f"""<button role="tab" aria-controls="{sections}" data-action="tab"
              value="{places[0].key}">{label if places[1:] else places[0].label}</button>"""
            if len(places) > 1:
                buttons = "".join(button("tab", each.label, value=each.key) for each in places)
                views += f"""<nav class="views" aria-label="{label}" data-visible="group-{label}"
                  hidden>{buttons}</nav>"""
        return f"""<h1>Front Explorer</h1>
          <div role="tablist" aria-label="Views">{tabs}</div>{views}{self._invitation()}
          {self._sharing()}{icon_button("close", "Back to the whole page", "leave")}
          <button class="theme" data-local="theme" aria-label="Switch between light and dark"
            title="Light or dark">◐</button>"""

    def _sharing(self) -> str:
        """``assets/scripts/share.js`` fills it in."""
        return f"""<button data-local="share">Share</button>
          <div id="share" class="popup" data-address="{self.visit.room.join_url}" hidden>
            <fieldset data-group="show"><legend>Only these pictures</legend></fieldset>
            <fieldset data-group="controls"><legend>Only these controls</legend></fieldset>
            {switch("paused", self.parameter("paused"))}
            <div class="address"><h2>Link</h2>{copyable("link", "the link")}
              <h2>In a slide or a course site</h2>{copyable("iframe", "the code")}</div>
            <p class="full">{handout_button()}</p></div>"""

    def _invitation(self) -> str:
        url = self.visit.room.join_url
        if not url:
            return ""
        code = segno.make(url, micro=False).svg_inline(omitsize=True, light="#fff", title="QR code")
        return f"""<button data-local="menu">Join</button>
          <div id="join" class="popup" hidden>{code}<p>{url}</p></div>"""
