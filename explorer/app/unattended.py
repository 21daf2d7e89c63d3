"""A notebook that is run with nobody watching keeps only what is drawn before each cell ends."""

import os
from collections.abc import Callable

from IPython import get_ipython


def unattended() -> bool:
    """Whether a program such as nbconvert runs this cell. It then refuses requests for input."""
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None or "VOILA_KERNEL_ID" in os.environ:
        return False
    return kernel.get_parent("shell").get("content", {}).get("allow_stdin") is False


def after_cell(action: Callable[[], None]) -> None:
    """Call `action` once, when the running cell ends."""
    events = get_ipython().events  # type: ignore[union-attr]

    def once() -> None:
        events.unregister("post_execute", once)
        action()

    events.register("post_execute", once)
