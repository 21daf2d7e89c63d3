"""Sending many widgets' updates as one message, a batch. static/batches.js unpacks it.

A message costs several milliseconds on its way, whatever its size. One message for each frame also
means that the verdict and the plots are never seen out of step.
"""

from collections.abc import Callable
from typing import Any


class Batcher:
    """Collects updates until `flush`. Call every method with the page's lock held.

    Attributes:
        send: sends a batch. It is None until a browser has said that it can unpack batches.
        disabled: whether some browser cannot unpack them, so that updates go singly for good.
    """

    def __init__(self) -> None:
        self.send: Callable[[dict[str, Any], list[Any]], None] | None = None
        self.disabled = False
        self._updates: list[dict[str, Any]] = []
        self._buffers: list[Any] = []

    def enable(self, send: Callable[[dict[str, Any], list[Any]], None]) -> None:
        """Start batching through `send`, unless it has started already or is disabled."""
        if not (self.send or self.disabled):
            self.send = send

    def disable(self) -> None:
        self.flush()
        self.send, self.disabled = None, True

    def add(self, model_id: str, data: dict[str, Any], buffers: list[Any]) -> None:
        self._updates.append({"id": model_id, "data": data})
        self._buffers += buffers

    def flush(self) -> None:
        """Send the updates that have been added."""
        updates, buffers, self._updates, self._buffers = self._updates, self._buffers, [], []
        if updates and self.send:
            # The buffers are joined, since each would cost a call at every stage of its way.
            sizes = [memoryview(buffer).nbytes for buffer in buffers]
            self.send({"type": "batch", "updates": updates, "sizes": sizes}, [b"".join(buffers)])
