"""The controls of s and the trait, which several views show."""

from functools import partial

from explorer.dashboard.state import State
from explorer.dashboard.views.base import Actions, View
from explorer.dashboard.views.markup import button, help_for
from explorer.model import Model
from explorer.sim.fixation.advantages import in_another_trait, stepped
from explorer.support.inputs import check_choice

_SIGNS = {"Less": "-1", "Equal": "0", "More": "1"}


def _models(state: State) -> list[Model]:
    """Those for which s must be possible."""
    return [*filter(None, (state.model, state.pin))]


def _step(state: State, sign: str) -> None:
    step = int(check_choice("sign", sign, [*_SIGNS.values()]))
    state._choose(s=stepped(_models(state), state.trait, state.s, step) if step else 0)


def _change_trait(state: State, trait: str) -> None:
    trait = state._check_one("trait", trait)
    state._choose(trait=trait, s=in_another_trait(_models(state), state.s, state.trait, trait))


def advantage_actions(state: State) -> Actions:
    return {"advantage": partial(_step, state), "trait": partial(_change_trait, state)}


def advantage(view: View, label: str = "Blue's advantage", *, shortcuts: bool = True) -> str:
    signs = _SIGNS if shortcuts else {}
    buttons = "".join(button("advantage", text, value=sign) for text, sign in signs.items())
    return f"""<span class="advantage"><span>{label} in {view.control("trait")}
      <i>s</i>{help_for("s")}{view.control("s")}</span><span>{buttons}</span></span>"""
