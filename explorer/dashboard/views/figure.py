"""How a chart sits in the page."""

import inspect
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, TypeVar

from explorer.dashboard.views.markup import help_for, icon_button

F = TypeVar("F", bound=Callable[..., object])
FORMS = "CSV", "SVG", "PNG"  # In which any chart can be downloaded.
_CLOCK = '<p class="clock">generation <span class="{}" data-generation="{}">0</span></p>'


@dataclass(frozen=True)
class Figure:
    """Marks a view's method that returns a ``Chart``. The chart is named after it.

    A live chart's method takes ``past``: whether to draw the run so far, for a file. In the page
    the frames fill it in. With ``pinned``, one method draws a pair of charts, so it also takes
    ``which``: 0 for the current model and 1 for the pinned one.
    """

    title: str  # For a pair, it follows the name of each chart's model, and {which} is filled in.
    term: str = ""  # What its "?" explains, from assets/help.toml. Otherwise the docstring.
    _: KW_ONLY
    live: str = ""  # Its painter in the browser, if it moves.
    pinned: str = ""  # The name of the same chart for the pinned model, if it is one of a pair.
    is_bare: bool = False  # Whether it has no axes, so that its painter draws all of it.
    is_tappable: bool = False  # A tap is the action "tap-" and its name, with x and y as the value.
    has_clock: bool = False  # Whether it shows its own generation, as a bare one does.
    in_handout: bool = True  # Whether the handout has it too, provided that it has its view.
    is_telling: bool = False  # Whether it shows the mean of many runs, which a lesson holds back.
    which: int = 0
    method: Any = None

    def __call__(self, method: F) -> F:
        own = replace(self, method=method)
        pinned = {self.pinned: replace(own, which=1)} if self.pinned else {}
        vars(method)["figures"] = pinned | {method.__name__.replace("_", "-"): own}
        return method

    def frame(self, name: str, *, heading: str = "", tools: str = "", above: str = "") -> str:
        """A live front has its news below it. Fronts share one clock, and a picture has its own.

        The options are HTML: what replaces the title, more tools, and what precedes the legend.
        """
        which, title = self.which, self.title
        plain = re.sub('<span data-visible="typed".*|<[^>]+>', "", title) or name
        if self.pinned:  # ``assets/scripts/sides.js`` names it.
            title = f'<span data-html="side-{which}"></span>{title.format(which=which)}'
            plain = f"side {which + 1}"
        text = "" if self.term else " ".join((inspect.getdoc(self.method) or title).split())
        explanation = help_for(self.term or name.replace("-", " "), text)
        saves = "".join(
            f'<button data-save="{kind}" aria-label="Download {plain} as {kind}" '
            f'class="{"full" * (kind == "SVG")}">{kind}</button>'
            for kind in FORMS
        )
        news = clock = ""
        if self.live == "front":
            news = f'<div class="news" role="status" data-html="news-{which}"></div>'
        if self.has_clock or self.is_bare or (self.live == "front" and not which):
            clock = _CLOCK.format("" if which else "readout-generation", which)
        return f"""<figure data-chart="{name}" data-live="{self.live}" data-which="{which}"
          {"data-tap" if self.is_tappable else ""} {"data-bare" if self.is_bare else ""}
          class="{"full" * (not self.in_handout)}" {"data-telling" * self.is_telling}
          {f'data-side="{plain}"' if self.pinned else ""}>
          <figcaption><h2>{heading or title}</h2>{explanation}<span class="tools">
            <button data-unzoom hidden>Reset zoom</button>{tools}
            <span class="menu">{icon_button("download", f"Download {plain}", "menu")}
              <span class="popup" hidden>{saves}</span></span>
            {icon_button("enlarge", f"Enlarge {plain}", "enlarge")}</span></figcaption>
          {above}<div class="legend"></div>
          <div class="plot"><div class="canvas" role="img" aria-label="Chart: {plain}"></div>
            <p class="waiting"></p>{clock}
            <p class="tooltip" role="tooltip" hidden></p></div>{news}</figure>"""
