"""The strong detonation."""

from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.ignition import reaction_rates
from explorer.core.parameters import Parameters
from explorer.core.profile.edge import UNCERTAINTY, weak_heat_release
from explorer.core.profile.shooting import FINEST_TOLERANCE, Curve, shoot
from explorer.core.profile.sweeps import DEGREE
from explorer.core.profile.wave import Profile

SLOWEST_RATE = 1e-100
MAX_RESIDUAL = 1e-4


def solve_strong(p: Parameters, start: Profile | None, refinement: int) -> Profile:
    """Return the strong detonation at `p`."""
    if reaction_rates(p, p.u_minus - p.u_ig)[0] < SLOWEST_RATE:
        raise UnresolvedError(
            f"the reaction rate kφ(u₋) is below {SLOWEST_RATE:g}, the least supported, so the tail "
            "is too long: lower E_A or u_ig, or raise k"
        )
    if start is not None:
        try:
            return _solve(p, start.curve, refinement)
        except UnresolvedError:
            pass  # a poor start must not cost the answer
    return _solve(p, None, refinement)


def _solve(p: Parameters, guess: Curve | None, refinement: int) -> Profile:
    shot = shoot(p, guess, lambda gain: min(1e-8, 1e-7 / gain) / refinement**DEGREE)
    if not shot.burned or shot.gain > 1e7:
        q_weak = weak_heat_release(p)
        if q_weak is not None and abs(p.q - q_weak) < UNCERTAINTY:
            raise UnresolvedError(
                f"q is within {UNCERTAINTY:g} of q_weak = {q_weak:.12g}, too close to tell "
                "which side of the edge it is on"
            )
        exists = q_weak is None or p.q < q_weak
        if shot.burned != exists:  # so near the edge that the usual tolerance crossed it
            shot = shoot(p, shot.curve, lambda _: FINEST_TOLERANCE)
        if shot.burned != exists:
            raise UnresolvedError("the profile and the computed q_weak disagree on existence")
        if not shot.burned:
            raise NoProfileError(
                f"q = {p.q:.10g} is past the edge q_weak = {q_weak:.10g}: the gas releases its "
                "heat so early that û turns round before it can reach the strong state"
            )
    profile = Profile(p, shot.curve)
    if not profile.residual < MAX_RESIDUAL:
        raise UnresolvedError(f"the profile's residual is {profile.residual:.1e}")
    return profile
