"""How far a formula is a convex flux f, and a spline of it over that range.

The spline is built from b = f′ − 1, so that a large constant in f costs no accuracy. Its pieces are
halved until it is exact to rounding, and until interval arithmetic shows f″ ≥ 0 on each.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import brentq

from explorer.core.formula.enclose import enclose
from explorer.core.formula.parse import Tree, parse
from explorer.core.formula.program import Program, assemble

HIGHEST = 100.0  # the most that the spike may be above u₊
_PIECES, _MOST_PIECES, _NARROWEST, _NEAREST_FAULT = 4096, 40_000, 1e-13, 1e-7
_UNSEEN_FALL = 1e-10  # the most by which f′ may fall inside one piece
# Limits on f″ over its mean. A mesh could step over a sharper corner, and s needs f″ > 0 at b = 0.
_SHARPEST, _FLATTEST_SONIC = 300.0, 1e-6


def _values(program: Program, u: NDArray) -> NDArray:
    value, slope, _ = enclose(program, np.array([u, u]))
    return np.array([value[0], slope[0]])


@lru_cache(maxsize=32)
def convex_from(text: str, start: float) -> tuple[NDArray, float, str]:
    """Follow a flux up from `start`, until it has a fault or is well past the spike.

    Return its law (see `flux_law`); its sonic state, or NaN if it has none; and why it ends.
    """
    tree = parse(text, "flux").tree
    flux, speed = (assemble(one, {"u_ig": 0.0}) for one in (tree, ("-", _derivative(tree), 1.0)))
    with np.errstate(all="ignore"):
        offsets = np.geomspace(1e-6, HIGHEST, 200)
        past_spike = np.cumsum(_values(speed, start + offsets)[0] * np.gradient(offsets)) > 0
        reach = min(1.5 * offsets[past_spike].min(initial=HIGHEST), HIGHEST)
        u, b, curvature, fault = _refined(flux, speed, start + np.linspace(0, reach, _PIECES))
    if not (len(u) > 1 and b[0] < 0 < b[-1]):
        if len(u) and b[0] >= 0:
            fault = f"has no sonic state above u = {start:.6g}, where f′ is already {b[0] + 1:.3g}"
        elif not fault:
            fault = f"has no sonic state: f′ is still only {b[-1] + 1:.3g} at u = {u[-1]:.6g}"
        return np.empty(0), np.nan, fault
    spline = CubicHermiteSpline(u, b, curvature)
    sonic = float(f"{brentq(spline, u[0], u[-1], xtol=1e-300):.14g}")  # so that 1 is exactly 1
    if not (bend := float(spline(sonic, 1))) > _FLATTEST_SONIC * -b[0] / (sonic - start):
        return np.empty(0), np.nan, f"is flat at its sonic state, u = {sonic:.3g}"
    at = np.argmin(abs(u[1:-1] - sonic)) + 1  # this knot moves to the sonic state
    u[at], b[at], curvature[at] = sonic, 0.0, bend
    return _law(u - sonic, b, curvature, at), sonic, fault or f"has no spike up to u = {u[-1]:.6g}"


def _refined(flux: Program, speed: Program, u: NDArray) -> tuple[NDArray, NDArray, NDArray, str]:
    """Return knots that end before the first fault; b and f″ at them; and the fault, if any."""
    span, fault = u[-1] - u[0], ""
    while True:
        b, curvature = _values(speed, u)
        bend = curvature / (abs(b[0]) + abs(b))
        faults = {
            "or its slope is not finite": ~np.isfinite(_values(flux, u)[0] + b),
            "is not convex": bend * span < -1e-12,
            "turns too sharply": bend * (u - u[0]) > _SHARPEST,
        }
        end = int(np.append(np.any([*faults.values()], axis=0), True).argmax())
        if end < len(u):
            fault = f"{next(why for why in faults if faults[why][end])} at u = {u[end]:.4g}"
            if end and u[end] - u[end - 1] > _NEAREST_FAULT:
                u = np.append(u[: end - 1], np.linspace(u[end - 1], u[end], 17))
                continue
        u, b, curvature = u[:end], b[:end], curvature[:end]
        if end < 2:
            return u, b, curvature, fault
        h, middles = np.diff(u), (u[1:] + u[:-1]) / 2
        curvature[0] = min(curvature[0], 3 * (b[1] - b[0]) / h[0])  # infinite for u^1.5
        error = abs(_values(speed, middles)[0] - CubicHermiteSpline(u, b, curvature)(middles))
        exact = error * np.maximum(h / span, 1e-8) < 1e-17 * (1 + abs(b[0]) + abs(b[1:]))
        convex = enclose(speed, np.array([u[:-1], u[1:]])).slope[0] * h > -_UNSEEN_FALL
        wide = (h > _NARROWEST) & (len(u) < _MOST_PIECES)
        if (stuck := ~(exact & convex) & ~wide & (middles > u[0] + 1e-9)).any():
            u, fault = u[: stuck.argmax()], f"is not smooth at u = {u[stuck.argmax()]:.6g}"
        elif (halved := ~(exact & convex) & wide).any():
            u = np.sort(np.append(u, middles[halved]))
        else:
            return u, b, curvature, fault


def _law(d: NDArray, b: NDArray, curvature: NDArray, sonic: np.intp) -> NDArray:
    """Integrate b outwards from the knot at index `sonic`. Beyond both ends b is constant."""
    higher = CubicHermiteSpline(d, b, curvature).c[::-1].T / np.arange(1, 5)
    rises = (higher * np.diff(d)[:, None] ** np.arange(1, 5)).sum(axis=1)
    heights = np.concatenate([-rises[:sonic][::-1].cumsum()[::-1], [0], rises[sonic:].cumsum()])
    ends = np.column_stack([d, heights, b, np.zeros((len(d), 3))])[[0, -1]]
    pieces = np.column_stack([d[:-1], heights[:-1], higher])
    return np.ascontiguousarray(np.vstack([ends[0], pieces, ends[1]]))


def _derivative(tree: Tree) -> Tree:
    """Differentiate in u. A term that is 0 is left out, as its other factor may be undefined."""
    if not isinstance(tree, tuple):
        return float(tree == "u")
    operation, a, b = tree[0], tree[1], tree[-1]
    partials: dict[str, list[Tree]] = {
        "+": [1.0, 1.0],
        "-": [1.0, -1.0],
        "*": [b, a],
        "/": [("/", 1.0, b), ("*", -1.0, ("/", tree, b))],
        "^": [("*", b, ("^", a, ("-", b, 1.0))), ("*", tree, ("log", a))],
        "exp": [tree],
        "log": [("/", 1.0, a)],
        "sqrt": [("/", 0.5, tree)],
        "tanh": [("-", 1.0, ("^", tree, 2.0))],
        "sin": [("cos", a)],
        "cos": [("*", -1.0, ("sin", a))],
    }
    slopes = zip(partials[operation], map(_derivative, tree[1:]), strict=True)
    terms = [("*", partial, slope) for partial, slope in slopes if slope]
    return ("+", *terms) if len(terms) == 2 else terms[0] if terms else 0.0
