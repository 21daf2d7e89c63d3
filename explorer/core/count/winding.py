"""Count the zeros of an analytic function in the right half-disc, by the argument principle."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError

MAX_STEP = 0.2
# Nor may a step be so long that log f would change by this much at a neighbour's rate. Two zeros
# that hide a whole turn inside a step, whose ends then look alike, make that about 4.
_MAX_PREDICTED = 1.0
MAX_POINTS = 20_000
# Points to start with on each e-fold of the imaginary axis. Half as many do after the first
# `_DENSE_SPAN` e-folds, where f is only a power law.
_DENSITY = 1.7
_DENSE_SPAN = 40.0
# Functions are evaluated this many points at a time, so a part of a batch would be wasted.
_BATCH = 8
# The length of log f, less its trend, that is not worth a second fit. Two zeros make about 7.
_GOOD_FIT = 12.0

LogFunction = Callable[[NDArray], NDArray]


def wrap(difference: NDArray) -> NDArray:
    """Take the imaginary part of a difference of logarithms into [−π, π]."""
    return difference - 2j * np.pi * np.rint(difference.imag / (2 * np.pi))


def contour_points(position: NDArray, radius: float, inner: float = 0.0) -> NDArray:
    """Return λ on the upper half of the contour, at arc length `position` in log λ.

    Positions up to π/2 are angles on the arc. Later ones run down the imaginary axis
    geometrically, and infinity is λ = 0; or they stop at |λ| = `inner` and go round to λ = inner.
    """
    down, angle = np.maximum(position - np.pi / 2, 0), np.minimum(position, np.pi / 2)
    if inner:
        span = math.log(radius / inner)
        down, angle = np.minimum(down, span), np.clip(np.pi + span - position, 0, angle)
    return radius * np.exp(-down) * np.where(angle < np.pi / 2, np.exp(1j * angle), 1j)


class Trend(NamedTuple):
    """log ∏(1 + λ/s)^c, with s > 0. The product has no zero or pole in the half-plane."""

    scales: NDArray
    powers: NDArray

    def __call__(self, lam: NDArray) -> NDArray:
        return np.log(1 + lam[:, None] / self.scales) @ self.powers


@dataclass(frozen=True, eq=False)
class Contour:
    """The upper half of a contour, from λ = radius to λ = inner, with a continuous log f on it.

    `flattened` is log f less its zero-free `trend`: the function whose turns were counted.
    """

    radius: float
    position: NDArray
    log_f: NDArray
    flattened: NDArray
    trend: Trend
    inner: float = 0.0

    @cached_property
    def lam(self) -> NDArray:
        """The points of the contour."""
        return contour_points(self.position, self.radius, self.inner)

    @property
    def winding(self) -> int:
        """The number of zeros inside. The lower half, a mirror image, turns as far again."""
        return round((self.log_f[-1] - self.log_f[0]).imag / np.pi)


def trace_contour(
    log_f: LogFunction, radius: float, finest: float, refinement: int = 1, inner: float = 0.0
) -> Contour:
    """Sample log f until no step of it, less its trend, exceeds MAX_STEP in modulus and phase.

    Args:
        log_f: any branch of the logarithm of a function that is real on the real axis.
        radius: of the half-disc.
        finest: the smallest scale of |λ| on which f may have structure.
        refinement: how many times more points than usual to take.
        inner: the radius of an arc by which to avoid λ = 0, if f is singular there.

    Raises:
        UnresolvedError: if f is not finite, or has a zero too near the contour to place.
    """
    span = math.log(radius / (inner or min(finest, radius / 10)))
    new = _first_positions(span, refinement, indented=inner > 0)
    points = partial(contour_points, radius=radius, inner=inner)
    position, table = np.empty(0), np.empty((2, 0), complex)  # log f, and its trend
    trend = None
    while len(position) + len(new) <= MAX_POINTS:
        lam = points(new)
        found = log_f(lam)
        if not np.isfinite(found).all():
            where = lam[~np.isfinite(found)][0]
            raise UnresolvedError(f"the function is zero or not finite at λ = {where:.6g}")
        trend = trend or _fit_trend(lam, found)
        position = np.concatenate([position, new])
        order = position.argsort()
        position, table = position[order], np.concatenate([table, [found, trend(lam)]], 1)[:, order]
        values = table[0] - table[1]
        steps = wrap(values[1:] - values[:-1])
        excess = refinement * _excess(abs(steps), position)
        if excess.max() < 1:
            flattened = values[0] + np.append(0, steps.cumsum())
            return Contour(radius, position, flattened + table[1], flattened, trend, inner)
        new = _subdivide(position, excess, points, span)
    raise UnresolvedError(f"the contour needs more than {MAX_POINTS} points")


def _excess(changes: NDArray, position: NDArray) -> NDArray:
    """Return how many times too long each step is, given the change of log f over each."""
    widths = position[1:] - position[:-1]
    if widths[-1] == np.inf:  # the step to λ = 0 changes about as much as its first e-fold
        widths[-1] = 1.0
    rates = np.concatenate([[0], changes / widths, [0]])
    predicted = np.maximum(rates[:-2], rates[2:]) * widths
    return np.maximum(changes / MAX_STEP, predicted / _MAX_PREDICTED)


def _first_positions(span: float, refinement: int, indented: bool) -> NDArray:
    """Return positions on the arc, down `span` e-folds of the axis, and on to the real axis."""
    arc = np.arange(4 * refinement) * (np.pi / 8 / refinement)
    ending = np.pi + span - arc[::-1] if indented else [np.inf]
    dense, others = min(span, (span + _DENSE_SPAN) / 2), len(arc) + len(ending)
    total = _BATCH * max(2, round((_DENSITY * refinement * dense + 1 + others) / _BATCH))
    axis = np.arange(total - others) * (dense / (total - others - 1))
    return np.concatenate([arc, np.pi / 2 + axis + np.maximum(axis - _DENSE_SPAN, 0), ending])


def _fit_trend(lam: NDArray, log_f: NDArray) -> Trend:
    """Fit a trend to the modulus of f. Dividing by it leaves the count alone.

    It saves following power laws, which on a long tail run over dozens of decades. There is one s a
    decade, or two if that leaves much less to follow.
    """

    def fitted(scales: NDArray) -> tuple[float, Trend]:
        terms = np.log(1 + lam[:, None] / scales)
        powers = np.linalg.lstsq(terms.real - terms.real.mean(axis=0), log_f.real)[0]
        left = float(abs(wrap(np.diff(log_f - terms @ powers))).sum())
        return left, Trend(scales, powers)

    low, high = np.log10(abs(lam[[-2, 0]]))
    decades = math.ceil(high - low)
    left, trend = fitted(10 ** (low + (high - low) / decades * np.arange(decades + 1)))
    if left < _GOOD_FIT:
        return trend
    on_axis = lam.imag[(lam.real == 0) & (lam.imag > 0)]
    stride = max(2, round(len(on_axis) / (2 * (high - low))))
    finer = fitted(np.append(on_axis[0] * np.array([30, 3]), on_axis[::stride]))
    return finer[1] if finer[0] < 0.7 * left else trend


def _subdivide(position: NDArray, excess: NDArray, points: Callable, span: float) -> NDArray:
    """Return new positions inside the steps that are too long."""
    i = np.flatnonzero(excess >= 1)
    start, width = position[i], np.minimum(position[i + 1] - position[i], 3.0)
    if (stuck := (width < 1e-7) | (start > span + 40)).any():
        lam = points(start[stuck])[0]
        raise UnresolvedError(f"a zero lies on the contour, or too near it, at λ = {lam:.6g}")
    # A step to λ = 0 has no far end, so it always gains several points.
    pieces = np.where(np.isinf(position[i + 1]), 6, np.minimum(np.ceil(1.25 * excess[i]), 8))
    pieces, cuts = pieces[:, None], np.arange(1, 8)
    return (start[:, None] + width[:, None] * cuts / pieces)[cuts < pieces]
