"""The parameter maps: q against E_A, and against u₊. Click to go there."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np
from numpy.typing import NDArray

from explorer.app.bridge import Bridge
from explorer.app.jobs import Job
from explorer.app.panel import Panel, heading, markup, row, styled
from explorer.app.plot import INK, Plot, put, put_complex
from explorer.app.scales import SCALES, adjust
from explorer.app.state import State
from explorer.core.analysis import Verdict
from explorer.core.parameters import Parameters, cj_heat_release, paper_rate
from explorer.palette import GREY, VERDICTS, VERMILION
from explorer.regions import Column, boundary, existence_column, fill, patches, stability_column

_TICKS = {"E_A": (0, 0.01, 0.125, 1, 4, 12, 30, 60), "u_plus": (0, 0.2, 0.4, 0.6)}
_COLUMNS = {"E_A": 20, "u_plus": 8}
_TOP = 0.56
_CLEAR = b'<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'


class MapView(Panel):
    """The slice through the present point along `name` and q."""

    def __init__(self, state: State, bridge: Bridge, name: str) -> None:
        super().__init__(state, bridge, "map")
        self.name, self.scale = name, SCALES[name]
        plot = self.plot = Plot(f"map-{name}", "u₊" if name == "u_plus" else "E_A", "q")
        self.plots, high = [plot], self.scale.high
        plot.limits(
            "x", -high / 50, high * 1.02, {self.scale.position(t): f"{t:g}" for t in _TICKS[name]}
        )
        plot.limits("y", 0, _TOP, {q / 10: f"{q / 10:g}" for q in range(6)})
        self.regions = {
            verdict: plot.line(
                style.colour,
                width=0,
                fill="inside",
                fill_colors=[style.colour],
                fill_opacities=[0.14 if verdict == Verdict.STABLE else 0.35],
            )
            for verdict, style in VERDICTS.items()
        }
        x = np.linspace(0, high, 40)
        self.cj = plot.line(INK, width=1.5)
        self.weak, self.hopf = plot.line(INK, "dashed", 1.5), plot.line(VERMILION, "dash_dotted", 2)
        self._x = x
        self.names = plot.text(align="middle")
        self.path = plot.line(GREY, width=1)
        # Clicks on a bqplot figure carry coordinates only when they land on an image.
        clear = w.Image(value=_CLEAR, format="svg+xml")
        self.surface = plot.add(bq.Image, image=clear, x=[0, high], y=[0, _TOP])
        self.surface.on_element_click(state.guarded(self._click))
        self.rows = self._clickable(
            plot.verdict_points(12), lambda i: state.go(state.study[i].parameters)
        )
        pending = {None: plot.points(GREY, size=30, fill=False)}
        self.points = self._clickable(plot.verdict_points(45) | pending, state.revisit)
        self.here = plot.line(INK, width=0, marker="crosshair", marker_size=160)
        self.status = styled(w.HTML(), "caption")
        title = "Map: q against " + ("u₊" if name == "u_plus" else "E_A")
        self.children = [row(heading(title), self.status), plot.figure]
        self._slice: object = None
        self._filled = False
        self.follow(self._draw_here, "parameters", "scaled")
        self.follow(self._draw_trail, "trail")
        self.follow(self._draw_study, "study", "resting")
        self.follow(self._start_filling, "resting", "scaled")
        bridge.on_ready.append(lambda _: self.redraw(self._start_filling))

    def _clickable(self, marks: dict[Any, bq.Scatter], action: Callable[[int], None]) -> dict:
        """Return each mark with a list, to be filled with the indices that `action` gets."""
        found: dict[Any, tuple[bq.Scatter, list[int]]] = {key: (m, []) for key, m in marks.items()}
        for mark, indices in found.values():
            mark.on_element_click(
                self.state.guarded(lambda _, event, at=indices: action(at[event["data"]["index"]]))
            )
        return found

    def _place(self, p: Parameters) -> complex:
        return complex(min(self.scale.position(getattr(p, self.name)), self.scale.high), p.q)

    def _scatter(self, marks: dict, points: dict[int, tuple[Verdict | None, complex]]) -> None:
        for verdict, (mark, indices) in marks.items():
            indices[:] = [i for i, (kind, _) in points.items() if kind == verdict]
            put_complex(mark, [points[i][1] for i in indices])

    def _click(self, _: object, event: dict[str, Any]) -> None:
        x = min(max(event["data"]["click_x"], 0), self.scale.high)
        q = max(round(event["data"]["click_y"], 3), 0.001)
        state, value = self.state, self.scale.value(round(x, 3))
        p, moved = adjust(replace(state.parameters, q=1e-9), self.name, value, state.scaled)
        p, held = adjust(p, "q", q, state.scaled)
        state.go(p, f"{moved} {held}".strip(), scaled=state.scaled)

    def _slice_of(self, p: Parameters, scaled: bool) -> tuple:
        free = {"q", self.name} | ({"k"} if scaled and self.name == "E_A" else set())
        return tuple((name, value) for name, value in vars(p).items() if name not in free)

    def _draw_here(self) -> None:
        p = self.state.parameters
        put_complex(self.here, [self._place(p)] * 2)
        if (now := self._slice_of(p, self.state.scaled)) != self._slice:
            self.state.jobs.stop(self)  # its shading would be another slice's
            self._slice, self._filled = now, False
            self._draw_regions([], [])
            self.status.value = ""

    def _draw_trail(self) -> None:
        history = self.state.history
        points = {}
        for i, point in enumerate(history.trail):
            summary = history.summaries.get(point.parameters)
            points[i] = (summary.verdict if summary else None, self._place(point.parameters))
        put_complex(self.path, [at for _, at in points.values()])
        self._scatter(self.points, points)

    def _draw_study(self) -> None:
        """Show the study's rows in this slice, or all of them if it has none."""
        rows, scaled = list(enumerate(self.state.study)), self.state.scaled
        near = [
            (i, row)
            for i, row in rows
            if self._slice_of(row.parameters, scaled) == self._slice
            and not (scaled and row.parameters.k != paper_rate(row.parameters.E_A))
        ]
        cells = {}  # one marker for each verdict in each few pixels
        for i, row in near or rows:
            at = self._place(row.parameters)
            cells[round(60 * at.real / self.scale.high), round(80 * at.imag), row.verdict] = i, at
        self._scatter(self.rows, {i: (cell[2], at) for cell, (i, at) in cells.items()})
        scope = f"{len(near):,} study points in this slice" if near else "study, all slices at once"
        self.plot.x_axis.label = self.plot.x_axis.label.split()[0] + (
            f"   ({scope})" if rows else ""
        )

    def _start_filling(self) -> None:
        """Shading is for a reader, so it waits until there is a page."""
        if self.state.drawn and not self._filled:
            self._filled = True
            self.status.value = "filling in…"
            self.state.jobs.start(self, self._fill)

    def _fill(self, job: Job) -> None:
        p, scaled = replace(self.state.parameters, q=1e-9), self.state.scaled

        def at(x: float) -> Parameters:
            job.poll()
            return adjust(p, self.name, self.scale.value(x), scaled)[0]

        grid = np.linspace(0, self.scale.high, _COLUMNS[self.name] + 1)
        *_, edges = fill(lambda x: existence_column(x, at(x)), grid, splits=3)
        drawn = 0.0
        for columns in fill(lambda x: stability_column(x, at(x), 0.004, job.poll), grid, splits=3):
            if time.monotonic() > drawn + 0.4:
                with job.publishing():
                    self._draw_regions(edges, columns)
                drawn = time.monotonic()
        with job.publishing():
            self._draw_regions(edges, columns)
            self.status.value = markup("click to go there")

    def _draw_regions(self, edges: list[Column], columns: list[Column]) -> None:
        u_plus = self._x if self.name == "u_plus" else self.state.parameters.u_plus + 0 * self._x
        cj = self._x + 1j * np.array([cj_heat_release(u) for u in u_plus])
        put_complex(self.cj, cj)
        names = {"CJ boundary": cj[20] + 0.03j + (0.12 + 0.02j) * (self.name == "u_plus")}
        for verdict, mark in self.regions.items():
            shapes = [
                _corners(s) for s in patches(edges if verdict == "no-wave" else columns, verdict)
            ]
            # One path, returning to 0 between patches, leaves no seams.
            put_complex(mark, [z for shape in shapes for z in (0, *shape, shape[0])])
            if shapes:
                names[verdict.replace("-", " ")] = _middle(shapes, self.scale.high)
        for mark, name, line in (
            (self.weak, "q_weak", boundary(edges, Verdict.NO_WAVE)),
            (self.hopf, "Hopf", boundary(columns, Verdict.UNSTABLE)),
        ):
            put(mark, *line.T)
            if len(known := _corners(line[np.isfinite(line[:, 1])])):
                names[name] = (
                    known[len(known) // 3]
                    + self.scale.high * 0.08 * (1 if mark is self.weak else -1)
                    - 0.03j
                )
        put_complex(self.names, list(names.values()), text=list(names))


def _corners(points: NDArray) -> NDArray:
    return points[:, 0] + 1j * points[:, 1]


def _middle(shapes: list[NDArray], width: float) -> complex:
    """Return where to write a region's name: its centroid, kept clear of the frame."""
    areas = [abs((s[1] - s[0]).real * (s[2] + s[3] - s[0] - s[1]).imag) + 1e-12 for s in shapes]
    centre = np.average([shape.mean() for shape in shapes], weights=areas)
    return complex(np.clip(centre.real, 0.08 * width, 0.92 * width), centre.imag)
