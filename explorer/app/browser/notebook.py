"""Drawing for a notebook that a program runs, with no browser to draw in."""

import os
from collections.abc import Callable

from IPython import get_ipython


def runs_in_batch() -> bool:
    """Whether a program such as nbconvert runs this cell, and keeps only what the cell draws.

    The sign of that is that requests for input are not allowed.
    """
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
