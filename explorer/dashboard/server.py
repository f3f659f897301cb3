"""``front-explorer serve``: where the server listens, and whose pages may connect to it."""

import errno
import ipaddress
import socket
import sys
from pathlib import Path

import panel as pn
import psutil
import segno

from explorer.dashboard.page import create_page
from explorer.dashboard.room import MAX_VIEWERS, the_room
from explorer.inputs import InputError, quote

LOOPBACK = "127.0.0.1"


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


def exposure(port: int, classroom: bool, address: str | None) -> tuple[str, list[str], list[str]]:
    """Where to listen, the hosts that students may join at, and the origins to allow."""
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
    origins = [f"{host}:{port}" for host in dict.fromkeys(["localhost", LOOPBACK, *hosts])]
    return address or ("0.0.0.0" if classroom else LOOPBACK), hosts, origins


def serve(*, port: int, classroom: bool, address: str | None, lessons: Path | None) -> None:
    listen, hosts, origins = exposure(port, classroom, address)
    if lessons is not None and not lessons.is_dir():
        raise InputError(f"--lessons {lessons} is not a folder.")
    try:
        server = pn.serve(
            {"/": create_page, "/app": create_page},  # Links from "panel serve app.py" work too.
            address=listen,
            port=port,
            websocket_origin=origins,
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
    room = the_room()
    room.lessons += [lessons] if lessons else []
    if classroom:
        print("Compiling before anyone joins…", file=sys.stderr, flush=True)
        room.ready.wait()
        room.join_url = f"http://{hosts[0]}:{port}/"
        if (sys.stdout.encoding or "").lower().startswith("utf"):
            segno.make(room.join_url, micro=False).terminal(compact=True)
        print(f"Students join at {room.join_url}")
        for host in hosts[1:]:
            print(f"    or, on another network, at http://{host}:{port}/")
        print(f"Anyone on the network can join, up to {MAX_VIEWERS} pages. There is no password.")
    print(f"Open http://{address or 'localhost'}:{port}/ (Ctrl-C stops the server)", flush=True)
    server.start()
    server.io_loop.start()
