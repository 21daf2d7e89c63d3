"""Starting kernels, a few at a time, and having each build its dashboard."""

import asyncio
import os
import sys
from collections import deque
from typing import Any, NamedTuple

import zmq
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ApiPath
from loky import cpu_count
from traitlets import Instance, Int

from explorer.serve.forking import ForkingProvisioner, WarmProcess
from explorer.serve.lifetime import end_kernel

STARTS_AT_ONCE = 2 * cpu_count()  # with more, the first to ask would wait as long as the last
BUILD_TIMEOUT = 120  # seconds
REFILL_DELAY = 1  # seconds, so that a crowd's own kernels are started first
_CELL = """
import ipywidgets
from explorer.app.dashboard import dashboard

ipywidgets.register_comm_target()  # it does so on import, but the warm process had no kernel then
page = dashboard()
"""


class Dashboard(NamedTuple):
    """`model_id` gives the id of the widget once the kernel has built it, or None if it cannot."""

    kernel_id: str
    model_id: asyncio.Task[str | None]


class DashboardKernels(AsyncMappingKernelManager):
    """Jupyter's kernel manager, with a queue for starts and a pool of preheated dashboards."""

    warm = Instance(WarmProcess)
    preheat = Int(help="How many dashboards to keep ready.").tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._start_slots = asyncio.Semaphore(STARTS_AT_ONCE)
        self._building: dict[str, asyncio.Task[str | None]] = {}
        self._event_logger: Any = None
        self._pool: deque[Dashboard] = deque()
        # A page takes up to ten sockets, and the default allows 1,023 in all.
        self.context.set(zmq.MAX_SOCKETS, self.context.get(zmq.SOCKET_LIMIT))

    def take_dashboard(self) -> Dashboard:
        """Return a preheated dashboard, or else a new one."""
        while self._pool:
            dashboard = self._pool.popleft()
            asyncio.get_running_loop().call_later(REFILL_DELAY, self.fill_pool)
            if dashboard.kernel_id in self._building or dashboard.kernel_id in self:
                self.log.info("Using pre-heated kernel %s.", dashboard.kernel_id)
                return dashboard
        return self._new_dashboard()

    def fill_pool(self) -> None:
        while len(self._pool) < self.preheat:
            self._pool.append(self._new_dashboard())
            self._pool[-1].model_id.add_done_callback(self._log_if_filled)

    def _log_if_filled(self, _: object) -> None:
        built = [each for each in self._pool if each.model_id.done() and each.kernel_id in self]
        if built and len(built) == self.preheat:
            self.log.info("The pool of kernels is filled.")

    def ahead_of(self, kernel_id: str) -> int:
        """Return how many dashboards are to be built before this one."""
        queue = list(self._building)
        return queue.index(kernel_id) if kernel_id in queue else 0

    async def end(self, kernel_id: str) -> None:
        """End a kernel, even one that is still queued to start."""
        if building := self._building.get(kernel_id):
            building.cancel()
            await asyncio.wait([building])
        await end_kernel(self, kernel_id)

    async def shutdown_all(self, now: bool = True) -> None:  # type: ignore[override]
        self.preheat = 0
        await asyncio.gather(*map(self.end, {*self._building, *self.list_kernel_ids()}))

    def start_watching_activity(self, kernel_id: str) -> None:
        """Open no extra socket: DashboardConnection records whether the kernel is busy."""
        manager: Any = self.get_kernel(kernel_id)
        manager.execution_state = "idle"

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> Any:
        manager: Any
        manager, kernel_name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        # One logger for all kernels, since each new one reads and validates its schemas.
        manager.event_logger = self._event_logger = self._event_logger or manager.event_logger
        manager.provisioner = ForkingProvisioner(
            warm=self.warm, kernel_id=kernel_id, kernel_spec=manager.kernel_spec, parent=manager
        )
        # Unix sockets, since another kernel may take a TCP port between its choice and its use.
        socket_path = os.fsencode(manager.connection_file) + b"-1"  # as long as each socket's
        if sys.platform != "win32" and len(socket_path) < zmq.IPC_PATH_MAX_LEN:
            manager.transport = "ipc"
            manager.cache_ports = False
        return manager, kernel_name, kernel_id

    def _new_dashboard(self) -> Dashboard:
        kernel_id = self.new_kernel_id()
        building = self._building[kernel_id] = asyncio.create_task(self._build(kernel_id))
        building.add_done_callback(lambda _: self._building.pop(kernel_id))
        return Dashboard(kernel_id, building)

    async def _build(self, kernel_id: str) -> str | None:
        try:
            await self.warm.ready.wait()
            async with self._start_slots:
                await self._start(kernel_id)
                return await asyncio.wait_for(self._run_cell(kernel_id), BUILD_TIMEOUT)
        except Exception:
            self.log.exception("Kernel %s could not build its dashboard.", kernel_id)
            await end_kernel(self, kernel_id)
            return None

    async def _start(self, kernel_id: str) -> None:
        env = os.environ | {"VOILA_KERNEL_ID": kernel_id}
        start = self.start_kernel(kernel_id=kernel_id, path=ApiPath(""), env=env)
        starting = asyncio.ensure_future(start)
        try:
            await asyncio.shield(starting)
        finally:
            await starting  # even when cancelled: a kernel that is half started cannot be ended

    async def _run_cell(self, kernel_id: str) -> str:
        """Have a kernel build its dashboard, and return the widget's id."""
        manager: Any = self.get_kernel(kernel_id)
        client = manager.client(context=self.context)
        client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        try:
            client.execute(_CELL, silent=True, user_expressions={"id": "page.model_id"})
            while not await client.shell_channel.socket.poll(500):
                if not await manager.is_alive():
                    raise RuntimeError("the kernel died")
            reply = (await client.get_shell_msg())["content"]
        finally:
            client.shell_channel.stop()
        if reply["status"] != "ok":
            raise RuntimeError("\n".join(reply["traceback"]))
        return reply["user_expressions"]["id"]["data"]["text/plain"].strip("'")
