"""Real servers on loopback: the names that they answer to, and their seats."""

import asyncio
import http.client
import logging
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
import tornado
from tornado.websocket import WebSocketClosedError

from explorer import InputError
from explorer.dashboard.server import listening as server
from explorer.dashboard.server.hosts import check_names
from explorer.dashboard.server.process import dedicate_process
from tests.browser.serving import COMMAND, PANEL, patched, serving
from tests.browser.viewer import Viewer

ONE_SEAT = {"MAX_VIEWERS": 1, "PING_SECONDS": 0.7}
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}


def get(running, path="/app", **headers):
    """The request goes to loopback, whatever names its headers hold."""
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(running.url).port, timeout=60)
    connection.request("GET", path, headers=headers)
    response = connection.getresponse()
    body = b"" if response.status == 101 else response.read()
    connection.close()
    return response.status, body


def statuses(running, host, origin=None):
    """Of the page and of its WebSocket."""
    live = get(running, "/app/ws", Host=host, Origin=f"http://{origin or host}", **UPGRADE)
    return get(running, Host=host)[0], live[0]


def is_full(running):
    return b"is full" in get(running)[1]


@pytest.fixture(scope="module")
def our_server():
    command = *patched(COMMAND, **ONE_SEAT), "--allow-host", "https://Lab.test"
    with serving(*command, BOKEH_ALLOW_WS_ORIGIN="older.test:80") as running:
        yield running


@pytest.fixture(scope="module")
def panel_server():
    with serving(*patched(PANEL, **ONE_SEAT)) as running:
        yield running


def in_own_loop(coroutine):
    with ThreadPoolExecutor(1) as thread:  # Playwright may own this thread's event loop.
        thread.submit(asyncio.run, coroutine).result()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["our_server", "panel_server"])
def test_a_phone_that_drops_off_the_network_loses_its_seat(kind, request):
    """It comes first, since the pages that later tests fetch hold the one seat for a while."""

    async def attend(running):
        phone = Viewer()
        await phone.open(f"{running.url}?method=scaled")
        await asyncio.sleep(2)  # Silent, as a hidden page is, but it answers pings.
        assert await asyncio.to_thread(is_full, running)
        phone.fall_silent()
        deadline = time.monotonic() + 30
        while await asyncio.to_thread(is_full, running):
            assert time.monotonic() < deadline
            await asyncio.sleep(0.3)

    in_own_loop(attend(request.getfixturevalue(kind)))


@pytest.mark.slow
def test_serve_answers_to_its_own_names_on_any_port(our_server):
    local = "localhost:9000", "127.0.0.1:1", "[::1]:9000", "LOCALHOST"
    for host in *local, "lab.test":
        assert statuses(our_server, host) == (200, 101), host
    others = "other.test", "older.test", "localhost.other.test", "127.0.0.1.other.test:80"
    for host in *others, "192.0.2.7":
        assert statuses(our_server, host) == (403, 403), host
    assert get(our_server, "/static/js/bokeh.min.js", Host="other.test")[0] == 403
    assert statuses(our_server, "localhost", origin="other.test")[1] == 403
    assert statuses(our_server, "localhost", origin="lab.test")[1] == 101  # A proxy's own Host.


@pytest.mark.slow
def test_ctrl_c_ends_the_server(our_server):
    our_server.process.send_signal(signal.SIGINT)
    assert our_server.process.wait(60) == 130


@pytest.mark.slow
def test_plain_panel_serve_does_what_the_manual_says(panel_server):
    same_origin = 101 if tornado.version_info >= (6, 6) else 403
    assert statuses(panel_server, "other.test") == (200, same_origin)
    assert statuses(panel_server, "localhost:9000") == (200, same_origin)


def test_only_a_classroom_is_open(monkeypatch):
    monkeypatch.setattr(server, "network_addresses", lambda: ["192.0.2.7"])
    assert server.exposure(False, None) == ("127.0.0.1", [])
    assert server.exposure(True, None) == ("0.0.0.0", ["192.0.2.7"])
    assert check_names(["192.0.2.7"]) == {"192.0.2.7"}
    for classroom, address in (False, "192.0.2.7"), (True, "*"), (True, "0.0.0.0"):
        with pytest.raises(InputError):
            server.exposure(classroom, address)
    with pytest.raises(InputError, match="not a name"):
        check_names(["*"])


@pytest.mark.parametrize("name", ["asyncio", "bokeh.server.views.ws", "panel.io.document"])
def test_the_log_leaves_out_departures_and_nothing_else(name, monkeypatch):
    log, kept = logging.Logger(name), []
    log.handlers = [logging.Handler()]
    log.handlers[0].emit = lambda record: kept.append(record.msg)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "setswitchinterval", lambda _: None)
        patch.setattr(
            logging, "getLogger", lambda each: log if each == name else logging.Logger("")
        )
        dedicate_process()
    log.warning("Failed sending message as connection was closed")
    log.error("a departure", exc_info=WebSocketClosedError())
    log.error("a fault", exc_info=ValueError())
    log.warning("other news")
    assert kept == ["a fault", "other news"]


@pytest.mark.slow
def test_processes_share_one_limit():
    async def attend(running):
        await asyncio.sleep(1)  # For both to have been forked.
        viewers, (one, other) = [Viewer(), Viewer()], running.process.children()
        other.suspend()  # So that one process takes both pages, and only the other is then asked.
        for viewer in viewers:
            await viewer.open(f"{running.url}?method=scaled")
        one.suspend()
        other.resume()
        assert await asyncio.to_thread(is_full, running)

    with serving(*patched(PANEL, MAX_VIEWERS=2), "--num-procs", "2") as running:
        in_own_loop(attend(running))
