"""A map of any two parameters, computed from coarse to fine."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.atlas.neutral import NeutralCurve, Search, warn_of_blur
from explorer.atlas.plane import Plane, inside
from explorer.atlas.regions import QUANTITIES, Regions
from explorer.atlas.survey import Sample, Survey, check_cells, grid
from explorer.atlas.zeros import Poll, never
from explorer.core.parameters import Parameters

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CELLS = 12
_ROUNDS, _SAMPLES_A_ROUND, _MEETINGS_A_ROUND = 5, 40, 12
_PATIENCE = 0.03  # CPU seconds, after which a point of the first picture is put off


@dataclass(frozen=True, eq=False, repr=False)
class StabilityMap:
    """The verdicts over a box of two parameters, and the neutral `curves` between them.

    Attributes:
        dense: whether the unstable region has samples enough to be shaded by a rate.
    """

    plane: Plane
    samples: tuple[Sample, ...]
    curves: tuple[NeutralCurve, ...]
    dense: bool = False
    _blur: float = 0.0

    def __repr__(self) -> str:
        names = f"{self.plane.y.name} against {self.plane.x.name}"
        return f"<StabilityMap of {names}: {len(self.samples)} samples, {list(self.curves)}>"

    @cached_property
    def regions(self) -> Regions:
        return Regions(self.samples, self.curves)

    def to_csv(self) -> str:
        """Return every computed point and curve, as the text of a CSV file."""
        from explorer.output.maps.csv_text import map_csv

        return map_csv(self)

    def plot(self, ax: "Axes | None" = None, *, shade: str | None = None) -> "Axes":
        """Draw the map with matplotlib; `shade` may be "growth" or "frequency"."""
        if shade is not None and shade not in QUANTITIES:
            raise ValueError(f"shade = {shade!r} is unknown: choose 'growth' or 'frequency'")
        from explorer.output.maps.drawing import plot_map

        return plot_map(self.plane, self.regions, [c.line for c in self.curves], shade, ax)


class _TooSlow(Exception):
    pass


def _hurried(poll: Poll) -> Poll:
    deadline = time.thread_time() + _PATIENCE

    def hurry() -> None:
        poll()
        if time.thread_time() > deadline:
            raise _TooSlow

    return hurry


def draft(plane: Plane, poll: Poll, cells: int = CELLS) -> Iterator[StabilityMap]:
    """Yield ever better maps; the last is finished. To abandon the work, `poll` raises."""
    survey = Survey(plane, poll)
    search = Search(survey)

    def so_far() -> StabilityMap:
        samples, curves = tuple(survey.samples.values()), tuple(search.curves)
        return StabilityMap(plane, samples, curves, _blur=search.blur)

    def sample(points: list[complex], hurried: bool = False) -> Iterator[None]:
        for at in points:
            with suppress(_TooSlow):
                survey.sample(at, _hurried(poll) if hurried else poll)
            yield

    def stages() -> Iterator[Iterator[Any]]:
        coarse = max(cells // 2, 1)
        here = [at for at in [plane.place(plane.p)] if inside(at)]
        yield sample(here + grid(coarse), hurried=True)
        yield sample(here + grid(coarse))
        survey.require_valid()
        yield from (search.trace(), survey.find_edges(1.01 / coarse))
        yield from (sample(grid(cells)), survey.find_edges(), search.climb(), search.trace())
        for _ in range(_ROUNDS):
            regions = so_far().regions
            yield sample(regions.doubts()[:_SAMPLES_A_ROUND])
            yield sample(regions.meetings()[:_MEETINGS_A_ROUND])
            yield from (survey.find_edges(), search.trace())
        yield survey.mend()

    list(sample(grid(2), hurried=True))
    for stage in stages():
        for _ in stage:
            points = np.array(list(survey.samples))
            if np.linalg.matrix_rank([points.real, points.imag, np.ones(len(points))]) == 3:
                yield so_far()  # there is a triangle to shade


def densify(chart: StabilityMap, poll: Poll) -> Iterator[StabilityMap]:
    """Yield a finished map with ever more samples where it is unstable; the last is `dense`."""
    survey = Survey(chart.plane, poll)
    survey.samples = {sample.at: sample for sample in chart.samples}
    for _ in range(0 if chart.dense else 3):
        for _ in chain(map(survey.sample, chart.regions.rough()[:_SAMPLES_A_ROUND]), survey.mend()):
            yield (chart := replace(chart, samples=tuple(survey.samples.values())))
    yield chart if chart.dense else replace(chart, dense=True)


def stability_map(
    p: Parameters,
    x: tuple[str, float, float],
    y: tuple[str, float, float],
    *,
    scale_k: bool = False,
    cells: int = CELLS,
) -> StabilityMap:
    """Map the verdict over a box. The arguments are those of `neutral_curves`."""
    *_, chart = draft(Plane.checked(p, x, y, scale_k), never, check_cells(cells))
    *_, chart = densify(chart, never)
    warn_of_blur(chart._blur)
    return chart
