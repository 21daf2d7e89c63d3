"""All that we use of ipywidgets' internals in the kernel: the comm by which a widget sends."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ipykernel.comm.comm import BaseComm
from ipykernel.kernelbase import Kernel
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


def connect_comms() -> None:
    """Give comms their kernel. One finds it by itself only by sending its opening message."""
    BaseComm.kernel = Kernel.instance()


@contextmanager
def unsent_until_asked() -> Iterator[None]:
    """Send no message of any widget in this block, unless a browser has already asked for them.

    A page that connects later asks for every widget's state in one message.
    """
    publish = getattr(BaseComm, "publish_msg", None)
    asked = getattr(Widget, "_control_comm", True) is not None
    if asked or not (publish and Kernel.initialized()):
        yield
        return

    connect_comms()
    BaseComm.publish_msg = lambda *_, **__: None  # type: ignore[method-assign]
    try:
        yield
    finally:
        BaseComm.publish_msg = publish  # type: ignore[method-assign]
