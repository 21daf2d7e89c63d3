"""The nonlinear equations in motion."""

import threading
import time

import bqplot as bq
import ipywidgets as w
import numpy as np
from numpy.typing import NDArray

from explorer.app.bridge import Bridge
from explorer.app.jobs import Job
from explorer.app.panel import Panel, caption, column, heading, markup, row, styled
from explorer.app.plot import Plot, put
from explorer.app.state import State
from explorer.core.analysis import Analysis
from explorer.core.errors import UnresolvedError
from explorer.core.simulation import Simulation
from explorer.palette import BLUE, GREY, VERMILION

_FRAME = 0.06  # seconds
_FRAMES_A_RUN = 320  # Play pauses after this many, so that a forgotten tab does not burn a core
_SHADES = ["#00204d", "#414d6b", "#7c7b78", "#bcaf6f", "#ffea46"]


def predicted_speed(run: Simulation, lam: complex) -> tuple[NDArray, NDArray] | None:
    """Return 1 + Re(c·exp(λt)) for the linear phase. Only c is fitted; λ is the Evans function's."""
    t, change, period = run.times, run.speed - 1, 2 * np.pi / abs(lam)
    window = (t > 0.6 * period) & (t < 1.6 * period)
    if run.t < 1.6 * period or window.sum() < 4:
        return None
    mode = np.exp(lam * t[window])
    a, b = np.linalg.lstsq(np.column_stack([mode.real, mode.imag]), change[window])[0]
    outgrown = np.log(max(3 * abs(change).max() / (np.hypot(a, b) + 1e-300), 1)) / lam.real
    t = np.linspace(0, min(run.t, outgrown), 400)
    return t, 1 + ((a - 1j * b) * np.exp(lam * t)).real


