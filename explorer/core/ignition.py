"""The ignition function φ, written once."""

import math

import numpy as np
from numba.extending import register_jitable
from numpy.typing import ArrayLike, NDArray

from explorer.core.parameters import Parameters
from explorer.numerics.jit import compiled, helper

# Within this fraction of E_A of either threshold φ has underflowed, and φ′ would be 0·∞.
_COLD = 1e-3
# No wave reaches u_off, but a computed one with little heat can pass it by its own error.
_SPIKE_ERROR = 1e-6
# The solvers add this to kφ, so that a stretch on which it underflows still ends, after 10¹¹⁰. That
# leaves a rate of SLOWEST_RATE or more as it is, to well within their tolerance.
RATE_FLOOR = 1e-110
SLOWEST_RATE = 1e-100


@helper
def reaction_rate(
    excess: float, k: float, E_A: float, width: float = math.inf
) -> tuple[float, float]:
    """Return kφ and kφ′ where u − u_ig = `excess`, for a bump of `width` u_off − u_ig.

    For E_A = 0 the deltas in φ′ are left out.
    """
    room = width - excess
    if E_A == 0:
        return (k if excess >= 0 and room >= -_SPIKE_ERROR else 0.0), 0.0
    if excess <= _COLD * E_A or room <= _COLD * E_A:
        return 0.0, 0.0
    lower, upper = 1 / excess, 1 / room
    rate = math.exp(math.log(k) - E_A * (lower + upper))
    return rate, rate * E_A * (lower * lower - upper * upper)


@compiled
def _tabulate(excess: NDArray, k: float, E_A: float, width: float) -> NDArray:
    table = np.empty((2, len(excess)))
    for i in range(len(excess)):
        table[0, i], table[1, i] = reaction_rate(excess[i], k, E_A, width)
    return table


def reaction_rates(p: Parameters, excess: ArrayLike) -> NDArray:
    """Return kφ and kφ′ on an array of u − u_ig, with shape (2, *excess.shape)."""
    excess = np.asarray(excess, float)
    return _tabulate(excess.flatten(), p.k, p.E_A, p.u_off - p.u_ig).reshape(2, *excess.shape)


def wave_rates(p: Parameters, excess: ArrayLike) -> NDArray:
    """Return `reaction_rates` as the solvers have them behind the front, where the gas is lit."""
    rates = reaction_rates(p, np.maximum(excess, 0))
    rates[0] += RATE_FLOOR
    return rates


@register_jitable
def steady_decay(rate: float, D: float) -> float:
    """Return the rate at which ẑ decays backwards where kφ = `rate`: the root of Dn² + n = kφ."""
    return 2 * rate / (1 + math.sqrt(1 + 4 * D * rate))
