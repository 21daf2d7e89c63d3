"""Neutral curves: the boundary between stable and unstable waves, in any two parameters."""

import cmath
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.geometry import crosses, nearest
from explorer.atlas.hopf import Hopf, neutral_zero
from explorer.atlas.plane import Plane
from explorer.atlas.survey import Survey, check_cells, grid
from explorer.atlas.tracing import Tracer
from explorer.atlas.zeros import nearly_neutral, never, zero_near
from explorer.core.analysis import Verdict
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.parameters import Parameters

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CLIMBS = 4
_USUAL_ERROR, _SAME_CURVE = 1 / 2000, 1e-3  # shares of the box


@dataclass(frozen=True, repr=False)
class NeutralCurve(Sequence[Hopf]):
    """A curve between stable and unstable waves, as `neutral_curves` and `stability_map` give it.

    It is a sequence of `Hopf` points, each with `parameters` and `frequency`, so it has `len`,
    indexing and iteration. Unstable waves lie on the left of the direction in which it runs.

    Attributes:
        ends: A pair of words: why the curve starts, and why it stops. `"box"`: it leaves the box.
            `"edge"`: waves or valid parameters end. `"corner"`: another pair of eigenvalues takes
            over. `"closed"`: its last point is its first. `"unresolved"`: the solver lost it.

    Examples:
        >>> from explorer import Parameters, neutral_curves
        >>> box = ("E_A", 29, 30), ("k", 1e6, 1e7)
        >>> (curve,) = neutral_curves(Parameters(q=0.499), *box, cells=1)
        >>> curve.ends
        ('box', 'box')
        >>> print(f"E_A = {curve.x[-1]:g}, k = {curve.y[-1]:.3g}, Im λ = {curve.frequency[-1]:.3f}")
        E_A = 30, k = 3.34e+06, Im λ = 0.092
    """

    plane: Plane
    points: tuple[Hopf, ...]
    ends: tuple[str, str]

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]

    def __repr__(self) -> str:
        names = f"{self.plane.x.name} and {self.plane.y.name}"
        return f"<NeutralCurve of {len(self)} points in {names}; ends: {', '.join(self.ends)}>"

    @property
    def x(self) -> NDArray:
        """The parameter of the box's first axis, as an array with a value for each point."""
        return np.array([getattr(point.parameters, self.plane.x.name) for point in self.points])

    @property
    def y(self) -> NDArray:
        """The parameter of the box's second axis, in the shape of `x`."""
        return np.array([getattr(point.parameters, self.plane.y.name) for point in self.points])

    @property
    def frequency(self) -> NDArray:
        """Im λ of the neutral eigenvalue at each point, in the shape of `x`."""
        return np.array([point.frequency for point in self.points])

    @cached_property
    def line(self) -> NDArray:
        """The points in the plane's unit square."""
        return np.array([self.plane.place(point.parameters) for point in self.points])

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the curve with matplotlib. Axes of k and D are logarithmic.

        Args:
            ax: The axes to draw on. By default, a new figure is made.
            **style: Options of matplotlib's `Axes.plot`, such as `color` or `label`.

        Returns:
            The axes, which can be given to the next curve.

        Raises:
            ModuleNotFoundError: If matplotlib, the `figures` extra, is not installed.
            TypeError: If `ax` is not one matplotlib `Axes`.

        Examples:
            >>> from explorer import Parameters, neutral_curves
            >>> box = ("E_A", 29, 30), ("k", 1e6, 1e7)
            >>> (curve,) = neutral_curves(Parameters(q=0.499), *box, cells=1)
            >>> curve.plot(color="black").get_yscale()
            'log'
        """
        from explorer.output.maps.drawing import plot_curve

        return plot_curve(self.plane, self.x, self.y, ax, **style)

    def to_csv(self) -> str:
        """Export the curve's points.

        Returns:
            The text of a CSV file with a row for each point, in the columns of
                `StabilityMap.to_csv`.

        Examples:
            >>> import csv
            >>> from explorer import Parameters, neutral_curves
            >>> box = ("E_A", 29, 30), ("k", 1e6, 1e7)
            >>> (curve,) = neutral_curves(Parameters(q=0.499), *box, cells=1)
            >>> *_, last = csv.DictReader(curve.to_csv().splitlines())
            >>> last["record"], last["E_A"], round(float(last["frequency"]), 3)
            ('neutral', '30.0', 0.092)
        """
        from explorer.output.maps.csv_text import curves_csv

        return curves_csv([self])


class Search:
    """Traces the curves that a survey's samples point to.

    Attributes:
        missed: why some change of verdict between neighbours could not be traced.
        place_error: how far the solver's error may have moved a curve, as a share of the box.
    """

    def __init__(self, survey: Survey) -> None:
        self.survey, self._tracer = survey, Tracer(survey.plane, survey.poll)
        self.curves: list[NeutralCurve] = []
        self.missed: list[str] = []
        self.place_error = 0.0
        self._tried: set[tuple[complex, complex]] = set()

    def trace(self) -> Iterator[None]:
        """Trace a curve between each unstable sample and stable neighbour with none between yet."""
        survey = self.survey
        self._tracer.check_other_modes = any((a.winding or 0) > 2 for a in survey.analyses.values())
        for a, b in survey.neighbours():
            if (a.region, b.region) != (Verdict.UNSTABLE, Verdict.STABLE):
                continue
            if (a.at, b.at) in self._tried or any(crosses(c.line, a.at, b.at) for c in self.curves):
                continue
            self._tried.add((a.at, b.at))
            try:
                self._trace_between(a.at, b.at)
            except UnresolvedError as error:
                self.missed.append(str(error))
            except (NoProfileError, ValueError):
                pass  # a gap without waves lies between them
            yield

    def _trace_between(self, unstable: complex, stable: complex) -> None:
        plane, analyses = self.survey.plane, self.survey.analyses
        zero = neutral_zero(analyses[unstable], analyses[stable].parameters, self.survey.poll)
        at = np.array([plane.place(zero.parameters)])
        if any(
            abs(nearest(c.line, at)[1]) < max(_SAME_CURVE, self.place_error) for c in self.curves
        ):
            return
        nodes, ends = self._tracer.trace(zero)
        if len(nodes) > 1:
            points = tuple(Hopf(node.zero.parameters, node.zero.lam.imag) for node in nodes)
            self.curves.append(NeutralCurve(plane, points, ends))
            self.place_error = max(self.place_error, *(node.place_error for node in nodes))
        elif "unresolved" in ends:
            raise UnresolvedError(f"the curve through {zero.parameters} could not be followed")

    def climb(self) -> Iterator[None]:
        """Look for instability between the samples, uphill from the least stable of them."""
        survey, guesses = self.survey, {}
        pairs = survey.neighbours()
        known = {a.at for a, b in pairs if b.region == Verdict.UNSTABLE}
        for at, a in survey.analyses.items():
            if a.verdict == Verdict.STABLE and a.profile and a.radius:
                guesses[at] = nearly_neutral(a.profile, a.radius, survey.poll)
        angles = {at: cmath.phase(lam) for at, lam in guesses.items() if lam}
        beaten = {a.at for a, b in pairs if angles.get(b.at, 4) < angles.get(a.at, 4)}
        for at in sorted(angles.keys() - known - beaten, key=angles.__getitem__)[:_MOST_CLIMBS]:
            a, guess = survey.analyses[at], guesses[at]
            assert a.profile and guess
            with suppress(UnresolvedError):
                zero = zero_near(a.parameters, a.profile, guess, survey.poll)
                if (top := self._tracer.climb(at, zero)) is not None:
                    survey.sample(top)
            yield


def warn_if_narrow(place_error: float) -> None:
    """Tell the caller of a public function if its box is too narrow for the usual accuracy."""
    if place_error > _USUAL_ERROR:
        warnings.warn(
            "the box is so narrow that the solver's error leaves a curve's place unresolved "
            f"to within {100 * place_error:.2g}% of it",
            stacklevel=3,
        )


def neutral_curves(
    p: Parameters,
    x: tuple[str, float, float],
    y: tuple[str, float, float],
    *,
    scale_k: bool = False,
    cells: int = 8,
) -> list[NeutralCurve]:
    """Trace the curves between stable and unstable waves, in a box of two parameters.

    A grid of verdicts gives the starting points, from which each curve Re λ = 0 is continued to its
    ends. Straight lines between a curve's points, with k and D on logarithmic scales, keep within
    0.01 in ln k of the true curve, and within 1/2000 of the box. It works for every kind of wave.

    Args:
        p: The other parameters, and the kind of wave.
        x: The box's first axis, as `(name, low, high)`. The name is `"q"`, `"E_A"`, `"k"`, `"D"`,
            `"u_plus"`, `"u_ig"` or `"u_off"`; with a formula for φ, `E_A` and `u_off` can vary only
            if the formula uses them. Axes of k and D are logarithmic, so they cannot reach 0. Part
            of the box may hold invalid parameters, or no wave.
        y: The second axis, likewise, with another name.
        scale_k: If true, k is kept at exp(E_A/2), the paper's scaling, and `p.k` is ignored.
        cells: The number of cells along each side of the grid, from 1 to 200. An unstable region
            that holds no corner of the grid may be missed; one that holds a whole cell is not.

    Returns:
        A list of curves, longest first. It is empty if no change of stability was found.

    Raises:
        TypeError: If `p` is not a `Parameters`.
        ValueError: If an axis or `cells` is invalid, or the box holds no valid parameters.

    Warns:
        UserWarning: If part of the box is unresolved, so that curves may be incomplete; or if the
            box is so narrow that the solver's error is more than 1/2000 of it.

    Examples:
        A piece of the lower side of the window in which waves gallop. The box `("E_A", 20, 45)`,
        `("k", 1e3, 1e15)` gives the whole window, in a few seconds.

        >>> from explorer import Parameters, neutral_curves
        >>> p = Parameters(q=0.499)
        >>> (curve,) = neutral_curves(p, ("E_A", 26, 30), ("k", 1e5, 1e7), cells=1)
        >>> for wave, frequency in curve[0], curve[-1]:
        ...     print(f"E_A = {wave.E_A:g}, k = {wave.k:.3g}, frequency {frequency:.3f}")
        E_A = 26, k = 6.46e+05, frequency 0.104
        E_A = 30, k = 3.34e+06, frequency 0.092
    """
    survey, cells = Survey(Plane.checked(p, x, y, scale_k), never), check_cells(cells)
    for at in grid(cells):
        survey.sample(at)
    survey.require_valid()
    search = Search(survey)
    for stage in survey.find_edges(longest=1.01 / cells), search.climb(), search.trace():
        list(stage)
    doubts = search.missed + [
        f"at {a.parameters}, {a.reason}"
        for a in survey.analyses.values()
        if a.verdict == Verdict.UNRESOLVED
    ]
    doubts += ["a curve was lost" for curve in search.curves if "unresolved" in curve.ends]
    warn_if_narrow(search.place_error)
    if doubts:
        warnings.warn(
            f"curves may be incomplete, as {len(doubts)} places are unresolved: {doubts[0]}",
            stacklevel=2,
        )
    return sorted(search.curves, key=lambda curve: -abs(np.diff(curve.line)).sum())
