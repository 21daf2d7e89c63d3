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
    """Culls abandoned kernels, but not preheated ones, which are idle on purpose."""

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        pools: list[Any] = list(getattr(self, "_pools", {}).values())
        waiting = [task for pool in pools for task in pool if task.done() and not task.exception()]
        if any(task.result()["kernel_id"] == kernel_id for task in waiting):
            kernel: Any = self.get_kernel(kernel_id)
            kernel.last_activity = datetime.now(UTC)
        else:
            await super().cull_kernel_if_idle(kernel_id)
