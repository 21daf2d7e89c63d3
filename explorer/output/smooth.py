"""Curves sampled so finely that print shows no corners in them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

_PARTS = 6
_SAG = 2e-4  # how far a curve may stray from its chord, where the picture is about 2 high
_HALVINGS = 12


def smooth_half(log_f: NDArray, corner: int) -> tuple[NDArray, int]:
    """Return f along the upper half of a contour at more points, and the corner's new index."""
    arc, axis = _splined(log_f[: corner + 1]), _splined(log_f[corner:])
    return np.exp(np.append(arc, axis[1:])), len(arc) - 1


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
