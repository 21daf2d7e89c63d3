"""The nonlinear equations in motion."""

import math
import threading
import time

import bqplot as bq
import ipywidgets as w
import numpy as np
from numpy.typing import NDArray

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State
from explorer.app.parts.boxes import caption, styled
from explorer.app.parts.plot import Plot, put
from explorer.app.parts.ticks import decades, number
from explorer.app.parts.words import markup
from explorer.app.views.panel import Panel
from explorer.checks.scope import why_no_simulation
from explorer.checks.simulation import Simulation
from explorer.core.analysis import Analysis
from explorer.core.errors import UnresolvedError
from explorer.output.palette import BLUE, GREY, VERMILION

_FRAME = 0.05  # seconds
_FRAMES_A_RUN = 200  # Play pauses after this many, so that a forgotten tab does not burn a core
_SHADES = ["#00204d", "#414d6b", "#7c7b78", "#bcaf6f", "#ffea46"]


def predicted_speed(run: Simulation, lam: complex) -> tuple[NDArray, NDArray]:
    """Return t and 1 + Re(c·exp(λt)), until that outgrows the run.

    λ is the Evans function's. Only c is fitted, after the bump's own wake has passed.
    """
    t, change, period = run.times, run.speed - 1, 2 * np.pi / abs(lam)
    window = (t > 0.6 * period) & (t < 1.4 * period)
    if run.t < 1.4 * period or window.sum() < 4:
        return np.empty(0), np.empty(0)
    mode = np.exp(lam * t[window])
    a, b = np.linalg.lstsq(np.column_stack([mode.real, mode.imag]), change[window])[0]
    outgrown = math.log(max(abs(change).max() / (math.hypot(a, b) + 1e-300), 1)) / lam.real
    t = np.linspace(0, min(run.t, max(outgrown, 1.4 * period)), 400)
    return t, 1 + ((a - 1j * b) * np.exp(lam * t)).real


