"""Points on the map, such as the trail's or a study's, that can be clicked."""

from collections.abc import Iterable

import numpy as np
from bqplot import Mark

from explorer.app.parts.plot import Plot, put_complex, with_data
from explorer.app.parts.slices import drawn_at
from explorer.atlas.plane import Plane
from explorer.core.analysis import Verdict
from explorer.core.parameters import Parameters
from explorer.output.palette import GREY, VERDICTS

Place = tuple[int, Verdict | None, complex]  # an index, its verdict, and where it is drawn
_REACH = 0.5  # ems, within which a click is on a point


def thinned(plane: Plane, points: Iterable[tuple[int, Verdict | None, Parameters]]) -> list[Place]:
    """Keep the last point of each verdict in every few pixels."""
    cells = {}
    for i, verdict, p in points:
        at = drawn_at(plane, p)
        cells[round(90 * at.real), round(60 * at.imag), verdict] = i, verdict, at
    return list(cells.values())


class Markers:
    """A mark for each verdict, and a grey ring for None."""

    def __init__(self, plot: Plot, size: int) -> None:
        ring = plot.points(GREY, size=24, fill=False, label="other settings")
        self.marks = {
            verdict: plot.points(colour, marker, size, label=f"point: {words.lower()}")
            for verdict, (words, _, colour, marker) in VERDICTS.items()
        } | {None: ring}
        self._places: list[Place] = []

    def draw(self, places: list[Place]) -> None:
        self._places = places
        for verdict, mark in self.marks.items():
            put_complex(mark, [at for _, kind, at in places if kind == verdict])

    def index_at(self, at: complex, ems: complex) -> int | None:
        """Return the index of the point under a click, in a plotting area of this size."""
        offsets = np.array([place for _, _, place in self._places]) - at
        distances = np.hypot(offsets.real * ems.real, offsets.imag * ems.imag)
        return self._places[distances.argmin()][0] if (distances < _REACH).any() else None

    def legend(self) -> list[Mark]:
        return with_data(*self.marks.values())
