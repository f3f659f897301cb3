"""``front-explorer serve``: where the server listens, and whose pages may connect to it."""

import errno
import gc
import ipaddress
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

import panel as pn
import psutil
import segno

from explorer.dashboard.app import Explorer
from explorer.dashboard.assembly import the_room
from explorer.dashboard.private.of_bokeh import application_of
from explorer.dashboard.server.arrivals import pace_arrivals
from explorer.dashboard.server.hosts import answer_only_to, check_names
from explorer.dashboard.server.process import dedicate_process
from explorer.dashboard.server.scripts import compress_scripts
from explorer.dashboard.server.seats import MAX_VIEWERS
from explorer.support.compiler import check_compiler
from explorer.support.inputs import InputError, quote
from explorer.support.interrupts import leave

LOOPBACK = "127.0.0.1"
_PATHS = "/", "/app"  # The second is that of "panel serve app.py".


def network_addresses() -> list[str]:
    """This machine's IPv4 addresses, the likeliest for a classroom first. Nothing is contacted."""
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    virtual = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "vethernet", "tun", "utun")
    found = [
        (name.lower().startswith(virtual), entry.address.startswith("169.254."), entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET and not entry.address.startswith("127.")
    ]
    return [address for *_, address in sorted(found)]


def exposure(classroom: bool, address: str | None) -> tuple[str, list[str]]:
    """Where to listen, and the addresses that students may join at."""
    if address is not None:
        if not classroom:
            raise InputError("--address goes with --classroom.")
        try:
            if ipaddress.IPv4Address(address).is_unspecified:
                raise ValueError
        except ValueError:
            raise InputError(f"address = {quote(address)} is not one like 192.168.1.20.") from None
    hosts = [address] if address else network_addresses() if classroom else []
    if classroom and not hosts:
        raise InputError("This machine is on no network. Join one, or start a hotspot.")
    return address or ("0.0.0.0" if classroom else LOOPBACK), hosts


def serve(
    *, port: int, classroom: bool, address: str | None, lessons: list[Path], allowed: Sequence[str]
) -> None:
    check_compiler()
    listen, hosts = exposure(classroom, address)
    names = check_names([*hosts, *allowed])
    os.environ.pop("BOKEH_ALLOW_WS_ORIGIN", None)  # Bokeh would put that list in place of ours.
    logging.getLogger("bokeh.server.util").setLevel(logging.ERROR)  # It warns of the "*" below.
    try:
        server = pn.serve(
            dict.fromkeys(_PATHS, lambda: Explorer()),
            address=listen,
            port=port,
            websocket_origin="*",  # Left to answer_only_to.
            title="Front Explorer",
            location=False,
            show=False,
            start=False,
            verbose=False,
        )
    except OSError as error:
        remedy = "choose another --port" if error.errno == errno.EADDRINUSE else "check the options"
        raise InputError(
            f"Cannot listen on {listen}:{port} ({error.strerror}): {remedy}."
        ) from None
    application = application_of(server)
    compress_scripts(application)
    pace_arrivals(application, _PATHS)
    answer_only_to(application, names)  # Last, so that it is asked first.
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, leave)  # Panel's own handler waits for the event loop.
    dedicate_process()
    room = the_room()
    room.lessons = lessons
    if classroom:
        print("Compiling before anyone joins…", file=sys.stderr, flush=True)
        while not room.ready.wait(0.1):  # On Windows one long wait would not notice Ctrl-C.
            pass
        room.join_url = f"http://{hosts[0]}:{port}/"
        if (sys.stdout.encoding or "").lower().startswith("utf"):
            segno.make(room.join_url, micro=False).terminal(compact=True)
        print(f"Students join at {room.join_url}")
        for host in hosts[1:]:
            print(f"    or, on another network, at http://{host}:{port}/")
        print(f"Anyone on the network can join, up to {MAX_VIEWERS} pages. There is no password.")
    print(f"Open http://{address or 'localhost'}:{port}/ (Ctrl-C stops the server)", flush=True)
    # Each full collection would otherwise go through every imported module, and stop the room.
    gc.freeze()
    gc.set_threshold(10_000)
    server.start()
    server.io_loop.start()
