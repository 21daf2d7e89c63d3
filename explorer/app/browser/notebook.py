"""The explorer in a notebook's cell, whose output outlives the kernel."""

import os
from collections.abc import Callable
from typing import Any

from IPython import get_ipython
from IPython.display import display

from explorer.app.parts.assets import asset


class CellOutput:
    """For a box whose first child is a Bridge, which hides the line while the widget is drawn."""

    def _ipython_display_(self: Any) -> None:
        if "mx-dashboard" not in self._dom_classes:
            line = asset("placeholder.html").replace("KEY", self.children[0].key)
            display(
                {"text/html": line, "text/plain": "Run this cell to use the explorer."}, raw=True
            )
        # A widget that has been closed has no bundle.
        display(self._repr_mimebundle_() if self.comm else {"text/plain": repr(self)}, raw=True)


def unattended() -> bool:
    """Whether a program such as nbconvert runs this cell. It then refuses requests for input.

    It keeps only what is drawn before each cell ends.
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
