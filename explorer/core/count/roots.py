"""Locate the zeros that a contour has counted."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from explorer.core.count.winding import Contour, LogFunction, wrap
from explorer.core.errors import UnresolvedError

# The relative step of the derivative's difference quotient. It must stand clear of f's rounding.
_NUDGE = 1e-4


def find_zeros(log_f: LogFunction, contour: Contour, guesses: NDArray | None = None) -> NDArray:
    """Return every zero inside the contour, conjugates included, by falling real part.

    Raises:
        UnresolvedError: unless exactly as many are found as the contour counts.
    """
    zeros = np.empty(0, complex)
    if not contour.winding:
        return zeros

    def flattened(lam: NDArray) -> NDArray:  # a steep trend would leave Newton's method no reach
        return log_f(lam) - contour.trend(lam)

    for seeds in chain([] if guesses is None else [guesses[guesses.imag >= 0]], _seeds(contour)):
        for zero in newton(flattened, seeds, contour.radius, known=zeros):
            if zero.real > 0 and (abs(zeros - zero) > 1e-4 * abs(zero)).all():
                pair = [zero, zero.conjugate()] if zero.imag > 1e-6 * abs(zero) else [zero.real]
                zeros = np.append(zeros, pair)
            if len(zeros) == contour.winding:
                return zeros[np.lexsort((-zeros.imag, -zeros.real))]
    raise UnresolvedError(f"Newton's method found {len(zeros)} of them")


def _seeds(contour: Contour) -> Iterator[NDArray]:
    """Yield batches of guesses, the likeliest first."""
    lam, phase = contour.lam[:-1], contour.flattened[:-1].imag
    middle = (lam[1:] + lam[:-1]) / 2
    # A zero near the contour shows as a peak in the rate of turning, and is about 1/peak away.
    turning = np.diff(phase) / np.diff(contour.position[:-1])
    peaks = 1 + np.flatnonzero((turning[1:-1] > turning[:-2]) & (turning[1:-1] >= turning[2:]))
    peaks = peaks[np.argsort(-turning[peaks])][: 2 * contour.winding]
    peaks = peaks[turning[peaks] > 0]
    yield middle[peaks] * np.exp(-1j * np.minimum(1 / turning[peaks], 1.4))
    # Each zero's half turn is gathered at about its own modulus.
    gathered = np.maximum.accumulate(phase - phase[0]) / np.pi
    sizes = np.exp(np.interp(np.arange(contour.winding) + 0.5, gathered, np.log(abs(lam))))
    yield np.outer(sizes, np.exp(1j * np.array([0.02, 0.8]))).ravel()
    sizes = np.geomspace(sizes[-1] / 30, min(30 * sizes[0], 0.9 * contour.radius), 12)
    for angle in 1.3, 0.1, 0.9, 1.5, 0.5:
        yield sizes * np.exp(1j * angle)


def newton(
    log_f: LogFunction, guesses: NDArray, radius: float, known: NDArray
) -> Iterator[complex]:
    """Yield the zeros reached from the guesses, which are kept in the upper quarter-disc.

    The known zeros are divided out, so that they do not attract the iteration again.
    """
    lam = guesses
    for _ in range(25):
        if not len(lam):
            break
        here, beside = log_f(np.append(lam, lam * (1 + _NUDGE))).reshape(2, -1)
        with np.errstate(all="ignore"):  # a guess that lands on a zero or strays is dropped below
            slope = np.expm1(wrap(beside - here)) / _NUDGE
            slope -= (lam[:, None] / (lam[:, None] - known)).sum(axis=1)
            step = np.where(np.isneginf(here.real), 0, 1 / slope)
            lam = lam * (1 - step / np.maximum(1, 2 * abs(step)))
        lam = np.where(lam.imag < 0, lam.conj(), lam)
        inside = (abs(lam) < radius) & (lam.real > -0.02 * abs(lam))
        yield from lam[inside & (abs(step) < 1e-5)].tolist()
        lam = lam[inside & (abs(step) >= 1e-5)]
