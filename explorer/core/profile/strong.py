"""The strong detonation, from q = 0 to CJ: the one on the branch that continues from small q."""

from contextlib import suppress

from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.fold import (
    find_fold,
    last_heat_release,
    lowest_orbit,
    overshoots,
    wave_in_family,
)
from explorer.core.profile.model import viscous_model
from explorer.core.profile.shooting import FINEST_TOLERANCE, PROFILE_TOLERANCE, Shot, shoot
from explorer.core.profile.wave import Profile
from explorer.core.profile.weak_state import UNCERTAINTY, rises_to_sonic, weak_heat_release

# A shot with a larger gain is so near the edge that q_weak must confirm its outcome.
_DOUBTFUL_GAIN = 1e7


def solve_strong(p: Parameters, start: Profile | None, refinement: int) -> Profile:
    """Return the strong detonation at `p`."""
    tol = PROFILE_TOLERANCE / refinement**DEGREE
    if not rises_to_sonic(p):
        return _search(p, tol)
    if overshoots(p):
        return _past_weak(p, tol)
    if start is not None:
        with suppress(UnresolvedError):  # a poor start must not cost the answer
            return _sweep(p, start.curve, tol)
    return _sweep(p, None, tol)


def _shoot(p: Parameters, guess: Curve | None, tol: float) -> Shot:
    return shoot(viscous_model(p), guess, lambda gain: tol * min(1, 10 / gain))


def _search(p: Parameters, tol: float) -> Profile:
    """Where φ falls, waves need not fill one range of q, so existence is decided at this q alone.

    Nor need there be only one, so no start is used.
    """
    try:
        if (shot := _shoot(p, None, tol)).burned and shot.gain <= _DOUBTFUL_GAIN:
            return Profile(p, shot.curve).checked()
    except UnresolvedError:
        if p.u_weak <= p.u_ig:  # with no bench there is no other way to the wave
            raise
    miss, burnt = lowest_orbit(p)
    if abs(miss) * p.q < UNCERTAINTY:
        raise UnresolvedError("q is too close to an edge of the waves to tell which side it is on")
    if miss > 0:
        raise NoProfileError(
            f"at q = {p.q:.10g} every orbit from the strong state releases too much heat before it "
            "reaches the unburned one; as φ falls in places, waves may exist again at a larger q"
        )
    return Profile(p, wave_in_family(p, tol, burnt)).checked()


def _sweep(p: Parameters, guess: Curve | None, tol: float) -> Profile:
    model, shot = viscous_model(p), _shoot(p, guess, tol)
    if shot.burned and shot.gain <= _DOUBTFUL_GAIN:
        return Profile(p, shot.curve).checked()
    if _exists(p):
        if not (shot.burned or find_fold(p)):  # the usual tolerance may have crossed the edge
            shot = shoot(model, shot.curve, lambda _: FINEST_TOLERANCE)
        return Profile(p, shot.curve if shot.burned else wave_in_family(p, tol)).checked()
    if shot.burned and shoot(model, shot.curve, lambda _: FINEST_TOLERANCE).burned:
        raise UnresolvedError("the profile and the computed q_weak disagree on existence")
    raise NoProfileError(
        f"q = {p.q:.10g} is past the edge q_weak = {weak_heat_release(p):.10g}: the gas releases "
        "its heat so early that û turns round before it can reach the strong state"
    )


def _past_weak(p: Parameters, tol: float) -> Profile:
    """On a branch that folds, the sweeps' outcome would depend on their start."""
    q_weak, end = weak_heat_release(p), last_heat_release(p)
    if not _exists(p):
        raise NoProfileError(
            f"q = {p.q:.10g} is past the edge at q = {end:.10g}, where the branch of strong waves "
            f"folds back towards q_weak = {q_weak:.10g}"
        )
    remark = (
        "a second, unstable wave with a longer bench also exists, for q between "
        f"q_weak = {q_weak:.10g} and the edge at {end:.10g}"
    )
    return Profile(p, wave_in_family(p, tol), remark=remark).checked()


def _exists(p: Parameters) -> bool:
    end = last_heat_release(p)
    if end == p.q_max:
        return True
    if abs(p.q - end) < UNCERTAINTY:
        name = "the fold at q" if find_fold(p) else "q_weak"
        raise UnresolvedError(
            f"q is within {UNCERTAINTY:g} of {name} = {end:.12g}, too close to tell which side of "
            "the edge it is on"
        )
    return p.q < end
