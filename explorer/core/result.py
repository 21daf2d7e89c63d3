"""An analysis: the verdict on one wave, what it rests on, and how it is shown."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from explorer.core.bound import Bound
from explorer.core.contour import ClosedContour, close_contour
from explorer.core.count.winding import Contour
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Verdict(StrEnum):
    """The answer of an analysis. Each member is a string, and equals its value.

    Attributes:
        STABLE: `"stable"`. The wave exists, and has no eigenvalue with Re λ ≥ 0 but for λ = 0,
            which only shifts it. This is spectral stability.
        UNSTABLE: `"unstable"`. It has at least one eigenvalue with Re λ > 0.
        NO_WAVE: `"no-wave"`. No wave of the kind asked for exists.
        UNRESOLVED: `"unresolved"`. The solver could not tell. No failure gives any other verdict.

    Examples:
        >>> from explorer import Parameters, Verdict, analyze
        >>> verdict = analyze(Parameters(q=0.49, E_A=0.125)).verdict
        >>> verdict is Verdict.NO_WAVE, verdict == "no-wave"
        (True, True)
    """

    STABLE = "stable"
    UNSTABLE = "unstable"
    NO_WAVE = "no-wave"
    UNRESOLVED = "unresolved"


@dataclass(frozen=True)
class Evidence:
    """The numerical checks behind a count: `Analysis.evidence`.

    All but the first refer to the balanced Evans function; see `log_evans`.

    Attributes:
        residual: The largest relative defect in the wave's equations. It is under 1e-4.
        largest_phase_step: The largest change of phase between neighbouring points of the contour,
            in radians, after a smooth trend is removed. It is under 0.2.
        points: The number of points on the upper half of the contour.
        closest_approach: The least modulus on the contour, over the modulus at λ = `radius`.
        mesh_error: The largest change in the logarithm when the mesh in x was last refined. It is
            under 0.02.

    Examples:
        >>> from explorer import Parameters, analyze
        >>> evidence = analyze(Parameters()).evidence
        >>> round(evidence.closest_approach, 2), evidence.mesh_error < 1e-4
        (0.55, True)
    """

    residual: float
    largest_phase_step: float
    points: int
    closest_approach: float
    mesh_error: float


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The verdict on one wave, and what it rests on. `analyze` returns it.

    What the analysis did not reach is `None`: with no wave, for example, there is no `profile`. It
    prints as a table, in any encoding, and shows as one in a notebook.

    Attributes:
        parameters: Those that were asked for. A weak wave's own q is `profile.parameters.q`.
        verdict: A `Verdict`, equal to `"stable"`, `"unstable"`, `"no-wave"` or `"unresolved"`.
        reason: The verdict's grounds and limits, in words.
        profile: The wave.
        bound: The high-frequency bound, with `L`, `M` and `radius`. No eigenvalue with Re λ ≥ 0 is
            larger than `bound.radius`.
        radius: That of the half-disc that was searched.
        winding: The number of eigenvalues in that half-disc, not counting λ = 0.
        eigenvalues: A complex array of them, conjugates included, by falling real part. It is empty
            if there are none, and if they were counted but could not be located.
        contour: The half-disc's boundary and the Evans function along it, as the arrays `lam`,
            `log_evans` and `turns`. It is computed on first use.
        evidence: The checks behind the count: `residual`, `largest_phase_step`, `points`,
            `closest_approach` and `mesh_error`.

    Examples:
        >>> from explorer import Parameters, analyze
        >>> analysis = analyze(Parameters(E_A=2, k=1e4, D=0.1, wave="weak"))
        >>> print(analysis.verdict, analysis.winding, analysis.eigenvalues[0].round(3))
        unstable 2 (0.061+1.566j)
    """

    parameters: Parameters
    verdict: Verdict
    reason: str
    profile: Profile | None = None
    bound: Bound | None = None
    radius: float | None = None
    winding: int | None = None
    eigenvalues: NDArray = field(default_factory=lambda: np.empty(0, complex))
    evidence: Evidence | None = None
    half_contour: Contour | None = None
    growth: NDArray | None = None

    @cached_property
    def contour(self) -> ClosedContour | None:
        """The whole contour, with the Evans function along it; `None` if there was no count."""
        if self.profile is None or self.half_contour is None or self.growth is None:
            return None
        return close_contour(self.profile, self.half_contour, self.growth)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the image of the contour under the Evans function.

        The function is drawn in a form that goes round 0 only as often as `winding` says. If there
        is no image, as when no wave exists, the axes show the reason.

        Args:
            ax: The matplotlib axes to draw on. Default `None`, for a new figure.

        Returns:
            The axes.

        Raises:
            ImportError: If matplotlib is missing. It comes with the `figures` extra, and is loaded
                only by this call.
            TypeError: If `ax` is neither one `Axes` nor `None`.

        Examples:
            >>> from explorer import Parameters, analyze
            >>> ax = analyze(Parameters()).plot()
            >>> ax.get_ylabel()
            'Im $E$'
        """
        from explorer.output.plots import plot_analysis  # loads matplotlib

        return plot_analysis(self, ax)

    def __repr__(self) -> str:
        from explorer.output.tables import analysis_text

        return analysis_text(self)

    def _repr_html_(self) -> str:
        from explorer.output.tables import analysis_rows, html_table

        return html_table(analysis_rows(self))
