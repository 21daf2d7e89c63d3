"""The paper's four steps, from parameters to a verdict with its evidence."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from explorer.core.count.winding import Contour, trace_contour
from explorer.core.errors import BadValueError, NoProfileError, UnresolvedError
from explorer.core.evans.budget import Budget
from explorer.core.evans.checked import CheckedEvans
from explorer.core.evans.function import EvansFunction
from explorer.core.kinds import check_refinement, kind_of, solve_profile
from explorer.core.parameters import Parameters, finite
from explorer.core.profile.wave import count_parity
from explorer.core.result import Analysis, Evidence, Verdict
from explorer.core.systems.base import System

__all__ = ["Analysis", "Evidence", "Verdict", "analyze"]

RADIUS_RANGE = (1e-3, 1e12)


def analyze(
    p: Parameters,
    start: Analysis | None = None,
    *,
    radius: float | None = None,
    refinement: int = 1,
) -> Analysis:
    """Decide whether the wave that `p` asks for exists, and whether it is spectrally stable.

    It computes the wave, bounds the size of any unstable eigenvalue, and counts the zeros of the
    Evans function in the right half of the disc of that radius. Then it locates them. The
    eigenvalue λ = 0, which only shifts the wave, is never counted.

    It raises neither `NoProfileError` nor `UnresolvedError`, but returns them as verdicts. Where
    several strong waves exist, it answers for the one with the shortest bench, and the reason says
    so. For a Chapman–Jouguet wave, the reason says how near to λ = 0 the count reaches.

    Args:
        p: The parameters.
        start: A nearby analysis. It may save time, and does not change the answer. Default `None`.
        radius: That of the half-disc, from 1e-3 to 1e12. Default `None`, for the high-frequency
            bound. With a radius short of the bound, a wave can be found unstable, but never stable.
        refinement: How many times finer than usual the meshes in x and λ should be: 1, 2, 3 or 4.
            Default 1. If so fine a profile cannot be had, a coarser one is used, and the reason
            says so.

    Returns:
        The verdict, with the wave, its unstable eigenvalues and the evidence.

    Raises:
        TypeError: If `p` is not a `Parameters`, or `start` is neither an `Analysis` nor `None`.
        ValueError: If `radius` or `refinement` is of the wrong type or out of range.

    Examples:
        >>> import math
        >>> from explorer import Parameters, analyze
        >>> print(analyze(Parameters(q=0.3)).verdict)
        stable

        With a high activation energy, a wave can oscillate, or gallop:

        >>> analysis = analyze(Parameters(q=0.499, E_A=44, k=math.exp(22)))
        >>> print(analysis.verdict, analysis.eigenvalues.round(4))
        unstable [0.0249+0.0774j 0.0249-0.0774j]
    """
    return analyze_polling(p, start, radius, refinement, poll=lambda: None)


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
    budget, profile = Budget(refinement), start.profile if start else None
    result = Analysis(p, Verdict.UNRESOLVED, "")
    # A count that fails is tried again on a finer profile, whose own error may be the cause.
    for level in [refinement, *(finer for finer in (2, 4) if finer > refinement)]:
        try:
            # 1. The wave.
            profile = solve_profile(p, profile, refinement=level)
        except NoProfileError as error:
            return Analysis(p, Verdict.NO_WAVE, error.message)
        except UnresolvedError as error:
            if level == refinement > 1:  # beside a steep φ, rounding can exceed so fine a tolerance
                coarser = analyze_polling(p, start, radius, refinement // 2, poll)
                note = f"refinement {refinement} could not be reached, as {error.message}"
                return replace(coarser, reason=f"{coarser.reason}; {note}")
            return result if result.reason else replace(result, reason=error.message)
        # 2. Where its eigenvalues can be.
        bound = kind_of(p).bound(profile)
        result = Analysis(p, Verdict.UNRESOLVED, "", profile, bound, radius or bound.radius)
        # 3. The function whose zeros they are.
        checked = CheckedEvans(EvansFunction(profile, poll, budget), level, refinement)
        try:
            # 4. How many there are, and where.
            return _count(result, checked, radius or bound.radius, bound.radius)
        except UnresolvedError as error:
            result = replace(result, reason=error.message)
        if budget.spent:
            break
    return result


def check_radius(radius: float) -> float:
    """Return a contour's radius as a float, or raise a ValueError."""
    (low, high), radius = RADIUS_RANGE, finite("radius", radius)
    if not low <= radius <= high:
        raise BadValueError(
            f"radius = {radius:g} is out of range: it must be from {low:g} to {high:g}"
        )
    return radius


def _count(reached: Analysis, checked: CheckedEvans, radius: float, needed: float) -> Analysis:
    evans = checked.evans
    contour = trace_contour(
        checked, radius, evans.system.finest / 10, checked.parts, evans.system.gap.radius
    )
    verdict, reason = _judge(contour, needed, evans.system)
    try:
        eigenvalues = evans.zeros(contour, 2 * checked.parts)
    except UnresolvedError as error:
        eigenvalues = reached.eigenvalues
        reason += f"; the count is confirmed, but they could not be located: {error.message}"
    evidence = Evidence(
        residual=evans.profile.residual,
        largest_phase_step=float(abs(np.diff(contour.flattened.imag)).max()),
        points=len(contour.position),
        closest_approach=math.exp(contour.log_f.real.min() - contour.log_f[0].real),
        mesh_error=checked.error,
    )
    return replace(
        reached,
        verdict=verdict,
        reason=reason,
        winding=contour.winding,
        eigenvalues=eigenvalues,
        evidence=evidence,
        half_contour=contour,
        growth=np.array([checked.growth[lam] for lam in contour.lam.tolist()]),
    )


def _judge(contour: Contour, needed: float, system: System) -> tuple[Verdict, str]:
    """Return the verdict and its grounds, or refuse a count that cannot be right."""
    winding, covered = contour.winding, contour.radius >= needed
    if winding < 0 or (covered and count_parity(system.profile) == (winding + 1) % 2):
        flaw = "negative" if winding < 0 else "odd" if winding % 2 else "even"
        raise UnresolvedError(f"the count, {winding}, is {flaw}, which it cannot be")
    count = {0: "no eigenvalue", 1: "1 eigenvalue"}.get(winding, f"{winding} eigenvalues")
    sizes = f"{contour.inner:.0e} ≤ |λ|" if contour.inner else "|λ|"
    found = f"{count} with Re λ ≥ 0 and {sizes} ≤ {contour.radius:.4g}"
    if system.zeros_at_origin:
        found += ", apart from the wave's own translation at λ = 0"
    grounds = [
        found,
        "the high-frequency bound rules out larger ones"
        if covered
        else f"the contour does not cover the high-frequency bound, {needed:.4g}, so more may "
        "lie outside it",
    ]
    if contour.inner:
        grounds.append(f"nothing is claimed nearer to λ = 0, {system.gap.why}")
    if system.profile.remark:
        grounds.append(system.profile.remark)
    stable = Verdict.STABLE if covered else Verdict.UNRESOLVED
    return Verdict.UNSTABLE if winding else stable, "; ".join(grounds)
