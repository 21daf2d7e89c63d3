"""How three measures of the wave change along the trail, or a walk. `Summary` defines them."""

import math
from functools import partial

import bqplot as bq
import numpy as np
from numpy.typing import NDArray

from explorer.app.engine.scene import Scene
from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.plot import Plot, put, set_range
from explorer.app.parts.ticks import decades, power_of_ten
from explorer.app.views.panel import Panel
from explorer.output.palette import BLUE, ORANGE, PURPLE

_WINDOW = 100  # points on either side of the cursor
_NO_TREND = "Move a slider or take a walk, and its trends appear here."
_NO_APPROACH = "Walk to the bench or to CJ, and the approach appears here."


def _span(logs: NDArray) -> tuple[float, float, dict[float, str]]:
    """Return the ends and ticks of an axis for these logarithms."""
    known = logs[np.isfinite(logs)] if np.isfinite(logs).any() else np.zeros(1)
    low, high = math.floor(known.min()), max(math.ceil(known.max()), math.floor(known.min()) + 1)
    return low - 0.05 * (high - low), high + 0.05 * (high - low), decades(low, high)


class _Trends(Panel):
    """A plot of the tail's and the bench's length, and on a second axis the nose's distance."""

    def _add_lines(self, plot: Plot, nose_label: str) -> None:
        scale = bq.LinearScale(min=0, max=1, allow_padding=False)
        self._nose_axis = bq.Axis(scale=scale, side="right", grid_lines="none", label=nose_label)
        self._nose_axis.label_offset = plot.y_axis.label_offset
        plot.figure.axes = [*plot.figure.axes, self._nose_axis]
        line = partial(plot.line, width=1.5, marker_size=24)
        self.tail = line(ORANGE, marker="square", label="tail’s length")
        self.bench = line(PURPLE, "dashed", marker="triangle-up", label="bench’s length")
        scales = {"x": plot.scales["x"], "y": scale}
        self.nose = line(BLUE, "dotted", marker="circle", scales=scales, label="nose (right axis)")


def _put_known(mark: bq.Lines, x: NDArray, y: NDArray) -> None:
    # bqplot cannot draw a line of one point, nor a marker at NaN.
    known = np.flatnonzero(np.isfinite(y)).repeat(1 + (np.isfinite(y).sum() == 1))
    put(mark, x[known], y[known])


class TrendView(_Trends):
    def build(self) -> None:
        plot = self.plot = Plot("trail", "Along the trail", "point of the trail", "length")
        plot.decorations.right = 5
        self.cursor = plot.guide()
        self._add_lines(plot, "nose’s distance from 0")
        plot.legend(self.tail, self.bench, self.nose)
        plot.caption(
            "Each place where you come to rest joins the trail. Towards the edge the bench grows "
            "and the nose nears 0; towards CJ the tail grows."
        )
        self.example = self.button("Show me an example", lambda: self.state.walker.start("bench"))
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
            _put_known(mark, first + 1 + np.arange(len(values)), values)


class ApproachView(_Trends):
    """A walk's measures against the room left for more q. On a map its last points are one."""

    def build(self) -> None:
        plot = self.plot = Plot("approach", "Nearing the edge", "room left for more q")
        plot.decorations.right = 3
        self._add_lines(plot, "")
        plot.caption("To the right, q closes in on the edge by powers of ten.")
        self.children = [plot.card]
        self._table: dict[int, NDArray] = {}  # the row of each stop, by its frame
        self._end = 0.0  # where a point on the edge itself is drawn
        self.follow(self._fit, "walker.walk", "view")
        self.follow(self._draw, "scene")

    def _row(self, scene: Scene) -> NDArray:
        """Return how many decades q is from the edge, the two lengths, and the nose's log."""
        summary, picture = scene.summary(), self.state.picture_for(scene)
        room = math.nan if scene.edge is None else scene.edge - scene.parameters.q
        nose = math.log10(abs(picture.values).min()) if picture else math.nan
        nearness = -math.log10(room) if room > 0 else math.inf if room == 0 else math.nan
        return np.array([nearness, summary.tail, summary.bench, nose])

    def _fit(self) -> None:
        walk = self.state.walker.walk
        self._table = {}
        if walk and walk.nears_edge:
            rows = {i: self._row(s) for i, s in walk.stops.items() if not walk.frames[i].detour}
            self._table = {i: row for i, row in rows.items() if not math.isnan(row[0])}
        if walk and self._table:
            self._set_axes(to_cj=walk.name == "cj")
        self.plot.message("" if self._table else _NO_APPROACH)
        self._draw()

    def _set_axes(self, to_cj: bool) -> None:
        nearness, tail, bench, nose = np.transpose(list(self._table.values()))
        low = math.floor(nearness.min())
        nearest = round(nearness[np.isfinite(nearness)].max(initial=low + 1))
        ticks = {-n: text for n, text in decades(0.5 - nearest, -low, 3).items()}
        if to_cj:
            self._end, last_tick, lengths = nearest + 1, "CJ", tail
            self.plot.title("Nearing CJ")
            self.plot.legend(self.tail)
            set_range(self._nose_axis, 0, 1, {})
        else:
            self._end, last_tick, lengths = nearest, power_of_ten(-nearest), bench
            self.plot.title("Nearing the edge")
            self.plot.legend(self.bench, self.nose)
            set_range(self._nose_axis, *_span(nose))
        self._nose_axis.visible = not to_cj
        self.plot.limits("x", low - 0.2, self._end + 0.3, ticks | {self._end: last_tick})
        self.plot.limits("y", 0, 1.08 * np.nanmax([1, *lengths]))

    def _draw(self) -> None:
        scene, walk, position = self.state.scene, self.state.walker.walk, self.state.walker.position
        rows = [row for i, row in self._table.items() if i < position]
        if scene and walk and self._table and not walk.frames[position].detour:
            rows.append(self._row(scene))
        nearness, *measures = np.reshape(rows, (-1, 4)).T
        shown = [self.tail] if walk and walk.name == "cj" else [self.bench, self.nose]
        for mark, values in zip((self.tail, self.bench, self.nose), measures, strict=True):
            values = np.where(np.isnan(nearness) | (mark not in shown), np.nan, values)
            _put_known(mark, np.minimum(nearness, self._end + 0.05), values)
