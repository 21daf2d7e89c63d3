"""The ignition function: how fast the fuel burns at each u."""

import numpy as np

from explorer.app.engine.units import units_of
from explorer.app.parts.plot import Plot, put
from explorer.app.parts.ticks import number
from explorer.app.views.panel import Panel
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.output.palette import GREEN, GREY

_TITLE = "Fuel burns at kφ(u)"


class RatePlot(Plot):
    def __init__(self) -> None:
        super().__init__("ignition", _TITLE, "u", "kφ")
        self.curve = self.line(GREEN)

    def draw(self, p: Parameters, earlier: bool = False) -> None:
        """Draw kφ. With `earlier`, mark it as not that of the text in the box."""
        ignition, off = ignition_of(p), p.u_off
        unit = units_of(p).height
        end = unit * (2.0 if off > 6 * unit or p.phi else np.ceil(2 * off / unit + 0.1) / 2)
        # Both sides of each threshold, so that a step is upright.
        corners = np.array([p.u_ig, min(off, end)])[:, None] + [-1e-9, 1e-9]
        u = np.append(np.linspace(0, end, 120), corners)
        if p.phi:  # a narrow peak must show, and a formula need not hold past the spike
            widths = np.minimum(ignition.widths, 0.02)
            peaks = ignition.turns[:, None] + widths[:, None] * np.linspace(-3, 3, 13)
            u = np.append(u, p.u_ig + peaks).clip(0, p.u_spike)
        u = np.sort(u)
        rate = ignition(u - p.u_ig)[0]
        top = float(f"{rate.max():.2g}") or 1.0
        self.limits("x", 0, end)
        self.limits("y", -0.06, 1.1, {0: "0", 1: number(top)})
        put(self.curve, u, rate / top, colors=[GREY if earlier else GREEN])
        self.title("The earlier formula" if earlier else _TITLE)


class IgnitionView(Panel):
    def build(self) -> None:
        self.plot = RatePlot()
        self.children = [self.plot.card]
        self.follow(self._draw, "scene")

    def _draw(self) -> None:
        if scene := self.state.scene:
            self.plot.draw(scene.parameters)
