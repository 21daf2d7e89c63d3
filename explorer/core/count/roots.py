"""Locate zeros, from the Taylor series that eight values on a circle give."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from explorer.core.count.winding import Contour, LogFunction
from explorer.core.errors import UnresolvedError

# The Evans function is computed for eight λ at once.
_POWERS = np.arange(8)
_RING = np.exp(2j * np.pi * (_POWERS + 0.5) / 8)
_TO_TERMS = _RING[:, None] ** -_POWERS / 8
_TAIL = 0.02  # if the last two terms exceed this share of the largest, the disc is too large
_TRUSTED = 0.9  # of the radius; the terms that are left out matter most at the rim

# A search. Lengths are relative to |λ|.
_WIDE = 0.12  # a disc round a seed; a wider one would reach too far into Re λ < 0
_NARROW = 0.01  # one round a coarser mesh's zero; the terms that it leaves out are below rounding
_EXACT = 3e-5  # a wide disc with so small a last term, against the slope, needs no narrow one
_LONGEST_STEP = 0.7
_OVERSHOOT = 0.02  # how far it may go into Re λ < 0
_SAME = 1e-4  # nearer zeros than this are one
_REAL = 1e-6  # a smaller Im λ is rounding
_MOST_STEPS = 25


class Disc:
    """A disc round a point, or on the real axis if that is near: real zeros are then exactly real.

    Attributes:
        points: where log f is needed. On the axis f's symmetry gives the lower half of them.
    """

    def __init__(self, near: complex, radius: float) -> None:
        self._real, self._radius = near.imag < radius / 2, radius
        self._centre = near.real if self._real else near
        self.points = self._centre + radius * (_RING[:4] if self._real else _RING)

    def holds(self, lam: NDArray) -> NDArray:
        return abs(lam - self._centre) < _TRUSTED * self._radius

    def series(self, logs: NDArray) -> NDArray | None:
        """Return f's terms, up to a factor, or None if the disc is too large for eight of them."""
        if not np.isfinite(logs).all():
            return None
        terms = np.exp(logs - logs.real.max()) @ _TO_TERMS[: len(logs)]
        terms = terms.real if self._real else terms
        return terms if abs(terms[-2:]).sum() < _TAIL * abs(terms[1:]).max() else None

    def roots(self, terms: NDArray) -> NDArray:
        """Return the series' roots. Those in the disc are zeros of f; the rest are only guesses."""
        return self._centre + self._radius * np.roots(terms[::-1]).astype(complex)

    def zeros(self, logs: NDArray) -> NDArray | None:
        """Return all that it holds with Im λ ≥ 0, or None if it is too large."""
        if (terms := self.series(logs)) is None:
            return None
        roots = self.roots(terms)
        return roots[self.holds(roots) & (roots.imag >= 0)]


def find_zeros(log_f: LogFunction, contour: Contour, guesses: NDArray | None = None) -> NDArray:
    """Return every zero inside the contour, conjugates included, by falling real part.

    Raises:
        UnresolvedError: unless exactly as many are found as the contour counts.
    """
    zeros = np.empty(0, complex)
    if not contour.winding:
        return zeros

    def remainder(lam: NDArray) -> NDArray:
        """Divide out the trend, which would force small discs, and the zeros already found."""
        return log_f(lam) - contour.trend(lam) - np.log(lam[:, None] - zeros).sum(axis=1)

    polished = [] if guesses is None else _polish(remainder, guesses[guesses.imag >= 0])
    seeds = chain.from_iterable(_seeds(contour))
    searched = chain.from_iterable(_search(remainder, seed, contour.radius) for seed in seeds)
    for zero in chain(polished, searched):
        inside = zero.real > 0 and abs(zero) < contour.radius
        if inside and (abs(zeros - zero) > _SAME * abs(zero)).all():
            pair = [zero, zero.conjugate()] if abs(zero.imag) > _REAL * abs(zero) else [zero.real]
            zeros = np.append(zeros, pair)
        if len(zeros) == contour.winding:
            return zeros[np.lexsort((-zeros.imag, -zeros.real))]
    raise UnresolvedError(f"the search found {len(zeros)} of them")


def _polish(log_f: LogFunction, guesses: NDArray) -> Iterator[complex]:
    """Yield the zeros close to good guesses, from one evaluation."""
    discs = [Disc(guess, _NARROW * abs(guess)) for guess in guesses.tolist()]
    logs = log_f(np.concatenate([disc.points for disc in discs]))
    for disc in discs:
        own, logs = np.split(logs, [len(disc.points)])
        if (zeros := disc.zeros(own)) is not None:
            yield from zeros.tolist()


def _search(log_f: LogFunction, lam: complex, bound: float) -> list[complex]:
    """Move a disc towards its series' nearest root, within |λ| < bound, until it holds zeros."""
    size = _WIDE
    for _ in range(_MOST_STEPS):
        disc = Disc(lam, size * abs(lam))
        if (terms := disc.series(log_f(disc.points))) is None:
            size /= 3
            continue
        roots = disc.roots(terms)
        if (held := disc.holds(roots)).any():
            if size <= _NARROW or (held.sum() == 1 and abs(terms[-1] / terms[1]) < _EXACT):
                return roots[held].tolist()
            size = _NARROW
        step = roots[abs(roots - lam).argmin()] - lam
        lam += step / max(1, abs(step / lam) / _LONGEST_STEP)
        lam = complex(lam.real, abs(lam.imag))
        if not (abs(lam) < bound and lam.real > -_OVERSHOOT * abs(lam)):
            break
    return []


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
    # Each zero adds half a turn to the phase, at about its own modulus.
    half_turns = np.maximum.accumulate(phase - phase[0]) / np.pi
    sizes = np.exp(np.interp(np.arange(contour.winding) + 0.5, half_turns, np.log(abs(lam))))
    yield np.outer(sizes, np.exp(1j * np.array([0.02, 0.8]))).ravel()
    sizes = np.geomspace(sizes[-1] / 30, min(30 * sizes[0], 0.9 * contour.radius), 12)
    for angle in 1.3, 0.1, 0.9, 1.5, 0.5:
        yield sizes * np.exp(1j * angle)
