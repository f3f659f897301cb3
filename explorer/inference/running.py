"""The verb ``infer``, and the job behind it."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from explorer.inference.group import LifeCycle, expansion_of
from explorer.inference.request import InferRequest
from explorer.inference.results import Expansion, Inference
from explorer.jobs.goal import Goal
from explorer.jobs.progress import carry_out
from explorer.jobs.runs import Pausable, Runs
from explorer.measurements.contents import Contents
from explorer.measurements.layout import Layout
from explorer.measurements.reading import contents_of
from explorer.measurements.request import Hints
from explorer.support.inputs import InputError
from explorer.tables.frames import Frame


def counts_in(table: object, hints: Hints) -> Contents:
    return contents_of(table, hints, wants_counts=True)


class Inferring(Runs[Expansion, Inference]):
    """Each run is one group."""

    def __init__(self, contents: Contents, request: InferRequest) -> None:
        if not contents.censuses:
            raise InputError(
                "The laws are inferred from counts in patches, with the columns replicate, time, "
                f"patch and count. This table is one for measure: {contents.read_as}"
            )
        self._contents, self._seed = contents, request.seed
        self._cycle = LifeCycle(request.generation_time, request.counted)
        self._labels = list(contents.censuses)
        self._groups: list[Expansion] = []
        super().__init__(Goal(replicates=len(self._labels)))

    def run(self, index: int) -> Pausable[Expansion]:
        labels = self._labels[index]
        return expansion_of(dict(labels), self._contents.censuses[labels], self._cycle, self._seed)

    def is_reading_due(self) -> bool:
        return True

    def tally(self, outcome: Expansion) -> None:
        self._groups.append(outcome)

    def read(self) -> Inference:
        contents = self._contents
        return Inference(
            groups=list(self._groups),
            read_as=contents.read_as,
            layout=contents.layout,
            counted=self._cycle.counted,
            seed=self._seed,
            warnings=contents.notes,
        )


def infer(
    table: str | os.PathLike[str] | bytes | Frame,
    *,
    layout: Layout | Mapping[str, Any] | str | os.PathLike[str] | None = None,
    generation_time: float | None = None,
    counted: str | None = None,
    replicate: str | None = None,
    time: str | None = None,
    patch: str | None = None,
    count: str | None = None,
    by: Sequence[str] | str | None = None,
    leave_out: Sequence[str] | str | None = None,
    missing: Sequence[str] | str | None = None,
    decimal: str | None = None,
    quantity: str | None = None,
    species: str | None = None,
    average_repeats: bool | None = None,
    window: tuple[float | str | None, float | str | None] | str | None = None,
    length: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    seed: int = InferRequest.seed,
    workers: int | None = None,
    progress: bool = False,
) -> Inference:
    """The laws, the regime and N_e of each treatment in a table of counts in patches.

    The laws are those that best predict each census from the earlier ones. The fitted model is
    then simulated, and a regime is named only if that reproduces the counts.

    Parameters
    ----------
    table
        Counts or densities, in any form that ``measure`` takes, or "example:counts", which is
        simulated. A long table has a row for each patch, and a wide one a column.
    layout
        How to read it: a ``Layout``, its dictionary, or the name of its JSON file. By default it
        is guessed. The other arguments overrule either.
    generation_time
        In the table's unit of time. It sets the model's step, and N_e needs it. Without it, time
        is taken as continuous.
    counted
        When in a generation the counts were made: "after-breeding" and before moving, or
        "after-moving" and before breeding. By default both are fitted, and must agree on a regime.
    replicate, time, patch, count
        The headings of these columns, where the guess is wrong.
    by
        The heading or headings of the treatments to group by. The default is every other column
        that labels populations, and an empty list makes one group.
    leave_out
        Columns to leave out, by heading or as "FIRST:LAST", and rows by a word that labels them.
    missing
        More marks for a missing value, such as "-999".
    decimal
        "." or ",", where the numbers leave their decimal mark in doubt.
    quantity
        "count", for a wide table whose headings and values leave that in doubt.
    species
        Which species to read, where several were counted.
    average_repeats
        Whether to average several readings of one population, time and patch, and not refuse them.
    window
        The first and the last time to use, as a pair or as "2:10". None leaves an end open.
    length
        Of the habitat, in the table's unit: 14 for the patches 1 to 14.
    sheet
        The name or number of a workbook's sheet. The default is the first that is not empty.
    encoding
        A file's code page, such as "cp1250", if it is not Unicode or Windows-1252.
    seed
        For the draws and simulations behind the intervals and the check.
    workers
        How many groups to fit at a time. The default is one for each core, up to 8.
    progress
        Whether to draw a bar on standard error.

    Returns
    -------
    Inference
        An ``Expansion`` for each treatment, in the table's own units, and how the table was read.

    Raises
    ------
    InputError
        If the table cannot be read, or holds no counts in patches.

    Examples
    --------
    >>> from explorer import infer, predict
    >>> crowded = infer("example:counts").groups[2]
    >>> crowded.regime, predict(crowded.model).regime
    ('fully-pushed', 'fully-pushed')
    """
    request = InferRequest.of(locals())
    job = Inferring(counts_in(table, Hints.of(vars(request))), request)
    return carry_out(job, request.workers, progress, lambda now: f"{len(now.groups)} groups done")
