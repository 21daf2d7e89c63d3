"""The map: the verdict over any two parameters, through the present point. Click to go there."""

import threading
import time
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.app.browser.notebook import after_cell, runs_in_batch
from explorer.app.engine.jobs import Job
from explorer.app.engine.sharing import MapSlot, shared_drafts
from explorer.app.engine.state import State
from explorer.app.parts import slices
from explorer.app.parts.plot import INK, Plot, put_complex, with_data
from explorer.app.views.markers import Markers, thinned
from explorer.app.views.panel import Panel
from explorer.app.views.shading import NOTHING, Shading, Shapes, shapes_of
from explorer.atlas.chart import StabilityMap, densify, draft
from explorer.atlas.plane import Plane, inside
from explorer.atlas.regions import QUANTITIES
from explorer.atlas.zeros import Poll, never
from explorer.core.parameters import paper_rate
from explorer.output.palette import GREY
from explorer.trail.presets import GALLOPING, plain_gas
from explorer.trail.walks import WILD, galloping_line

AXES = {
    "q": "heat release q",
    "E_A": "activation energy E_A",
    "k": "reaction rate k",
    "D": "diffusivity D",
    "u_plus": "unburned state u₊",
    "u_ig": "ignition threshold u_ig",
    "u_off": "cut-off u_off",
}
AXIS_KEYS = ("across", "up")
_DEFAULT_WINDOW = (
    "They gallop near its sides; deep in the hatching the front stalls. The paper’s line, "
    "k = exp(E_A/2), just enters the lower side."
)
_FIRST_PICTURE, _NEXT_PICTURE = 0.25, 0.5  # seconds until an unfinished map is drawn
_CACHED = 8  # finished maps, so that going back is immediate
# Offsets to the places round a point that a map cannot tell from it.
_AROUND = np.append(0, np.outer([0.004, 0.012], np.exp(2j * np.pi * np.arange(8) / 8)))
_DONE = "Click to go there."


def show_window(state: State) -> None:
    """Open the map of k against E_A, at an unstable wave of the present flux and model."""
    p, words = state.parameters, "Waves are unstable inside a window of k."
    if p.flux or p.model != GALLOPING.model:
        line = galloping_line(plain_gas(p))
        p, words = (line(WILD), words) if line else (p, "No galloping wave was found to start at.")
    else:
        p, words = GALLOPING, f"{words} {_DEFAULT_WINDOW}"
    state.radius = None
    state.go(p, words)
    state.set_view({"tab": "maps", "across": "E_A", "up": "k"})


