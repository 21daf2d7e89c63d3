"""The record of an explorer's widgets, so that they can be sent again or closed."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ipywidgets import Widget

from explorer.app.engine.batches import Batcher
from explorer.app.engine.comms import divert_updates
from explorer.app.engine.lock import PageLock


def widget_tree(*roots: Widget) -> Iterator[Widget]:
    """Yield these widgets and all that they hold: children, layouts, marks, scales."""
    seen: set[int] = set()
    waiting: list[Any] = list(roots)
    while waiting:
        item = waiting.pop()
        if isinstance(item, Widget) and id(item) not in seen:
            seen.add(id(item))
            waiting += [getattr(item, key) for key in item.keys]
            yield item
        elif isinstance(item, dict | list | tuple):
            waiting += item.values() if isinstance(item, dict) else item


class WidgetRegistry:
    """A registered widget's updates go to the `batcher`, if they are made with the `lock` held."""

    def __init__(self, lock: PageLock, batcher: Batcher) -> None:
        self._lock, self._batcher = lock, batcher
        self._changed: dict[Widget, set[str]] = {}  # each widget's traits that `resend` repeats

    def register(self, root: Widget) -> None:
        """Add the widgets of a tree. Call it again when the tree has grown."""
        for widget in widget_tree(root):
            if widget not in self._changed and widget.comm:
                self._changed[widget] = set()
                divert_updates(widget, partial(self._intercept, widget))

    def resend(self) -> None:
        """Send every trait that has changed since a browser first connected."""
        for widget, keys in self._changed.items():
            if keys:
                widget.send_state(sorted(keys))

    def close(self, *roots: Widget) -> None:
        """Close the widgets of these trees. Call it with the lock held."""
        self._batcher.flush()  # an update must reach the browser before its widget's closing does
        for widget in list(widget_tree(*roots)):
            self._changed.pop(widget, None)
            widget.close()

    def close_all(self) -> None:
        """Close every registered widget, and any that have joined their trees since."""
        widgets, self._changed = list(widget_tree(*self._changed)), {}
        for widget in widgets:
            Widget.close(widget)  # not an override: Explorer.close is the caller

    def _intercept(self, widget: Widget, data: dict[str, Any], buffers: list[Any]) -> bool:
        """Record an update, and return whether it has joined the batch."""
        batcher = self._batcher
        has_browser = batcher.send or batcher.disabled
        if not (has_browser and self._lock.is_held):
            return False
        self._changed[widget].update(data["state"], (path[0] for path in data["buffer_paths"]))
        if batcher.send:
            batcher.add(widget.model_id, data, buffers)
        return not batcher.disabled
