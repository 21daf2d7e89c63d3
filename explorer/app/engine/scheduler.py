"""Keeping the state's scene up to date with its parameters, at a pace that the page can draw.

A quick solve runs in the slider's own callback, and a slow one in the foreground job. Each scene
that is sent is a *frame*. The browser reports a frame as drawn, and only then are the latest
parameters solved, so frames never queue up.

When the parameters stop changing, their scene is *committed*: its point joins the trail, and the
plots refit their axes. The page calls that coming to rest.
"""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from explorer.app.engine.jobs import Job, Jobs, Superseded
from explorer.app.engine.loading import load_solver
from explorer.app.engine.scene import Scene, compute_scene
from explorer.app.engine.sharing import server_is_crowded
from explorer.core.analysis import Analysis, Verdict
from explorer.core.parameters import Parameters

if TYPE_CHECKING:
    from explorer.app.engine.state import State

COMMIT_DELAY = 0.3  # seconds without a slider's step, after which the scene is committed
CROWD_DELAY = 1.0  # seconds more, on a crowded server
BUSY_AFTER = 0.12  # seconds after which a solve dims the plots, and is dropped if out of date
CALLBACK_BUDGET = 0.04  # CPU seconds for a solve in a callback, which blocks the next message


class Scheduler:
    """Decides when, and in which thread, to solve. Call its public methods with the lock held.

    Attributes:
        loading: a thread that ends once the compiled solver is ready.
        drawn: set when a browser has drawn the last frame.
    """

    def __init__(self, state: "State") -> None:
        self._state, self._jobs = state, state.jobs
        self.loading = load_solver()
        self.drawn, self._wake = threading.Event(), threading.Event()
        self._moved_at, self._commit_at, self._dragging = 0.0, 0.0, False
        self._job_is_solving = False  # as opposed to waiting to commit
        self._cost = 0.0  # of the last solve, in CPU seconds
        state.observe(lambda _: self._wake.set(), "pointer_down")

    def moved(self, dragging: bool) -> None:
        """Follow a change of the parameters. Only a drag's commit is delayed."""
        before, self._moved_at = self._moved_at, time.monotonic()
        self._commit_at = self._moved_at + (COMMIT_DELAY if dragging else 0)
        self._dragging = dragging
        if dragging:
            # Steps that are far apart cannot queue up, so they need no report from the browser.
            self._solve_in_callback(paced=self._moved_at - before < COMMIT_DELAY)
        self.solve_soon()

    def solve_soon(self) -> None:
        """Have the foreground job solve and commit the present parameters. This pauses a walk."""
        only_delays_commit = self._dragging and self._state.is_current
        if self._state.walking or not self._jobs.is_running(Jobs.FOREGROUND):
            self._state.walking = ""
            self._jobs.start(Jobs.FOREGROUND, self._follow)
        elif not only_delays_commit:
            self._wake.set()

    def solve_now(self) -> Scene:
        """Solve, show and commit the present parameters in this thread. Return their scene."""
        if self._jobs.is_running(Jobs.FOREGROUND) or not self._state.is_current:
            self._jobs.stop(Jobs.FOREGROUND)
            self._state.walking = ""
            self.show(self.current())
            self.commit()
        return self.current()

    def current(self) -> Scene:
        """Return the scene of the present parameters. If it has to be computed, it is not shown."""
        state = self._state
        if state.scene and state.is_current:
            return state.scene
        return self.compute(state.parameters, state.radius, lambda: None)

    def _solve_in_callback(self, paced: bool) -> None:
        """Try a quick solve here, which saves a message and two switches of thread."""
        state = self._state
        job_is_solving = self._job_is_solving and self._jobs.is_running(Jobs.FOREGROUND)
        occupied = state.walking or state.busy or job_is_solving or not self.drawn.is_set()
        if occupied or state.is_current or self._cost > CALLBACK_BUDGET:
            return
        deadline = time.thread_time() + CALLBACK_BUDGET

        def poll() -> None:
            if time.thread_time() > deadline:
                raise Superseded  # the foreground job will start it again

        with suppress(Superseded):
            self.show(self.compute(state.parameters, state.radius, poll), paced)

    def _follow(self, job: Job) -> None:
        """The foreground job: solve the latest parameters until they stop changing, then commit."""
        state = self._state
        while True:
            with job.publishing():
                self._wake.clear()
                stale = self._job_is_solving = not state.is_current
                if not stale and (not self._jobs.threaded or self._commit_is_due()):
                    self._jobs.stop(job.name)
                    return self.commit()
            if stale:
                self.wait_until_drawn()
                with suppress(Superseded):
                    self._solve_latest(job)
            else:
                self._wake.wait(0.5 if state.pointer_down else self._commit_at - time.monotonic())

    def _commit_is_due(self) -> bool:
        if self._state.pointer_down or time.monotonic() < self._commit_at:
            return False
        if self._dragging and server_is_crowded():
            self._commit_at, self._dragging = self._commit_at + CROWD_DELAY, False
            return False
        return True

    def _solve_latest(self, job: Job) -> None:
        state = self._state
        target, began = (state.parameters, state.radius), time.monotonic()

        def poll() -> None:
            job.poll()
            # A quick solve is finished even if out of date, or a steady drag would draw nothing.
            if self._jobs.threaded and time.monotonic() - began > BUSY_AFTER:
                with job.publishing():
                    state.busy = state.busy or "Computing…"
                if target != (state.parameters, state.radius):
                    raise Superseded

        scene = self.compute(*target, poll)
        with job.publishing():
            self.show(scene)

    def compute(self, p: Parameters, radius: float | None, poll: Callable[[], None]) -> Scene:
        """Solve a point. This and `wait_until_drawn` need no lock."""
        self.loading.join()
        began = time.thread_time()
        try:
            return compute_scene(p, radius, self._state.scene, poll)
        except Superseded:
            raise
        except Exception as error:  # or the old scene would stay on show
            logging.getLogger("explorer").error("the solver failed at %s", p, exc_info=error)
            reason = f"the solver failed with {type(error).__name__}: {error}"
            return Scene(Analysis(p, Verdict.UNRESOLVED, reason), radius)
        finally:
            self._cost = time.thread_time() - began

    def wait_until_drawn(self) -> None:
        if self._state.open_views and self._jobs.threaded:
            self.drawn.wait(0.5)

    def show(self, scene: Scene, paced: bool = True) -> None:
        state = self._state
        try:
            state.scene = scene  # the panels redraw here, as its observers
        except Exception:
            state.busy = "The plots could not be redrawn."
            raise
        if state.is_current:
            state.busy = ""
        self.count_frame(paced)

    def count_frame(self, paced: bool = True) -> None:
        """Make the changes so far a frame. If it is `paced`, the browser reports it as drawn."""
        if paced:
            self.drawn.clear()
        self._state.paced = paced
        self._state.frame += 1

    def commit(self) -> None:
        state = self._state
        assert state.scene
        state.busy = ""
        try:
            state.walker.extend_trail()
            state.history.visit(state.scene)
        except ValueError as error:  # the trail is full
            state.report(error)
        state.committed = state.scene
