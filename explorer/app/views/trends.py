"""How three measures of the wave change along the trail. `Summary` defines them."""

import math

import bqplot as bq
import numpy as np
from numpy.typing import NDArray

from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.plot import Plot, put, set_range
from explorer.app.parts.ticks import decades
from explorer.app.views.panel import Panel
from explorer.output.palette import BLUE, GREEN, PURPLE

_WINDOW = 100  # points on either side of the cursor
_NO_TREND = "Move a slider or take a walk, and its trends appear here."


def _span(logs: NDArray) -> tuple[float, float, dict[float, str]]:
    """Return the ends and ticks of an axis for these logarithms."""
    known = logs[np.isfinite(logs)] if np.isfinite(logs).any() else np.zeros(1)
    low, high = math.floor(known.min()), max(math.ceil(known.max()), math.floor(known.min()) + 1)
    return low - 0.05 * (high - low), high + 0.05 * (high - low), decades(low, high)


class TrendView(Panel):
    def build(self) -> None:
        plot = self.plot = Plot("trail", "Along the trail", "point of the trail", "length")
        plot.decorations.right = 5
        scale = bq.LinearScale(min=0, max=1, allow_padding=False)
        self._nose_axis = bq.Axis(
            scale=scale, side="right", grid_lines="none", label="nose’s distance from 0"
        )
        self._nose_axis.label_offset = plot.y_axis.label_offset
        plot.figure.axes = [*plot.figure.axes, self._nose_axis]
        self.cursor = plot.guide()
        self.tail = plot.line(
            GREEN, width=1.5, marker="square", marker_size=22, label="tail’s length"
        )
        self.bench = plot.line(
            PURPLE, "dashed", 1.5, marker="triangle-up", marker_size=26, label="bench’s length"
        )
        scales = {"x": plot.scales["x"], "y": scale}
        self.nose = plot.line(
            BLUE,
            "dotted",
            1.5,
            marker="circle",
            marker_size=22,
            scales=scales,
            label="nose (right axis)",
        )
        plot.legend(self.tail, self.bench, self.nose)
        plot.caption(
            "Each place where you come to rest joins the trail. Towards the edge the bench grows "
            "and the nose nears 0; towards CJ the tail grows."
        )
        self.example = self.button("Show me an example", lambda: self.state.scheduler.walk("bench"))
        plot.options(styled(self.example, "primary"))
        self.children = [plot.card]
        self.follow(self._draw, "history.version")

    def _draw(self) -> None:
        history = self.state.history
        first = max(history.cursor - _WINDOW, 0)
        shown = history.trail[first : history.cursor + _WINDOW]
        summaries = [history.summaries.get(point.parameters) for point in shown]
        table = np.array([s[1:4] if s else [np.nan] * 3 for s in summaries]).reshape(-1, 3)
        alone = len(history.trail) < 2  # one point makes no trend
        tail, bench, nose = np.log10(np.where((table > 0) & (not alone), table, np.nan)).T
        count = max(len(table), 5)
        self.plot.limits("x", first + 0.5, first + count + 0.5)
        self.plot.message(_NO_TREND if alone else "")
        set_style(self.example, "hidden", not alone)
        low, high, ticks = _span(np.append(tail, bench))
        self.plot.limits("y", low, high, ticks)
        set_range(self._nose_axis, *_span(nose))
        put(self.cursor, *(() if alone else ([history.cursor + 1] * 2, [low, high])))
        for mark, values in (self.tail, tail), (self.bench, bench), (self.nose, nose):
            # bqplot cannot draw a line of one point, nor a marker at NaN.
            known = np.flatnonzero(np.isfinite(values)).repeat(1 + (np.isfinite(values).sum() == 1))
            put(mark, first + known + 1, values[known])
