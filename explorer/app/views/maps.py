"""The map: the verdict over any two parameters, through the present point. Click to go there."""

import threading
import time
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np

from explorer.app.browser.bridge import Bridge
from explorer.app.browser.notebook import after_cell, unattended
from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State
from explorer.app.parts.boxes import caption, styled
from explorer.app.parts.plot import INK, Plot, put_complex
from explorer.app.parts.slices import (
    MARGIN,
    axis_ticks,
    choose_axes,
    clicked,
    framed,
    held,
    identity,
    plane_through,
    same_slice,
    usable_axes,
)
from explorer.app.parts.words import explained, unmarked
from explorer.app.views.markers import Markers, thinned
from explorer.app.views.panel import Panel
from explorer.app.views.shading import NOTHING, Shading, Shapes, shapes_of
from explorer.atlas.chart import StabilityMap, densify, draft
from explorer.atlas.plane import Plane, inside
from explorer.atlas.regions import QUANTITIES
from explorer.atlas.zeros import Poll, never
from explorer.core.parameters import Parameters, paper_rate
from explorer.output.palette import GREY

_AXES = {
    "q": "heat release q",
    "E_A": "activation energy E_A",
    "k": "reaction rate k",
    "D": "diffusivity D",
    "u_plus": "unburned state u₊",
    "u_ig": "ignition threshold u_ig",
    "u_off": "cut-off u_off",
}
_SYMBOLS = {name: words.split()[-1] for name, words in _AXES.items()}
_KEYS = ("across", "up")
_FIRST_PICTURE, _NEXT_PICTURE = 0.25, 0.5  # seconds
_KEPT = 8  # finished maps, so that going back is immediate


def show_window(state: State) -> None:
    """Open the map of k against E_A, at the point where the paper's line is inside the window."""
    state.radius = None
    state.go(
        Parameters(q=0.499, E_A=44, k=paper_rate(44)),
        "Waves are unstable inside a window of k. They gallop near its sides; deep in the hatching "
        "the front stalls. The paper’s line, k = exp(E_A/2), just enters the lower side.",
    )
    state.show(state.view | {"tab": "maps", "across": "E_A", "up": "k"})


