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
from explorer.core.kinds import ignored_by, kind_of
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile
from explorer.spelling import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Verdict(StrEnum):
    """Four different answers. A solver's failure is only ever UNRESOLVED."""

    STABLE = "stable"
    UNSTABLE = "unstable"
    NO_WAVE = "no-wave"
    UNRESOLVED = "unresolved"


@dataclass(frozen=True)
class Evidence:
    """Why the count can be trusted. All but the first refer to the balanced Evans function.

    Attributes:
        residual: of the profile equations, between the solver's nodes.
        largest_phase_step: between neighbouring points of the contour, trend removed, in radians.
        points: on the upper half of the contour.
        closest_approach: the least modulus on the contour, over the modulus at λ = radius.
        mesh_error: the largest change in the logarithm when the mesh in x was last halved.
    """

    residual: float
    largest_phase_step: float
    points: int
    closest_approach: float
    mesh_error: float


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """The verdict on one wave, and what it rests on. What was not reached is None.

    Attributes:
        reason: the verdict's grounds, in plain words.
        radius: of the half-disc that was searched.
        winding: the number of eigenvalues in it.
        eigenvalues: those eigenvalues, conjugates included, by falling real part. It is empty if
            they were counted but could not be located.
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
        """λ, log E and the turns gathered, round the whole contour."""
        if self.profile is None or self.half_contour is None or self.growth is None:
            return None
        return close_contour(self.profile, self.half_contour, self.growth)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the image of the contour, on `ax` or in a new figure, and return the axes."""
        from explorer.output.plots import plot_analysis  # loads matplotlib

        return plot_analysis(self, ax)

    def _rows(self) -> list[tuple[str, str]]:
        p, kind = self.parameters, kind_of(self.parameters)
        names = [name for name in p.stated() if name not in ("wave", "phi", *ignored_by(p))]
        wave = kind.label
        if self.profile and "q" in kind.ignored:
            wave += f", at q_weak = {self.profile.parameters.q:.10g}"
        elif self.profile and p.is_cj:
            wave += ", at the CJ limit"
        rows = [
            ("verdict", f"{self.verdict}: {self.reason}"),
            ("wave", wave),
            ("parameters", ", ".join(f"{name} = {getattr(p, name):.10g}" for name in names)),
        ]
        if p.phi:
            rows.append(("ignition function", p.phi))
        if evidence := self.evidence:
            rows += [("winding number", f"{self.winding}"), ("radius", f"{self.radius:.6g}")]
            if len(self.eigenvalues):
                rows.append(("eigenvalues", describe_eigenvalues(self.eigenvalues, digits=6)))
            rows += [
                ("profile residual", f"{evidence.residual:.1e}"),
                ("largest phase step", f"{evidence.largest_phase_step:.3f}"),
                ("contour points", f"{evidence.points}"),
                ("closest approach to 0", f"{evidence.closest_approach:.3g}"),
                ("change on a finer mesh", f"{evidence.mesh_error:.1e}"),
            ]
        return rows

    def __repr__(self) -> str:
        return printable("\n".join(f"{name:<24}{value}" for name, value in self._rows()))

    def _repr_html_(self) -> str:
        from explorer.output.tables import html_table

        return html_table(self._rows())


def describe_eigenvalues(eigenvalues: NDArray, digits: int = 4) -> str:
    """Write each conjugate pair once, as a ± bi."""
    return ", ".join(
        f"{z.real:.{digits}g}" + (f" ± {z.imag:.{digits}g}i" if z.imag else "")
        for z in eigenvalues[eigenvalues.imag >= 0]
    )
