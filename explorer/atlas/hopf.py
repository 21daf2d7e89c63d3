"""The Hopf boundary, where a pair of eigenvalues crosses the imaginary axis."""

from contextlib import suppress
from typing import NamedTuple

from scipy.optimize import brentq

from explorer.atlas.follow import between, continue_zero
from explorer.atlas.plane import check_variable, moved
from explorer.atlas.zeros import Poll, Zero, leading_zero, never, zero_near
from explorer.core.analysis import Analysis, Verdict, analyze, analyze_polling
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters

_MOST_HALVINGS = 30
# Of Re λ, relative to |λ|: more than this is not neutral; and a count can confirm this as stable.
_NEUTRAL, _CONFIRMABLE = 1e-4, 2e-3


class Hopf(NamedTuple):
    """A neutral wave: its leading eigenvalues are ±i·`frequency`, on the imaginary axis.

    `find_hopf` returns one, and a `NeutralCurve` is a sequence of them. It unpacks as a pair.

    Attributes:
        parameters: The wave's `Parameters`.
        frequency: Im λ. The oscillation that sets in here has the period 2π/`frequency`.

    Examples:
        >>> import math
        >>> from explorer import Parameters, find_hopf
        >>> p, frequency = find_hopf(Parameters(q=0.499, E_A=30), "k", 3e6, 4e6)
        >>> print(f"k = {p.k:.3g}, period {2 * math.pi / frequency:.1f}")
        k = 3.34e+06, period 68.3
    """

    parameters: Parameters
    frequency: float


def find_hopf(p: Parameters, name: str, low: float, high: float, *, scale_k: bool = False) -> Hopf:
    """Find the value of one parameter at which the wave loses its stability.

    The leading eigenvalue is followed from the unstable end until it reaches the imaginary axis,
    and a count confirms that the wave is stable just beyond. It works for every kind of wave.

    Args:
        p: The other parameters, and the kind of wave.
        name: The parameter that varies: `"q"`, `"E_A"`, `"k"`, `"D"`, `"u_plus"`, `"u_ig"` or
            `"u_off"`. With a formula for φ, `E_A` and `u_off` can vary only if the formula uses
            them.
        low: One end of its range. The wave must be stable at one end and unstable at the other.
        high: The other end. The two may be given in either order.
        scale_k: If true, k is kept at exp(E_A/2), the paper's scaling, and `p.k` is ignored.

    Returns:
        The `parameters` of the neutral wave, and the `frequency` Im λ of its eigenvalues.

    Raises:
        TypeError: If `p` is not a `Parameters`.
        ValueError: If `name` cannot vary, an end is out of range, both ends have the same verdict,
            or a formula for φ is invalid on the way.
        NoProfileError: If there is no wave at an end or on the way.
        UnresolvedError: If an end has no verdict, or the crossing cannot be located.

    Examples:
        Along the paper's line k = exp(E_A/2), waves near CJ begin to gallop at E_A = 30.37.

        >>> from explorer import Parameters, find_hopf
        >>> hopf = find_hopf(Parameters(q=0.499), "E_A", 28, 32, scale_k=True)
        >>> print(f"{hopf.parameters.E_A:.2f} {hopf.frequency:.3f}")
        30.37 0.091
    """
    name = check_variable(p, name, scale_k)
    ends = [moved(p, {name: value}, scale_k) for value in (low, high)]
    first, second = (_require_verdict(analyze(end)) for end in ends)
    if first.verdict == second.verdict:
        raise ValueError(
            f"the wave is {first.verdict} at both {name} = {low:g} and {high:g}: "
            "give one stable and one unstable end"
        )
    unstable, stable = (first, second) if first.verdict == Verdict.UNSTABLE else (second, first)
    zero = neutral_zero(unstable, stable.parameters)
    # On the way k keeps to the paper's scaling only within rounding.
    return Hopf(moved(zero.parameters, {}, scale_k), zero.lam.imag)


def _require_verdict(analysis: Analysis) -> Analysis:
    """Return a stable or an unstable analysis, and raise the error that any other stands for."""
    if analysis.verdict in (Verdict.STABLE, Verdict.UNSTABLE):
        return analysis
    if analysis.verdict == Verdict.NO_WAVE:
        raise NoProfileError(f"no wave at {analysis.parameters}: {analysis.reason}")
    raise UnresolvedError(f"at {analysis.parameters}, {analysis.reason}")


def neutral_zero(unstable: Analysis, stable: Parameters, poll: Poll = never) -> Zero:
    """Return the last zero to leave the right half-plane, on the way to a stable point.

    Raises:
        NoProfileError: if there is no wave somewhere on the way.
        UnresolvedError: if the crossing cannot be pinned down.
    """
    for _ in range(_MOST_HALVINGS):
        crossing, probe = None, between(unstable.parameters, stable, 0.5)
        with suppress(UnresolvedError):  # then halve the way, and try from nearer
            crossing, probe = _first_crossing(leading_zero(unstable), stable, poll)
        there = _require_verdict(analyze_polling(probe, unstable, None, 1, poll))
        if there.verdict == Verdict.UNSTABLE:
            unstable = there
        elif crossing:
            return crossing
        else:
            stable = probe
    raise UnresolvedError(f"the leading eigenvalue was lost near {stable}")


def _first_crossing(zero: Zero, stable: Parameters, poll: Poll) -> tuple[Zero, Parameters]:
    """Return where this zero crosses the axis, and a point just beyond."""
    for beyond in continue_zero(zero, [stable], poll):
        if beyond.lam.real < 0:
            break
        zero = beyond
    else:
        raise UnresolvedError("the eigenvalue does not cross")
    tried = {0.0: zero, 1.0: beyond}

    def growth(share: float) -> float:
        if share not in tried:
            p = between(zero.parameters, beyond.parameters, share)
            guess = zero.lam + share * (beyond.lam - zero.lam)
            # The profile's own error is the largest, so these last few are refined.
            tried[share] = zero_near(p, solve_profile(p, zero.profile, refinement=2), guess, poll)
        return tried[share].lam.real

    share = brentq(growth, 0, 1, xtol=1e-7)
    if abs(growth(share)) > _NEUTRAL * zero.scale:
        raise UnresolvedError("the eigenvalue jumps across the axis")
    past = min(share + _CONFIRMABLE * zero.scale / (zero.lam - beyond.lam).real, 1)
    return tried[share], between(zero.parameters, beyond.parameters, past)
