"""A refusal that names a doubt, and each way to settle it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from explorer.support.inputs import InputError


@dataclass(frozen=True)
class Answer:
    """The command takes its flags. The page makes the same change to the layout."""

    meaning: str  # It follows "if".
    flags: str
    roles: Mapping[int, str] = field(default_factory=dict)  # By column.
    settings: Mapping[str, Any] = field(default_factory=dict)  # Other fields of the layout.


class Doubt(InputError):
    def __init__(self, doubt: str, answers: Sequence[Answer]) -> None:
        remedies = ", or ".join(f"{each.flags} if {each.meaning}" for each in answers)
        super().__init__(f"{doubt} Give {remedies}.")
        self.doubt, self.answers = doubt, answers