class MapView(Panel):
    """A map of the view's two axes, or of fixed `axes`.

    Attributes:
        plane: what the frame shows. It is chosen afresh when the sliders come to rest.
        chart: the finished map of the present slice, if there is one.
    """

    def __init__(self, state: State, bridge: Bridge, axes: tuple[str, str] | None = None) -> None:
        super().__init__(state, bridge, "map")
        self._fixed, self._visible = axes, threading.Event()
        self._visible.set()
        plot = self.plot = Plot("map", "Map")
        self.shading = Shading(plot)
        self.path = plot.line(GREY, width=1)
        self.rows, self.points = Markers(plot, 12), Markers(plot, 45)
        self.here = plot.points(INK, size=190, fill=False)
        plot.on_point(state.guarded(self.click))
        self.choices = {
            key: self.choice(key, [], lambda name, key=key: self._choose(key, name))  # type: ignore[misc]
            for key in (() if axes else _KEYS)
        }
        shade = self.view_choice("shade", "shade by", {"verdict": "verdict"} | QUANTITIES)
        self.save = self.button("Save map as CSV", self._save)
        self.status, self.scope = styled(caption(), "map-status"), caption()
        plot.options(*self.choices.values(), shade, self.save, self.status, self.scope)
        self.children = [plot.card]
        self.plane: Plane = self._wanted()
        self.chart: StabilityMap | None = None
        self._kept: dict[Hashable, StabilityMap] = {}
        self._framed, self._filling = False, False
        self.follow(self._draw_here, "parameters", "scaled")
        self.follow(self._rest, "trail", "view")
        self.follow(self._start_study, "study")
        bridge.on_ready.append(lambda _: self.redraw(self._rest))
        plot.surround.observe(state.guarded(lambda _: self.redraw(self._rest)), "size")

    def set_shown(self, shown: bool) -> None:
        super().set_shown(shown)
        (self._visible.set if shown else self._visible.clear)()

    @property
    def _ems(self) -> complex:
        return complex(*(max(length, 1) for length in self.plot.surround.size))

    def _wanted(self) -> Plane:
        state = self.state
        axes = choose_axes(state.parameters, *(self._fixed or map(state.viewed, _KEYS)))
        return plane_through(state.parameters, *axes, state.scaled)

    def _choose(self, key: str, name: str) -> None:
        """Choosing the other axis's parameter swaps the two."""
        now = dict(zip(_KEYS, (self.plane.x.name, self.plane.y.name), strict=True))
        chosen = {other: now[key] if value == name else value for other, value in now.items()}
        self.state.show(self.state.view | chosen | {key: name})

    def click(self, at: complex) -> None:
        """Go to a point of the plane: a study's or the trail's, if one is there."""
        state, plane = self.state, self.plane
        if (index := self.rows.index_at(at, self._ems)) is not None:
            state.go(state.study[index].parameters)
        elif (index := self.points.index_at(at, self._ems)) is not None:
            state.revisit(index)
        else:
            p = clicked(replace(plane, p=state.parameters), at)
            lifted = plane.lift and p.u_ig != state.parameters.u_ig
            said = f"u_ig was raised to {p.u_ig:.6g}, to stay above u₊." if lifted else ""
            state.go(p, said, scaled=state.scaled and p.k == paper_rate(p.E_A))

    def _save(self) -> None:
        if self.chart:
            name = f"map-{self.plane.x.name}-{self.plane.y.name}.csv"
            self.bridge.download(name, self.chart.to_csv())

    def _draw_here(self) -> None:
        """This is all that a slider's step costs."""
        put_complex(self.here, [framed(self.plane, self.state.parameters)])
        if self._framed and not same_slice(self._wanted(), self.plane):
            self._clear()

    def _clear(self) -> None:
        """Take down all that belongs to the slice before."""
        for name in self, (self, "rows"):
            self.state.jobs.stop(name)
        self.chart, self._framed, self._filling = None, False, False
        self.shading.draw(NOTHING)
        for markers in self.points, self.rows:
            markers.draw([])
        self.save.disabled, self.status.value = True, "The map fills in when the sliders rest."

    def _rest(self) -> None:
        wanted, p = self._wanted(), self.state.parameters
        moved = not inside(self.plane.place(p)) and identity(wanted) != identity(self.plane)
        if moved or not (self._framed and same_slice(wanted, self.plane)) or self._contradicted():
            self._clear()
            self._frame(wanted)
        self._draw_trail()
        if not self._filling:
            self._start()

    def _contradicted(self) -> bool:
        """Whether the map missed a thin region that the present point is in. A new one will not."""
        scene = self.state.scene
        if not (self.chart and scene and self.state.is_current and scene.radius is None):
            return False
        region = self.chart.regions.region_at(np.array([self.plane.place(scene.parameters)]))[0]
        missed = region not in ("", scene.analysis.verdict)
        if missed := missed and self.chart.plane.p != scene.parameters:
            self._kept.pop(identity(self.plane), None)
        return missed

    def _frame(self, plane: Plane) -> None:
        self.plane, self._framed, plot = plane, True, self.plot
        self.chart = self._kept.get(identity(plane))
        x, y = plane.x.name, plane.y.name
        plot.retitle(f"Map: {_SYMBOLS[y]} against {_SYMBOLS[x]}")
        plot.x_axis.label, plot.y_axis.label = _AXES[x], _AXES[y]
        for side, axis in ("x", plane.x), ("y", plane.y):
            plot.limits(side, -MARGIN, 1 + MARGIN, axis_ticks(axis))
        options = tuple((unmarked(_SYMBOLS[name]), name) for name in usable_axes(plane.p))
        for choice, name in zip(self.choices.values(), (x, y), strict=False):
            choice.options, choice.value = options, name
        clauses = ["The other parameters are as on the sliders"]
        if plane.scale_k:
            clauses.append("k follows exp(E_A/2)")
        if plane.lift:
            clauses.append("u_ig stays above u₊")
        plot.explain("; ".join(clauses) + ".")
        self.shading.draw_guides(plane)
        self._draw_here()
        self._start_study()

    def _draw_trail(self) -> None:
        """A verdict is shown only in its own slice, where it cannot contradict the shading."""
        plane, history = self.plane, self.state.history
        visited, here = [point.parameters for point in history.trail], held(plane, plane.p)
        put_complex(self.path, [framed(plane, p) for p in visited])
        verdicts = {p: s.verdict for p, s in history.summaries.items() if held(plane, p) == here}
        self.points.draw(thinned(plane, ((i, verdicts.get(p), p) for i, p in enumerate(visited))))
        self._draw_key()

    def _draw_key(self) -> None:
        points = dict.fromkeys(self.points.key() + self.rows.key())
        self.plot.key(*self.shading.key(), ("you are here", INK, "ring"), *points)

    def _start(self) -> None:
        """Shading is for a reader: one with a page, or one who will read a saved notebook."""
        if unattended():
            after_cell(self.state.guarded(self._fill_now))
        elif self.state.pages:
            self._filling = True
            if not self.chart:
                self.status.value = "Computing the map…"
            self.state.jobs.start(self, self._fill)

    def _drafts(self, poll: Poll) -> Iterator[StabilityMap]:
        """Yield what is still to be done. Only shading by a rate needs the costly dense samples."""
        chart, plane = self.chart, self.plane
        drafts = [chart] if chart else draft(plane, poll)
        for chart in drafts:
            yield chart
        if chart and self.state.viewed("shade") in QUANTITIES:
            yield from densify(chart, poll)

    def _fill_now(self) -> None:
        if self._framed and self.shown and self.comm:
            *_, chart = self._drafts(never)
            self._finish(chart, self._shapes(chart, never))

    def _fill(self, job: Job) -> None:
        def poll() -> None:
            while not self._visible.wait(0.5):
                job.poll()
            with self.state.jobs.lock:  # a slider's callback holds it, and gets the GIL meanwhile
                pass
            job.poll()

        due = time.monotonic() + _FIRST_PICTURE
        while True:  # until the shapes are for the present view and size
            look = self.state.viewed("shade"), self._ems
            for chart in self._drafts(poll):
                if self.state.jobs.threaded and time.monotonic() > due:
                    shapes = self._shapes(chart, poll)
                    with job.publishing():
                        self.shading.draw(shapes)
                        self.status.value = "Still refining. What is white is not yet known."
                        self._draw_key()
                    due = time.monotonic() + _NEXT_PICTURE
            shapes = self._shapes(chart, poll)
            with job.publishing():
                self._finish(chart, shapes)
                if look == (self.state.viewed("shade"), self._ems):
                    self._filling = False
                    return

    def _shapes(self, chart: StabilityMap, poll: Poll) -> Shapes:
        here = np.array([framed(chart.plane, self.state.parameters)])
        return shapes_of(chart, self.state.viewed("shade"), self._ems, here, poll)

    def _finish(self, chart: StabilityMap, shapes: Shapes) -> None:
        self.chart = self._kept[identity(chart.plane)] = chart
        self._kept = dict(list(self._kept.items())[-_KEPT:])
        self.shading.draw(shapes)
        self._draw_key()
        bare = shapes.shade in QUANTITIES and not shapes.bands
        note = " No wave here was found unstable, so there is no rate to shade." if bare else ""
        if bare and len(shapes.real):
            note = " The unstable eigenvalues here are real, so there is no frequency to shade."
        self.save.disabled, self.status.value = False, explained(f"Click to go there.{note}")

    def _start_study(self) -> None:
        """Show the study's rows in this slice, or all of them if it has none."""
        study, plane = self.state.study, self.plane
        self.state.jobs.stop((self, "rows"))
        self.rows.draw([])
        self.scope.value = ""
        self._draw_key()

        def work(job: Job) -> None:
            rows, near, here = [], [], held(plane, plane.p)
            for i, row in enumerate(study):
                if i % 200 == 0:
                    job.poll()
                rows.append((i, row.verdict, row.parameters))
                if held(plane, row.parameters) == here:
                    near.append(rows[-1])
            places = thinned(plane, near or rows)
            with job.publishing():
                self.rows.draw(places)
                self._draw_key()
                self.scope.value = (
                    f"{len(near):,} of the study’s {len(rows):,} points are in this slice."
                    if near
                    else "The study has no point in this slice. Those shown are from others, "
                    "so their verdicts need not match the shading."
                )

        if study:
            self.state.jobs.start((self, "rows"), work)
