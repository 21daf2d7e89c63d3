"""The strong detonation, from q = 0 to CJ."""

from contextlib import suppress

from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.edge import UNCERTAINTY, weak_heat_release
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.model import viscous_model
from explorer.core.profile.shooting import FINEST_TOLERANCE, TOLERANCE, shoot
from explorer.core.profile.wave import Profile

# A shot with a larger gain is so near the edge that q_weak must confirm its outcome.
_DOUBTFUL_GAIN = 1e7


def solve_strong(p: Parameters, start: Profile | None, refinement: int) -> Profile:
    """Return the strong detonation at `p`."""
    if start is not None:
        with suppress(UnresolvedError):  # a poor start must not cost the answer
            return _solve(p, start.curve, refinement)
    return _solve(p, None, refinement)


def _solve(p: Parameters, guess: Curve | None, refinement: int) -> Profile:
    model = viscous_model(p)
    shot = shoot(model, guess, lambda gain: TOLERANCE * min(1, 10 / gain) / refinement**DEGREE)
    if not shot.burned or shot.gain > _DOUBTFUL_GAIN:
        q_weak = weak_heat_release(p)
        if q_weak is not None and abs(p.q - q_weak) < UNCERTAINTY:
            raise UnresolvedError(
                f"q is within {UNCERTAINTY:g} of q_weak = {q_weak:.12g}, too close to tell "
                "which side of the edge it is on"
            )
        exists = q_weak is None or p.q < q_weak
        if shot.burned != exists:  # so near the edge that the usual tolerance crossed it
            shot = shoot(model, shot.curve, lambda _: FINEST_TOLERANCE)
        if shot.burned != exists:
            raise UnresolvedError("the profile and the computed q_weak disagree on existence")
        if not shot.burned:
            raise NoProfileError(
                f"q = {p.q:.10g} is past the edge q_weak = {q_weak:.10g}: the gas releases its "
                "heat so early that û turns round before it can reach the strong state"
            )
    return Profile(p, shot.curve).checked()
