"""Letting go of the widgets of an explorer that no page shows."""

from collections.abc import Callable

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State

GRACE = 5  # seconds, in which a cell that is being run again may show the same explorer


class Contents:
    """The children of a box, which are closed when its last view goes and built for the next.

    Whether a program still wants the box cannot be known: IPython keeps every cell's result. So
    the box, its bridge and the state stay, and work as before.

    Args:
        build: makes the children that follow the bridge.
        forget: drops the owner's own references to them.
    """

    def __init__(
        self,
        box: w.Box,
        state: State,
        bridge: Bridge,
        build: Callable[[], list[w.Widget]],
        forget: Callable[[], None] = lambda: None,
    ) -> None:
        self._box, self._state, self._bridge = box, state, bridge
        self._build, self._forget = build, forget
        self.built = False
        bridge.on_ready.append(lambda _: self.build())
        bridge.on_deserted = lambda: state.jobs.start(self, self._close_later)

    def build(self) -> None:
        """See that the children exist."""
        jobs = self._state.jobs
        with self._state.lock:
            jobs.stop(self)
            if not self.built:
                self._callbacks = list(self._bridge.on_ready)  # the children add their own
                self._box.children = [self._bridge, *self._build()]
                self._state.widgets.register(self._box)
                self.built = True

    def _close_later(self, job: Job) -> None:
        for _ in range(10 * GRACE):
            job.pause(0.1)
        with job.publishing():
            parts, self._box.children = self._box.children[1:], [self._bridge]
            self._bridge.on_ready, self.built = self._callbacks, False
            self._state.widgets.close(*parts)
            self._forget()
