"""How the Evans image is framed, and what is magnified so that it can be told from 0."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_NEAR = 0.06  # a curve this near 0, as a share of its size, would touch the cross that marks 0
_SMALL = 0.17  # a curve this small, as a share of its distance from 0, shows no shape


class Square(NamedTuple):
    centre: complex
    half: float

    def holds(self, z: NDArray) -> NDArray:
        offset = z - self.centre
        return np.maximum(abs(offset.real), abs(offset.imag)) <= self.half

    def outline(self) -> NDArray:
        return self.centre + self.half * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])


class Lens(NamedTuple):
    """Shows the square `source` in the square `box`."""

    source: Square
    box: Square

    @property
    def power(self) -> float:
        return self.box.half / self.source.half

    def __call__(self, z: NDArray) -> NDArray:
        """Return the magnified points, with NaN for those that are not in view."""
        seen = self.box.centre + (z - self.source.centre) * self.power
        return np.where(self.source.holds(z), seen, complex(np.nan, np.nan))


def round_square(z: NDArray) -> Square:
    """Return the least square round curves that are symmetric about the real axis."""
    low, high = z.real.min(), z.real.max()
    return Square(complex((low + high) / 2), max((high - low) / 2, abs(z.imag).max(), 1e-30))


def grazes(z: NDArray) -> bool:
    """Whether a curve comes so near 0 that it needs a lens to be told from it."""
    return abs(z).min() < 2 * _NEAR * round_square(np.append(z, 0)).half


def fit_frame(z: NDArray, others: list[NDArray], slack: float) -> Square:
    """Return a frame for the curve and 0, with room on the left if 0 needs a lens."""
    near = [other for other in others if abs(other).max() < 1.6 * abs(z).max()]
    centre, half = round_square(np.concatenate([z, [0], *near]))
    if grazes(z):
        return Square(centre - 0.42 * slack * half, 1.42 * slack * half)
    return Square(centre, slack * half)


def suits(frame: Square, z: NDArray) -> bool:
    """Whether a frame can be kept for this curve."""
    fills = round_square(np.append(z, 0)).half > 0.4 * frame.half
    lens = lens_for(frame, z)
    return bool(fills and frame.holds(z).all() and not (lens and lens.box.holds(z).any()))


def lens_for(frame: Square, z: NDArray) -> Lens | None:
    """Return a lens on 0 if the curve grazes it, or on the curve if that is a speck."""
    whole = round_square(z)
    if grazes(z):
        box = Square(frame.centre + frame.half * (-0.69 + 0.69j), 0.28 * frame.half)
        nearest = z[abs(z).argmin()]
        source = Square(complex(nearest.real / 2), 1.5 * abs(nearest))
    elif whole.half < _SMALL * frame.half:
        box = Square(frame.centre + frame.half * (0.5 + 0.59j), 0.38 * frame.half)
        source = Square(whole.centre, 1.15 * whole.half)
    else:
        return None
    wanted = box.half / source.half
    decade = 10.0 ** math.floor(math.log10(wanted))
    power = max(step * decade for step in (1, 1.5, 2, 3, 5, 7) if step * decade <= wanted * 1.001)
    return Lens(Square(source.centre, box.half / power), box) if power > 1 else None
