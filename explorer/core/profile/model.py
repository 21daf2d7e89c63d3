"""The profile equations, and their coefficients in the form that compiled code takes.

With v = û − u_ig, b = û − 1, ζ = ẑ + Dẑ′, n = ẑ′/ẑ and β² = a² + 2qζ, a wave solves

    B·v′ = (b² − β²)/2      (ln ζ)′ = kφ/(1 + Dn)      n′ = (kφ − n)/D − n²

on x < 0, with v = 0 and ζ = 1 at x = 0. At −∞, ζ = 0 and b = ±a. The viscosity B is 1, or 0 for a
ZND wave, which starts from the spike just behind its shock instead of from v = 0.
"""

import math
from typing import NamedTuple

from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import RATE_FLOOR, ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, INTEGRATE, LOG_ZETA, RATE, ROUNDING, SLOPE, N, V
from explorer.core.rate_law import reaction_rate
from explorer.numerics.jit import helper

# This stands for D = 0. Radau's method is stiffly accurate, so it then solves the equations of the
# singular limit, and what is left of the D-terms is below rounding for any rate or |λ| under 10⁵⁴.
VANISHING_D = 1e-70
NEAREST_IGNITION = 1e-9  # for u_ig nearer than this to u₊, û′(0) is lost in rounding
FASTEST_RATE = 1e30
BURNED_OUT = 1e-10  # a tail is cut off this near to the burned state, relative to its scale
REACTANT_SLACK = 10.0  # the error allowed in n, in tolerances: v and ζ are smoother than n


class Model(NamedTuple):
    """The coefficients of the equations, with D > 0, and where a march starts and stops.

    Attributes:
        law: the ignition function; see `rate_law`.
        viscosity: B.
        v_start: v at the start of the backward march, where the depth is 0.
        cj_cutoff: at CJ, the b at which the algebraic tail is cut off; otherwise 0.
        plateau_depth: beyond this depth, places on two iterates are matched by ζ and not by depth.
            It is inf if φ never falls, for then there is no square wave.
        max_depth: where the backward march stops, even if the wave goes on.
    """

    q: float
    law: NDArray
    D: float
    u_ig: float
    a: float
    viscosity: float
    v_start: float
    cj_cutoff: float
    plateau_depth: float
    max_depth: float = math.inf


def model_of(p: Parameters, *, viscous: bool = True) -> Model:
    """Return the model of a wave, or raise an UnresolvedError if it is beyond the solvers."""
    ignition = ignition_of(p)
    if viscous and p.u_ig - p.u_plus < NEAREST_IGNITION:
        raise UnresolvedError(f"u_ig − u₊ is below {NEAREST_IGNITION:g}, the least supported")
    if not ignition.settled:
        raise UnresolvedError("φ turns too often, or too finely, for its features to be found")
    if ignition.fastest > FASTEST_RATE:
        raise UnresolvedError(f"kφ exceeds {FASTEST_RATE:g}, the fastest burning that is supported")
    D, v_start = (p.D, 0.0) if viscous else (0.0, p.u_spike - p.u_ig)
    cj_cutoff = max(1e-6 * (1 - p.u_ig), 1e3 * ROUNDING) if p.is_cj else 0.0
    # The front's two length scales are D and 1/(1 − u₊), so it ends well before half of this.
    plateau = 100 * max(D, 1 / (1 - p.u_plus)) if D and ignition.rises_to < math.inf else math.inf
    coefficients = p.q, ignition.law, D or VANISHING_D, p.u_ig, p.a, float(viscous)
    return Model(*coefficients, v_start, cj_cutoff, plateau)


@helper
def floored_rate(m: Model, v: float) -> tuple[float, float]:
    """Return kφ + RATE_FLOOR and kφ′. An iterate's v may be below 0, and is then taken as 0."""
    rate, slope = reaction_rate(m.law, max(v, 0.0))
    return rate + RATE_FLOOR, slope


@helper
def integrate_log_zeta(m: Model, floor: float, h: float, values: NDArray) -> None:
    """From v and n at an element's nodes, fill in its other rows over a signed length h in x.

    RATE is (kφ + floor)/(1 + Dn), SLOPE is its derivative in v, and LOG_ZETA is its integral.
    """
    for j in range(DEGREE + 1):
        rate, slope = reaction_rate(m.law, max(values[V, j], 0.0))
        r = 1 / (1 + m.D * max(values[N, j], -0.5 / m.D))
        values[RATE, j], values[SLOPE, j] = (rate + floor) * r, slope * r
    for i in range(DEGREE):
        total = 0.0
        for j in range(DEGREE):
            total += INTEGRATE[i, j] * values[RATE, j + 1]
        values[LOG_ZETA, i + 1] = values[LOG_ZETA, 0] + h * total
