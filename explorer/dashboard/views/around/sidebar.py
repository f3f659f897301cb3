"""The model's parameters, presets and playback."""

from collections.abc import Collection
from functools import partial

from explorer.dashboard import links
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.advantage import advantage_actions
from explorer.dashboard.views.base import Actions, View, depends
from explorer.dashboard.views.controls import control, menu_items, slider
from explorer.dashboard.views.markup import copyable, help_for, notices, symbol
from explorer.dashboard.visit import declared
from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.typed import FormulaModel, settings_of
from explorer.support.inputs import InputError
from explorer.support.options import Choice

_NOT_IN_USE = "This formula was refused, and is not in use."
_OWN = "Other settings"
_LAW_CAPTIONS = {"migration": "Dispersal <i>m</i>(rho)", "growth": "Growth <i>r</i>(rho)"}
PRESETS = {
    "Pioneers lead the way": Model(),
    "Crowding nudges dispersal": Model(A=1.5),
    "Crowding drives dispersal": Model(A=4.5),
    "Neighbours help breeding": Model(B=9, N=10**6),
    "Strong Allee effect (cubic)": FormulaModel(
        migration="0.2", growth="0.02 * (1 - rho) * (rho - 0.2)", N=1000
    ),
    "Beverton–Holt growth": FormulaModel(migration="0.2", growth="(1 - rho) / (1 + rho)", N=1000),
    "Ricker-like growth": FormulaModel(migration="0.2", growth="exp(0.02 * (1 - rho)) - 1"),
    "Dispersal that falls with density": FormulaModel(migration="0.2 / (1 + 2 * rho)", r0=0.005),
}


def preset_menu(offered: Collection[str]) -> str:
    """The items of the menu, for those presets that are ``offered``."""
    names = {name: name for name in PRESETS if name in offered}
    return f'<option value="" disabled>{_OWN}</option>{menu_items(names)}'


_PRESET_MENU = preset_menu(PRESETS)


class SidebarView(View):
    inputs = {"preset": Choice("a model to start from", tuple(PRESETS))}

    refused: list[str] = declared([], "The laws whose boxes hold a formula that is not in use.")

    def _slider(self, name: str) -> str:
        declared = self.parameter(name)
        label = f"{declared.label} {name}"
        return f"""<div class="parameter" data-control="{name}" data-visible="has-{name}">
          <span class="name"><b>{symbol(name)}</b>{declared.label}{help_for(name)}</span>
          {control(name, declared, label)}{slider(name, declared, label)}</div>"""

    def markup(self) -> str:
        laws = "".join(
            self.field(name, caption, explained=True)
            + f'<div role="status" data-html="draft-{name}"></div>'
            for name, caption in _LAW_CAPTIONS.items()
        )
        return f"""
          <div class="top"><small data-html="scope"></small>
          <div class="transport" data-visible="live">
            <button class="primary" data-local="play">Pause</button>
            <button data-local="step">Step</button>
            <button data-action="restart" data-control="restart">Restart</button></div></div>
          <p class="controlled" data-html="controlled"></p>
          <div data-control="preset">{self.field("preset")}</div>
          {"".join(map(self._slider, PARAMETERS))}
          <div class="pair" data-control="alleles" data-visible="has-alleles">
            {self.field("alleles", explained=True)}{self.field("founders")}</div>
          <details class="laws full" data-name="laws"><summary>Your own laws</summary>
            {laws}</details>
          <div class="pair"><div data-control="pace" data-visible="live">{self.field("pace")}</div>
            <div data-control="seed">{self.field("seed", explained=True)}</div></div>
          <details class="full"><summary>Method and script</summary>
            {self.field("method", explained=True)}
            <div data-visible="calls"><p>This repeats what the view shows.</p>
            {copyable("command", "the command")}{copyable("python", "the Python")}</div>
          </details>"""

    def actions(self) -> Actions:
        laws = {name: partial(self._type_law, name) for name in LAWS}
        return {
            **laws,
            **advantage_actions(self.state),
            "preset": self._preset,
            "restart": lambda _: self.visit.restart(),
            "pin-current": lambda _: self.state._choose(pin=self.state.model),
        }

    def _type_law(self, name: str, text: str) -> None:
        """A formula that is refused stays in its box until it is mended."""
        visit = self.visit
        visit.drafts.pop(name, None)
        try:
            visit.problems = links.apply(self.state, {name: text})
        except InputError as error:  # It is a formula, but makes no model with the rest.
            visit.problems = [str(error)]
        if visit.problems:
            visit.drafts[name] = text
            visit.problems.append("The last law is still running.")

    def refresh(self) -> None:
        self.refused = list(self.visit.drafts)

    @depends("refused")
    def drafts(self, out: Outbox) -> None:
        for name in LAWS:
            out.html(f"draft-{name}", notices([_NOT_IN_USE] if name in self.refused else []))

    def _preset(self, name: str) -> None:
        self.visit.drafts.clear()
        self.state._choose(**settings_of(PRESETS.get(name, self.state.model)))

    @depends("state.model")
    def preset(self, out: Outbox) -> None:
        used = self.state.model.in_use()
        for name in PARAMETERS:
            out.visible(f"has-{name}", name in used)
        out.visible("typed", self.is_typed)
        out.visible("built-in", not self.is_typed)
        out.html("options-preset", _PRESET_MENU)
        out.value("laws", " ".join(used.get(name, "") for name in LAWS).strip())
        out.value(
            "preset", next((k for k, known in PRESETS.items() if known == self.state.model), "")
        )