class SimulationView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "simulation")
        wave = self.wave = Plot("simulation", "x")
        self.steady, self.u = wave.line(GREY, "dotted", 1.5), wave.line(BLUE)
        self.z = wave.line(VERMILION, "dashed")
        key = wave.corner_text(BLUE, VERMILION, GREY, font_weight="bold")
        put(key, [0.03, 0.23, 0.43], [0.96] * 3, text=["— u", "- - z", "··· steady û"])
        trace = self.trace = Plot("speed", "t", "front speed")
        self.speed, self.prediction = (
            trace.line(BLUE, width=1.6),
            trace.line(VERMILION, "dashed", 1.6),
        )
        self.key = trace.corner_text(VERMILION, font_weight="bold")
        picture = self.picture = Plot("x-t", "x", "t")
        self._shades = bq.ColorScale(colors=_SHADES, min=0, max=2)
        self.field = picture.add(
            bq.HeatMap,
            scales=picture.scales | {"color": self._shades},
            color=np.zeros((2, 2)),
            x=[0, 1],
            y=[0, 1],
        )
        self.plots = [wave, trace, picture]
        self.play = self.button("Play", self._toggle)
        sizes = [(f"bump {size:g}", size) for size in (1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3, 1)]
        self.bump = self.choice("Bump size", sizes, self._choose_bump)
        self.status = styled(caption(), "run")
        self.run: Simulation | None = None
        self._advancing = threading.Lock()
        self._bump_chosen = False
        self.children = [
            row(self.play, self.button("Restart", self._reset), self.bump, self.status),
            styled(
                w.HBox([
                    column(heading("The wave, disturbed"), wave.figure),
                    column(heading("Speed of the front"), trace.figure),
                    column(heading("u in x and t (light is high)"), picture.figure),
                ]),
                "spread",
            ),
        ]  # fmt: skip
        self.follow(self._reset, "scene")
        self.follow(self._suggest_bump, "resting")

    def _choose_bump(self, _: float) -> None:
        self._bump_chosen = True
        self._reset()

    def _suggest_bump(self) -> None:
        """A growing wave needs only a nudge, and a decaying one a bump that can be seen."""
        if self.run is None and self.state.resting and not self._bump_chosen:
            self.bump.value = 1e-3 if self.state.resting.analysis.winding else 0.3

    def set_shown(self, shown: bool) -> None:
        self._pause()
        super().set_shown(shown)

    def _pause(self) -> None:
        self.state.jobs.stop(self)
        self.play.description = "Play"

    def _reset(self) -> None:
        self._pause()
        self.run, self.field.visible = None, False
        for mark in self.steady, self.u, self.z, self.speed, self.prediction:
            put(mark)
        put(self.key, text=[])
        scene = self.state.scene
        self.play.disabled = not (scene and scene.analysis.profile)
        ready = "Press Play to add the bump to u and solve the full equations."
        self.status.value = "There is no wave here to disturb." if self.play.disabled else ready

    def _toggle(self) -> None:
        if self.state.jobs.is_running(self):
            return self._pause()
        self.state.settle()
        analysis = self.state.current().analysis
        self.play.description = "Pause"
        self.status.value = "Starting. The first run also compiles the solver."
        self.state.jobs.start(self, lambda job: self._animate(job, analysis))

    def _animate(self, job: Job, analysis: Analysis) -> None:
        assert analysis.profile
        lam = analysis.eigenvalues[0] if analysis.winding else None
        # Thirty frames to a period; a stable wave is over sooner.
        stride = min(2 * np.pi / abs(lam) / 30, 20) if lam else 0.25
        try:
            with self._advancing:
                run = self.run or Simulation(analysis.profile, self.bump.value)
            for frame in range(_FRAMES_A_RUN):
                began = time.monotonic()
                with self._advancing:  # a paused job may still be finishing its step
                    run.advance(stride)
                    with job.publishing():
                        self.run = run
                        self._draw(run, lam, slow_parts=frame % 8 == 0)
                job.pause(began + _FRAME - time.monotonic())
            note = ""
        except UnresolvedError as error:
            note = markup(f"Could not resolve the motion: {error}.")
        with job.publishing():
            self.status.value = note or self.status.value
            self._pause()

    def _draw(self, run: Simulation, lam: complex | None, slow_parts: bool) -> None:
        if slow_parts:
            self._draw_slow_parts(run, lam)
        seen = (run.x > self.wave.scales["x"].min - 5) & (run.x < self.wave.scales["x"].max + 5)
        put(self.u, run.x[seen], run.u[seen])
        put(self.z, run.x[seen], run.z[seen])
        every = len(run.times) // 1500 + 1
        put(self.speed, run.times[::every], run.speed[::every])

    def _draw_slow_parts(self, run: Simulation, lam: complex | None) -> None:
        t, x, u = run.picture()
        low, high = 10 * np.floor(x[0] / 10), 10 * np.ceil(x[-1] / 10)
        end = float(
            np.ceil(max(run.t * 1.15, 10) / 10) * 10
            if lam is None
            else 2 ** np.ceil(np.log2(max(1.2 * run.t * abs(lam), 32))) / abs(lam)
        )
        top = max(2.3, np.ceil(2.3 * run.peak.max()) / 2)
        self.wave.limits("x", low, high)
        self.wave.limits("y", -0.05, top)
        put(self.steady, x, run.profile(x)[0])
        self.picture.limits("x", x[0], x[-1])
        self.picture.limits("y", 0, run.t)
        self._shades.max = float(u.max())
        put(self.field, x[::2], t[::3], color=u[::3, ::2].astype(np.float32), visible=True)
        slowest, fastest = min(run.speed.min(), 1), max(run.speed.max(), 1)
        margin = max(0.25 * (fastest - slowest), 1e-4)
        self.trace.limits("x", 0, end)
        self.trace.limits("y", slowest - margin, fastest + margin)
        if lam and (prediction := predicted_speed(run, lam)):
            put(self.prediction, *prediction)
            put(self.key, [0.03], [0.96], text=[f"- - growth like exp({lam.real:.4g}t), from λ"])
        self.status.value = (
            f"t = {run.t:.0f}; the front has moved by {run.front[-1]:+.3g}; "
            f"u + qz is conserved to {run.imbalance:.0e}"
        )
