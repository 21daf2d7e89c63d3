"""The paper's four steps, from parameters to a verdict with its evidence."""

import html
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from explorer.core.bound import Bound, high_frequency_bound
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.evans import EvansFunction
from explorer.core.parameters import NAMES, Parameters, finite
from explorer.core.profile import Profile, solve_profile
from explorer.core.roots import find_zeros
from explorer.core.winding import Contour, trace_contour

# Two meshes that agree this well at every point of the contour have the same count (Rouché).
MESH_TOLERANCE = 0.02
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
        largest_phase_step: between neighbouring points of the contour, in radians.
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
    _contour: Contour | None = None
    _growth: NDArray | None = None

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
        return "\n".join(f"{name:<24}{value}" for name, value in self._rows())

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
    reached = Analysis(p, Verdict.UNRESOLVED, "")
    try:
        profile = solve_profile(p, start.profile if start else None, refinement=refinement)
        bound = high_frequency_bound(profile)
        radius = radius or _enough(p, bound)
        reached = replace(reached, profile=profile, bound=bound, radius=radius)
        counted = _count(reached, EvansFunction(profile, poll), radius, refinement)
    except NoProfileError as error:
        return replace(reached, verdict=Verdict.NO_WAVE, reason=str(error))
    except UnresolvedError as error:
        return replace(reached, reason=str(error))
    verdict, reason = _judge(counted, bound, radius)
    return replace(counted, verdict=verdict, reason=reason)


def _enough(p: Parameters, bound: Bound) -> float:
    """The radius that a stable verdict needs. Step ignition has no bound: take its own scales."""
    return bound.radius if p.E_A > 0 else max(10.0, 1 / (4 * p.D) + 4 * p.k)


def _count(reached: Analysis, evans: EvansFunction, radius: float, refinement: int) -> Analysis:
    profile, p = evans.profile, reached.parameters
    growth: dict[complex, complex] = {}
    errors = []

    def balanced(lam: NDArray) -> NDArray:
        values = evans(lam, MESH_TOLERANCE, parts=refinement)
        if not values.error.max() < MESH_TOLERANCE:
            where = lam[values.error.argmax()]
            raise UnresolvedError(f"E does not settle as the mesh is refined, at λ = {where:.6g}")
        growth.update(zip(lam.tolist(), values.growth.tolist(), strict=True))
        errors.append(float(values.error.max()))
        return values.balanced

    # The branch points at both ends, and the rate at which the tail burns.
    finest = min(p.a**2 / 4, 1 / (4 * p.D), p.a * profile.decay_rate) / 10
    contour = trace_contour(balanced, radius, finest, refinement)
    # A real eigenvalue could only enter through λ = 0, where strong waves end.
    if contour.winding < 0 or contour.winding % 2:
        raise UnresolvedError(f"a count of {contour.winding} zeros cannot be right")
    evidence = Evidence(
        residual=profile.residual,
        largest_phase_step=float(abs(np.diff(contour.log_f.imag)).max()),
        points=len(contour.position),
        closest_approach=math.exp(contour.log_f.real.min() - contour.log_f[0].real),
        mesh_error=max(errors),
    )
    return replace(
        reached,
        winding=contour.winding,
        eigenvalues=_eigenvalues(evans, contour, refinement),
        evidence=evidence,
        _contour=contour,
        _growth=np.array([growth[lam] for lam in contour.lam.tolist()]),
    )


def _eigenvalues(evans: EvansFunction, contour: Contour, refinement: int) -> NDArray:
    """Locate the zeros on a fixed mesh, where E is smooth, and on finer ones if that fails."""
    parts = 4 * refinement
    while True:
        try:
            return find_zeros(lambda lam, parts=parts: evans.on_mesh(lam, parts)[0], contour)  # type: ignore[misc]
        except UnresolvedError:
            parts *= 4
            if parts > 16 * refinement:
                raise


def _judge(counted: Analysis, bound: Bound, radius: float) -> tuple[Verdict, str]:
    p, disc = counted.parameters, f"with Re λ ≥ 0 and |λ| ≤ {radius:.4g}"
    needed = bound.radius if p.E_A > 0 else 10.0
    if radius < needed:
        name = "high-frequency bound" if p.E_A > 0 else "least radius for step ignition"
        scope = f"the contour does not cover the {name}, {needed:.4g}, so more may lie outside it"
    elif p.E_A == 0:
        scope = (
            "step ignition has no high-frequency bound, so nothing is claimed beyond that radius"
        )
    else:
        scope = "the high-frequency bound rules out larger ones"
    if counted.winding:
        return Verdict.UNSTABLE, f"{counted.winding} eigenvalues {disc}; {scope}"
    verdict = Verdict.UNRESOLVED if radius < needed else Verdict.STABLE
    return verdict, f"no eigenvalue {disc}; {scope}"
