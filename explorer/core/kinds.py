"""The kinds of wave: each one's profile solver, bound and eigenvalue problem."""

from collections.abc import Callable
from dataclasses import dataclass

from explorer.core.bound import Bound, high_frequency_bound, inviscid_bound, viscous_bound
from explorer.core.errors import BadValueError
from explorer.core.formula.parse import parse
from explorer.core.models import MODELS
from explorer.core.parameters import Parameters, check_parameters, plain
from explorer.core.profile.elements import DEGREE
from explorer.core.profile.fold import last_heat_release
from explorer.core.profile.strong import solve_strong
from explorer.core.profile.sweeps import PROFILE_TOLERANCE
from explorer.core.profile.wave import Profile
from explorer.core.profile.weak import solve_weak
from explorer.core.profile.znd import solve_znd
from explorer.core.systems.base import System
from explorer.core.systems.inviscid import Inviscid
from explorer.core.systems.viscous import Viscous, Weak


@dataclass(frozen=True)
class Kind:
    """One kind of wave.

    Attributes:
        label: its name in a sentence.
        ignored: the parameters that play no part in it.
        viscous: False if it has a shock at x = 0.
        counted: the name of the function whose zeros are counted.
        solve: its profile, from the parameters, a start and a tolerance.
        bound: where its eigenvalues can be.
        system: the counted function.
    """

    label: str
    ignored: tuple[str, ...]
    viscous: bool
    counted: str
    solve: Callable[[Parameters, Profile | None, float], Profile]
    bound: Callable[[Profile], Bound]
    system: Callable[[Profile], System]

    @property
    def finds_q(self) -> bool:
        """Whether q is a result, rather than given."""
        return "q" in self.ignored


KINDS = {
    "strong": Kind("strong detonation", (), True, "E", solve_strong, high_frequency_bound, Viscous),
    "weak": Kind("weak detonation", ("q",), True, "E/λ", solve_weak, viscous_bound, Weak),
    "znd": Kind("ZND detonation", ("D",), False, "Δ", solve_znd, inviscid_bound, Inviscid),
}


def kind_of(p: Parameters | Profile) -> Kind:
    """Return the kind of wave that `p` asks for, or is."""
    return KINDS[p.wave]


def ignored_by(p: Parameters) -> tuple[str, ...]:
    """Return the parameters that play no part: in this kind of wave, its model or its formula."""
    unused = {"E_A", "u_off"} - parse(p.phi).names if p.phi else ()
    return tuple(dict.fromkeys([*kind_of(p).ignored, *MODELS[p.model].ignored, *sorted(unused)]))


def edge_of(p: Parameters) -> float:
    """Return the q at which waves of this kind end."""
    return last_heat_release(p) if kind_of(p).viscous else p.q_max


def found_heat_release(profile: Profile | None) -> float | None:
    """Return q_weak for a weak wave, which finds its own q, and None for any other."""
    return profile.parameters.q if profile and kind_of(profile).finds_q else None


def check_refinement(refinement: object) -> int:
    """Return how many times finer meshes are to be, or raise a ValueError."""
    refinement = plain(refinement)
    if not (isinstance(refinement, int) and 1 <= refinement <= 4):
        raise BadValueError(f"refinement = {refinement!r} is out of range: it must be 1, 2, 3 or 4")
    return int(refinement)


def solve_profile(p: Parameters, start: Profile | None = None, *, refinement: int = 1) -> Profile:
    """Compute the travelling wave that `p` asks for.

    No initial guess is needed. Where several strong waves exist, this is the one with the shortest
    bench, which continues from small q. Of several weak waves, it is the one with the least q.

    Args:
        p: The parameters.
        start: A nearby profile, of any kind. It may save time, and does not change the answer.
            Default `None`.
        refinement: How many times finer than usual the mesh should be: 1, 2, 3 or 4. Default 1.

    Returns:
        The wave, which can be called on any array of x.

    Raises:
        NoProfileError: If no wave of this kind exists.
        UnresolvedError: If the solver fails, or the wave is beyond what it supports. One case is a
            q within about 1e-10 of where strong waves end.
        TypeError: If `p` is not a `Parameters`, or `start` is neither a `Profile` nor `None`.
        ValueError: If `refinement` is not an integer from 1 to 4.

    Examples:
        >>> import numpy as np
        >>> from explorer import Parameters, solve_profile
        >>> profile = solve_profile(Parameters(q=0.45, E_A=0.125))
        >>> u, z, y = profile(np.linspace(-80, 20, 101))
        >>> print(f"{u[0]:.3f} {u[-1]:.3f}")
        1.316 0.000
    """
    kind = kind_of(check_parameters(p))
    if not (start is None or isinstance(start, Profile)):
        raise TypeError(f"start must be a Profile or None, not {type(start).__name__}")
    useful = start if start is not None and start.wave == p.wave else None
    tol = PROFILE_TOLERANCE / check_refinement(refinement) ** DEGREE
    return kind.solve(p, useful, tol).checked()
