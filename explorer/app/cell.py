"""How the explorer shows in a notebook's cell, whose output outlives the kernel."""

from typing import Any

from IPython.display import display

from explorer.app.assets import asset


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
