"""The parameter maps: q against E_A, and against u₊. Click to go there."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import bqplot as bq
import ipywidgets as w

from explorer.app.bridge import Bridge
from explorer.app.jobs import Job
from explorer.app.panel import Panel, caption
from explorer.app.plot import INK, Plot, put_complex
from explorer.app.scales import SCALES, adjust
from explorer.app.state import State
from explorer.app.views.shading import Shading
from explorer.core.analysis import Verdict
from explorer.core.parameters import Parameters, paper_rate
from explorer.output.palette import GREY

_TICKS = {"E_A": (0, 0.1, 1, 4, 12, 30, 60), "u_plus": (0, 0.2, 0.4, 0.6)}
_TOP = 0.56
_CLEAR = b'<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'

Place = tuple[int, Verdict | None, complex]


class _Markers:
    """A mark for each verdict. A click calls `action` with the index of the point."""

    def __init__(self, marks: dict[Any, bq.Scatter], action: Callable[[int], None]) -> None:
        self.marks = marks
        self._indices: dict[bq.Scatter, list[int]] = {}
        for mark in marks.values():
            mark.on_element_click(lambda m, event: action(self._indices[m][event["data"]["index"]]))

    def draw(self, places: list[Place]) -> None:
        for verdict, mark in self.marks.items():
            self._indices[mark] = [i for i, kind, _ in places if kind == verdict]
            put_complex(mark, [at for _, kind, at in places if kind == verdict])


class MapView(Panel):
    """The slice through the present point along `name` and q."""

    def __init__(self, state: State, bridge: Bridge, name: str) -> None:
        super().__init__(state, bridge, "map")
        self.name, self.scale = name, SCALES[name]
        self._symbol, width = "u₊" if name == "u_plus" else name, self.scale.high
        plot = self.plot = Plot(f"map-{name}", f"Map: q against {self._symbol}", self._symbol, "q")
        ticks = {self.scale.position(tick): f"{tick:g}" for tick in _TICKS[name]}
        plot.limits("x", -0.03 * width, 1.03 * width, ticks)
        plot.limits("y", 0, _TOP, {q / 10: f"{q / 10:g}" for q in range(6)})
        self.shading = Shading(plot, name)
        self.path = plot.line(GREY, width=1)
        self.here = plot.points(INK, size=190, fill=False)
        # Clicks on a bqplot figure carry coordinates only when they land on an image.
        clear = w.Image(value=_CLEAR, format="svg+xml")
        self.surface = plot.add(bq.Image, image=clear, x=[0, width], y=[0, _TOP])
        self.surface.on_element_click(state.guarded(self._click))
        open_row = state.guarded(lambda i: state.go(state.study[i].parameters))
        self.rows = _Markers(plot.verdict_points(12), open_row)
        pending = {None: plot.points(GREY, size=30, fill=False)}
        self.points = _Markers(plot.verdict_points(45) | pending, state.guarded(state.revisit))
        self.status = caption()
        plot.options(self.status)
        self.children = [plot.card]
        self._slice: object = None
        self._started = False
        self.follow(self._draw_here, "parameters", "scaled")
        self.follow(self._draw_trail, "trail")
        self.follow(self._start_study, "study")
        self.follow(self._start_filling, "trail")
        bridge.on_ready.append(lambda _: self.redraw(self._start_filling))

    def _place(self, p: Parameters) -> complex:
        return complex(min(self.scale.position(getattr(p, self.name)), self.scale.high), p.q)

    def _thinned(self, points: Iterable[tuple[int, Verdict | None, Parameters]]) -> list[Place]:
        """Keep the last point of each verdict in every few pixels."""
        cells = {}
        for i, verdict, p in points:
            at = self._place(p)
            cell = round(90 * at.real / self.scale.high), round(110 * at.imag), verdict
            cells[cell] = i, verdict, at
        return list(cells.values())

    def _click(self, _: object, event: dict[str, Any]) -> None:
        x = min(max(event["data"]["click_x"], 0), self.scale.high)
        q = max(round(event["data"]["click_y"], 3), 0.001)
        state, value = self.state, self.scale.value(round(x, 3))
        p, moved = adjust(replace(state.parameters, q=1e-300), self.name, value, state.scaled)
        p, held = adjust(p, "q", q, state.scaled)
        state.go(p, f"{moved} {held}".strip(), scaled=state.scaled)

    def _slice_of(self, p: Parameters, scaled: bool) -> dict[str, object]:
        held: dict[str, object] = {n: v for n, v in vars(p).items() if n not in ("q", self.name)}
        follows = scaled and self.name == "E_A" and p.k == paper_rate(p.E_A)
        return held | {"k": "scaled"} if follows else held

    def _draw_here(self) -> None:
        p = self.state.parameters
        put_complex(self.here, [self._place(p)])
        if (now := self._slice_of(p, self.state.scaled)) != self._slice:
            self.state.jobs.stop(self)  # the shading is another slice's now
            self._slice, self._started, self.status.value = now, False, ""
            self.shading.draw(p, [], [])

    def _draw_trail(self) -> None:
        history = self.state.history
        visited = [point.parameters for point in history.trail]
        put_complex(self.path, [self._place(p) for p in visited])
        verdicts = {p: summary.verdict for p, summary in history.summaries.items()}
        self.points.draw(self._thinned((i, verdicts.get(p), p) for i, p in enumerate(visited)))

    def _start_filling(self) -> None:
        """Shading is for a reader, so it waits until there is a page."""
        state = self.state
        if not state.pages or self._started:
            return
        self._started, self.status.value = True, "filling in…"
        p, scaled = state.parameters, state.scaled

        def work(job: Job) -> None:
            self.shading.fill(job, p, scaled)
            with job.publishing():
                self.status.value = "click to go" if self.name == "E_A" else ""

        state.jobs.start(self, work)
        self._start_study()

    def _start_study(self) -> None:
        """Show the study's rows in this slice, or all of them if it has none."""
        study, scaled, here = self.state.study, self.state.scaled, self._slice
        self.state.jobs.stop(self.rows)
        self.rows.draw([])
        self.plot.x_axis.label = self._symbol

        def work(job: Job) -> None:
            rows = [(i, row.verdict, row.parameters) for i, row in enumerate(study)]
            near = [row for row in rows if self._slice_of(row[2], scaled) == here]
            places = self._thinned(near or rows)
            scope = f"{len(near):,} study points in this slice" if near else "study, all slices"
            with job.publishing():
                self.rows.draw(places)
                self.plot.x_axis.label = f"{self._symbol}   ({scope})"

        if study:
            self.state.jobs.start(self.rows, work)
