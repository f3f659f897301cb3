"""Who is here, and whether there is room for one more."""

import os
import threading
import time
import weakref
from contextlib import suppress
from typing import Any

from tornado.process import task_id

from explorer.dashboard.private.of_bokeh import start_pinging
from explorer.support.files import private_folder

MAX_VIEWERS = 101  # A hundred and their lecturer, as in benchmarks/classroom.py.
PING_SECONDS = 15.0  # Between pings, and for each to be answered.
_ARRIVAL = 10  # Seconds for which a page that has yet to connect holds its place.
_STALE = 30  # Seconds after which another process's list is taken for abandoned.


class Seat:
    """One page's place, from its Bokeh session's context. It lasts as long as its connection."""

    def __init__(self, context: Any) -> None:
        self._context, self.name = context, str(context and context.id)
        self._expected_until = time.monotonic() + _ARRIVAL

    def is_connected(self) -> bool:
        session = self._context and self._context.session
        if not session or session.destroyed or not session.connection_count:
            return False
        self._expected_until = 0
        start_pinging(session, PING_SECONDS)  # A phone that leaves the network says no goodbye.
        return True

    def is_taken(self) -> bool:
        return self.is_connected() or time.monotonic() < self._expected_until


class Seats:
    """The processes of ``panel serve --num-procs`` share the limit, through a file each."""

    def __init__(self) -> None:
        self._seats: weakref.WeakSet[Seat] = weakref.WeakSet()
        self._lock = threading.RLock()
        self._audience, self._counted = 0, 0.0
        if task_id() is not None:
            threading.Thread(target=self._keep_posting, name="explorer-seats", daemon=True).start()

    def _taken(self) -> set[str]:
        with self._lock:
            return {seat.name for seat in self._seats if seat.is_taken()}

    @property
    def audience(self) -> int:
        """The pages that this process serves. Counting a crowd for each answer is too slow."""
        if time.monotonic() > self._counted + 0.005 * self._audience:
            self._audience, self._counted = len(self._taken()), time.monotonic()
        return self._audience

    def add(self, seat: Seat) -> None:
        """A place in a host's page, which is counted but never refused."""
        with self._lock:
            self._seats.add(seat)

    def admit(self, seat: Seat) -> bool:
        """A page may be seen twice, since another process may get its connection."""
        with self._lock:
            if len((self._taken() | self._elsewhere()) - {seat.name}) >= MAX_VIEWERS:
                return False
            self._seats.add(seat)
        if task_id() is not None:
            self._post()
        return True

    def _keep_posting(self) -> None:
        while True:
            self._post()
            time.sleep(1)

    def _post(self) -> None:
        with self._lock, suppress(OSError):
            draft = private_folder() / f"draft-{os.getpid()}"
            draft.write_text("\n".join(self._taken()))
            draft.replace(draft.with_name(f"seats-{os.getppid()}-{os.getpid()}"))

    def _elsewhere(self) -> set[str]:
        names: set[str] = set()
        with suppress(OSError):
            for path in private_folder().glob("seats-*") if task_id() is not None else ():
                _, server, process = path.name.split("-")
                if time.time() - path.stat().st_mtime > _STALE:
                    path.unlink()
                elif int(server) == os.getppid() and int(process) != os.getpid():
                    names.update(path.read_text().split())
        return names
