"""The ignition function: how fast the fuel burns at each u."""

import numpy as np

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.plot import Plot, put
from explorer.app.parts.ticks import number
from explorer.app.views.panel import Panel
from explorer.core.ignition import ignition_of
from explorer.output.palette import GREEN


class IgnitionView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge)
        plot = self.plot = Plot("ignition", "Fuel burns at kφ(u)", "u", "kφ")
        self.curve = plot.line(GREEN)
        self.children = [plot.card]
        self.follow(self._draw, "scene")

    def _draw(self) -> None:
        if (scene := self.state.scene) is None:
            return
        p = scene.parameters
        off = p.u_off
        end = 2.0 if off > 6 else np.ceil(2 * off + 0.1) / 2
        # Both sides of each threshold, so that a step is upright.
        corners = np.array([p.u_ig, min(off, end)])[:, None] + [-1e-9, 1e-9]
        u = np.sort(np.append(np.linspace(0, end, 120), corners))
        rate = ignition_of(p)(u - p.u_ig)[0]
        top = float(f"{rate.max():.2g}") or 1.0
        self.plot.limits("x", 0, end)
        self.plot.limits("y", -0.06, 1.1, {0: "0", 1: number(top)})
        put(self.curve, u, rate / top)
