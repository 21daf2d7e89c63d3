"""The contour in the λ plane. Pointing at it, or scrubbing, picks a point of the image."""

from typing import Any

import ipywidgets as w
import numpy as np

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, caption, heading, styled
from explorer.app.plot import INK, Plot, put, put_complex
from explorer.app.state import State
from explorer.output.image import mirrored
from explorer.output.palette import BLUE, ORANGE, VERMILION

# The plot is in units of the radius, so that the contour never has to be redrawn.
_ARC = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 41))
_TARGETS = np.append(_ARC, 1j * np.linspace(-1, 1, 33))


class ContourView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "contour")
        plot = self.plot = Plot("contour", "Re λ", square=True, right=4)
        plot.figure.fig_margin = dict(left=40, right=4, top=4, bottom=40)
        self.plots = [plot]
        put_complex(plot.line(ORANGE, "dashed"), _ARC)
        put_complex(plot.line(BLUE), [-1j, 1j])
        self.eigenvalues = plot.points(VERMILION, "triangle-up")
        self.dot = plot.points(INK)
        self.targets = plot.points(INK, size=500, opacities=[0], x=_TARGETS.real, y=_TARGETS.imag)
        self.targets.on_hover(state.guarded(self._point))
        self.slider = w.IntSlider(max=200, readout=False, description="scrub along it")
        self.on_change(self.slider, lambda at: setattr(state, "scrub", at / 200 or None))
        self.readout = styled(caption(), "readout")
        scrubber = styled(w.HBox([styled(self.slider, "slider-scrub")]), "control")
        self.children = [heading("Contour of λ"), plot.figure, scrubber, self.readout]
        self.follow(self._draw, "scene", "scrub", "normalisation")

    def _point(self, _: object, event: dict[str, Any]) -> None:
        if (scene := self.state.scene) and scene.image:
            lam = mirrored(scene.image.lam / scene.image.lam[0])
            self.state.scrub = abs(lam - _TARGETS[event["data"]["index"]]).argmin() / (len(lam) - 1)

    def _draw(self) -> None:
        scene, scrub = self.state.scene, self.state.scrub
        radius = scene.analysis.radius if scene else None
        label = f"{radius:.3g}" if radius else "R"
        self.plot.limits("x", -0.6, 1.6, {0: "0", 1: label})
        self.plot.limits("y", -1.1, 1.1, {-1: f"−{label}i", 0: "0", 1: f"{label}i"})
        put_complex(
            self.eigenvalues, scene.analysis.eigenvalues / radius if scene and radius else []
        )
        self.slider.value = round(200 * (scrub or 0))
        if not (scene and scene.image and radius) or scrub is None:
            put(self.dot)
            self.readout.value = "Point at the contour, or scrub, to follow its image."
            return
        lam, logs = mirrored(scene.image.lam), scene.image.logs
        phase = logs.get(self.state.normalisation, logs["flattened"]).imag
        angle = np.append(phase, 2 * phase[-1] - phase[-2::-1]) - phase[0]
        i = round(scrub * (len(lam) - 1))
        put_complex(self.dot, [lam[i] / radius])
        where = f"{lam[i].real + 0:.3g} {'−' if lam[i].imag < 0 else '+'} {abs(lam[i].imag):.3g}i"
        turns = round(angle[i] / (2 * np.pi), 2) + 0
        self.readout.value = f"λ = {where}<br>angle so far: <b>{turns:.2f} turns</b>"
