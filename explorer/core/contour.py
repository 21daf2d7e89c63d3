"""The whole closed contour of an analysis, with the Evans function along it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.count.winding import Contour
from explorer.core.evans.function import EVANS_TOLERANCE, EvansFunction
from explorer.core.profile.wave import Profile


class ClosedContour(NamedTuple):
    """Anticlockwise from λ = radius, through or past 0, and back to the start.

    Attributes:
        lam: the points.
        log_evans: log(f(λ)/f(1)), continuous along the contour, where f is the function that is
            counted: E, or E/λ for a weak wave, or Δ for a ZND wave.
        turns: of f about 0 so far, from 0 to the winding number.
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
