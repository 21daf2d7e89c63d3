"""Visitors that speak the page's protocol, with no browser. The benchmarks use this too."""

import asyncio
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from uuid import uuid4

from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

PROTOCOL = "v1.kernel.websocket.jupyter.org"
PATIENCE = 300  # seconds


async def fetch_page(url):
    """Return the page's HTML, and the seconds until its first and last bytes."""
    began, parts = time.perf_counter(), []
    client = AsyncHTTPClient(force_instance=True)
    await client.fetch(
        url,
        connect_timeout=PATIENCE,
        request_timeout=PATIENCE,
        streaming_callback=lambda part: parts.append((part, time.perf_counter() - began)),
    )
    client.close()
    return b"".join(part for part, _ in parts).decode(), parts[0][1], parts[-1][1]


def is_whole(html):
    return "application/vnd.jupyter.widget-view+json" in html and '"model_id"' in html


class Visitor:
    """Keeps each widget's state, and answers the kernel as bridge.js does."""

    def __init__(self, url, query=""):
        self.url, self.query = url, query
        self.widgets, self._session = {}, uuid4().hex
        self._changed, self._socket = asyncio.Event(), None

    async def arrive(self):
        """Return once there is a verdict on the link's wave. The page is asked for only once."""
        began = time.perf_counter()
        html, self.first_bytes, self.last_bytes = await fetch_page(self.url + self.query)
        assert is_whole(html), "the page has no widget"
        self.kernel_id = re.search(r'"kernelId": "(.*?)"', html)[1]
        address = f"ws{self.url[4:]}api/kernels/{self.kernel_id}/channels"
        self._socket = await websocket_connect(
            f"{address}?session_id={self._session}",
            connect_timeout=PATIENCE,
            subprotocols=[PROTOCOL],
            compression_options={},
            on_message_callback=self._receive,
        )
        control = uuid4().hex
        self._send("comm_open", comm_id=control, target_name="jupyter.widget.control", data={})
        self._send("comm_msg", comm_id=control, data={"method": "request_states"})
        await self.until(lambda: self.widgets)
        assert re.search(r'"model_id": "(.*?)"', html)[1] in self.widgets
        self._bridge = self.find("bridge")
        self._tell(type="arrive", query=self.query)
        self._tell(type="ready", view=self._session, dashboard=True, batches=True)
        await self.until(lambda: self.bridge["arrivals"] and not self.bridge["busy"])
        self.waited = time.perf_counter() - began
        self._tell(type="seen")

    @property
    def bridge(self):
        return self.widgets[self._bridge]

    @property
    def verdict(self):
        """Such as "Stable: q = 0.3, …"."""
        return self.bridge["summary"]

    def find(self, name):
        """Return the id of the widget with this class of ours, or None."""
        classes = ((key, state.get("_dom_classes", ())) for key, state in self.widgets.items())
        return next((key for key, found in classes if f"mx-{name}" in found), None)

    async def step(self, name, notches):
        """Move a slider, and return the seconds until the new frame has come."""
        slider, frame = self.find(f"slider-{name}"), self.bridge["frame"]
        value = self.widgets[slider]["value"] = self.widgets[slider]["value"] + notches
        began = time.perf_counter()
        data = {"method": "update", "state": {"value": value}, "buffer_paths": []}
        self._send("comm_msg", comm_id=slider, data=data)
        await self.until(lambda: self.bridge["frame"] > frame)
        return time.perf_counter() - began

    async def map_finished(self):
        def finished():
            words = (state.get("description", "") for state in self.widgets.values())
            return any(text.endswith("Click to go there.") for text in words)

        await self.until(finished)

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                assert self._socket, "the connection has closed"
                self._changed.clear()
                await self._changed.wait()

    def leave(self):
        if self._socket:
            self._socket.close(1001)

    async def disconnected(self):
        await self.until(lambda: not self._socket)

    def _send(self, kind, **content):
        header = {"msg_id": uuid4().hex, "msg_type": kind, "session": self._session}
        parts = header | {"version": "5.3"}, {}, {"version": "1.0.0"}, content
        message = serialize_msg_to_ws_v1([json.dumps(part).encode() for part in parts], "shell")
        self._socket.write_message(message, binary=True)

    def _tell(self, **content):
        self._send("comm_msg", comm_id=self._bridge, data={"method": "custom", "content": content})

    def _receive(self, message):
        self._changed.set()
        if message is None:
            self._socket = None
            return
        # It starts with a count of its parts. Jupyter would fill the memory to match a wrong one.
        assert int.from_bytes(message[:8], "little") < len(message), "a garbled message"
        header, _, _, content, *_ = deserialize_msg_from_ws_v1(message)[1]
        kind, content = json.loads(header)["msg_type"], json.loads(content)
        if kind == "comm_open":
            self.widgets[content["comm_id"]] = content["data"]["state"]
        elif kind == "comm_msg":
            self._apply(content["comm_id"], content["data"])

    def _apply(self, key, data):
        if data["method"] == "update_states":
            self.widgets = {key: model["state"] for key, model in data["states"].items()}
        elif data["method"] == "update" and key in self.widgets:
            self.widgets[key].update(data["state"])
            if "frame" in data["state"] and self.bridge.get("paced", True):
                self._tell(type="drawn")
        elif data["method"] == "custom" and data["content"].get("type") == "batch":
            for update in data["content"]["updates"]:
                self._apply(update["id"], update["data"])


@asynccontextmanager
async def crowd(url, queries):
    """Yield visitors who have all arrived at the same moment, one for each query."""
    visitors = [Visitor(url, query) for query in queries]
    try:
        await asyncio.gather(*(visitor.arrive() for visitor in visitors))
        yield visitors
    finally:
        for visitor in visitors:
            visitor.leave()
        await asyncio.gather(*(visitor.disconnected() for visitor in visitors))


def in_thread(coroutine):
    """Start it on a loop of its own, since Playwright has this thread's. Return its future."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(asyncio.run, coroutine)
    pool.shutdown(wait=False)
    return future
