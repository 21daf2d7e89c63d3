"""The profile equations' constants as compiled code takes them, and the marches' thresholds.

With v = û − u_ig, b = û − 1, ζ = ẑ + Dŷ, n = ŷ/ẑ and β² = a² + 2qζ, the wave solves

    B·v′ = (b² − β²)/2      (ln ζ)′ = kφ/(1 + Dn)      n′ = (kφ − n)/D − n²

where the viscosity B is 1, or 0 for a ZND wave.
"""

import math
from typing import NamedTuple

from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, MAX_ELEMENTS
from explorer.numerics.jit import helper

# This stands for D = 0. Radau's method is stiffly accurate, so it then solves the equations of the
# singular limit, and what is left of the D-terms is below rounding for any rate or |λ| under 10⁵⁴.
VANISHING_D = 1e-70
# For u_ig nearer than this to u₊, û′(0) is lost in rounding.
NEAREST_IGNITION = 1e-9
FASTEST_RATE = 1e30

# Steps that one march may try, rejected ones included.
MAX_ATTEMPTS = 3 * MAX_ELEMENTS
# The absolute error of a value near 1 after a Newton solve.
ROUNDING = 4e-15
# A Newton step under this many tolerances ends the iteration: what is left is about its square.
NEWTON_MARGIN = 1e3
# The share of the burned state's own scale at which a tail is cut off.
BURNED_OUT = 1e-10
# Tolerances allowed to n, and to the Evans system's kφ′ẑ. The wave is smoother than either.
REACTANT_SLACK = 10.0
COUPLING_SLACK = 30.0


class Model(NamedTuple):
    """The parameters, with D > 0.

    Attributes:
        law: the ignition function; see `rate_law`.
        first: v at x = 0.
        sonic: at CJ, the b at which the algebraic tail is cut off; otherwise 0.
        far: the depth beyond which a square wave's fire is found by its ζ; inf if φ never falls.
        deepest: the depth at which a march stops as if the wave had ended.
    """

    q: float
    law: NDArray
    D: float
    u_ig: float
    a: float
    viscosity: float
    first: float
    sonic: float
    far: float
    deepest: float = math.inf


def viscous_model(p: Parameters) -> Model:
    """Return the model of a wave that ignites at x = 0."""
    if p.u_ig - p.u_plus < NEAREST_IGNITION:
        raise UnresolvedError(f"u_ig − u₊ is below {NEAREST_IGNITION:g}, the least supported")
    # Both of the front's own lengths have died out well before half of this.
    falls = ignition_of(p).rises_to < math.inf
    far = 100 * max(p.D, 1 / (1 - p.u_plus)) if falls and p.D else math.inf
    return Model(p.q, _law(p), p.D or VANISHING_D, p.u_ig, p.a, 1.0, 0.0, _sonic(p), far)


def inviscid_model(p: Parameters) -> Model:
    """Return the model of a wave that starts from the spike."""
    shared = p.q, _law(p), VANISHING_D, p.u_ig, p.a
    return Model(*shared, 0.0, p.u_spike - p.u_ig, _sonic(p), math.inf)


def _law(p: Parameters) -> NDArray:
    ignition = ignition_of(p)
    if not ignition.settled:
        raise UnresolvedError("φ turns too often, or too finely, for its features to be found")
    if ignition.fastest > FASTEST_RATE:
        raise UnresolvedError(f"kφ exceeds {FASTEST_RATE:g}, the fastest burning that is supported")
    return ignition.law


def _sonic(p: Parameters) -> float:
    return max(1e-6 * (1 - p.u_ig), 1e3 * ROUNDING) if p.is_cj else 0.0


@helper
def step_factor(error: float) -> float:
    """Return how much to lengthen a step whose error was `error` tolerances, with a margin."""
    if not error <= 1:
        return max(0.25, 0.8 * error ** (-1 / DEGREE)) if error > 1 else 0.25
    return min(3.0, 0.85 * (error + 1e-9) ** (-1 / DEGREE))
