"""The unstable eigenvalues: where they are, their eigenfunction, and a second opinion."""

import bqplot as bq
import ipywidgets as w
import numpy as np

from explorer.app.bridge import Bridge
from explorer.app.jobs import Job
from explorer.app.panel import Panel, caption, column, row, styled
from explorer.app.plot import GAP, INK, Plot, joined, put, put_complex
from explorer.app.state import State
from explorer.app.words import markup
from explorer.checks.spectrum import eigenfunction, second_opinion
from explorer.core.analysis import Analysis, check_radius, describe_eigenvalues
from explorer.core.errors import UnresolvedError
from explorer.core.evans.function import EvansFunction
from explorer.core.profile.wave import Profile
from explorer.output.palette import BLUE, GREY, ORANGE, VERMILION
from explorer.trail.links import typed_number

_PIXELS = 40
# Lightness runs round the cycle too, so the phase can be read without telling hues apart.
_CYCLE = ["#f4f0f4", "#6f9fd0", "#40305e", "#e0a060", "#f4f0f4"]


class EigenvalueView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "eigenvalues")
        plane = self.plane = Plot("eigenvalues", "The λ plane", "Re λ", "Im λ", square=True)
        self.portrait = plane.heat_map(bq.ColorScale(colors=_CYCLE, min=-np.pi, max=np.pi))
        self.arc, self.axis = plane.line(ORANGE, "dashed"), plane.line(BLUE)
        self.path = plane.line(GREY, width=1.5)
        self.earlier = plane.points(GREY, size=14)
        self.zeros = plane.points(VERMILION, "triangle-up", 70, stroke=INK)
        mode = self.mode = Plot("eigenfunction", "Leading eigenfunction", "x")
        mode.limits("y", -1.1, 1.1)
        self.parts = [mode.line(BLUE), mode.line(BLUE, "dotted"), mode.line(VERMILION, "dashed")]

        self.coloured = w.Checkbox(description="phase portrait of the balanced E", indent=False)
        self.whole = w.Checkbox(description="show the whole contour", indent=False)
        for box in self.coloured, self.whole:
            self.on_change(box, lambda _: self._draw_at_rest())
        self.radius = w.Text(description="radius", placeholder="the bound", continuous_update=False)
        self.on_change(styled(self.radius, "value-radius"), self._set_radius)
        self.first, self.second = caption(), styled(caption(), "opinion")
        ask = self.button("Get a second opinion", self._ask, "Solve by finite differences instead")
        side = column(
            row(self.radius), self.coloured, self.whole, self.first, row(ask), self.second
        )
        self.children = [
            plane.card,
            mode.card,
            styled(side, "side"),
        ]
        self.follow(self._draw, "scene")
        self.follow(self._draw_at_rest, "trail")

    def _set_radius(self, text: str) -> None:
        try:
            self.state.radius = check_radius(typed_number("radius", text)) if text.strip() else None
        finally:
            self.redraw(self._draw_radius)
        self.state.go(self.state.parameters, scaled=self.state.scaled)

    def _draw_radius(self) -> None:
        self.radius.value = "" if self.state.radius is None else f"{self.state.radius:g}"

    def _draw(self) -> None:
        """Draw what is quick, and take down what belongs to the wave before."""
        if (scene := self.state.scene) is None:
            return
        a = scene.analysis
        for name in "portrait", "mode", "opinion":
            self.state.jobs.stop((self, name))
        self.portrait.visible, self.second.value = False, ""
        self._draw_mode(None, "" if a.winding else "no unstable eigenvalue")
        self._draw_radius()
        turn = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 61))
        put_complex(self.arc, a.radius * turn if a.radius else [])
        put_complex(self.zeros, a.eigenvalues)
        found = describe_eigenvalues(a.eigenvalues, 7) or "none unstable"
        self.first.value = f"<b>Evans function:</b> {a.verdict if a.winding is None else found}"

    def _draw_mode(self, mode: tuple | None, message: str) -> None:
        curves = [()] * 3 if mode is None else (mode[1].real, mode[1].imag, mode[2].real)
        for mark, values in zip(self.parts, curves, strict=True):
            put(mark, () if mode is None else mode[0], values)
        key = ("Re u", BLUE, "solid"), ("Im u", BLUE, "dotted"), ("Re z", VERMILION, "dashed")
        self.mode.key(*(key if mode else ()))
        self.mode.say(message)

    def _draw_at_rest(self) -> None:
        if (scene := self.state.scene) is None:
            return
        a, history = scene.analysis, self.state.history
        summaries = (history.summaries.get(point.parameters) for point in history.trail)
        path = np.array([s.eigenvalues[0] if s and len(s.eigenvalues) else GAP for s in summaries])
        known = path[np.isfinite(path)]
        put_complex(self.path, joined(path, path.conj()))
        put_complex(self.earlier, np.append(known, known.conj()))
        near = a.eigenvalues if a.winding else known[-1:]
        half = (
            1.6 * abs(near).max() if len(near) and not self.whole.value else 1.1 * (a.radius or 4)
        )
        self.plane.frame(complex(0.7 * half), half)
        put_complex(self.axis, min(a.radius, 2 * half) * np.array([-1j, 1j]) if a.radius else [])
        self.portrait.visible = False
        self.state.jobs.stop((self, "portrait"))
        if (profile := a.profile) and self.coloured.value:
            self.state.jobs.start((self, "portrait"), lambda job: self._paint(job, profile, half))
        if profile and a.winding and not len(self.parts[0].x):
            self.state.jobs.start((self, "mode"), lambda job: self._find_mode(job, profile, a))

    def _paint(self, job: Job, profile: Profile, half: float) -> None:
        cells = (np.arange(_PIXELS) + 0.5) / _PIXELS
        x, y = 1.7 * half * np.linspace(0.5, 59.5, 60) / 60, half * cells
        evans = EvansFunction(profile, job.poll)
        phase = np.array([evans(x + 1j * height, tol=0.1, most=8).balanced.imag for height in y])
        with job.publishing():
            whole = np.nan_to_num(np.vstack([-phase[::-1], phase]))
            put(
                self.portrait,
                x,
                np.append(-y[::-1], y),
                color=whole.astype(np.float32),
                visible=True,
            )

    def _find_mode(self, job: Job, profile: Profile, a: Analysis) -> None:
        try:
            x, u, z = eigenfunction(profile, a.eigenvalues[0])
        except (ValueError, UnresolvedError):
            with job.publishing():
                return self._draw_mode(None, "the eigenfunction could not be resolved")
        seen = np.flatnonzero(abs(u) + abs(z) > 0.004 * (1 + abs(z).max()))
        keep = slice(seen[0], seen[-1] + 1, max(len(seen) // 400, 1))
        with job.publishing():
            size = max(1.0, abs(z.real).max())
            self.mode.limits("x", x[seen[0]], x[seen[-1]])
            self.mode.limits("y", -1.1 * size, 1.1 * size)
            self._draw_mode((x[keep], u[keep], z[keep]), "")

    def _ask(self) -> None:
        self.state.settle()
        a = self.state.current().analysis
        if (profile := a.profile) is None:
            raise ValueError("There is no profile here to get an opinion on.")
        self.second.value = "<b>Finite differences:</b> working…"

        def solve(job: Job) -> None:
            try:
                spectrum = second_opinion(profile, poll=job.poll)
                found = describe_eigenvalues(spectrum.eigenvalues, 7) or "none unstable"
                text = f"{found}. {spectrum.note}"
            except UnresolvedError as error:
                text = f"could not resolve: {error}"
            with job.publishing():
                self.second.value = f"<b>Finite differences:</b> {markup(text)}"

        self.state.jobs.start((self, "opinion"), solve)
