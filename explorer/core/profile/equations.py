"""The profile equations, and their coefficients in the form that compiled code takes.

With v = û − u_ig, ζ = ẑ + Dẑ′ and n = ẑ′/ẑ, and with F of `gas` and σ of `models`, a wave solves

    viscosity·v′ = F(û) + q − qζ/(1 + σDn)    (ln ζ)′ = kφ/(1 + Dn)    n′ = (kφ − n)/D − n²

on x < 0, with v = 0 and ζ = 1 at x = 0. The last term of the first equation is the *heat* still to
be released. At −∞, ζ = 0 and s = ±a. The viscosity is 1, or 0 for a ZND wave, which starts from
the spike just behind its shock instead of from v = 0.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.flux_law import rise_over
from explorer.core.gas import diffusivities, gas_of
from explorer.core.ignition import RATE_FLOOR, ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, INTEGRATE, LOG_ZETA, RATE, ROUNDING, SLOPE, N, V
from explorer.core.rate_law import reaction_rate
from explorer.numerics.jit import helper, scalar

# This stands for D = 0. Radau's method is stiffly accurate, so it then solves the equations of the
# singular limit, and what is left of the D-terms is below rounding for any rate or |λ| under 10⁵⁴.
VANISHING_D = 1e-70
NEAREST_IGNITION = 1e-9  # for u_ig nearer than this to u₊, û′(0) is lost in rounding
FASTEST_RATE = 1e30
BURNED_OUT = 1e-10  # a tail is cut off this near to the burned state, relative to its scale
REACTANT_SLACK = 10.0  # the error allowed in n, in tolerances: v and ζ are smoother than n


class Equations(NamedTuple):
    """The coefficients of the equations, with D > 0, and where a march starts and stops."""

    q: float
    law: NDArray  # of the ignition function; see `rate_law`
    flux: NDArray  # see `flux_law`
    D: float
    preheat: float  # σD
    v_sonic: float
    v_end: float  # at the burned state
    a: float
    scale: float  # the size of u, which sets its rounding errors
    viscosity: float = 1.0
    v_start: float = 0.0  # where the backward march begins, at depth 0
    cj_cutoff: float = 0.0  # at CJ, the s at which the algebraic tail is cut off
    # Beyond this, places on two iterates are matched by ζ and not by depth. It is inf if φ never
    # falls, for then there is no square wave.
    plateau_depth: float = math.inf
    max_depth: float = math.inf  # where the backward march stops, even if the wave goes on
    side: float = 1.0  # −1 for the reflected equations of `sweep_ahead`


@lru_cache(maxsize=16)
def equations_of(p: Parameters, *, viscous: bool = True) -> Equations:
    """Return a strong wave's equations, or raise an UnresolvedError if beyond the solvers."""
    ignition, gas = ignition_of(p), gas_of(p)
    if viscous and p.u_ig - p.u_plus < NEAREST_IGNITION:
        raise UnresolvedError(f"u_ig − u₊ is below {NEAREST_IGNITION:g}, the least supported")
    if not ignition.settled:
        raise UnresolvedError("φ turns too often, or too finely, for its features to be found")
    if ignition.fastest > FASTEST_RATE:
        raise UnresolvedError(f"kφ exceeds {FASTEST_RATE:g}, the fastest burning that is supported")
    D, preheat = diffusivities(p) if viscous else (0.0, 0.0)
    v_sonic, v_start = gas.sonic - p.u_ig, 0.0 if viscous else gas.spike - p.u_ig
    cj_cutoff = max(1e-6 * v_sonic, 1e3 * ROUNDING) * math.sqrt(gas.kappa) if p.is_cj else 0.0
    # The front's two length scales are D and 1/|b(u₊)|, so it ends well before half of this.
    plateau = 100 * max(D, 1 / gas.inflow) if D and ignition.rises_to < math.inf else math.inf
    terms = p.q, ignition.law, gas.law, D or VANISHING_D, preheat
    ends = v_sonic, v_sonic + gas.offset(a := p.a), a
    return Equations(*terms, *ends, gas.scale, float(viscous), v_start, cj_cutoff, plateau)


@scalar
def gas_slope(eq: Equations, v: float, heat: float) -> tuple[float, float]:
    """Return the first equation's right side, and its derivative in v, which is b."""
    d_end, step = eq.side * (eq.v_end - eq.v_sonic), eq.side * (v - eq.v_end)
    rise, b = rise_over(eq.flux, d_end, step)
    return rise - heat, eq.side * b


@scalar
def heat_at(eq: Equations, log_zeta: float, n: float) -> float:
    """Return the heat that is still to be released."""
    return eq.q * math.exp(log_zeta) / (1 + eq.preheat * max(n, -0.5 / eq.D))


@helper
def floored_rate(eq: Equations, v: float) -> tuple[float, float]:
    """Return kφ + RATE_FLOOR and kφ′. An iterate's v may be below 0, and is then taken as 0."""
    rate, slope = reaction_rate(eq.law, max(v, 0.0))
    return rate + RATE_FLOOR, slope


@helper
def integrate_log_zeta(eq: Equations, floor: float, h: float, values: NDArray) -> None:
    """From v and n at an element's nodes, fill in its other rows over a signed length h in x.

    RATE is (kφ + floor)/(1 + Dn), SLOPE is its derivative in v, and LOG_ZETA is its integral.
    """
    for j in range(DEGREE + 1):
        rate, slope = reaction_rate(eq.law, max(values[V, j], 0.0))
        r = 1 / (1 + eq.D * max(values[N, j], -0.5 / eq.D))
        values[RATE, j], values[SLOPE, j] = (rate + floor) * r, slope * r
    for i in range(DEGREE):
        total = 0.0
        for j in range(DEGREE):
            total += INTEGRATE[i, j] * values[RATE, j + 1]
        values[LOG_ZETA, i + 1] = values[LOG_ZETA, 0] + h * total
