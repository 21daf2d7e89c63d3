"""Removing the discretisation error of the translation mode, which would otherwise swamp E.

The wave's derivative (û′, ẑ′, ẑ″) solves the eigenvalue problem at λ = 0 exactly, but on a mesh
only approximately. Behind a slowly burning stretch, the integrated plane (see `wedges`) is almost
all w∧(û′, ẑ′, ẑ″), by a factor of up to 1/|λ|. That part contributes to E a term of order λ, plus
the mesh's error. So it is split off behind the front and integrated alone, and its computed
contribution at λ = 0 is subtracted.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from explorer.core.profile.elements import DEGREE
from explorer.core.profile.wave import Profile, gas_terms, heat_of
from explorer.core.systems.wedges import A, P, Q, S, T

# Under this share of its finest scale, f/λ is taken to be f′(0).
_NEAR_ZERO = 1e-6
# A split is needed when the front burns this much faster than what is behind it.
_CONTRAST = 300.0
# It is made where û′ is this many times what the burning alone would make it, and this far above
# the profile's own error, which is smaller where φ is sharp.
_STEEPER = 30.0
_LEAST_SLOPE = 1e-7
_SHARP = 1e-4


def find_split(profile: Profile) -> tuple[int, NDArray, float] | None:
    """Find the place with the most fuel and the least burning that is still part of a front.

    Returns:
        None if no split is needed. Otherwise the number of elements between it and x = 0; the
        wedges of w∧(û′, ẑ′, ẑ″) there, with T = 1; and the smallest |λ| at which the front ahead of
        it may have structure.
    """
    rate, slope = profile.rates[:, ::DEGREE]
    fastest = np.maximum.accumulate(rate)
    if (fastest < _CONTRAST * rate).all():
        return None
    D, (v, log_zeta, n, dv, _, dn) = profile.diffusivity, profile.samples[1][:, ::DEGREE]
    zeta, heat = np.exp(log_zeta), heat_of(profile, log_zeta, n)
    du, b, B, *_ = gas_terms(profile, v, heat, dv)
    least = _LEAST_SLOPE / (1 + _SHARP * abs(slope) / rate)
    front = (abs(du) * B > _STEEPER * heat * abs(n)) & (abs(du) > least * B)
    contrast = np.where(front & (b > 0), zeta * fastest / rate, 0)[:-1]
    if contrast.max() < _CONTRAST:
        return None
    # The first that is nearly as good: further back, the elements are long for a march of û′.
    i = int(np.argmax(contrast > contrast.max() / 4))
    dz, m2 = n[i] * zeta[i] / (1 + D * n[i]), (b[i] - B[i]) / 2
    wedges = np.zeros((7, 1))
    wedges[T], wedges[P] = -du[i], dz
    wedges[S] = dn[i] * zeta[i] / (1 + D * n[i])
    wedges[[A, Q]] = -m2 * wedges[[P, S]]
    depth = profile.curve.knots[i]
    return i, wedges / wedges[T], min(B[i] ** 2, B[i] / depth, 1 / (1 + D))


def over_lambda(
    f: Callable[[NDArray], tuple[NDArray, NDArray]], lam: NDArray, scale: float
) -> tuple[NDArray, NDArray]:
    """Divide by λ the first of two functions, which is 0 at 0 but for a mesh's error.

    That error is taken out first, fading with |λ|, so that no pole is left.
    """
    near = abs(lam) < _NEAR_ZERO * scale
    points = np.append(lam[~near], [1j * _NEAR_ZERO * scale, 0])
    values, other = f(points)
    quotient = (values[:-1] - values[-1] / (1 + points[:-1])) / points[:-1]
    # The real part of an imaginary step is a derivative with no cancellation in it.
    first, second = np.full_like(lam, quotient[-1].real), np.full_like(lam, other[-1])
    first[~near], second[~near] = quotient[:-1], other[:-2]
    return first, second
