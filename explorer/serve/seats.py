"""The limit on visitors. Each open page has a seat, and keeps it through a reload."""

import asyncio
import time
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Int

from explorer.serve.lifetime import end_kernel

HOLD = 3  # seconds for which the seat of a page that has left waits for its reload


@dataclass(eq=False)
class Seat:
    kernel_id: str | None = None
    rendered: asyncio.Event = field(default_factory=asyncio.Event)
    free_at: float = float("inf")

    def release(self) -> None:
        self.free_at = time.monotonic() + HOLD


class SeatedKernels(AsyncMappingKernelManager):
    """Kernels that wait in the preheated pool have no seat yet."""

    limit = Int(help="How many pages may be open at once.").tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        self._seats: list[Seat] = []
        super().__init__(**kwargs)

    def has_room(self, left: Collection[str]) -> bool:
        """Whether a browser may enter, whose pages have left the kernels `left`."""
        self._seats = [seat for seat in self._seats if seat.free_at > time.monotonic()]
        return sum(seat.kernel_id not in left for seat in self._seats) < self.limit

    async def take_seat(self, left: Collection[str]) -> Seat:
        """Call it straight after `has_room`. The browser's own last seat is used first."""
        seat, old = Seat(), self._find(left)
        self._seats = [other for other in self._seats if other is not old] + [seat]
        if old:
            await self._vacate(old)
        return seat

    async def farewell(self, kernel_id: str) -> None:
        if seat := self._find([kernel_id]):
            await self._vacate(seat)

    def remove_kernel(self, kernel_id: str) -> Any:
        if seat := self._find([kernel_id]):
            seat.release()
        return super().remove_kernel(kernel_id)

    def _find(self, kernel_ids: Collection[str]) -> Seat | None:
        return next((seat for seat in self._seats if seat.kernel_id in kernel_ids), None)

    async def _vacate(self, seat: Seat) -> None:
        await seat.rendered.wait()  # Voilà would wait for ever on a kernel that ended under it
        assert seat.kernel_id
        await end_kernel(self, seat.kernel_id)
