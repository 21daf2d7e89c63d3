"""Count the zeros of an analytic function in the right half-disc, by the argument principle."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError

MAX_STEP = 0.2
MAX_POINTS = 20_000


def wrap(difference: NDArray) -> NDArray:
    """Take the imaginary part of a difference of logarithms into [−π, π]."""
    return difference - 2j * np.pi * np.round(difference.imag / (2 * np.pi))


def contour_points(position: NDArray, radius: float) -> NDArray:
    """Return λ on the upper half of the contour, at arc length `position` in log λ.

    Positions up to π/2 are angles on the arc. Later ones run down the imaginary axis
    geometrically, and infinity is λ = 0.
    """
    down = np.maximum(position - np.pi / 2, 0)
    return radius * np.where(
        position < np.pi / 2, np.exp(1j * np.minimum(position, 2)), 1j * np.exp(-down)
    )


@dataclass(frozen=True, eq=False)
class Contour:
    """The upper half of a contour, from λ = radius to λ = 0, with a continuous log f along it."""

    radius: float
    position: NDArray
    log_f: NDArray

    @property
    def lam(self) -> NDArray:
        """The points of the contour."""
        return contour_points(self.position, self.radius)

    @property
    def winding(self) -> int:
        """The number of zeros inside. The lower half, a mirror image, turns as far again."""
        return round((self.log_f[-1] - self.log_f[0]).imag / np.pi)


def trace_contour(
    log_f: Callable[[NDArray], NDArray], radius: float, finest: float, refinement: int = 1
) -> Contour:
    """Sample log f until no step, in modulus and phase together, exceeds MAX_STEP.

    Args:
        log_f: any branch of the logarithm of a function that is real on the real axis.
        radius: of the half-disc.
        finest: the smallest scale of |λ| on which f may have structure.
        refinement: how many times more points than usual to take.

    Raises:
        UnresolvedError: if f is not finite, or has a zero too near the contour to place.
    """
    span = math.log(radius / min(finest, radius / 10))
    axis = np.linspace(0, span, 1 + math.ceil(1.7 * refinement * span))
    arc = np.linspace(0, np.pi / 2, 4 * refinement, endpoint=False)
    new = np.concatenate([arc, np.pi / 2 + axis, [np.inf]])
    position, values = np.empty(0), np.empty(0, complex)
    while len(position) + len(new) <= MAX_POINTS:
        found = log_f(contour_points(new, radius))
        if not np.isfinite(found).all():
            lam = contour_points(new[~np.isfinite(found)], radius)[0]
            raise UnresolvedError(f"the function is zero or not finite at λ = {lam:.6g}")
        position, values = np.append(position, new), np.append(values, found)
        order = position.argsort()
        position, values = position[order], values[order]
        steps = wrap(np.diff(values))
        excess = abs(steps) * refinement / MAX_STEP
        if excess.max() < 1:
            return Contour(radius, position, values[0] + np.append(0, steps.cumsum()))
        new = _subdivide(position, excess, radius, span)
    raise UnresolvedError(f"the contour needs more than {MAX_POINTS} points")


def _subdivide(position: NDArray, excess: NDArray, radius: float, span: float) -> NDArray:
    """Return new positions inside the steps that are too long."""
    i = np.flatnonzero(excess >= 1)
    start, width = position[i], np.minimum(position[i + 1] - position[i], 3.0)
    if (stuck := (width < 1e-7) | (start > span + 40)).any():
        lam = contour_points(start[stuck], radius)[0]
        raise UnresolvedError(f"a zero lies on the contour, or too near it, at λ = {lam:.6g}")
    # The last step has no far end, so it always gains several points.
    pieces = np.where(i == len(excess) - 1, 6, np.minimum(np.ceil(1.25 * excess[i]), 8))[:, None]
    cuts = np.arange(1, 8)
    return (start[:, None] + width[:, None] * cuts / pieces)[cuts < pieces]
