"""Zeros of E's analytic continuation, from a rational function fitted where E is accurate.

For Re λ < 0 a long tail magnifies the march's errors, and a finer mesh only makes that worse.
But E is analytic in ln λ up to the negative real axis, so its values on the right determine it.

The fit is by least squares, not `scipy.interpolate.AAA`. Telling zeros from noise takes fits of
several degrees, and one by AAA costs as much as four of these. It also loses a deep zero sooner.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from explorer.core.evans.function import EvansFunction

REACH = 1.3  # of the samples, in ln |λ|
_OFFSETS = (
    REACH * np.cos(np.pi * (np.arange(16) + 0.5) / 16) + 1j * np.radians([[93], [70], [30]])
).ravel()
_CENTRE = 1.3j
_DEGREES = (7, 9, 11, 13)
_POWERS = np.vander((_OFFSETS - _CENTRE) / REACH, _DEGREES[-1] + 1)
_STEEPEST = 30  # a wider range of ln |E| would leave the smallest samples below rounding
_DOUBLET = 0.01  # a zero this near a pole of the fit, in ln λ, is fitted noise
_AGREED = 0.03  # fits of two degrees that differ by less, relative to |λ|, mean the same zero


def _fitted_zeros(f: NDArray, degree: int) -> NDArray:
    """Return ln(λ/size) at the zeros of a ratio of two polynomials."""
    powers = _POWERS[:, -degree - 1 :]
    system = np.hstack([powers, -f[:, None] * powers]) / np.hypot(1, abs(f))[:, None]
    top, bottom = np.linalg.svd(system, full_matrices=False)[2][-1].conj().reshape(2, -1)
    zeros, poles = (_CENTRE + REACH * np.roots(terms) for terms in (top, bottom))
    lone = abs(zeros[:, None] - poles).min(axis=1, initial=np.inf) > _DOUBLET
    return zeros[lone & (abs(zeros.real) < REACH) & (zeros.imag > 0) & (zeros.imag < np.pi)]


def continued_zeros(evans: EvansFunction, size: float, parts: int) -> dict[complex, float]:
    """Return the zeros with Im λ > 0 and |λ| near `size`, each with its error as fits show it."""
    logs = evans.balanced(size * np.exp(_OFFSETS), parts)
    if not np.isfinite(logs).all() or np.ptp(logs.real) > _STEEPEST:
        return {}
    f = np.exp(logs - logs.real.mean())
    fits = [size * np.exp(_fitted_zeros(f, degree)) for degree in _DEGREES]
    candidates = [
        (float(abs(lower - zero).min()), zero)
        for lower, higher in pairwise(fits)
        if len(lower)
        for zero in higher.tolist()
    ]
    found: dict[complex, float] = {}
    for error, zero in sorted(candidates, key=lambda candidate: candidate[0]):
        near = _AGREED * abs(zero)
        if error < near and all(abs(zero - other) > 2 * near for other in found):
            found[zero] = error
    return found
