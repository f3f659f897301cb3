"""What the views that play a run share: its charts' source, and what is said about it."""

from typing import Any

import param

from explorer.charts.chart import about
from explorer.charts.runs import Run
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import View
from explorer.dashboard.views.markup import button, notice
from explorer.sim.fronts.surfing import chance_of
from explorer.support.formatting import digits
from explorer.theory.prediction import profile

RUN = "state.model", "state.seed"  # What a live chart depends on.


class LiveView(View):
    fates: Any = param.List(doc="For each front, when an allele took over and which, or None.")
    mark: Any = param.Parameter()

    def refresh(self) -> None:
        playback = self.visit.playback
        self.fates, self.mark = (
            list(map(playback.fixation, range(len(playback.models)))),
            playback.mark,
        )

    def run(self, past: bool, which: int = 0) -> Run:
        """A live front, with what the browser has shown of it if ``past``."""
        model = self.visit.models[which]
        how = about(model, "live run", seed=self.state.seed)
        return Run(model, how, *self.visit.playback.past(which)) if past else Run(model, how)

    def _chance(self, spot: float) -> str:
        """From the measured ancestors where there are any, since they know about finite N."""
        model, found = self.state.model, self.visit.estimate
        sources: tuple[Any, ...] = (
            found.replicates >= 3 and found.curves,
            profile(model, finite=True),
        )
        for source in sources:
            if source and source.ancestors is not None and source.ancestors.any():
                chance = chance_of(model, spot, source.position, source.ancestors)
                text = (
                    "under 0.1"
                    if chance < 0.001
                    else digits(100 * chance, 2 if chance > 0.1 else 1)
                )
                return f" Its predicted chance of taking over: <b>{text}%</b>."
        return ""

    @param.depends("fates", "mark", "visit.estimate", "visit.arrivals")
    def news(self, out: Outbox) -> None:
        """What has become of the alleles or of the mark."""
        for which, fixed in enumerate(self.fates):
            text = ""
            if (mark := self.mark) and which == 0:
                fate = f"The mark (blue) is on {mark.count:,} individual{'s' * (mark.count > 1)}."
                if fixed:
                    fate = (
                        "The mark took over the front!"
                        if fixed[1] == 1
                        else "The mark fell behind."
                    )
                text = fate + self._chance(mark.spot)
            elif fixed:
                text = f"Allele {fixed[1]} has taken over: it fixed by generation {fixed[0]:,}."
            again = button("recolour", "Colour afresh", primary=bool(fixed))
            out.html(f"news-{which}", text and notice(f"<span>{text}</span>{again}"))