class TrailMap(Panel):
    """The trail on a small map of the view's two axes. A background job computes the map.

    Attributes:
        plane: what the frame shows. It is chosen afresh at a commit.
        chart: the finished map of the present slice, if there is one.
    """

    css, _cells = "trail-map", 6
    _fixed_axes: tuple[str, ...] = ()  # in place of the view's

    def build(self) -> None:
        self._visible = threading.Event()
        self._visible.set()
        plot = self.plot = Plot(self.css, "Your trail")
        self.shading = Shading(plot, small=self.css == TrailMap.css)
        self.path = plot.line(GREY, width=1)
        self.points = Markers(plot, 45)
        self.here = plot.points(INK, size=190, fill=False, apply_clip=False, label="you")
        plot.on_point(self.state.guarded(lambda at, _: self.click(at)))
        self.children = [plot.card]
        self.plane: Plane = self._wanted_plane()
        self.chart: StabilityMap | None = None
        self._cache: dict[Hashable, StabilityMap] = {}
        self._has_axes, self._filling = False, False
        self._add_parts()
        self.follow(self._draw_here, "parameters", "scaled")
        self.follow(self._update, "history.version", "view", "bridge.views_opened")
        plot.decorations.observe(self.state.guarded(lambda _: self.redraw(self._update)), "size")

    def _add_parts(self) -> None:
        """Add what a larger map has besides, before anything is drawn."""

    def set_shown(self, shown: bool) -> None:
        (self._visible.set if shown else self._visible.clear)()
        super().set_shown(shown)

    @property
    def _ems(self) -> complex:
        """The plotting area's width + i height, in ems."""
        return complex(*(max(length, 1) for length in self.plot.decorations.size))

    @property
    def _shade(self) -> str:
        return "verdict"

    def _wanted_plane(self) -> Plane:
        p, axes = self.state.parameters, self._fixed_axes or map(self.state.viewed, AXIS_KEYS)
        return slices.plane_through(p, *slices.choose_axes(p, *axes), self.state.scaled)

    def click(self, at: complex) -> None:
        """Go to a point of the plane: the trail's, if one is there."""
        state, plane = self.state, self.plane
        if (index := self.points.index_at(at, self._ems)) is not None:
            state.revisit(index)
        else:
            p = slices.parameters_at(replace(plane, p=state.parameters), at)
            lifted = plane.lift and p.u_ig != state.parameters.u_ig
            notice = f"u_ig was raised to {p.u_ig:.6g}, to stay above u₊." if lifted else ""
            state.go(p, notice, scaled=state.scaled and p.k == paper_rate(p.E_A))

    def _draw_here(self) -> None:
        """Move the ring to the present point. This is all that a slider's step costs."""
        put_complex(self.here, [slices.drawn_at(self.plane, self.state.parameters)])
        if self._has_axes and not self._is_in_slice(self._wanted_plane()):
            self._clear()

    def _is_in_slice(self, plane: Plane) -> bool:
        return slices.slice_key(plane) == slices.slice_key(self.plane)

    def _clear(self) -> None:
        """Take down all that belongs to the slice before."""
        self.state.jobs.stop_those_of(self)
        self.chart, self._has_axes, self._filling = None, False, False
        self.shading.draw(NOTHING)
        self.points.draw([])
        self._draw_legend()
        self._report("The map fills in when the sliders rest.")

    def _report(self, progress: str) -> None:
        """Say how far the map has got: in its description, and over it until it is done."""
        self.plot.progress("" if progress.startswith(_DONE) else progress)
        regions = [mark.legend_label for mark in with_data(*self.shading.regions.values())]
        found = f"Its regions are: {', '.join(regions)}. " if regions else ""
        x, y = (AXES[axis.name] for axis in (self.plane.x, self.plane.y))
        self.plot.alt_text(f"A map of {y} against {x}, with the trail on it. {found}{progress}")

    def _update(self) -> None:
        """Draw the trail, and start on another map if this one no longer serves."""
        wanted, p = self._wanted_plane(), self.state.parameters
        has_other_range = slices.map_key(wanted) != slices.map_key(self.plane)
        has_left_box = has_other_range and not inside(self.plane.place(p))
        has_left_slice = not (self._has_axes and self._is_in_slice(wanted))
        if has_left_box or has_left_slice or self._contradicted():
            self._clear()
            self._set_plane(wanted)
        self._draw_trail()
        if not self._filling:
            self._start()

    def _contradicted(self) -> bool:
        """Whether the map missed a thin region that the present point is in. If so, uncache it.

        A new map samples the present point, and so finds that region. A point on a border, as at
        the end of a walk, may be drawn on either side of it.
        """
        scene = self.state.scene
        if not (self.chart and scene and self.state.is_current and scene.radius is None):
            return False
        here, *around = self.chart.regions.region_at(self.plane.place(scene.parameters) + _AROUND)
        missed = here != "" and scene.analysis.verdict not in (here, *around)
        missed = missed and self.chart.plane.p != scene.parameters
        if missed:
            self._cache.pop(slices.map_key(self.plane), None)
        return missed

    def _set_plane(self, plane: Plane) -> None:
        self.plane, self._has_axes, plot = plane, True, self.plot
        self.chart = self._cache.get(slices.map_key(plane))
        x, y = plane.x.name, plane.y.name
        labels = AXES | ({"E_A": "E_A, with k following it"} if plane.scale_k else {})
        plot.x_axis.label, plot.y_axis.label = labels[x], labels[y]
        for side, axis in ("x", plane.x), ("y", plane.y):
            plot.limits(side, -slices.MARGIN, 1 + slices.MARGIN, slices.axis_ticks(axis))
        clauses = ["The other parameters are as on the sliders"]
        if plane.scale_k:
            clauses.append("k follows exp(E_A/2)")
        if plane.lift:
            clauses.append("u_ig stays above u₊")
        plot.caption("; ".join(clauses) + ".")
        self.shading.draw_guides(plane)
        self._draw_here()

    def _draw_trail(self) -> None:
        """A verdict is shown only in its own slice, where it cannot contradict the shading."""
        plane, history = self.plane, self.state.history
        visited = [point.parameters for point in history.trail]
        put_complex(self.path, [slices.drawn_at(plane, p) for p in visited])
        in_slice = slices.slice_test(plane)
        verdicts = {p: summary.verdict for p, summary in history.summaries.items() if in_slice(p)}
        self.points.draw(thinned(plane, ((i, verdicts.get(p), p) for i, p in enumerate(visited))))
        self._draw_legend()

    def _draw_legend(self) -> None:
        self.plot.legend(self.here, *with_data(self.points.marks[None]), *self.shading.legend())

    def _start(self) -> None:
        """Compute the map only if it will be seen: in a browser, or in a saved notebook."""
        if runs_in_batch():
            after_cell(self.state.guarded(self._fill_now))
        elif self.state.open_views:
            self._filling = True
            if not self.chart:
                self._report("Computing the map…")
            self.state.jobs.start(self, self._fill)

    def _drafts(self, poll: Poll, slot: MapSlot) -> Iterator[StabilityMap]:
        """Yield what is still to be done. Only shading by a rate needs the costly dense samples."""
        chart, plane, cells = self.chart, self.plane, self._cells
        # The name includes the visitor's point, so a shared map is the one that they would compute.
        drafts = shared_drafts(partial(draft, plane, cells=cells), f"{plane} {cells}", poll, slot)
        for chart in [self.chart] if self.chart else drafts:
            yield chart
        if chart and self._shade in QUANTITIES:
            yield from densify(chart, poll)

    def _fill_now(self) -> None:
        if self._has_axes and self.shown and self.comm:
            *_, chart = self._drafts(never, MapSlot())
            self._finish(chart, self._shapes(chart, never))

    def _fill(self, job: Job) -> None:
        jobs, slot = self.state.jobs, MapSlot()

        def poll() -> None:
            with self.state.lock:  # blocks, and so yields the GIL, while a slider's callback runs
                pass
            while jobs.threaded and not self._visible.is_set():
                slot.release()
                self._visible.wait(0.5)
                job.poll()
            job.poll(before_waiting=slot.release)

        due = time.monotonic() + _FIRST_PICTURE
        while True:  # until the shapes are for the present view and size
            drawn_for = self._shade, self._ems
            for chart in self._drafts(poll, slot):
                if jobs.threaded and time.monotonic() > due:
                    shapes = self._shapes(chart, poll)
                    with job.publishing():
                        self.shading.draw(shapes)
                        self._report("Computing: this is a rough draft.")
                        self._draw_legend()
                    due = time.monotonic() + _NEXT_PICTURE
            shapes = self._shapes(chart, poll)
            with job.publishing():
                self._finish(chart, shapes)
                if drawn_for == (self._shade, self._ems):
                    self._filling = False
                    return

    def _shapes(self, chart: StabilityMap, poll: Poll) -> Shapes:
        here = np.array([slices.drawn_at(chart.plane, self.state.parameters)])
        return shapes_of(chart, self._shade, self._ems, here, poll)

    def _finish(self, chart: StabilityMap, shapes: Shapes) -> None:
        self.chart = self._cache[slices.map_key(chart.plane)] = chart
        self._cache = dict(list(self._cache.items())[-_CACHED:])
        self.shading.draw(shapes)
        self._draw_legend()
        no_rates = shapes.shade in QUANTITIES and not shapes.bands
        note = " No wave here was found unstable, so there is no rate to shade." if no_rates else ""
        if no_rates and len(shapes.real):
            note = " The unstable eigenvalues here are real, so there is no frequency to shade."
        self._report(_DONE + note)