class SimulationView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "simulation")
        wave = self.wave = Plot("simulation", "The wave, disturbed", "position x", "u, z")
        self.steady, self.u = wave.line(GREY, "dotted", 1.5), wave.line(BLUE)
        self.z = wave.line(VERMILION, "dashed")
        wave.key(
            ("u heat", BLUE, "solid"), ("z fuel", VERMILION, "dashed"), ("steady û", GREY, "dotted")
        )
        picture = self.picture = Plot("x-t", "Space and time", "position x", "time t")
        self.field = picture.heat_map(bq.ColorScale(colors=_SHADES, min=0, max=2))
        picture.explain(
            "Each row is the wave at one moment, seen at its steady speed. A straight front is "
            "steady, and a wavy one gallops."
        )
        trace = self.trace = Plot("speed", "Speed of the front", "time t", "speed")
        self.speed = trace.line(BLUE, width=1.6)
        self.prediction = trace.line(VERMILION, "dashed", 1.6)

        self.play = styled(self.button("Play", self._toggle), "primary")
        restart = self.button("Restart", self._restart)
        sizes = [(number(size), size) for size in (1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3, 1)]
        self.bump = self.choice("nudge", sizes, self._choose_bump)
        self.logarithmic = w.Checkbox(description="log scale", indent=False)
        self.on_change(self.logarithmic, lambda _: self._draw_still())
        self.status = styled(caption(), "run")
        wave.options(self.play, restart, self.bump, self.status)
        trace.options(self.logarithmic)
        self.run: Simulation | None = None
        self._lam: complex | None = None
        self._advancing = threading.Lock()  # a paused job may still be finishing its step
        self._bump_chosen = False
        self.children = [wave.card, picture.card, trace.card]
        self.follow(self._reset, "scene")
        self.follow(self._begin, "resting")
        bridge.on_ready.append(lambda _: self.redraw(self._begin))

    def _choose_bump(self, _: float) -> None:
        self._bump_chosen = True
        self._restart()

    def _restart(self) -> None:
        self._reset()
        self._toggle()

    def _begin(self) -> None:
        """Play unasked, once the sliders are at rest and there is a page to watch."""
        state = self.state
        if self.run or state.jobs.is_running(self) or state.resting is not state.scene:
            return
        if state.resting and not self._bump_chosen:
            # A growing wave needs only a nudge, and a decaying one a bump that can be seen.
            self.bump.value = 1e-3 if state.resting.analysis.winding else 0.3
        if state.pages and state.jobs.threaded and not (self.play.disabled or state.walking):
            self._play()

    def set_shown(self, shown: bool) -> None:
        if not shown:
            self._pause()
        super().set_shown(shown)

    def _pause(self) -> None:
        self.state.jobs.stop(self)
        self.play.description = "Play"

    def _reset(self) -> None:
        """Drop the run, and show the steady wave."""
        self._pause()
        self.run, self.field.visible = None, False
        for mark in self.steady, self.u, self.z, self.speed, self.prediction:
            put(mark)
        self.trace.key()
        self.picture.colour_bar()
        profile = self.state.scene and self.state.scene.analysis.profile
        obstacle = (why_no_simulation(profile) or "") if profile else "There is no wave to disturb."
        self.play.disabled, self.status.value = bool(obstacle), ""
        self.wave.say(obstacle)
        for plot in self.picture, self.trace:
            plot.say(obstacle or "Press Play to nudge the wave.")
        if profile and not obstacle:
            x = np.linspace(10 * math.floor(min(profile.half_height, 0) / 10 - 4), 10, 300)
            u, z, _ = profile(x)
            self._frame_wave(x, u.max())
            for mark, values in (self.u, u), (self.z, z):
                put(mark, x, values)

    def _frame_wave(self, x: NDArray, peak: float) -> None:
        self.wave.limits("x", 10 * np.floor(x[0] / 10), 10 * np.ceil(x[-1] / 10))
        self.wave.limits("y", -0.05, np.ceil(2.3 * max(peak, 1)) / 2)

    def _toggle(self) -> None:
        if self.state.jobs.is_running(self):
            self._pause()
            return self._draw_still()
        self.state.settle()
        if not (self.play.disabled or self.state.jobs.is_running(self)):
            self._play()

    def _play(self) -> None:
        analysis = self.state.current().analysis
        self._lam = analysis.eigenvalues[0] if len(analysis.eigenvalues) else None
        self.play.description = "Pause"
        if self.run is None:
            for plot in self.picture, self.trace:
                plot.say("Starting. The first run also compiles the solver.")
        self.state.jobs.start(self, lambda job: self._animate(job, analysis))

    def _draw_still(self) -> None:
        def draw(job: Job) -> None:
            with self._advancing, job.publishing():
                if self.run:
                    self._draw(self.run, whole=True)

        self.state.jobs.start((self, "still"), draw)

    def _animate(self, job: Job, analysis: Analysis) -> None:
        assert analysis.profile
        # Twenty frames to a period; a stable wave is over sooner.
        stride = min(2 * np.pi / abs(self._lam) / 20, 20) if self._lam else 0.25
        try:
            run = self.run or Simulation(analysis.profile, self.bump.value)
            for frame in range(1, _FRAMES_A_RUN + 1):
                began = time.monotonic()
                with self._advancing:
                    run.advance(stride)
                    with job.publishing():
                        self._draw(run, whole=frame % 8 == 0 or run is not self.run)
                        self.run = run
                job.pause(began + _FRAME - time.monotonic())
        except UnresolvedError as error:
            with job.publishing():
                self.status.value = markup(f"Could not resolve the motion: {error}.")
                for plot in () if self.run else (self.picture, self.trace):
                    plot.say("Could not resolve the motion.")
        finally:
            with job.publishing():
                self._pause()

    def _as_traced(self, speed: NDArray) -> NDArray:
        return np.log10(abs(speed - 1) + 1e-16) if self.logarithmic.value else speed

    def _draw(self, run: Simulation, whole: bool) -> None:
        """Draw the moving curves and, if `whole`, all that changes slowly."""
        if whole:
            self._draw_picture(run)
            self._draw_trace_frame(run)
            self.status.value = (
                f"t = {run.t:.4g}; u + qz is conserved to {number(run.imbalance, 1)}"
            )
        seen = (run.x > self.wave.scales["x"].min - 5) & (run.x < self.wave.scales["x"].max + 5)
        put(self.u, run.x[seen], run.u[seen])
        put(self.z, run.x[seen], run.z[seen])
        put(self.speed, run.times, self._as_traced(run.speed))

    def _draw_picture(self, run: Simulation) -> None:
        t, x, u = run.picture()
        self._frame_wave(x, run.peak.max())
        for plot in self.picture, self.trace:
            plot.say("")
        put(self.steady, x, run.profile(x)[0])
        self.picture.limits("x", x[0], x[-1])
        self.picture.limits("y", 0, run.t)
        top = self.field.scales["color"].max = math.ceil(10 * u.max()) / 10
        self.picture.colour_bar("u", _SHADES, "0", number(top))
        put(self.field, x[::2], t[::3], color=u[::3, ::2].astype(np.float32), visible=True)

    def _draw_trace_frame(self, run: Simulation) -> None:
        self.trace.limits("x", 0, 1.4 ** math.ceil(math.log(run.times[-1] * 1.1, 1.4)))
        values = self._as_traced(run.speed)
        if self.logarithmic.value:
            low, high = math.floor(np.percentile(values, 2)), math.ceil(values.max()) + 1
            self.trace.limits("y", low, high, decades(low, high))
        else:
            spread = max(np.ptp(values), 1e-4)
            self.trace.limits("y", values.min() - 0.2 * spread, values.max() + 0.25 * spread)
        self.trace.y_axis.label = "|speed − 1|" if self.logarithmic.value else "speed"
        if self._lam:
            t, speed = predicted_speed(run, self._lam)
            put(self.prediction, t, self._as_traced(speed))
            self.trace.key(
                ("measured", BLUE, "solid"), ("eigenvalue’s forecast", VERMILION, "dashed")
            )
