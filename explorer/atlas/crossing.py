"""The point between an unstable wave and a stable one at which the last zero crosses the axis."""

from contextlib import suppress

from scipy.optimize import brentq

from explorer.atlas.follow import between, continue_zero
from explorer.atlas.zeros import Poll, Zero, leading_zero, never, zero_near
from explorer.core.analysis import Analysis, Verdict, analyze_polling
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters

_MOST_HALVINGS = 30
# Of Re λ, relative to |λ|: more than this is not neutral; and a count can confirm this as stable.
_NEUTRAL, _CONFIRMABLE = 1e-4, 2e-3


def require_verdict(analysis: Analysis) -> Analysis:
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
        there = require_verdict(analyze_polling(probe, unstable, None, 1, poll))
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
