"""The limit on visitors. Each open page has a seat, and keeps it through a reload."""

import time
from collections.abc import Collection
from typing import Any

from traitlets import Int

from explorer.serve.dashboards import Dashboard, DashboardKernels

HOLD = 3  # seconds for which the seat of a page that has left waits for its reload
_TAKEN = float("inf")


class SeatedKernels(DashboardKernels):
    """Kernels that wait in the preheated pool have no seat yet."""

    limit = Int(help="How many pages may be open at once.").tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._seats: dict[str, float] = {}  # when the seat of each kernel is free again

    def has_room(self, left: Collection[str]) -> bool:
        """Whether a browser may enter, whose pages have left the kernels `left`."""
        now = time.monotonic()
        self._seats = {kernel: free for kernel, free in self._seats.items() if free > now}
        return sum(kernel not in left for kernel in self._seats) < self.limit

    async def take_seat(self, left: Collection[str]) -> Dashboard:
        """Call it straight after `has_room`. The browser's own last seat is used first."""
        old = next((kernel for kernel in self._seats if kernel in left), None)
        dashboard = self.take_dashboard()
        self._seats[dashboard.kernel_id] = _TAKEN
        if old:
            del self._seats[old]
            await self.end(old)
        return dashboard

    async def vacate(self, kernel_id: str) -> None:
        """End the kernel of a page that has left."""
        if kernel_id in self._seats:
            await self.end(kernel_id)
            self._release(kernel_id)

    def remove_kernel(self, kernel_id: str) -> Any:
        self._release(kernel_id)
        return super().remove_kernel(kernel_id)

    def _release(self, kernel_id: str) -> None:
        if self._seats.get(kernel_id) == _TAKEN:
            self._seats[kernel_id] = time.monotonic() + HOLD
