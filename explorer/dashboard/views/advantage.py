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


def _step(state: State, is_for_mark: bool, sign: str) -> None:
    step = int(check_choice("sign", sign, [*_SIGNS.values()]))
    s = step and stepped(_models(state), state.trait, state.s, step, is_for_mark=is_for_mark)
    state._choose(s=s)


def _change_trait(state: State, is_for_mark: bool, trait: str) -> None:
    trait = state._check_one("trait", trait)
    s = in_another_trait(_models(state), state.s, state.trait, trait, is_for_mark=is_for_mark)
    state._choose(trait=trait, s=s)


def advantage_actions(state: State, *, is_for_mark: bool = False) -> Actions:
    """A mark's chance is predicted only for a weak advantage, so its steps are smaller."""
    actions = {"advantage": _step, "trait": _change_trait}
    return {name: partial(action, state, is_for_mark) for name, action in actions.items()}


def advantage(view: View, label: str = "Blue's advantage", *, shortcuts: bool = True) -> str:
    signs = _SIGNS if shortcuts else {}
    buttons = "".join(button("advantage", text, value=sign) for text, sign in signs.items())
    return f"""<span class="advantage"><span>{label} in {view.control("trait")}
      <i>s</i>{help_for("s")}{view.control("s")}</span><span>{buttons}</span></span>"""
