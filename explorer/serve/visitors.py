"""The limit on visitors.

A visitor counts from the request for the page until a few seconds after its kernel has ended. In
those seconds only the same browser may take its place, so a reload gets in on a full server.
"""

import math
import time
from collections.abc import Collection
from typing import Any

from traitlets import Int

from explorer.serve.kernel_manager import Dashboard, DashboardKernels

RELOAD_SECONDS = 3


class VisitorKernels(DashboardKernels):
    """Kernels that wait in the preheated pool do not count."""

    limit = Int(help="How many pages may be open at once.").tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._counts_until: dict[str, float] = {}  # by the id of each visitor's kernel

    def has_room(self, left: Collection[str]) -> bool:
        """Whether another visitor fits, not counting the kernels that its browser has `left`."""
        now = time.monotonic()
        self._counts_until = {kernel: t for kernel, t in self._counts_until.items() if t > now}
        return sum(kernel not in left for kernel in self._counts_until) < self.limit

    async def admit(self, left: Collection[str]) -> Dashboard:
        """Return a visitor's dashboard, and end one that it `left`. Call `has_room` first."""
        old = next((kernel for kernel in self._counts_until if kernel in left), None)
        dashboard = self.take_dashboard()
        self._counts_until[dashboard.kernel_id] = math.inf
        if old:
            del self._counts_until[old]
            await self.end(old)
        return dashboard

    async def end_visit(self, kernel_id: str) -> None:
        """End the kernel of a page that has left."""
        if kernel_id in self._counts_until:
            await self.end(kernel_id)
            self._start_countdown(kernel_id)

    def remove_kernel(self, kernel_id: str) -> Any:
        self._start_countdown(kernel_id)
        return super().remove_kernel(kernel_id)

    def _start_countdown(self, kernel_id: str) -> None:
        if self._counts_until.get(kernel_id) == math.inf:
            self._counts_until[kernel_id] = time.monotonic() + RELOAD_SECONDS
