"""The lock on the page. All that changes while it is held reaches the browser as one message."""

import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from ipywidgets import Widget

from explorer.app.engine.comms import divert_updates

Outlet = Callable[[dict[str, Any], list[Any]], None]


def family(root: Widget) -> Iterator[Widget]:
    """Yield a widget and all that it holds: children, layouts, marks, scales."""
    seen: set[int] = set()
    waiting: list[Any] = [root]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Widget) and id(item) not in seen:
            seen.add(id(item))
            waiting += [getattr(item, key) for key in item.keys]
            yield item
        elif isinstance(item, dict | list | tuple):
            waiting += item.values() if isinstance(item, dict) else item


class Relay:
    """A re-entrant lock that gathers the updates of the widgets that it has adopted.

    A message costs several milliseconds on its way, whatever its size. One a frame also means
    that the verdict and the plots are never seen out of step.

    Attributes:
        outlet: sends a batch. Without one, updates go out singly.
    """

    def __init__(self) -> None:
        self.outlet: Outlet | None = None
        self.widgets: dict[Widget, set[str]] = {}  # each with the traits that `resend` repeats
        self._singly = False  # whether some browser cannot unpack batches
        self._lock, self._owner, self._depth = threading.RLock(), 0, 0
        self._updates: list[dict[str, Any]] = []
        self._buffers: list[Any] = []

    def __enter__(self) -> None:
        self._lock.acquire()
        self._owner, self._depth = threading.get_ident(), self._depth + 1

    def __exit__(self, *_: object) -> None:
        try:
            self._depth -= 1
            if not self._depth:
                self._owner = 0
                self.flush()
        finally:
            self._lock.release()

    def flush(self) -> None:
        """Send what has gathered. Call it with the lock held."""
        updates, buffers, self._updates, self._buffers = self._updates, self._buffers, [], []
        if updates and self.outlet:
            # As one, since each buffer costs a call at every stage of its way.
            sizes = [memoryview(buffer).nbytes for buffer in buffers]
            self.outlet({"type": "batch", "updates": updates, "sizes": sizes}, [b"".join(buffers)])

    def batch_through(self, outlet: Outlet) -> None:
        """Begin to batch, unless some browser has said that it cannot follow."""
        if not self._singly:
            self.outlet = self.outlet or outlet

    def send_singly(self) -> None:
        """Stop batching for good. Call it with the lock held."""
        self.flush()
        self.outlet, self._singly = None, True

    def adopt(self, root: Widget) -> None:
        """Take charge of a widget's whole family."""
        for widget in family(root):
            if widget not in self.widgets and widget.comm:
                self.widgets[widget] = set()
                divert_updates(widget, partial(self._take, widget))

    def resend(self) -> None:
        """Repeat all that has changed since the first page came, for one that missed it."""
        for widget, keys in self.widgets.items():
            if keys:
                widget.send_state(sorted(keys))

    def release(self, roots: Iterable[Widget]) -> None:
        """Close these widgets and their families. Call it with the lock held."""
        self.flush()
        for member in {member for root in roots for member in family(root)}:
            self.widgets.pop(member, None)
            member.close()

    def close(self) -> None:
        """Close every adopted widget, and those that have joined their families since."""
        widgets, self.widgets, self.outlet = self.widgets, {}, None
        for widget in widgets:
            if widget.comm:
                for member in list(family(widget)):
                    Widget.close(member)

    def _take(self, widget: Widget, data: dict[str, Any], buffers: list[Any]) -> bool:
        """Return whether an update has joined the batch."""
        if self._owner != threading.get_ident() or not (self.outlet or self._singly):
            return False
        self.widgets[widget].update(data["state"], (path[0] for path in data["buffer_paths"]))
        if self._singly:
            return False
        self._updates.append({"id": widget.model_id, "data": data})
        self._buffers += buffers
        return True
