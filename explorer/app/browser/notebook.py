"""The explorer in a notebook's cell, whose output outlives the kernel."""

import os
from collections.abc import Callable
from typing import Any

from IPython import get_ipython
from IPython.display import display

from explorer.app.browser.lifetime import Contents
from explorer.app.parts.assets import asset


class CellOutput:
    """For a box whose first child is a Bridge, which hides the line while the widget is drawn."""

    _placeholder = True  # whether a line stands in for the widget
    _contents: Contents

    def _ipython_display_(self: Any) -> None:
        bundle: dict[str, Any] = {"text/plain": repr(self)}
        if self._placeholder:
            line = asset("placeholder.html").replace("KEY", self.children[0].model_id)
            display(
                {"text/html": line, "text/plain": "Run this cell to use the explorer."}, raw=True
            )
        if self.comm:  # it has not been closed
            self._contents.build()
            bundle["application/vnd.jupyter.widget-view+json"] = self.get_view_spec()
        display(bundle, raw=True)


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
