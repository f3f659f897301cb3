"""What the views that play a run share: its charts' source, and what is said about it."""

from explorer.charts.chart import Chart, about
from explorer.charts.runs import Recording, front, view_of
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.transport.playback import Mark
from explorer.dashboard.views.base import Actions, Tab, depends
from explorer.dashboard.views.sharper import sharper
from explorer.dashboard.visit import declared
from explorer.sim.fronts.surfing import chance_of, is_weak
from explorer.support.formatting import digits
from explorer.support.inputs import InputError, check_number, parse_number
from explorer.theory.prediction import profile
from explorer.theory.selection import kimura, strength

# What a live chart depends on.
RUN = "state.model", "state.seed", "state.s", "state.trait", "state.alleles", "state.founders"


class LiveView(Tab):
    fates: list[tuple[int, int] | None] = declared(
        [], "For each front, when an allele took over and which, or None."
    )
    mark: Mark | None = declared()

    def refresh(self) -> None:
        super().refresh()
        playback = self.visit.playback
        self.fates = [playback.fixation(which) for which in range(len(playback.models))]
        self.mark = playback.mark

    def actions(self) -> Actions:
        return super().actions() | {"recolour": lambda _: self.visit.playback.recolour()}

    def mark_at(self, text: str) -> None:
        """``text`` begins with the distance from the front."""
        spot = parse_number("The distance", text.partition(" ")[0] or text)
        if not self.visit.playback.mark_at(check_number("The distance", spot, -1e5, 1e5)):
            raise InputError(
                f"There is nobody to mark {spot:.0f} demes from the front. Try closer to it."
            )

    def run(self, past: bool, which: int = 0) -> Recording:
        """A live front, with what the browser has shown of it if ``past``."""
        model = self.visit.models[which]
        how = about(model, "live run", seed=self.state.seed) | self.visit.selection.settings
        how |= self.visit.founders.settings
        shown = self.visit.playback.past(which) if past else ()
        return Recording(model, how, *shown)

    def front_in_pair(self, past: bool, which: int) -> Chart:
        """On an axis that holds the other front too."""
        return front(self.run(past, which), view_of(*self.visit.models))

    def _chance(self, spot: float) -> str:
        """From the measured ancestors where there are any, since they know about finite N."""
        model, found = self.state.model, self.visit.estimate
        selection = self.visit.selection
        if not is_weak(model, selection):
            return (
                " With so strong an advantage its chance cannot be predicted: try it a few times."
            )
        measured = found.curves if found.replicates >= 3 else None
        for source in filter(None, (measured, profile(model, finite=True))):
            position, ancestors = vars(source)["position"], vars(source)["ancestors"]
            if ancestors is not None and ancestors.any():
                chance = chance_of(model, spot, position, ancestors)
                words = "Its predicted chance of taking over"
                if s := selection.s:
                    unit, ne = strength(model, self.state.trait), sharper(found).ne
                    if not ne or unit is None:
                        return ""
                    chance = kimura(ne, s * unit, chance)
                    words = "Its predicted chance of taking over, by Kimura's rough formula"
                text = digits(100 * chance, 2 if chance > 0.1 else 1)
                text = "under 0.1" if chance < 0.001 else text
                return f" {words}: <b>{text}%</b>."
        return ""

    @depends("fates", "mark", "visit.estimate", "visit.arrivals")
    def news(self, out: Outbox) -> None:
        """What has become of the alleles or of the mark, for ``assets/scripts/news.js``."""
        fates = [x and {"generation": x[0], "allele": x[1]} for x in self.fates]
        out.fact("fates", fates)
        mark = self.mark
        out.fact("mark", mark and {"count": mark.count, "chance": self._chance(mark.spot)})
