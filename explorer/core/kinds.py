"""The kinds of wave: what each supplies to the four steps, and the way into the first."""

from dataclasses import dataclass

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters, plain
from explorer.core.profile.strong import solve_strong
from explorer.core.profile.wave import Profile


@dataclass(frozen=True)
class Kind:
    """One kind of wave.

    Attributes:
        label: its name in a sentence.
        ignored: the parameters that play no part in it.
        viscous: False if it has a shock at x = 0.
        counted: the name of the function whose zeros are counted.
    """

    label: str
    ignored: tuple[str, ...]
    viscous: bool
    counted: str


KINDS = {
    "strong": Kind("strong detonation", (), True, "E"),
    "weak": Kind("weak detonation", ("q",), True, "E/λ"),
    "znd": Kind("ZND detonation", ("D",), False, "Δ"),
}


def kind_of(p: Parameters | Profile) -> Kind:
    """Return the kind of wave that `p` asks for, or is."""
    return KINDS[p.wave]


def check_refinement(refinement: object) -> int:
    """Return how many times finer meshes are to be, or raise a ValueError."""
    refinement = plain(refinement)
    if not (isinstance(refinement, int) and 1 <= refinement <= 4):
        raise ValueError(f"refinement = {refinement!r} is out of range: it must be 1, 2, 3 or 4")
    return int(refinement)


def solve_profile(p: Parameters, start: Profile | None = None, *, refinement: int = 1) -> Profile:
    """Return the wave at `p`.

    Args:
        p: the parameters.
        start: a nearby profile. It saves time and does not change the answer.
        refinement: how many times finer than usual the mesh should be.

    Raises:
        NoProfileError: where no wave of this kind exists.
        UnresolvedError: if the solver fails, or the wave is outside the supported range.
    """
    if not isinstance(p, Parameters):
        raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
    if not (start is None or isinstance(start, Profile)):
        raise TypeError(f"start must be a Profile or None, not {type(start).__name__}")
    if len(p.stated()) > 6 or p.D == 0 or p.q == 0 or p.is_cj or p.u_ig >= 1:
        raise UnresolvedError("this kind of wave is not supported yet")
    return solve_strong(p, start, check_refinement(refinement))
