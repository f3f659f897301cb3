"""A sweep: every point of a file, with each result kept as soon as it is known."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from explorer.assets import ASSETS
from explorer.inputs import InputError, check_choice, check_seed
from explorer.model import Model
from explorer.sim.ensemble import METHODS, Goal, method_for
from explorer.sim.estimation import check_workers, fit_warning, fresh_seed, run_to_goal
from explorer.sim.front import SAMPLERS
from explorer.sim.progress import progress_bar
from explorer.sim.results import Estimate
from explorer.sweeps import results
from explorer.sweeps.cluster import on_cluster
from explorer.sweeps.points import Point, points_of
from explorer.sweeps.table import Table, as_text, format_row, parse_table, read_bytes

EXAMPLES = {path.stem: path for path in sorted((ASSETS / "experiments").glob("*.csv"))}


def read_points(source: str | Path, encoding: str | None = None) -> Table:
    """A points file, or one of the paper's experiments named as ``example:fig2``."""
    if str(source).startswith("example:"):
        source = EXAMPLES[check_choice("example", str(source)[8:], tuple(EXAMPLES))]
    return parse_table(read_bytes(Path(source)), encoding)


def _fingerprint(points: list[Point], goal: Goal, method: str, sampler: str) -> str:
    """Names what a sweep computes, but for its seed. Stored results depend on this recipe."""
    described = [[astuple(point.model), point.seed, point.labels] for point in points]
    limits = [value and float(value) for value in (goal.replicates, goal.seconds, goal.precision)]
    text = json.dumps([described, limits, method, sampler], sort_keys=True)
    return "s" + hashlib.sha256(text.encode()).hexdigest()[:16]  # A letter keeps it text.


def _resume(out: Path, header: list[str], name: str, count: int) -> dict[int, Estimate]:
    """The points that ``out`` already holds, if it belongs to this sweep."""
    if not out.exists() or not (data := read_bytes(out, results.MAX_BYTES)):
        return {}
    refusal = f"{out} holds %s, so it was left alone. Choose another --out, or remove it."
    try:
        table = parse_table(data)
    except InputError:
        raise InputError(refusal % "something other than results") from None
    if not results.is_results(table):
        raise InputError(refusal % "something other than results")
    rows = results.estimates_of(table)
    if any(sweep != name for _, sweep, _ in rows):
        raise InputError(refusal % "a different sweep (other points or options)")
    done = {point: found for point, _, found in rows if 1 <= point <= count}
    if rows and (table.header != [as_text(column) for column in header] or len(done) < len(rows)):
        raise InputError(refusal % "results whose columns or rows have been edited")
    return done


@contextmanager
def _alone(out: Path) -> Iterator[None]:
    """Keep a second sweep away from the same file. The system frees the lock after a kill."""
    if not out.parent.is_dir():
        raise InputError(f"Cannot write {out}: its folder does not exist.")
    lock = FileLock(out.with_name(f".{out.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"Another sweep is writing {out} right now.") from None
    except OSError as error:
        raise InputError(f"Cannot write {out}: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()


def sweep(
    points: str | Path,
    out: str | Path,
    *,
    defaults: Model | None = None,
    replicates: int | None = None,
    seconds: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    method: str = "ancestry",
    sampler: str = "fast",
    scheduler: str | None = None,
    encoding: str | None = None,
    progress: bool = False,
) -> list[Estimate]:
    """Estimate every row of the file ``points``, and write the results to ``out``.

    Parameters without a column come from ``defaults``; the options of ``estimate`` apply to each
    point. Called again, it resumes where it stopped. ``scheduler`` is a Dask scheduler's address.
    """
    goal = Goal(replicates=replicates, seconds=seconds, precision=precision).or_default(method)
    check_choice("method", method, tuple(METHODS))
    check_choice("sampler", sampler, SAMPLERS)
    workers, seed = check_workers(workers), None if seed is None else check_seed(seed)
    table, out = read_points(points, encoding), Path(out).resolve()
    rows = dict(enumerate(points_of(table, defaults or Model()), 1))
    labels = list(dict.fromkeys(label for row in rows.values() for label in row.labels))
    header, name = results.header_for(labels), _fingerprint([*rows.values()], goal, method, sampler)

    def line(point: int, found: Estimate) -> str:
        return results.line_for(point, found, name, [rows[point].labels.get(x, "") for x in labels])

    with _alone(out):
        done = _resume(out, header, name, len(rows))
        stored = next((found.seed for k, found in done.items() if rows[k].seed is None), None)
        if seed is not None and stored not in (None, seed):
            raise InputError(
                f"{out} holds a different sweep (seed {stored}), so it was left alone."
            )
        seed = next(value for value in (seed, stored, fresh_seed()) if value is not None)
        options = {"method": method, "sampler": sampler}
        jobs: dict[int, dict[str, Any]] = {
            point: {"model": row.model, "seed": seed if row.seed is None else row.seed, **options}
            for point, row in rows.items()
            if point not in done
        }
        lines = {point: line(point, found) for point, found in done.items()}
        notes = table.notes + ((f"Resuming: {len(done)} of {len(rows)} are done.",) if done else ())
        if progress and method == "fit" and not scheduler:
            notes += fit_warning([job["model"] for job in jobs.values()], goal, workers, sampler)

        def watch(current: Estimate | None = None) -> None:
            share = len(done) + (goal.progress(current) if current else 0)
            show(share / len(rows), f"{len(done)} of {len(rows)} points")

        local = ((k, run_to_goal(method_for(**jobs[k]), goal, workers, watch)) for k in jobs)
        source = on_cluster(scheduler, jobs, goal) if scheduler and jobs else nullcontext(local)
        with progress_bar(progress, notes) as show, source as finished:
            for point, found in finished:
                done[point], lines[point] = replace(found, curves=None), line(point, found)
                results.save(out, format_row(header) + "".join(lines[k] for k in sorted(lines)))
                watch()
    return [done[point] for point in rows]
