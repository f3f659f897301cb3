"""Predictions for typed laws, which the browser cannot make. It asks for those of its cuts."""

from contextlib import suppress

from explorer.dashboard.settings import Models
from explorer.dashboard.transport.outbox import Outbox
from explorer.dashboard.views.base import Actions, Part, depends
from explorer.dashboard.visit import declared
from explorer.support.inputs import InputError
from explorer.theory.prediction import predict

_ASKED = Models("the models to solve", 40)

Solved = dict[str, dict[str, object]]  # By each model's text, as the browser wrote it.


def _solved(texts: str) -> Solved:
    """A cut may run into impossible models, which have no values."""
    found: Solved = {}
    for text in texts.split(";")[: _ASKED.most]:
        found[text] = {}
        with suppress(InputError):
            theory = predict(*_ASKED.models_in("solve", text))
            found[text] = {"ne": theory.ne, "nu": theory.nu, "regime": theory.regime}
    return found


class SolvingView(Part):
    solved: Solved | None = declared()

    _asked = ""

    def actions(self) -> Actions:
        return {"solve": self._ask}

    def _ask(self, texts: str) -> None:
        self._asked = texts

    def refresh(self) -> None:
        self.solved = self.claims.value(_solved, self._asked) if self._asked else None

    @depends("solved", "visit.arrivals")
    def answer(self, out: Outbox) -> None:
        out.fact("solved", self.solved)
