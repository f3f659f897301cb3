"""A viewer that speaks Bokeh's protocol and keeps a browser's clock, but draws nothing."""

import asyncio
import base64
import json
import re
import socket
import struct
import time
import uuid
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from explorer.dashboard.transport.playback import FRAMES_PER_SECOND


def _entries(values: dict[str, Any]) -> dict[str, Any]:
    return {"type": "map", "entries": list(values.items())}


class Viewer:
    def __init__(self) -> None:
        self.queue: list[int] = []
        self.shown = self.played = self.received = 0  # The last is in bytes.
        self.precision: float | None = None  # Of N_e, as last drawn, once it is firm.
        self.readout = ""  # Of N_e, predicted or measured.
        self._is_firm = False
        self.delays: list[float] = []
        self._clock = time.perf_counter()

    async def open(self, url: str) -> None:
        page = (
            await AsyncHTTPClient(max_clients=200).fetch(url, request_timeout=120)
        ).body.decode()
        token = re.search(r'"token":\s*"([^"]+)"', page)[1]
        address = re.sub(r"^http(.*?)(\?.*)?$", r"ws\1/ws", url)
        self._socket = await websocket_connect(HTTPRequest(address), subprotocols=["bokeh", token])
        self._socket.protocol.set_nodelay(True)  # As browsers do.
        await self._receive("ACK")
        await self._send("PULL-DOC-REQ", {})
        document = await self._receive("ReactiveESM")
        self._model = re.search(r'ReactiveESM",\s*"id":\s*"([^"]+)"', document)[1]
        await self.ask()

    def close(self) -> None:
        self._socket.close()

    def vanish(self) -> None:
        """Drop the connection with no goodbye."""
        stream = self._socket.protocol.stream
        stream.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        stream.close()

    def fall_silent(self) -> None:
        """Send nothing more, not even the answer to a ping, yet leave the connection open."""
        self._socket.protocol._write_frame = lambda *_, **__: None
        self._socket.protocol._handle_message = lambda *_: None

    async def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in {"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content:
            await self._socket.write_message(json.dumps(part))

    async def _receive(self, word: str) -> str:
        while word not in (text := await asyncio.wait_for(self._socket.read_message(), 60)):
            pass
        return text

    def _play(self) -> None:
        """Show the frames that have fallen due. Those that had not arrived in time are lost."""
        due = int((time.perf_counter() - self._clock) * FRAMES_PER_SECOND)
        self._clock += due / FRAMES_PER_SECOND
        frames, self.queue = self.queue[:due], self.queue[due:]
        self.played += len(frames)
        self.shown = frames[-1] if frames else self.shown

    def _read(self, answer: dict[str, Any]) -> None:
        if fronts := answer.get("facts", {}).get("fronts"):
            self.readout = fronts[0]["text"]
        if status := answer.get("html", {}).get("replicates-note"):
            self._is_firm = status != "provisional"
        if chart := answer.get("charts", {}).get("convergence"):
            self.precision = None
            for line in chart["series"][: self._is_firm]:
                ends = (base64.b64decode(line[name])[-4:] for name in ("y", "low", "high"))
                ne, low, high = struct.unpack("<3f", b"".join(ends))
                self.precision = (high - low) / (2 * ne)

    async def send(self, *events: tuple[str, str]) -> None:
        request = {"client": "viewer", "events": events, "shown": self.shown}
        data = _entries(request | {"queued": len(self.queue)})
        values = _entries({"model": {"id": self._model}, "data": data})
        event = {"type": "event", "name": "data_event", "values": values}
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self._send("PATCH-DOC", {"events": [message]})

    async def ask(self, *events: tuple[str, str]) -> None:
        self._play()
        start = time.perf_counter()
        await self.send(*events)
        text = await self._receive("esm_event")
        self.received += len(text.encode())
        patch = json.loads(text)["events"][-1]["msg_data"]
        data = dict(patch["values"]["entries"])["data"]
        answer = json.loads(data[1])
        batch, self.interval = answer.get("batch"), answer["interval"] / 1000
        self._read(answer)
        if events:
            self.delays.append(time.perf_counter() - start)
        self._play()
        if batch:
            generations = [frame["generation"] for frame in batch["frames"]]
            self.queue = generations if batch["cut"] else self.queue + generations
