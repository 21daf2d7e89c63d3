"""The pair that is about to gallop: the complex zero of a stable wave that is nearest the axis."""

from contextlib import suppress

from explorer.atlas.continuation import continued_zeros
from explorer.atlas.zeros import Poll, nearly_neutral, stable_guesses, zero_near
from explorer.core.analysis import Analysis, Verdict
from explorer.core.errors import UnresolvedError
from explorer.core.evans.function import EvansFunction

_ROUGH = 0.01  # the error, relative to |λ|, that does not show in a plot


def rough_pair(analysis: Analysis, before: complex | None) -> complex | None:
    """Return it well enough to draw, at about the cost of a count. `before` is a nearby wave's."""
    if not (analysis.verdict == Verdict.STABLE and analysis.profile and analysis.radius):
        return None
    if before:
        zeros = continued_zeros(EvansFunction(analysis.profile), abs(before), 1)
        found = [zero for zero, error in zeros.items() if error < _ROUGH * abs(zero)]
        if found:
            return _stable(max(found, key=lambda zero: zero.real))
    return _stable(nearly_neutral(analysis.profile, analysis.radius))


def settled_pair(analysis: Analysis, rough: complex | None, poll: Poll) -> complex | None:
    """Return it accurately, searching every scale if `rough` does not lead to it."""
    profile, radius = analysis.profile, analysis.radius
    if not (analysis.verdict == Verdict.STABLE and profile and radius):
        return None
    guesses = [rough] if rough else stable_guesses(profile, radius, poll)
    for guess in (guess for guess in guesses if guess.imag):
        with suppress(UnresolvedError):
            if (lam := zero_near(analysis.parameters, profile, guess, poll).lam).imag:
                return _stable(lam)
    return settled_pair(analysis, None, poll) if rough else None


def _stable(lam: complex | None) -> complex | None:
    """The count has shown that no zero is right of the axis, so only an error can put one there."""
    if lam is None or lam.real > _ROUGH * abs(lam):
        return None
    return complex(min(lam.real, 0), lam.imag)
