"""The whole closed contour of an analysis, with the Evans function along it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.count.winding import Contour
from explorer.core.evans.function import EVANS_TOLERANCE, EvansFunction
from explorer.core.profile.wave import Profile


class ClosedContour(NamedTuple):
    """The boundary of the searched half-disc, and the function along it: `Analysis.contour`.

    The function f is the Evans function E; or E/λ for a weak wave; or the determinant Δ for a ZND
    wave. The three arrays have one length.

    Attributes:
        lam: The points λ, anticlockwise from λ = `radius`, through or round 0, and back again.
        log_evans: The complex log(f(λ)/f(1)), continuous along the contour.
        turns: How many times f has gone round 0 so far. It runs from 0 to the winding number.

    Examples:
        >>> from explorer import Parameters, analyze
        >>> contour = analyze(Parameters(E_A=2, k=1e4, D=0.1, wave="weak")).contour
        >>> round(contour.turns[-1])
        2
    """

    lam: NDArray
    log_evans: NDArray
    turns: NDArray


def close_contour(profile: Profile, half: Contour, growth: NDArray) -> ClosedContour:
    """Evaluate E accurately on the upper half, and add its mirror image."""
    found = EvansFunction(profile)(np.append(half.lam, 1), EVANS_TOLERANCE, growth=True)
    values = found.balanced + found.growth
    # These values are the more accurate; the count knows how many turns the phase has made.
    log_e, rough = values[:-1] - values[-1], half.log_f + growth
    log_e += 2j * np.pi * np.round((rough - rough[0] + log_e[0] - log_e).imag / (2 * np.pi))
    log_e = np.append(log_e, log_e[-2::-1].conj() + 2j * log_e[-1].imag)
    lam = np.append(half.lam, half.lam[-2::-1].conj())
    return ClosedContour(lam, log_e, (log_e - log_e[0]).imag / (2 * np.pi))
