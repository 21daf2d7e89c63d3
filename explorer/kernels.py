"""When the server ends a visitor's kernel."""

import asyncio
from datetime import UTC, datetime
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

GRACE = 8  # seconds for a page that has only lost its connection to come back


class Connection(ZMQChannelsWebsocketConnection):
    """Ends the kernel of a page that has gone. Not every way of closing sends Voilà's request."""

    def disconnect(self) -> None:
        super().disconnect()
        self._ending = asyncio.ensure_future(_end(self.multi_kernel_manager, self.kernel_id))


async def _end(kernels: Any, kernel_id: str) -> None:
    await asyncio.sleep(GRACE)
    alive = kernel_id in kernels and not kernels.get_kernel(kernel_id).shutting_down
    if alive and not kernels.kernel_model(kernel_id)["connections"]:
        await kernels.shutdown_kernel(kernel_id)


class KernelManager(AsyncMappingKernelManager):
    """Starts a kernel's idle time when it is first considered for culling.

    A preheated kernel is spared while it waits. Without this, it could be culled for that wait in
    the moment between being handed out and its page connecting.
    """

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        kernel: Any = self.get_kernel(kernel_id)
        if not getattr(kernel, "considered", False):
            kernel.considered, kernel.last_activity = True, datetime.now(UTC)
        await super().cull_kernel_if_idle(kernel_id)
