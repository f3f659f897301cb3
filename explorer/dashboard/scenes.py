"""Scenes: settings that show for a while in place of the visitor's own.

A view's defaults, a view's buttons and a lesson's steps are all scenes. A scene ends when another
view opens, unless a lesson is open, and then the visitor's own settings return. Whatever the
visitor changes in a scene becomes their own. ``assets/handout/settings.js`` follows the same rules.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from explorer.model import LAWS, PARAMETERS, Model
from explorer.model.typed import FormulaModel, model_from, settings_of
from explorer.support.inputs import InputError

Values = Mapping[str, Any]

MODEL_KEYS = *PARAMETERS, *LAWS
PAIR_KEYS = *MODEL_KEYS, "pin"
UNITS = MODEL_KEYS, ("s", "trait")  # To change one setting of a unit is to choose them all.
LASTING = "tab", "lesson", "stage", "controls", "paused", "theme"  # No scene's end takes them back.
RIVALS = {"A": 0, "B": 0}, {"A": 3}, {"B": 9}  # The first that makes another model is used.


def with_rival(model: Model) -> Values:
    """Pin the same model without feedback or, if it has none, with strong feedback."""
    for changes in () if isinstance(model, FormulaModel) else RIVALS:
        with suppress(InputError):
            if (rival := replace(model, **changes)) != model:
                return {"pin": rival}
    return {}


def whole_units(names: Collection[str]) -> set[str]:
    return set(names).union(*(unit for unit in UNITS if any(name in names for name in unit)))


@dataclass(frozen=True)
class Defaults:
    """What a view gives to the settings that the visitor has not touched."""

    scene: Values = field(default_factory=dict)  # If they have touched neither model nor pin.
    for_model: Callable[[Model], Values] | None = None  # Otherwise, what goes with their model.
    suited: Values = field(default_factory=dict)  # And those of these that they have not touched.

    def given(self, touched: Collection[str], model: Model) -> dict[str, Any]:
        taken, wanted = whole_units(touched), dict(self.scene)
        if taken.intersection(PAIR_KEYS):
            wanted = {name: x for name, x in self.suited.items() if name not in touched}
            model = model_from(settings_of(model) | wanted) if wanted else model
            wanted |= self.for_model(model) if self.for_model else {}
            taken -= set(MODEL_KEYS).difference(touched)  # It may fill in the rest of the model.
        return {name: value for name, value in wanted.items() if name not in taken}
