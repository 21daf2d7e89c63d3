"""The paper's four steps, from parameters to a verdict with its evidence."""

import html
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from explorer.core.bound import Bound, high_frequency_bound, step_ignition_radius
from explorer.core.contour import ClosedContour, close_contour
from explorer.core.count.winding import Contour, trace_contour
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.evans.checked import CheckedEvans
from explorer.core.kinds import check_refinement, solve_profile
from explorer.core.parameters import NAMES, Parameters, finite
from explorer.core.profile.wave import Profile
from explorer.core.spelling import printable

RADIUS_RANGE = (1e-3, 1e12)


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
        eigenvalues: those eigenvalues, conjugates included, by falling real part.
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

    def _rows(self) -> list[tuple[str, str]]:
        values = ", ".join(f"{name} = {getattr(self.parameters, name):.10g}" for name in NAMES)
        rows = [("verdict", f"{self.verdict}: {self.reason}"), ("parameters", values)]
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
        cell = 'style="text-align:left"'
        rows = (f"<tr><th {cell}>{a}<td {cell}>{html.escape(b)}" for a, b in self._rows())
        return f"<table>{''.join(rows)}</table>"


def describe_eigenvalues(eigenvalues: NDArray, digits: int = 4) -> str:
    """Write each conjugate pair once, as a ± bi."""
    return ", ".join(
        f"{z.real:.{digits}g}" + (f" ± {z.imag:.{digits}g}i" if z.imag else "")
        for z in eigenvalues[eigenvalues.imag >= 0]
    )


def analyze(
    p: Parameters,
    start: Analysis | None = None,
    *,
    radius: float | None = None,
    refinement: int = 1,
) -> Analysis:
    """Decide whether a strong detonation exists at `p`, and whether it is spectrally stable.

    Args:
        p: the parameters.
        start: a nearby analysis. It saves time and does not change the answer.
        radius: of the contour, by default the high-frequency bound. One that falls short of the
            bound can show a wave unstable, but never stable.
        refinement: how many times finer than usual the meshes in x and λ should be, up to 4.
    """
    return analyze_polling(p, start, radius, refinement, poll=lambda: None)


def check_radius(radius: float) -> float:
    """Return a contour's radius as a float, or raise a ValueError."""
    low, high = RADIUS_RANGE
    if not low <= finite("radius", radius) <= high:
        raise ValueError(
            f"radius = {radius!r} is out of range: it must be from {low:g} to {high:g}"
        )
    return float(radius)


def analyze_polling(
    p: Parameters,
    start: Analysis | None,
    radius: float | None,
    refinement: int,
    poll: Callable[[], None],
) -> Analysis:
    """`analyze`, calling `poll` between its stages. To abandon the work, `poll` raises."""
    if not (start is None or isinstance(start, Analysis)):
        raise TypeError(f"start must be an Analysis or None, not {type(start).__name__}")
    radius = None if radius is None else check_radius(radius)
    refinement = check_refinement(refinement)
    profile = start.profile if start else None
    # A count that fails is tried again on a finer profile, whose own error may be the cause.
    for level in [refinement, *(finer for finer in (2, 4) if finer > refinement)]:
        try:
            profile = solve_profile(p, profile, refinement=level)
        except NoProfileError as error:
            return Analysis(p, Verdict.NO_WAVE, str(error))
        except UnresolvedError as error:
            return Analysis(p, Verdict.UNRESOLVED, str(error))
        bound = high_frequency_bound(profile)
        needed = bound.radius if p.E_A > 0 else step_ignition_radius(profile)
        reached = Analysis(p, Verdict.UNRESOLVED, "", profile, bound, radius or needed)
        try:
            checked = CheckedEvans(profile, level, refinement, poll)
            return _judge(_count(reached, checked, radius or needed), radius or needed, needed)
        except UnresolvedError as error:
            reached = replace(reached, reason=str(error))
    return reached


def _count(reached: Analysis, checked: CheckedEvans, radius: float) -> Analysis:
    profile, p = checked.evans.profile, reached.parameters
    # The branch points at both ends, and the rate at which the tail burns.
    finest = min(p.a**2 / 4, 1 / (4 * p.D), p.a * profile.decay_rate) / 10
    contour = trace_contour(checked, radius, finest, checked.parts)
    evidence = Evidence(
        residual=profile.residual,
        largest_phase_step=float(abs(np.diff(contour.flattened.imag)).max()),
        points=len(contour.position),
        closest_approach=math.exp(contour.log_f.real.min() - contour.log_f[0].real),
        mesh_error=checked.error,
    )
    return replace(
        reached,
        winding=contour.winding,
        eigenvalues=checked.evans.zeros(contour, 2 * checked.parts),
        evidence=evidence,
        half_contour=contour,
        growth=np.array([checked.growth[lam] for lam in contour.lam.tolist()]),
    )


def _judge(counted: Analysis, radius: float, needed: float) -> Analysis:
    step, winding = counted.parameters.E_A == 0, counted.winding
    if radius < needed:
        name = "radius that step ignition needs" if step else "high-frequency bound"
        scope = f"the contour does not cover the {name}, {needed:.4g}, so more may lie outside it"
    elif winding and winding % 2:  # E has the same sign at 0 and at +∞
        raise UnresolvedError(f"the count, {winding}, is odd, which it cannot be")
    elif step:
        scope = "step ignition has no high-frequency bound, so nothing is claimed beyond that"
    else:
        scope = "the high-frequency bound rules out larger ones"
    if winding:
        verdict, found = Verdict.UNSTABLE, f"{winding} eigenvalue{'s' * (winding > 1)}"
    else:
        verdict, found = Verdict.UNRESOLVED if radius < needed else Verdict.STABLE, "no eigenvalue"
    reason = f"{found} with Re λ ≥ 0 and |λ| ≤ {radius:.4g}; {scope}"
    return replace(counted, verdict=verdict, reason=reason)
