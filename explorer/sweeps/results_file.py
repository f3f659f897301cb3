"""A sweep's results on disk: locked, resumed, and saved so that no finished point is lost."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from explorer.sim.results import Estimate
from explorer.support.files import patiently, say, write_whole
from explorer.support.inputs import InputError
from explorer.sweeps import results
from explorer.sweeps.points import Point, with_repeats_named
from explorer.sweeps.table import parse_table
from explorer.tables.delimited import read_bytes
from explorer.tables.writing import as_text, encoded


@contextmanager
def alone(out: Path) -> Iterator[None]:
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


class ResultsFile:
    """The results of the sweep called ``name``, by point number.

    While ``out`` cannot be replaced, as when Excel has it open on Windows, they wait in a file
    beside it, which a later run reads too.
    """

    def __init__(self, out: Path, name: str, points: Sequence[Point]) -> None:
        self.out, self.pending = out, out.with_name(f"{out.name}.pending")
        self._sheet, self._name, self._count = results.ResultsText(name, points), name, len(points)
        self.estimates = self._read(out) | self._read(self.pending)
        self._lines = {k: self._sheet.line(k, found) for k, found in self.estimates.items()}

    def _read(self, path: Path) -> dict[int, Estimate]:
        if not path.exists() or not (data := read_bytes(path, results.MAX_BYTES)):
            return {}

        def refusal(content: str) -> InputError:
            return InputError(
                f"{path} holds {content}, so it was left alone. Choose another --out, or remove it."
            )

        try:
            table = parse_table(data)
        except InputError:
            raise refusal("something other than results") from None
        if not results.is_results(table):
            raise refusal("something other than results")
        rows = results.estimates_of(table)
        if any(sweep != self._name for _, sweep, _ in rows):
            raise refusal("a different sweep (other points or options)")
        done = {point: found for point, _, found in rows if 1 <= point <= self._count}
        header = [as_text(column) for column in self._sheet.header]
        if rows and (table.header != header or len(done) < len(rows)):
            raise refusal("results whose columns or rows have been edited")
        return done

    def enter(self, point: int, found: Estimate) -> None:
        """Keep a result. A file that is in use holds nothing up."""
        self.estimates[point], self._lines[point] = found, ""
        was_behind = self.pending.exists()
        if not self._save() and not was_behind:
            say(f"{self.out} is in use, so results wait in {self.pending.name} for now.")

    def _save(self) -> bool:
        """Replace the file in one step, which no kill can tear. False if it is in use."""
        is_changed = False
        for point, found in with_repeats_named(self.estimates).items():
            if found is not self.estimates[point] or not self._lines[point]:
                self.estimates[point], self._lines[point] = found, self._sheet.line(point, found)
                is_changed = True
        if is_changed:
            text = self._sheet.text(self._lines[k] for k in sorted(self._lines))
            write_whole(self.pending, encoded(text))
        with suppress(OSError):
            self._publish()
        return not self.pending.exists()

    def _publish(self) -> None:
        if self.pending.exists():
            self.pending.replace(self.out)

    def close(self) -> None:
        """Wait a while for the file to be free."""
        try:
            if not self._save():
                patiently(self._publish, self.out)
        except InputError as error:
            raise InputError(
                f"{error} The results are safe in {self.pending.name}, and the same command "
                "moves them over."
            ) from None
