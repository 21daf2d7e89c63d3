"""All that we use of ipywidgets' internals in the kernel: the comm by which a widget sends."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ipywidgets import Widget


def _is_update(data: object) -> bool:
    fields = {"method", "state", "buffer_paths"}
    return isinstance(data, dict) and data.keys() == fields and data["method"] == "update"


def divert_updates(widget: Widget, take: Callable[[dict[str, Any], list[Any]], bool]) -> None:
    """Offer `take` each update of the widget, with its buffers, before it is sent.

    What it does not take goes out as usual. So does everything, if the comm cannot be reached
    or its messages are not as we know them.
    """

    def send(*args: Any, **message: Any) -> Any:
        usual = not args and message.keys() <= {"data", "buffers"}
        data, buffers = message.get("data", {}), message.get("buffers") or []
        if usual and _is_update(data) and take(data, buffers):
            return None
        return direct(*args, **message)

    with suppress(AttributeError):
        direct = widget.comm.send
        widget.comm.send = send
