"""The chance of fixation at several s, which share their time equally."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from explorer.jobs.combined import Combined
from explorer.jobs.goal import Goal
from explorer.jobs.job import Job
from explorer.model import Model
from explorer.model.selection import Selection
from explorer.sim.drift.handover import Estimation
from explorer.sim.fixation.results import Fixations, beside_ne
from explorer.sim.fixation.trials import Trials
from explorer.sim.results import Estimate

_ROUGH_NE = "The runs stopped before N_e was firm, so it and Kimura's chance are only rough."
_NO_NE = "The runs stopped before there was an N_e, so there is no Kimura's chance: allow more."


def _doubt_about(neutral: Estimate) -> str:
    if neutral.ne is None and not neutral.is_stalled:
        return _NO_NE
    return _ROUGH_NE if neutral.provisional else ""


class ChanceCurve(Combined[Fixations]):
    """The goal's seconds are for the whole, and its other limits for each s.

    ``neutral`` is the job that measures N_e, unless the caller has its own.
    """

    def __init__(
        self,
        model: Model,
        selections: Sequence[Selection],
        frequency: float,
        method: str,
        seed: int,
        goal: Goal,
        neutral: Estimation | None = None,
    ) -> None:
        super().__init__(goal)
        own = replace(goal, seconds=None)
        self._points = [Trials(model, each, frequency, method, seed, own) for each in selections]
        self._neutral = neutral
        self._parts: list[Job[Any]] = [*self._points, neutral] if neutral else [*self._points]
        if self._review():
            self.done.set()

    @property
    def result(self) -> Fixations:
        points = [each.outcome if each.done.is_set() else each.result for each in self._points]
        if self._neutral:
            found = self._neutral.result
            if self._neutral.done.is_set() and (doubt := _doubt_about(found)):
                found = replace(found, warnings=(*found.warnings, doubt))
            points = [beside_ne(each, found) for each in points]
        return Fixations(points)

    @property
    def progress(self) -> float:
        by_parts = sum(each.progress for each in self._parts) / len(self._parts)
        return max(by_parts, min(self.seconds / (self.goal.seconds or math.inf), 1))

    @property
    def is_polishing(self) -> bool:
        return all(each.is_polishing for each in self._points)

    def agenda(self) -> list[Job[Any]]:
        return sorted(self._parts, key=lambda each: each.effort)

    def _review(self) -> bool:
        return all(each.done.is_set() for each in self._parts)

    def _conclude(self) -> None:
        for each in self._parts:
            each.stop()
