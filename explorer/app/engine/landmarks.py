"""Where the eye finds the shock and the fire, in a steady wave or in each frame of a film.

x increases, and is the last axis of the other arrays.
"""

import numpy as np
from numpy.typing import NDArray

SMOULDER = 0.003  # a burning rate kφ(u)z below this is a smoulder, and one above it a flame
_FLAME_SHARE = 0.2  # of the fuel being used, that makes the flames the fire
_OUT = 0.01  # fuel used in unit time by a fire that is out; a steady wave uses 1
_REACH = 1.0  # a jump is measured this far to either side; any more would blur a short bench
_RIVAL = 0.7  # of the greatest jump: one that is ahead of it needs this much to be the shock


def shock_at(x: NDArray, u: NDArray) -> NDArray:
    """Return the middle of u's greatest jump. On a bench that is far behind the fire.

    The steepest point would not do, since a thin fire makes a jump that is steep but tiny.
    """
    middles = (x[:-1] + x[1:]) / 2
    jump = _at(middles - _REACH, x, u) - _at(middles + _REACH, x, u)
    share = jump / jump.max(axis=-1, keepdims=True)
    stretch = np.cumsum(share < 0.5, axis=-1)  # constant across each jump
    foremost = np.where(share >= _RIVAL, stretch, 0).max(axis=-1, keepdims=True)
    # The weights fade towards the jump's ends, or the mark would step from cell to cell.
    weights = -np.diff(u).clip(max=0) * (share - 0.5).clip(0) * (stretch == foremost)
    return weights @ middles / weights.sum(axis=-1)


def fuel_used(x: NDArray, burning: NDArray) -> NDArray:
    """Return the fuel that burns in unit time between each x and the next."""
    return np.diff(x) * (burning[..., :-1] + burning[..., 1:]) / 2


def fire_at(x: NDArray, used: NDArray) -> NDArray:
    """Return the x with half of the fuel's use on either side, or NaN if the fire is out.

    If flames use a good share, the smoulder is left out: behind a galloping wave's flames, half of
    the fuel takes 10⁹ units to burn. A square wave's fire counts as a flame however slow it is,
    since it is shorter than its distance from the front.
    """
    rates = used / np.diff(x)
    flames = used * ((rates > SMOULDER) | (rates * -x[1:] > 1))
    total = used.sum(axis=-1, keepdims=True)
    used = np.where(flames.sum(axis=-1, keepdims=True) > _FLAME_SHARE * total, flames, used)
    sums = np.cumsum(np.insert(used, 0, 0, axis=-1), axis=-1).reshape(-1, len(x))
    places = [np.interp(row[-1] / 2, row, x) for row in sums]
    return np.where(total[..., 0] > _OUT, np.reshape(places, total.shape[:-1]), np.nan)


def _at(places: NDArray, x: NDArray, values: NDArray) -> NDArray:
    """Interpolate every frame at once."""
    index = np.interp(places, x, np.arange(len(x)))
    left, right, part = index.astype(int), np.ceil(index).astype(int), index % 1
    return (1 - part) * values[..., left] + part * values[..., right]
