"""The weak detonation, which exists only at q = q_weak. The bench is a stretch of it."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

from explorer.core.errors import NoProfileError
from explorer.core.parameters import Parameters, check_parameters
from explorer.core.profile.wave import Profile
from explorer.core.profile.weak_state import weak_waves


@dataclass(frozen=True, eq=False)
class WeakProfile(Profile):
    """A weak detonation; `parameters.q` is q_weak. Call it on any array of x for (û, ẑ, ŷ)."""

    # Behind a fast flame this is too small to be recovered from q_weak.
    excess: float = field(repr=False)
    wave: ClassVar[str] = "weak"

    @property
    def burned_excess(self) -> float:
        return self.excess

    @property
    def burned_speed(self) -> float:
        return self.excess - (1 - self.parameters.u_ig)

    @property
    def bench_length(self) -> float:
        return 0.0


def solve_weak(p: Parameters, start: Profile | None, refinement: int) -> Profile:
    """Return the weak detonation at `p`. It needs no start."""
    waves = weak_waves(p, refinement)
    if not waves:
        why = "its burned state is below 1, and so not above u_ig"
        raise NoProfileError(
            f"there is no weak detonation here: {'strong waves reach q_max' if p.u_ig < 1 else why}"
        )
    orbit, others = waves[0], " and ".join(f"{other.q:.6g}" for other in waves[1:])
    remark = f"this gas has other weak waves too, at q = {others}" if others else ""
    return WeakProfile(replace(p, q=orbit.q), orbit.curve, orbit.top, remark=remark).checked()


def solve_weak_profile(p: Parameters) -> Profile:
    """Return the weak detonation of this gas, whatever `p.q`.

    Its parameters keep `p.wave`, so that a strong wave is a small change of their q away.

    Raises:
        NoProfileError: where there is none, because strong waves reach q_max.
        UnresolvedError: if the solver fails.
    """
    return solve_weak(check_parameters(p), None, 1)
