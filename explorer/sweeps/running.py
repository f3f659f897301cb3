"""A sweep: every point of a file, with each result kept as soon as it is known."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from explorer.jobs.goal import Goal
from explorer.jobs.progress import progress_bar
from explorer.model import STORED, Model, check_model, later_changes
from explorer.sim.drift.ensemble import came_to_nothing
from explorer.sim.estimation import fit_forecast
from explorer.sim.results import UNFINISHED, Estimate, Estimates
from explorer.support.assets import ASSETS
from explorer.support.files import check_path, check_writable, read_bytes, say
from explorer.support.inputs import InputError, check_choice, seed_or_fresh
from explorer.support.migrations import current_method, fingerprinted_method, sweep_seeds
from explorer.sweeps.cluster import on_cluster
from explorer.sweeps.points import Point, law_columns, points_of, seeds_for
from explorer.sweeps.request import SweepRequest
from explorer.sweeps.results_file import alone, results_for
from explorer.sweeps.table import MAX_BYTES, MAX_ROWS, Table, parse_table, table_of
from explorer.sweeps.task import PointTask
from explorer.tables.frames import is_frame
from explorer.tables.reader import check_no_sheet

EXAMPLES = {path.stem: path for path in sorted((ASSETS / "experiments").glob("*.csv"))}


def read_points(source: Any, encoding: str | None = None, sheet: str | None = None) -> Table:
    """A data frame, a points file, or one of the paper's experiments named as ``example:fig2``."""
    if is_frame(source) and hasattr(source, "columns"):
        check_no_sheet(sheet)
        return table_of(source)
    if not isinstance(source, str | os.PathLike):
        kind = type(source).__name__
        raise InputError(
            f"points must be a list of models, a file's name or a DataFrame, not {kind}."
        )
    if str(source).startswith("example:"):
        source = EXAMPLES[check_choice("example", str(source)[8:], tuple(EXAMPLES))]
    return parse_table(read_bytes(check_path("points", source), MAX_BYTES), encoding, sheet)


def _points(
    source: Any, defaults: Model | None, encoding: str | None, sheet: str | None
) -> tuple[list[Point], tuple[str, ...]]:
    """The points of a list of models or of a table, and any notes on how they were read."""
    if (
        isinstance(source, str | os.PathLike)
        or is_frame(source)
        or not isinstance(source, Iterable)
    ):
        table = read_points(source, encoding, sheet)
        model = Model() if defaults is None else check_model(defaults, "defaults")
        return points_of(table, model), table.notes + law_columns(table)[1]
    if (defaults, encoding, sheet) != (None, None, None):
        raise InputError("defaults, encoding and sheet go with a table, not with a list of models.")
    models = list(islice(source, MAX_ROWS + 1))
    if not 1 <= len(models) <= MAX_ROWS:
        raise InputError(f"points must hold from 1 to {MAX_ROWS:,} models.")
    return [Point(check_model(each, f"Point {k}")) for k, each in enumerate(models, 1)], ()


def _fingerprint(points: list[Point], goal: Goal, method: str, sampler: str) -> str:
    """Names what a sweep computes, but for its seed. Stored results depend on this recipe."""

    def values(model: Model) -> list[object]:
        return [*(getattr(model, name) for name in STORED), *later_changes(model).items()]

    described = [[values(point.model), point.seed, point.labels] for point in points]
    limits = [value and float(value) for value in (goal.replicates, goal.seconds, goal.precision)]
    text = json.dumps([described, limits, fingerprinted_method(method), sampler], sort_keys=True)
    return "s" + hashlib.sha256(text.encode()).hexdigest()[:16]  # A letter keeps it text.


def _seed_for(
    out: Path | None, points: list[Point], done: Mapping[int, Estimate], seed: int | None
) -> int:
    """The sweep's seed: the one that its stored rows were made with, if there are any."""
    steps = seeds_for(points, 0)
    stored = [(steps[k - 1], found.seed) for k, found in done.items() if points[k - 1].seed is None]
    if not stored:
        return seed_or_fresh(seed)
    step, used = min(stored)
    readings = sweep_seeds(used, step)
    if seed is not None and seed not in readings:
        raise InputError(
            f"{out} holds a different sweep (seed {readings[0]}), so it was left alone."
        )
    return readings[0] if seed is None else seed


