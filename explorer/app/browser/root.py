"""The outermost box of an explorer or of a single panel, which frees its widgets when not shown."""

from typing import Any

import ipywidgets as w
from IPython.display import display

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State
from explorer.app.parts.assets import asset
from explorer.app.parts.boxes import styled

CLOSE_AFTER = 5  # seconds, in which a cell that is being run again may show the same explorer


class Root(w.Box):
    """A box that holds a Bridge and then its *parts*, which a subclass makes.

    The parts are closed when the box's last view in a browser has gone, and made again for the
    next view. Whether a program still wants the box cannot be known, since IPython keeps every
    cell's result. So the box, its bridge and the state stay, and work as before.
    """

    _has_placeholder = True  # a line for a saved notebook, which the bridge hides while it runs

    def _attach(self, state: State, *classes: str) -> None:
        """Make the bridge and the parts. A subclass calls this once it has its state."""
        self._state, self._bridge, self._has_parts = state, Bridge(state), False
        styled(self, "root", *classes)
        self._bridge.observe(lambda _: self._open_parts(), "views_opened")
        self._bridge.on_view_closed = lambda: state.jobs.start(self, self._close_parts_later)
        self._open_parts()

    def _make_parts(self) -> list[w.Widget]:
        raise NotImplementedError

    def _open_parts(self) -> None:
        with self._state.lock:
            self._state.jobs.stop(self)
            if not self._has_parts:
                self.children = [self._bridge, *self._make_parts()]
                self._state.widgets.register(self)
                self._has_parts = True

    def _close_parts(self) -> None:
        parts, self.children, self._has_parts = self.children[1:], [self._bridge], False
        self._state.widgets.close(*parts)

    def _close_parts_later(self, job: Job) -> None:
        for _ in range(10 * CLOSE_AFTER):  # in short pauses, so that the job can be stopped
            job.pause(0.1)
        with job.publishing():
            self._close_parts()

    def _ipython_display_(self) -> None:
        bundle: dict[str, Any] = {"text/plain": repr(self)}
        if self._has_placeholder:
            line = asset("placeholder.html").replace("KEY", self._bridge.own_id)
            plain = "Run this cell to use the explorer."
            display({"text/html": line, "text/plain": plain}, raw=True)
        if self.comm:  # it has not been closed
            self._open_parts()
            bundle["application/vnd.jupyter.widget-view+json"] = self.get_view_spec()
        display(bundle, raw=True)
