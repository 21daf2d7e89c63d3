"""The nudged wave: one simulation, shared by the tube and the simulation's plots.

A *nudge* adds a small bump to the steady wave. A job then integrates the nonlinear equations, and
publishes its frames so far as a `Film`.
"""

import time
from typing import TYPE_CHECKING

from traitlets import Bool, Float, HasTraits, Instance

from explorer.app.engine.film import Film, film_of, still_of
from explorer.app.engine.jobs import Job
from explorer.app.engine.loading import load_simulation
from explorer.app.engine.units import units_of
from explorer.checks.recording import SMALL_NUDGE, Recording
from explorer.checks.scope import why_no_simulation
from explorer.core.analysis import Analysis, Verdict
from explorer.core.errors import UnresolvedError

if TYPE_CHECKING:
    from explorer.app.engine.state import State

LARGE_NUDGE = 0.5  # a decaying wave needs a bump that can be seen
REFRESH = 0.3  # seconds between films
_COMPILING = "Compiling the simulation, which is needed only once…"


class Motion(HasTraits):
    """Call its public methods with the lock held."""

    film = Instance(Film, allow_none=True, help="None while the wave is steady.")
    playhead = Float(help="The t on show in the tube. It is updated only while `watched`.")
    watched = Bool(help="Whether some panel follows the playhead.")

    def __init__(self, state: "State") -> None:
        super().__init__()
        self._state, self._serial = state, 0
        self._watchers: set[object] = set()
        state.observe(lambda _: self.stop(), "scene")
        if state.jobs.threaded:
            state.observe(self._preload, "committed")

    @property
    def why_no_nudge(self) -> str:
        """Why the wave on show cannot be nudged, or nothing if it can."""
        scene = self._state.scene
        if scene and scene.analysis.profile:
            return why_no_simulation(scene.analysis.profile) or ""
        if scene and scene.analysis.verdict == Verdict.NO_WAVE:
            return "There is no wave to nudge."
        return "No wave has been computed, so there is none to nudge."

    @property
    def begun(self) -> bool:
        """Whether this wave has been nudged, though there may be no film yet."""
        return self.film is not None or self._state.jobs.is_running(self)

    def nudge(self, size: float | None = None) -> None:
        """Start a run from the present wave, or say why there can be none.

        Without a `size`, the bump suits the wave.
        """
        state = self._state
        analysis = state.scheduler.solve_now().analysis
        if self.why_no_nudge:
            return state.notify(self.why_no_nudge)
        self.stop()
        # Each is a bump and a refinement, to try if the one before could not be followed.
        unit = min(float(f"{units_of(analysis.parameters).height:.1g}"), 2)
        attempts = [(size or SMALL_NUDGE * unit, refinement) for refinement in (1, 2)]
        if size is None and analysis.verdict == Verdict.STABLE:
            attempts.insert(0, (LARGE_NUDGE * unit, 1))
        state.jobs.start(self, lambda job: self._run(job, analysis, attempts))

    def watch(self, panel: object, watching: bool) -> None:
        """Note whether a panel follows the playhead."""
        self._watchers = self._watchers | {panel} if watching else self._watchers - {panel}
        self.watched = bool(self._watchers)

    def stop(self) -> None:
        """Go back to the steady wave."""
        self._state.jobs.stop(self)
        self.film, self.playhead = None, 0.0

    def _preload(self, _: object) -> None:
        """Get the compiled code ready, once the page has its first picture."""
        state = self._state
        state.unobserve(self._preload, "committed")

        def load(job: Job) -> None:
            while not (state.open_views and state.scheduler.drawn.is_set()):
                job.pause(0.25)
            job.pause(0.5)
            load_simulation()

        state.jobs.start((self, "load"), load)

    def _await_code(self, job: Job) -> None:
        """Wait for the compiled simulation, with a notice if that takes over a second."""
        state, loading = self._state, load_simulation()
        loading.join(1 if state.jobs.threaded else None)
        if not loading.is_alive():
            return
        with job.publishing():
            notice = state.notice
            state.notify(_COMPILING)
        try:
            while loading.is_alive():
                job.pause(0.05)
        finally:
            with state.lock:
                if state.notice[0] == _COMPILING:
                    state.notice = ("", False) if notice[0] == _COMPILING else notice

    def _run(self, job: Job, analysis: Analysis, attempts: list[tuple[float, int]]) -> None:
        self._await_code(job)
        for size, refinement in attempts:
            film = self._record(job, analysis, size, refinement)
            if film.outcome != "unresolved":
                break
        with job.publishing():
            self.film = film

    def _record(self, job: Job, analysis: Analysis, size: float, refinement: int) -> Film:
        """Show a run as it grows, and return its last film."""
        assert analysis.profile
        with job.publishing():
            serial = self._serial = self._serial + 1
        growth = analysis.eigenvalues.real.max(initial=0)
        try:
            run = Recording(analysis.profile, size, refinement=refinement, growth=growth)
        except UnresolvedError:
            return still_of(analysis.profile, serial)
        shown, due = 0, time.monotonic() + REFRESH
        while not run.finished:
            if time.monotonic() > due and self._state.jobs.threaded:
                film = film_of(run, analysis, serial, shown)
                with job.publishing():
                    self.film = film
                shown, due = len(film.t), time.monotonic() + REFRESH
            job.poll()
            run.proceed()
        return film_of(run, analysis, serial, shown)
