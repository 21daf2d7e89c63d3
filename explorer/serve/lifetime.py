"""When the server ends a visitor's kernel."""

import asyncio
import math
import time
from datetime import UTC, datetime
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

GRACE = 8  # seconds for a page that has only lost its connection to come back


class Connection(ZMQChannelsWebsocketConnection):
    """Ends the kernel of a page that has gone. Not every way of closing sends Voilà's request."""

    def connect(self) -> Any:
        # Otherwise a small message waits up to 40 ms for the one before it to be acknowledged.
        self.websocket_handler.set_nodelay(True)
        return super().connect()

    def disconnect(self) -> None:  # type: ignore[override]  # the parent's is not async either
        super().disconnect()
        self._ending = asyncio.ensure_future(_end(self.multi_kernel_manager, self.kernel_id))


async def _end(kernels: Any, kernel_id: str) -> None:
    await asyncio.sleep(GRACE)
    alive = kernel_id in kernels and not kernels.get_kernel(kernel_id).shutting_down
    if alive and not kernels.kernel_model(kernel_id)["connections"]:
        await kernels.shutdown_kernel(kernel_id)


class KernelManager(AsyncMappingKernelManager):
    """Does not count a preheated kernel's wait as idle time.

    Voilà keeps a waiting kernel away from the culler. Without this, it could be culled for that
    wait in the moment between being handed out and its page connecting.
    """

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        kernel: Any = self.get_kernel(kernel_id)
        now, last_round = time.monotonic(), getattr(kernel, "last_round", -math.inf)
        if now - last_round > 2 * self.cull_interval:
            kernel.last_activity = datetime.now(UTC)
        kernel.last_round = now
        await super().cull_kernel_if_idle(kernel_id)
