"""A map of any two parameters, computed from coarse to fine."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from explorer.atlas.neutral import NeutralCurve, Search, warn_if_narrow
from explorer.atlas.plane import Plane, inside
from explorer.atlas.regions import QUANTITIES, Regions
from explorer.atlas.survey import Sample, Survey, check_cells, grid
from explorer.atlas.zeros import Poll, never
from explorer.core.parameters import Parameters

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CELLS = 12
_ROUNDS, _SAMPLES_A_ROUND, _BORDER_POINTS_A_ROUND = 5, 40, 12
_FIRST_PASS_SECONDS = 0.03  # CPU seconds, after which a point of the first picture is put off


@dataclass(frozen=True, eq=False, repr=False)
class StabilityMap:
    """The verdicts over a box of two parameters, as `stability_map` returns them.

    `plot` draws the map, and `to_csv` gives all of its numbers.

    Attributes:
        curves: The neutral curves between stable and unstable waves, as a tuple of `NeutralCurve`.

    Examples:
        Every wave in this box is stable, so it has no neutral curve.

        >>> from explorer import Parameters, stability_map
        >>> stability_map(Parameters(), ("q", 0.1, 0.3), ("E_A", 1, 2), cells=1).curves
        ()
    """

    plane: Plane
    samples: tuple[Sample, ...]
    curves: tuple[NeutralCurve, ...]
    dense: bool = False
    _place_error: float = 0.0

    def __repr__(self) -> str:
        names = f"{self.plane.y.name} against {self.plane.x.name}"
        return f"<StabilityMap of {names}: {len(self.samples)} samples, {list(self.curves)}>"

    @cached_property
    def regions(self) -> Regions:
        return Regions(self.samples, self.curves)

    def to_csv(self) -> str:
        """Export every computed point and curve of the map.

        Returns:
            The text of a CSV file with a row for each point. Its column `record` is `sample`, or
                names the curve that the point is on: `neutral`, `edge` (of existence) or `limit`
                (of valid parameters). `curve` numbers the curves of one record, from 1. Then come
                the parameters; a sample's `verdict`, which is `invalid` where the parameters are
                not allowed; and the leading eigenvalue's `growth_rate` and `frequency`, where they
                are known.

        Examples:
            >>> import csv
            >>> from explorer import Parameters, stability_map
            >>> chart = stability_map(Parameters(), ("q", 0.1, 0.3), ("E_A", 1, 2), cells=1)
            >>> rows = csv.DictReader(chart.to_csv().splitlines())
            >>> {(row["record"], row["verdict"]) for row in rows}
            {('sample', 'stable')}
        """
        from explorer.output.maps.csv_text import map_csv

        return map_csv(self)

    def plot(self, ax: "Axes | None" = None, *, shade: str | None = None) -> "Axes":
        """Draw each verdict's region, the curves between them and a legend, with matplotlib.

        It is hatched where the leading eigenvalue is unstable and real, and white where nothing is
        known.

        Args:
            ax: The axes to draw on. By default, a new figure is made.
            shade: `"growth"` or `"frequency"` colours the unstable region by Re λ or Im λ of the
                leading eigenvalue, with a colour bar. By default it has one colour.

        Returns:
            The axes.

        Raises:
            ModuleNotFoundError: If matplotlib, the `figures` extra, is not installed.
            TypeError: If `ax` is not one matplotlib `Axes`.
            ValueError: If `shade` is unknown.

        Examples:
            >>> from explorer import Parameters, stability_map
            >>> chart = stability_map(Parameters(), ("q", 0.1, 0.3), ("E_A", 1, 2), cells=1)
            >>> chart.plot(shade="growth").get_xlim() == (0.1, 0.3)
            True
        """
        if shade is not None and shade not in QUANTITIES:
            raise ValueError(f"shade = {shade!r} is unknown: choose 'growth' or 'frequency'")
        from explorer.output.maps.drawing import plot_map

        return plot_map(self.plane, self.regions, [c.line for c in self.curves], shade, ax)


class _TooSlow(Exception):
    pass


def _with_deadline(poll: Poll) -> Poll:
    deadline = time.thread_time() + _FIRST_PASS_SECONDS

    def timed_poll() -> None:
        poll()
        if time.thread_time() > deadline:
            raise _TooSlow

    return timed_poll


def draft(plane: Plane, poll: Poll, cells: int = CELLS) -> Iterator[StabilityMap]:
    """Yield ever better maps; the last is finished. To abandon the work, `poll` raises."""
    survey = Survey(plane, poll)
    search = Search(survey)

    def so_far() -> StabilityMap:
        samples, curves = tuple(survey.samples.values()), tuple(search.curves)
        return StabilityMap(plane, samples, curves, _place_error=search.place_error)

    def sample(points: list[complex], timed: bool = False) -> Iterator[None]:
        for at in points:
            with suppress(_TooSlow):
                survey.sample(at, _with_deadline(poll) if timed else poll)
            yield

    def stages() -> Iterator[Iterator[Any]]:
        coarse = max(cells // 2, 1)
        here = [at for at in [plane.place(plane.p)] if inside(at)]
        yield sample(here + grid(coarse), timed=True)
        yield sample(here + grid(coarse))
        survey.require_valid()
        yield from (search.trace(), survey.find_edges(1.01 / coarse))
        yield from (sample(grid(cells)), survey.find_edges(), search.climb(), search.trace())
        for _ in range(_ROUNDS):
            regions = so_far().regions
            yield sample(regions.points_to_resolve()[:_SAMPLES_A_ROUND])
            yield sample(regions.points_on_real_border()[:_BORDER_POINTS_A_ROUND])
            yield from (survey.find_edges(), search.trace())
        yield survey.find_all_edges()

    list(sample(grid(2), timed=True))
    for stage in stages():
        for _ in stage:
            if survey.samples.keys() >= set(grid(1)):  # a corner that was put off leaves a hole
                yield so_far()


def densify(chart: StabilityMap, poll: Poll) -> Iterator[StabilityMap]:
    """Yield a finished map with ever more samples where it is unstable; the last is `dense`."""
    survey = Survey(chart.plane, poll)
    survey.samples = {sample.at: sample for sample in chart.samples}
    for _ in range(0 if chart.dense else 3):
        for _ in chain(
            map(survey.sample, chart.regions.points_to_shade()[:_SAMPLES_A_ROUND]),
            survey.find_all_edges(),
        ):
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
    """Map where waves are stable, unstable or absent, in a box of two parameters.

    It takes the verdicts on a grid, traces the neutral curves as `neutral_curves` does, and adds
    samples along the borders and in the unstable region. The edge beyond which there is no wave is
    located to 1/1000 of the box. It works for every kind of wave.

    Args:
        p: The other parameters, and the kind of wave.
        x: The box's first axis, as `(name, low, high)`. The name is `"q"`, `"E_A"`, `"k"`, `"D"`,
            `"u_plus"`, `"u_ig"` or `"u_off"`; with a formula for φ, `E_A` and `u_off` can vary only
            if the formula uses them. Axes of k and D are logarithmic, so they cannot reach 0. Part
            of the box may hold invalid parameters.
        y: The second axis, likewise, with another name.
        scale_k: If true, k is kept at exp(E_A/2), the paper's scaling, and `p.k` is ignored.
        cells: The number of cells along each side of the grid, from 1 to 200. An unstable region
            that holds no corner of the grid may be missed; one that holds a whole cell is not.

    Returns:
        The map, with `curves`, `plot()` and `to_csv()`. A point that the solver could not decide is
            on it as unresolved.

    Raises:
        TypeError: If `p` is not a `Parameters`.
        ValueError: If an axis or `cells` is invalid, or the box holds no valid parameters.

    Warns:
        UserWarning: If the box is so narrow that the solver's error is more than 1/2000 of it.

    Examples:
        Along the paper's line k = exp(E_A/2), galloping begins in a corner of this box.

        >>> from explorer import Parameters, stability_map
        >>> box = ("E_A", 20, 31), ("q", 0.4, 0.499)
        >>> chart = stability_map(Parameters(), *box, scale_k=True, cells=1)
        >>> (curve,) = chart.curves
        >>> print(f"{curve.x.min():.2f}")
        30.37
    """
    *_, chart = draft(Plane.checked(p, x, y, scale_k), never, check_cells(cells))
    *_, chart = densify(chart, never)
    warn_if_narrow(chart._place_error)
    return chart
