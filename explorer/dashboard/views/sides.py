"""The names of two models that are shown side by side, for what the server writes and draws.

They are those of ``assets/scripts/sides.js``, and a test holds the two together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from html import escape
from typing import Any

from explorer.dashboard.views.markup import badge
from explorer.model import Model
from explorer.support.formatting import power_of_ten
from explorer.theory.prediction import predict

_ORDERS = "first", "second"
_COLOURS = "measured", "ink"  # Of sides that their regimes do not tell apart.
_THREE_DIGITS = Context(prec=3, rounding=ROUND_HALF_UP)


@dataclass(frozen=True)
class Side:
    name: str  # For a legend, such as "Pulled" or "N = 300".
    color: str
    before: str = ""  # What stands before a noun to tell it from the other, as HTML.
    after: str = ""

    def the(self, noun: str) -> str:
        """Such as "the pulled front" or "the front with N = 300", as HTML."""
        return " ".join(filter(None, ("the", self.before, noun, self.after)))


def _brief(value: Any) -> str:
    if isinstance(value, str):
        return value
    rounded = _THREE_DIGITS.normalize(Decimal(repr(value)))
    if abs(value) < 1e4:
        return f"{value:,.0f}" if value == round(value) else f"{rounded:f}"
    mantissa = rounded.scaleb(-rounded.adjusted())
    return ("" if mantissa == 1 else f"{mantissa}×") + power_of_ten(rounded.adjusted())


def _differences(models: Sequence[Model]) -> list[str]:
    used = [model.in_use() for model in models]
    differing = [x for x in used[0] | used[-1] if used[0].get(x) != used[-1].get(x)]
    return [", ".join(f"{x} = {_brief(own[x])}" for x in differing if x in own) for own in used]


def sides_of(models: Sequence[Model]) -> list[Side]:
    """By their regimes if those differ, and otherwise by the parameters that do."""
    regimes, names = [predict(model).regime for model in models], _differences(models)
    if all(regimes) and len(set(regimes)) == len(regimes):
        return [Side(x.capitalize(), x, before=badge(x)) for x in filter(None, regimes)]
    if len(models) == 1:
        return [Side("No theory", _COLOURS[0])]
    if names[0] == names[1]:
        return [Side(x.capitalize(), _COLOURS[k], before=x) for k, x in enumerate(_ORDERS)]
    return [Side(x, _COLOURS[k], after=f"with {escape(x)}") for k, x in enumerate(names)]


def looks_of(models: Sequence[Model]) -> list[tuple[str, str]]:
    """The name and the colour of each, for a chart."""
    return [(side.name, side.color) for side in sides_of(models)]


def warnings_of(models: Sequence[Model], warnings: Sequence[Sequence[str]]) -> list[str]:
    """Each once, and under its side's name unless it holds for every side."""
    named = (
        text if all(text in other for other in warnings) else f"{side.name}: {text}"
        for side, own in zip(sides_of(models), warnings, strict=False)
        for text in own
    )
    return list(dict.fromkeys(named))
