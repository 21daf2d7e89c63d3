"""Playing a walk: it can be paused, scrubbed and played again, until the user goes elsewhere."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from traitlets import HasTraits, Instance, Int

from explorer.app.engine.jobs import Job, Jobs, Superseded
from explorer.app.engine.walk import Walk
from explorer.trail.walks import WALKS

if TYPE_CHECKING:
    from explorer.app.engine.state import State

INTERVAL = 0.15  # seconds between frames
READING = 1.5  # seconds on the first frame, and on one with a new caption


class Walker(HasTraits):
    """Call its public methods with the lock held. `state.walking` is set while it plays."""

    walk = Instance(Walk, allow_none=True, help="The open walk: playing, paused or at its end.")
    position = Int(help="The index of its present frame.")

    def __init__(self, state: "State") -> None:
        super().__init__()
        self._state = state
        self._joined = 0  # the frames before this one have given their stops to the trail

    def start(self, name: str) -> None:
        """Take one of `WALKS` from the present point. If it is open already, it starts again."""
        if name not in WALKS:
            raise ValueError(f"there is no walk {name!r}: choose one of {', '.join(WALKS)}")
        state = self._state
        state.set_view({"why": "0"})
        if (walk := self.walk) and walk.name == name:
            return self._run(name, lambda job: self._play(job, walk, 0))
        state.moved = ""  # another walk stays open until this one is ready, so the plots keep still
        state.notify("")
        p, scaled = state.parameters, state.scaled

        def plan_and_play(job: Job) -> None:
            first, *others = WALKS[name](p, scaled)
            frames = [first._replace(stop=True), *others]
            stops = {
                i: state.scheduler.compute(frame.parameters, state.radius, job.poll)
                for i, frame in enumerate(frames)
                if frame.stop
            }
            verdicts = {i: scene.analysis.verdict for i, scene in stops.items()}
            self._play(job, Walk(name, frames, stops, verdicts), 0)

        self._run(name, plan_and_play)

    def toggle(self) -> None:
        """Pause, or play on. At the end it plays from the start."""
        if self._state.walking:
            self._state.scheduler.solve_soon()
        elif walk := self.walk:
            first = (self.position + 1) % len(walk.frames)
            self._run(walk.name, lambda job: self._play(job, walk, first))

    def seek(self, index: int) -> None:
        """Pause at a frame. It is solved as a slider's step is."""
        if self.walk:
            self._set_position(self.walk, index)
            self._state.scheduler.moved(dragging=True)

    def leave(self) -> None:
        """Close the open walk, if there is one. Its curves are no longer drawn in grey."""
        if self.walk:
            self._state.history.begin_section()
            self.walk = None

    def extend_trail(self) -> None:
        """Before a commit: add the stops that were passed, each once however often it is played."""
        if not self.walk:
            return
        history = self._state.history
        for i in range(self._joined, self.position):
            if i in self.walk.stops and not history.return_to(self.walk.frames[i].parameters):
                history.visit(self.walk.stops[i])
        self._joined = max(self._joined, self.position + 1)
        history.return_to(self._state.parameters)

    def _set_position(self, walk: Walk, index: int) -> None:
        self._state.set_parameters(walk.frames[index].parameters, "")
        self.position = index

    def _run(self, name: str, work: Callable[[Job], None]) -> None:
        state = self._state

        def run(job: Job) -> None:
            state.scheduler.loading.join()
            try:
                work(job)
            finally:
                with suppress(Superseded), job.publishing():
                    state.scheduler.solve_now()

        state.walking = name
        state.jobs.start(Jobs.FOREGROUND, run)

    def _play(self, job: Job, walk: Walk, first: int) -> None:
        state, scheduler = self._state, self._state.scheduler
        for i, frame in list(enumerate(walk.frames))[first:]:
            scheduler.wait_until_drawn()
            began = time.monotonic()
            scene = walk.stops.get(i) or scheduler.compute(frame.parameters, state.radius, job.poll)
            with job.publishing():
                walk.verdicts[i] = scene.analysis.verdict
                if self.walk is not walk:
                    state.history.begin_section(frame.parameters)
                    self._joined, self.position, self.walk = 0, 0, walk
                self._set_position(walk, i)
                scheduler.show(scene)
                if frame.stop:
                    scheduler.commit()
            if i < walk.last:
                is_new = i == 0 or frame.caption != walk.frames[i - 1].caption
                job.pause(began + (READING if is_new else INTERVAL) - time.monotonic())