def _judged(point: int, task: PointTask, outcome: Estimate | Exception) -> Estimate:
    """A point's row, which says so if there is no result."""
    if isinstance(outcome, Exception):
        found = task.blank()
        cause = " ".join(f"{type(outcome).__name__}, {outcome}".split())[:200]
    elif came_to_nothing(outcome, task.goal):
        found, cause = outcome, "the time ran out before there was an N_e"
    else:
        return outcome
    say(f"Point {point} is not finished: {cause}. The same command tries it again.")
    return replace(found, warnings=(*found.warnings, f"{UNFINISHED} {cause}."))


def sweep(
    points: Any,
    out: str | Path | None = None,
    *,
    defaults: Model | None = None,
    replicates: int | None = None,
    seconds: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = SweepRequest.method,
    sampler: str = SweepRequest.sampler,
    scheduler: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    progress: bool = False,
) -> Estimates:
    """Run ``estimate`` for each of many models.

    With ``out``, it saves the results as they come. Called again, it then resumes where it stopped,
    and redoes the points that came to no result.

    Parameters
    ----------
    points
        A list of models. Or a table with a row for each model and columns named as the parameters
        are: a file, a DataFrame of pandas or Polars, or an example such as "example:fig2".
    out
        A results file, which is CSV. One that holds anything else is never overwritten. By
        default nothing is saved.
    defaults
        For a table, the model that supplies the parameters without a column. The default is
        ``Model()``.
    replicates, seconds, precision
        When each point stops, as in ``estimate``. With none of them it aims at a precision of 0.05,
        or at 1000 replicates for ``method="fit"``.
    seed
        The seed of every point, unless there is a column "seed". The default is the one that
        ``out`` was begun with, or else a fresh one.
    workers
        Threads, from 1 to 256. The default is one for each core, up to 8.
    method, sampler
        As in ``estimate``. The defaults are "auto" and "fast". If ``out`` was begun with
        "lattice", "auto" goes on with that.
    scheduler
        The address of a Dask scheduler to run the points on. By default they run here.
    encoding
        The points file's code page, such as "cp1250", if it is not Unicode or Windows-1252.
    sheet
        The name or number of a workbook's sheet. The default is the first that is not empty.
    progress
        Whether to draw a bar on standard error. The default is False.

    Returns
    -------
    list of Estimate
        One for each model, in order and without ``curves``. The list's own ``to_dict()`` counts the
        points that are provisional or unfinished.

    Examples
    --------
    >>> from explorer import Model, sweep
    >>> found = sweep([Model(N=N, r0=0.01) for N in (1000, 10_000)], precision=0.1, seed=1)
    >>> [round(each.ne, -2) for each in found]
    [800.0, 2000.0]
    """
    request = SweepRequest.of(locals())
    goal, workers, out = request.goal, request.workers, request.out
    rows, notes = _points(points, defaults, encoding, sheet)
    check_writable(out)
    methods = ["auto", "lattice"] if request.method == "auto" else [request.method]
    with alone(out):
        file = results_for(out, {x: _fingerprint(rows, goal, x, sampler) for x in methods}, rows)
        method = file.method
        seeds = seeds_for(rows, _seed_for(out, rows, file.estimates, request.seed))
        done = {k for k, found in file.estimates.items() if not came_to_nothing(found, goal)}
        tasks = {
            point: PointTask(row.model, seeds[point - 1], method, sampler, goal)
            for point, row in enumerate(rows, 1)
            if point not in done
        }
        notes += (f"Resuming: {len(done)} of {len(rows)} are done.",) if done else ()
        if method == "fit" and not scheduler:
            models = [task.model for task in tasks.values()]
            fit_forecast(models, goal, sampler).announce(workers, progress, goal.seconds)

        def watch(share: float = 0, _: object = None) -> None:
            show((len(done) + share) / len(rows), f"{len(done)} of {len(rows)} points")

        local = ((point, task.run(workers, watch)) for point, task in tasks.items())
        source = on_cluster(scheduler, tasks) if scheduler and tasks else nullcontext(local)
        with progress_bar(progress, notes) as show, source as outcomes:
            for point, outcome in outcomes:
                file.enter(point, _judged(point, tasks[point], outcome))
                done.add(point)
                watch()
        file.close()
    in_order = (found for _, found in sorted(file.estimates.items()))
    estimates = Estimates(replace(x, method=current_method(x.method)) for x in in_order)
    estimates.out = None if out is None else str(out)
    return estimates
