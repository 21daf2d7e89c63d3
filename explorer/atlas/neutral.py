"""Neutral curves: the boundary between stable and unstable waves, in any two parameters."""

import cmath
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.crossing import neutral_zero
from explorer.atlas.geometry import crosses, nearest
from explorer.atlas.hopf import Hopf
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
_PROMISED, _SAME_CURVE = 1 / 2000, 1e-3  # shares of the box


@dataclass(frozen=True, repr=False)
class NeutralCurve(Sequence[Hopf]):
    """A sequence of points, each with `parameters` and `frequency`; unstable is on its left.

    Attributes:
        ends: why it begins and ends where it does. "box": it leaves the box. "edge": waves or
            valid parameters end. "corner": another pair takes over. "closed": its last point is
            its first. "unresolved": the solver lost it.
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
        """The first axis's parameter at each point."""
        return np.array([getattr(point.parameters, self.plane.x.name) for point in self.points])

    @property
    def y(self) -> NDArray:
        """The second axis's parameter at each point."""
        return np.array([getattr(point.parameters, self.plane.y.name) for point in self.points])

    @property
    def frequency(self) -> NDArray:
        """Im λ at each point."""
        return np.array([point.frequency for point in self.points])

    @property
    def line(self) -> NDArray:
        """The points in the plane's unit square."""
        return np.array([self.plane.place(point.parameters) for point in self.points])

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the curve with matplotlib, on `ax` or on new axes, and return those."""
        from explorer.output.maps.drawing import plot_curve

        return plot_curve(self.plane, self.x, self.y, ax, **style)

    def to_csv(self) -> str:
        """Return the points as the text of a CSV file."""
        from explorer.output.maps.csv_text import curves_csv

        return curves_csv([self])


class Search:
    """Traces the curves that a survey's samples point to.

    Attributes:
        missed: why some change of verdict between neighbours could not be traced.
        blur: how far the solver's error may have moved a curve, as a share of the box.
    """

    def __init__(self, survey: Survey) -> None:
        self.survey, self._tracer = survey, Tracer(survey.plane, survey.poll)
        self.curves: list[NeutralCurve] = []
        self.missed: list[str] = []
        self.blur = 0.0
        self._lines: list[NDArray] = []
        self._tried: set[tuple[complex, complex]] = set()

    def trace(self) -> Iterator[None]:
        """Trace a curve between each unstable sample and stable neighbour that none parts yet."""
        survey = self.survey
        self._tracer.rivals = any((a.winding or 0) > 2 for a in survey.analyses.values())
        for a, b in survey.neighbours():
            if (a.region, b.region) != (Verdict.UNSTABLE, Verdict.STABLE):
                continue
            if (a.at, b.at) in self._tried or any(crosses(c, a.at, b.at) for c in self._lines):
                continue
            self._tried.add((a.at, b.at))
            try:
                self._trace_between(a.at, b.at)
            except UnresolvedError as error:
                self.missed.append(str(error))
            except (NoProfileError, ValueError):
                pass  # a gap without waves parts them
            yield

    def _trace_between(self, unstable: complex, stable: complex) -> None:
        plane, analyses = self.survey.plane, self.survey.analyses
        zero = neutral_zero(analyses[unstable], analyses[stable].parameters, self.survey.poll)
        at = np.array([plane.place(zero.parameters)])
        if any(abs(nearest(line, at)[1]) < max(_SAME_CURVE, self.blur) for line in self._lines):
            return
        nodes, ends = self._tracer.trace(zero)
        if len(nodes) > 1:
            points = tuple(Hopf(node.zero.parameters, node.zero.lam.imag) for node in nodes)
            self.curves.append(NeutralCurve(plane, points, ends))
            self._lines.append(self.curves[-1].line)
            self.blur = max(self.blur, *(node.blur for node in nodes))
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


def warn_of_blur(blur: float) -> None:
    """Tell the caller of a public function if its box is too narrow for the usual accuracy."""
    if blur > _PROMISED:
        warnings.warn(
            "the box is so narrow that the solver's error leaves a curve's place unresolved "
            f"to within {100 * blur:.2g}% of it",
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
    """Return the curves on which the wave changes between stable and unstable, longest first.

    Straight lines between a curve's points, with k and D on logarithmic scales, keep within 0.01
    in ln k of the true curve, and within 1/2000 of the box.

    Args:
        p: the other parameters, and the kind of wave.
        x, y: the box, each side as (name, low, high).
        scale_k: whether k follows the paper's scaling exp(E_A/2).
        cells: a side, in the grid of verdicts that gives the starting points. A region that holds
            no point of that grid may be missed; one that holds a whole cell is not.

    Warns:
        UserWarning: if part of the box could not be resolved, so that curves may be incomplete;
            or if the box is so narrow that the solver's error is more than 1/2000 of it.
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
    warn_of_blur(search.blur)
    if doubts:
        warnings.warn(
            f"curves may be incomplete, as {len(doubts)} places are unresolved: {doubts[0]}",
            stacklevel=2,
        )
    return sorted(search.curves, key=lambda curve: -abs(np.diff(curve.line)).sum())
