"""The full map: the small one, with its choices, its legend and a study's points."""

from functools import partial

from explorer.app.engine.jobs import Job
from explorer.app.parts.boxes import caption, styled
from explorer.app.parts.slices import slice_test, usable_axes
from explorer.app.parts.words import explained, unmarked
from explorer.app.views.maps import AXES, AXIS_KEYS, TrailMap
from explorer.app.views.markers import Markers, thinned
from explorer.atlas.chart import CELLS
from explorer.atlas.plane import Plane
from explorer.atlas.regions import QUANTITIES

_SYMBOLS = {name: words.split()[-1] for name, words in AXES.items()}
_NONE_IN_SLICE = (
    "The study has no point in this slice. Those shown are from others, "
    "so their verdicts need not match the shading."
)


class MapView(TrailMap):
    css, _cells = "map", CELLS

    def _add_parts(self) -> None:
        self.rows = Markers(self.plot, 12)
        keys = () if self._fixed_axes else AXIS_KEYS
        self.choices = {key: self.choice(key, [], partial(self._choose, key)) for key in keys}
        shade = self.view_choice("shade", "shade by", {"verdict": "verdict"} | QUANTITIES)
        self.save = self.button("Save map as CSV", self._save)
        self.status, self.scope = styled(caption(), "map-status"), caption()
        self.plot.options(*self.choices.values(), shade, self.save, self.status, self.scope)
        self.follow(self._start_study, "study")

    @property
    def _shade(self) -> str:
        return self.state.viewed("shade")

    def _choose(self, key: str, name: str) -> None:
        """Choosing the other axis's parameter swaps the two."""
        now = dict(zip(AXIS_KEYS, (self.plane.x.name, self.plane.y.name), strict=True))
        chosen = {other: now[key] if value == name else value for other, value in now.items()}
        self.state.set_view(chosen | {key: name})

    def click(self, at: complex) -> None:
        """Go to a point of the plane: a study's, if one is there."""
        if (index := self.rows.index_at(at, self._ems)) is None:
            return super().click(at)
        self.state.go(self.state.study[index].parameters)

    def _save(self) -> None:
        if self.chart:
            name = f"map-{self.plane.x.name}-{self.plane.y.name}.csv"
            self.bridge.download(name, self.chart.to_csv())

    def _clear(self) -> None:
        self.rows.draw([])
        super()._clear()

    def _report(self, progress: str) -> None:
        super()._report(progress)
        self.save.disabled, self.status.value = self.chart is None, explained(progress)

    def _set_plane(self, plane: Plane) -> None:
        super()._set_plane(plane)
        x, y = plane.x.name, plane.y.name
        self.plot.title(f"Map: {_SYMBOLS[y]} against {_SYMBOLS[x]}")
        options = tuple((unmarked(_SYMBOLS[name]), name) for name in usable_axes(plane.p))
        for choice, name in zip(self.choices.values(), (x, y), strict=False):
            choice.options, choice.value = options, name
        self._start_study()

    def _draw_legend(self) -> None:
        points = {mark.legend_label: mark for mark in self.points.legend() + self.rows.legend()}
        self.plot.legend(*self.shading.legend(), self.here, *points.values())

    def _start_study(self) -> None:
        """Show the study's rows in this slice, or all of them if it has none."""
        study, plane = self.state.study, self.plane
        self.state.jobs.stop((self, "rows"))
        self.rows.draw([])
        self.scope.value = ""
        self._draw_legend()

        def work(job: Job) -> None:
            rows, near, in_slice = [], [], slice_test(plane)
            for i, row in enumerate(study):
                if i % 200 == 0:
                    job.poll()
                rows.append((i, row.verdict, row.parameters))
                if in_slice(row.parameters):
                    near.append(rows[-1])
            places = thinned(plane, near or rows)
            with job.publishing():
                self.rows.draw(places)
                self._draw_legend()
                count = f"{len(near):,} of the study’s {len(rows):,} points are in this slice."
                self.scope.value = count if near else _NONE_IN_SLICE

        if study:
            self.state.jobs.start((self, "rows"), work)


class RegionView(MapView):
    """The map of q against u₊, whatever axes the view has chosen."""

    _fixed_axes = ("u_plus", "q")
