"""Whether a formula is a valid φ from u_ig up to the spike, and the scales on which it changes."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import BadValueError
from explorer.core.formula.enclose import enclose
from explorer.core.formula.parse import parse
from explorer.core.formula.program import Program, assemble

# φ is never evaluated nearer to u_ig than this. What it does closer in, as √(u − u_ig) does with
# its infinite slope, is counted as part of its jump.
MARGIN = 1e-10
LARGEST = 1e100
_INERT = 1e-140  # even at the largest k, nothing burns at such a φ
_FLAT = 1e-4  # an interval on which φ changes by less than this share hides nothing that matters
_NARROWEST, _PIECES, _MOST_INTERVALS = 1e-13, 16, 30_000
MOST_TURNS = 100
# This near to u_ig, a φ such as 1 − exp(−v²) may round to 0.
_NEAR, _ROUNDING = 1e-3, 1e-15
_OFFSETS = MARGIN * 2.0 ** np.arange(35)  # distances from a place, each twice the last


class Shape(NamedTuple):
    """What the solvers must know of φ beyond its values. Places are values of v = u − u_ig.

    Attributes:
        onset: the least scale on which φ levels off after the threshold, or inf if it does not.
        turns: its maxima and minima, in order.
        rises_to: the place up to which it never falls.
        settled: False if it has more detail than could be found.
    """

    program: Program
    onset: float
    turns: NDArray
    rises_to: float
    settled: bool


class _Invalid(Exception):
    """Its arguments are a place, and the value there."""


def shape_of(text: str, E_A: float, u_ig: float, u_off: float, spike: float) -> Shape:
    """Return the shape, or raise a ValueError with a u at which φ is not finite and positive."""
    formula = parse(text)
    program = assemble(formula.tree, dict(E_A=E_A, u_ig=u_ig, u_off=u_off))
    # A bump may end at the spike itself, which a viscous wave never reaches.
    top = min(spike, u_off - MARGIN) if "u_off" in formula.names else spike
    try:
        return _find_shape(program, max(top - u_ig, 4 * MARGIN))
    except _Invalid as fault:
        v, value = fault.args
    found = f"{value:.3g}" if abs(value) < LARGEST else "not finite"
    endless = "u_off" in formula.names and u_off == np.inf
    hint = "; u_off is inf unless it is given" if endless else ""
    raise BadValueError(
        f"phi = {text!r} is {found} at u = {u_ig + v:.6g}: it must be finite and positive for "
        f"every u from u_ig = {u_ig:g} up to the spike, {spike:g}{hint}"
    )


@lru_cache(maxsize=256)
def _find_shape(program: Program, span: float) -> Shape:
    close = _OFFSETS[span / 16 > _OFFSETS]
    v, phi, settled = _samples(program, np.append(close, np.linspace(span / 16, span, 121)))
    near = phi[np.searchsorted(v, close)]
    if len(near) > 8 and near[0] > 1.05 * near[7] and near[0] - near[1] > near[1] - near[2]:
        raise _Invalid(0.0, np.inf)
    steps = np.diff(phi)
    moving = np.flatnonzero(abs(steps) > 100 * _ROUNDING * phi[1:] + _INERT)
    rising = steps[moving] > 0
    flips = np.flatnonzero(rising[1:] != rising[:-1])
    turns = (v[moving[flips] + 1] + v[moving[flips + 1]]) / 2
    settled, turns = settled and len(turns) <= MOST_TURNS, turns[:MOST_TURNS]
    rises_to = np.inf if rising.all() else v[moving[rising.argmin()]]
    return Shape(program, _onset(near), turns, rises_to, settled)


def _samples(program: Program, edges: NDArray) -> tuple[NDArray, NDArray, bool]:
    """Return places and values between which φ is monotone or flat, and if that was reached."""
    rows, work, places, values = edges[None], 0, [], []
    while len(rows) and (work := work + rows.size) < _MOST_INTERVALS:
        phi, safe, simple = _examine(program, rows)
        places.append(rows.ravel())
        values.append(phi.ravel())
        low, high = rows[:, :-1], rows[:, 1:]
        wide = high - low > _NARROWEST
        if (stuck := ~safe & ~wide).any():  # a zero or a pole between two neighbouring numbers
            value = phi[:, :-1][stuck][0]
            raise _Invalid(low[stuck][0], 0.0 if value < 1e-6 else np.inf)
        open_ = ~(safe & simple) & wide
        # A round costs more than a piece, so a few intervals are cut more finely.
        pieces = _PIECES if open_.sum() > _PIECES else 4 * _PIECES
        rows = np.linspace(low[open_], high[open_], pieces + 1, axis=1)
    v, first = np.unique(np.concatenate(places), return_index=True)
    return v, np.concatenate(values)[first].clip(0), not len(rows)


def _examine(program: Program, rows: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """Return φ at rows of places; and, between neighbours, if it is valid and if it is simple."""
    points, low, high = rows.ravel(), rows[:, :-1].ravel(), rows[:, 1:].ravel()
    ranges = np.array([np.append(points, low), np.append(points, high)])
    value, slope, positive = enclose(program, ranges)
    least = np.where(ranges[1] < _NEAR, -_ROUNDING, np.finfo(float).tiny)
    finite = (value[1] < LARGEST) & (value[0] > -np.inf)
    positive, count = positive | (value[0] >= least), len(points)
    if not (valid := (finite & positive)[:count]).all():
        raise _Invalid(points[valid.argmin()], value[0, valid.argmin()] + 0.0)

    phi = value[0, :count].reshape(rows.shape)
    ends = np.minimum(phi[:, :-1], phi[:, 1:]).ravel()
    value, slope = value[:, count:], slope[:, count:]
    monotone = (slope[0] >= 0) | (slope[1] <= 0)
    with np.errstate(all="ignore"):
        change = np.minimum((high - low) * abs(slope).max(axis=0), value[1] - value[0])
        safe = finite[count:] & (positive[count:] | monotone | (change < ends / 2))
        simple = monotone | (change <= _FLAT * ends) | (value[1] < _INERT)
    return phi, safe.reshape(len(rows), -1), simple.reshape(len(rows), -1)


def _onset(near: NDArray) -> float:
    """Return the first of `_OFFSETS` after which φ changes much less than it has so far."""
    so_far, onward = abs(near[1:-1] - near[0]), abs(near[2:] - near[1:-1])
    levels_off = (onward < 0.7 * so_far) & (so_far > 1e-9 * near[1:-1] + _INERT)
    return float(_OFFSETS[1 + levels_off.argmax()]) if levels_off.any() else np.inf


def turn_widths(phi_of: Callable[[NDArray], NDArray], turns: NDArray, span: float) -> NDArray:
    """Return each extremum's width: how far away φ's second difference stops growing fast."""
    if not len(turns):
        return turns
    offsets = np.concatenate([[0], _OFFSETS, -_OFFSETS])
    phi = phi_of((turns[:, None] + offsets).clip(MARGIN, span).ravel()).reshape(len(turns), -1)
    top, right, left = phi[:, :1], phi[:, 1 : 1 + len(_OFFSETS)], phi[:, -len(_OFFSETS) :]
    bend = abs(right + left - 2 * top)
    stops = (bend[:, :-1] > _FLAT * top + _INERT) & (bend[:, 1:] < 3 * bend[:, :-1])
    return np.where(stops.any(axis=1), _OFFSETS[stops.argmax(axis=1)], np.inf)
