"""A page's websocket to its kernel, and ending the kernel once the page has gone."""

import asyncio
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from tornado.websocket import WebSocketClosedError, WebSocketHandler
from traitlets import Float

from explorer.serve import GRACE

PING_INTERVAL, MISSED_PINGS = 10, 2  # seconds, and how many in a row end a connection
_GOING_AWAY = 1001  # the code with which a browser closes the websockets of a page that unloads

_timers: dict[str, asyncio.TimerHandle] = {}
_endings: dict[str, asyncio.Future[None]] = {}


async def end_kernel(kernels: Any, kernel_id: str) -> None:
    """Return once the kernel has ended. A page that leaves may ask in several ways at once."""
    if ending := _begin_ending(kernels, kernel_id):
        await ending


def _begin_ending(kernels: Any, kernel_id: str) -> asyncio.Future[None] | None:
    """Return the kernel's one shutdown, which this starts if the kernel is still running."""
    is_running = kernel_id in kernels and not kernels.get_kernel(kernel_id).shutting_down
    if is_running and kernel_id not in _endings:
        _endings[kernel_id] = asyncio.ensure_future(kernels.shutdown_kernel(kernel_id, now=True))
        _endings[kernel_id].add_done_callback(lambda _: _endings.pop(kernel_id))
    return _endings.get(kernel_id)


def end_unless_connected(kernels: Any, kernel_id: str, seconds: float) -> None:
    """End the kernel if it has no page after `seconds`. This replaces any earlier wait."""

    def check() -> None:
        del _timers[kernel_id]
        if kernel_id in kernels and not kernels.kernel_model(kernel_id)["connections"]:
            _begin_ending(kernels, kernel_id)

    if kernel_id in _timers:
        _timers[kernel_id].cancel()
    _timers[kernel_id] = asyncio.get_running_loop().call_later(seconds, check)


class Connection(ZMQChannelsWebsocketConnection):
    """Ends the kernel of a page that has gone, and keeps that of one that may come back."""

    grace = Float(GRACE, help="Seconds that a kernel outlives its connection.").tag(config=True)
    _pinging: asyncio.Future[None] | None = None

    async def prepare(self) -> None:
        # Jupyter's pings are off, as Tornado misreads their timeout and warns of it.
        self.websocket_handler.settings.setdefault("ws_ping_interval", 0)
        self.websocket_handler.settings.setdefault("ws_ping_timeout", 0)
        await super().prepare()

    def connect(self) -> Any:
        handler = self.websocket_handler
        # Otherwise a small message waits up to 40 ms for the one before it to be acknowledged.
        handler.set_nodelay(True)
        self._pinging = asyncio.ensure_future(self._ping())
        return super().connect()

    async def _ping(self) -> None:
        """Close the connection if pings go unanswered. A sleeping laptop leaves its socket open."""
        handler, missed = self.websocket_handler, 0
        with suppress(WebSocketClosedError):
            while missed < MISSED_PINGS:
                heard = handler.last_pong
                handler.ping()
                await asyncio.sleep(min(PING_INTERVAL, self.grace / 4))
                missed = missed + 1 if handler.last_pong == heard else 0
            self.log.warning("The page of kernel %s has fallen silent.", self.kernel_id)
            handler.close()

    def write_message(self, message: Any, binary: bool = False) -> None:
        """Voilà misreads a binary message of the older protocol, and then fills the memory.

        Jupyter falls back on that protocol if a proxy drops a header, and on a closing socket.
        """
        handler = self.websocket_handler
        if handler.ws_connection is None:
            return
        if binary and not handler.selected_subprotocol:
            WebSocketHandler.write_message(handler, message, binary)
        else:
            handler.write_message(message, binary)

    def disconnect(self) -> None:  # type: ignore[override]  # the parent's is not async either
        super().disconnect()
        if self._pinging:
            self._pinging.cancel()
        self.kernel_manager.last_activity = datetime.now(UTC)  # plain Voilà culls by this
        left = self.websocket_handler.close_code == _GOING_AWAY
        # Wait 1 s for the page's own shutdown request, which fails if the kernel has ended.
        end_unless_connected(self.multi_kernel_manager, self.kernel_id, 1 if left else self.grace)


class DashboardConnection(Connection):
    """Also records whether its kernel is busy, so the server need not read each message twice."""

    def handle_outgoing_message(self, stream: Any, outgoing_msg: list[Any]) -> None:
        topic, content = outgoing_msg[0], outgoing_msg[-1]
        if topic.endswith(b".status"):
            busy = b"busy" in content
            self.kernel_manager.execution_state = "busy" if busy else "idle"
            if busy:  # the page has no use for these, and they are a third of all messages
                return
        super().handle_outgoing_message(stream, outgoing_msg)

    def disconnect(self) -> None:  # type: ignore[override]
        self.kernel_manager.execution_state = "idle"  # nothing will now report the end of its work
        super().disconnect()
