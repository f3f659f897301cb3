"""A sweep's results on disk: locked, resumed, and saved so that no finished point is lost."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from explorer.sim.results import Estimate, Estimates
from explorer.support.files import (
    IN_USE,
    check_path,
    is_stream,
    read_bytes,
    refusal,
    say,
    write_now,
    write_whole,
)
from explorer.support.inputs import InputError
from explorer.support.migrations import current_method
from explorer.sweeps import results
from explorer.sweeps.points import Point, with_repeats_named
from explorer.sweeps.table import parse_table
from explorer.tables.writing import as_text, encoded


@contextmanager
def alone(out: Path | None) -> Iterator[None]:
    """Keep a second sweep away from the same file. The system frees the lock after a kill."""
    if out is None or is_stream(out):
        yield
        return
    real = Path(os.path.realpath(out))
    lock = FileLock(real.with_name(f".{real.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"Another sweep is writing {out} right now.") from None
    except OSError as error:
        raise refusal(out, error) from error
    try:
        yield
    finally:
        lock.release()


class Results:
    """A sweep's results, by point number. They are written once, at the end, to any ``out``.

    That suits a pipe or a device, which can be neither replaced nor read back.
    """

    def __init__(self, out: Path | None, names: Mapping[str, str], points: Sequence[Point]) -> None:
        """``names`` has the sweep's fingerprint for each method that it may use, the best first."""
        self.out, self._names, self._points = out, names, points
        self.estimates: dict[int, Estimate] = {}
        self._lines: dict[int, tuple[Estimate, str]] = {}  # Each row's text, with what it shows.
        self._use(next(iter(names)))

    def _use(self, method: str) -> None:
        self.method, self._sheet = method, results.ResultsText(self._names[method], self._points)

    def enter(self, point: int, found: Estimate) -> None:
        self.estimates = with_repeats_named(self.estimates | {point: found})

    def _content(self) -> bytes:
        for point, found in self.estimates.items():
            if point not in self._lines or self._lines[point][0] is not found:
                self._lines[point] = found, self._sheet.line(point, found)
        return encoded(self._sheet.text(self._lines[k][1] for k in sorted(self._lines)))

    def close(self) -> None:
        if self.out:
            write_whole(self.out, self._content())


class ResultsFile(Results):
    """Results that are saved after each point, and that start from those which the file holds.

    While ``out`` cannot be written, as when Excel has it open on Windows, they wait in a file
    beside it, which a later run reads too.
    """

    out: Path

    def __init__(self, out: Path, names: Mapping[str, str], points: Sequence[Point]) -> None:
        super().__init__(out, names, points)
        self.pending = out.with_name(f"{out.name}.pending")
        for path in out, self.pending:
            self.estimates |= self._read(path)
        self.estimates = with_repeats_named(self.estimates)

    def _read(self, path: Path) -> dict[int, Estimate]:
        if not path.exists() or not (data := read_bytes(path, results.MAX_BYTES)):
            return {}

        def occupied(content: str) -> InputError:
            return InputError(
                f"{path} holds {content}, so it was left alone. Choose another --out, or remove it."
            )

        try:
            table = parse_table(data)
        except InputError:
            raise occupied("something other than results") from None
        if not results.is_results(table):
            raise occupied("something other than results")
        rows = results.estimates_of(table)
        stored = {sweep for _, sweep, _ in rows}
        allowed = [self.method] if self.estimates else self._names
        method = next((each for each in allowed if stored <= {self._names[each]}), None)
        if method is None:
            raise occupied("a different sweep (other points or options)")
        self._use(method)
        done = {point: found for point, _, found in rows if 1 <= point <= len(self._points)}
        header = [as_text(column) for column in self._sheet.header]
        if rows and (table.header != header or len(done) < len(rows)):
            raise occupied("results whose columns or rows have been edited")
        return done

    def enter(self, point: int, found: Estimate) -> None:
        """Keep a result. A file that is in use holds nothing up."""
        super().enter(point, found)
        content, was_behind = self._content(), self.pending.exists()
        try:
            if was_behind:  # A later run prefers its rows, so they must never be the older.
                write_now(self.pending, content)
            write_now(self.out, content)
        except OSError as error:
            if error.errno not in IN_USE:
                raise refusal(self.out, error) from None
            if not was_behind:
                write_now(self.pending, content, like=self.out)
                say(f"{self.out} is in use, so results wait in {self.pending.name} for now.")
        else:
            self.pending.unlink(missing_ok=True)

    def close(self) -> None:
        """Wait a while for the file to be free."""
        if not self.pending.exists():
            return
        try:
            super().close()
        except InputError as error:
            raise InputError(
                f"{error} The results are safe in {self.pending.name}, and the same command "
                "moves them over."
            ) from None
        self.pending.unlink()


def results_for(out: Path | None, names: Mapping[str, str], points: Sequence[Point]) -> Results:
    if out is None or is_stream(out):
        return Results(out, names, points)
    return ResultsFile(out, names, points)


def read_sweep(path: str | os.PathLike[str]) -> Estimates:
    """The estimates in a sweep's results file, finished or not, with nothing run or changed.

    Parameters
    ----------
    path
        A file that ``sweep`` wrote as its ``out``.

    Returns
    -------
    list of Estimate
        One for each row, in order and without ``curves``.

    Examples
    --------
    >>> from explorer import Model, read_sweep, sweep
    >>> found = sweep([Model(N=1000, r0=0.01)], "results.csv", precision=0.1, seed=1)
    >>> read_sweep("results.csv")[0].ne == found[0].ne
    True
    """
    file = check_path("path", path)
    table = parse_table(read_bytes(file, results.MAX_BYTES))
    if not results.is_results(table):
        raise InputError(f"{file} holds no results of a sweep. To run its points, call sweep.")
    stored = (found for _, _, found in results.estimates_of(table))
    estimates = Estimates(replace(x, method=current_method(x.method)) for x in stored)
    estimates.out = str(file)
    return estimates
