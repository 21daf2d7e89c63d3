"""The weak detonation, which exists only at q = q_weak. The bench is a stretch of it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import OdeSolution, solve_ivp

from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.ignition import decay_rate, reaction_rates
from explorer.core.parameters import Parameters
from explorer.core.profile.edge import weak_heat_release
from explorer.core.profile.wave import join_sides

_FAR_LOG_ZETA = -25.0


@dataclass(frozen=True, eq=False)
class WeakProfile:
    """A weak detonation; `parameters.q` is q_weak. Call it on any array of x for (û, ẑ, ŷ)."""

    parameters: Parameters
    _solution: OdeSolution = field(repr=False)

    def __call__(self, x: ArrayLike) -> tuple[NDArray, NDArray, NDArray]:
        x, length = np.asarray(x, float), self._solution.t_max
        along = np.append(np.clip(length + x, 0, length), length)
        v, log_zeta, n = self._solution(along)
        beyond = np.clip(-x - length, 0, 1e12)
        v, log_zeta, n, n0 = *(row[:-1].reshape(x.shape) for row in (v, log_zeta, n)), n[-1]
        return join_sides(self.parameters, x, v, log_zeta - n * beyond, n, n0)


def solve_weak_profile(p: Parameters) -> WeakProfile:
    """Return the weak detonation for these E_A, k, D, u₊ and u_ig. `p.q` is ignored.

    Only one orbit leaves the weak state, and it attracts its neighbours, so the wave is an
    initial-value problem. That it arrives with ζ = 1 is a check on q_weak.

    Raises:
        NoProfileError: where there is none, because strong waves reach q_max.
        UnresolvedError: if the solver fails.
    """
    q_weak = weak_heat_release(p)
    if q_weak is None:
        raise NoProfileError("there is no weak detonation here: strong waves reach q_max")
    p = replace(p, q=q_weak)

    def slopes(_: float, state: NDArray) -> list[float]:
        v, log_zeta, n = state
        b, rate = v + p.u_ig - 1, float(reaction_rates(p, max(v, 0))[0])
        heat = p.q * math.exp(min(log_zeta, 1))
        return [(b * b - p.a**2) / 2 - heat, rate / (1 + p.D * n), (rate - n) / p.D - n * n]

    def ignition(_: float, state: NDArray) -> float:
        return state[0]

    ignition.terminal = True  # type: ignore[attr-defined]
    n = decay_rate(p, p.u_weak)
    start = [p.u_weak - p.u_ig - p.q * math.exp(_FAR_LOG_ZETA) / (p.a + n), _FAR_LOG_ZETA, n]
    run = solve_ivp(
        slopes,
        (0, 1e3 * (1 / n + 1 / (1 - p.u_plus))),
        start,
        "LSODA",
        events=ignition,
        dense_output=True,
        rtol=1e-11,
        atol=1e-13,
        first_step=min(1 / n, p.D, 1) / 100,
    )
    if run.status != 1 or abs(run.y[1, -1]) > 1e-5:
        raise UnresolvedError("the weak wave does not arrive at the unburned state")
    return WeakProfile(p, run.sol)
