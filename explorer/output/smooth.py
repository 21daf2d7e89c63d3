"""Curves sampled so finely that print shows no corners in them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from explorer.output.image import mirrored

_PARTS = 6
_SAG = 2e-4  # how far a curve may stray from its chord, where the picture is about 2 high
_HALVINGS = 12


def smooth_half(lam: NDArray, log_f: NDArray, corner: int) -> list[NDArray]:
    """Return f at more points on the three pieces of a contour's upper half.

    They are the arc, the axis, and the small arc on which a CJ wave's contour avoids 0. For any
    other wave that is one point.
    """
    last = np.flatnonzero(lam.real <= 1e-9 * abs(lam))[-1]
    pieces = log_f[: corner + 1], log_f[corner : last + 1], log_f[last:]
    return [np.exp(_splined(piece)) for piece in pieces]


def whole_curve(pieces: list[NDArray]) -> NDArray:
    """Join the pieces of `smooth_half`, and add their mirror image."""
    return mirrored(np.concatenate([pieces[0], *(piece[1:] for piece in pieces[1:])]))


def _splined(z: NDArray) -> NDArray:
    length = np.append(0, abs(np.diff(z)).cumsum())
    apart = np.append(True, np.diff(length) > 1e-9 * length[-1])
    if apart.sum() < 3:
        return z
    length, index = length[apart], np.arange(apart.sum())
    fine = np.interp(np.arange(_PARTS * index[-1] + 1) / _PARTS, index, length)
    return CubicSpline(length, z[apart])(fine)


def smooth_graph(f: Callable[[NDArray], tuple[NDArray, ...]], x: NDArray) -> NDArray:
    """Return increasing `x`, with more points wherever one of the curves f(x) bends."""
    for _ in range(_HALVINGS):
        middle, values = (x[1:] + x[:-1]) / 2, np.array(f(x))
        sag = abs(np.array(f(middle)) - (values[:, 1:] + values[:, :-1]) / 2).max(axis=0)
        if sag.max() < _SAG:
            break
        x = np.union1d(x, middle[sag >= _SAG])
    return x
