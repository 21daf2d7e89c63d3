"""Which plane the page's map shows for a point: its axes, their ranges and their ticks.

A *slice* is all the points that differ only in the two parameters on the axes. A `Plane` is a
rectangle of one, with coordinates from 0 to 1: the *box*.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace

from explorer.app.engine.scales import largest_rate, rate_range
from explorer.app.engine.units import units_of
from explorer.app.parts.ticks import Ticks, decades, number, round_ticks
from explorer.atlas.plane import VARIABLES, Axis, Plane
from explorer.core.gas import gas_of
from explorer.core.kinds import ignored_by, kind_of
from explorer.core.parameters import RANGES, Parameters, paper_rate

MARGIN = 0.025  # of the frame round the box. What lies beyond the box is drawn in it.
_ROOT_TICKS = (0, 0.1, 1, 4, 12, 30, 60, 100)


def usable_axes(p: Parameters) -> list[str]:
    return [name for name in VARIABLES if name not in ignored_by(p)]


def choose_axes(p: Parameters, x: str, y: str) -> tuple[str, str]:
    """Return the axes asked for, with another in place of one that is repeated or plays no part."""
    usable = usable_axes(p)
    spare = (name for name in ("E_A", "k", "u_ig", "u_plus") if name in set(usable) - {x, y})
    x = x if x in usable else next(spare)
    return x, y if y in usable and y != x else next(spare)


def _logarithmic(name: str, value: float, low: float, high: float) -> Axis:
    """Return whole decades between two exponents, with more if `value` needs them."""
    least, most = RANGES[name]
    if value and not low <= math.log10(value) <= high:
        low, high = min(low, math.log10(value) - 2), max(high, math.log10(value) + 2)
    return Axis(name, max(10.0 ** math.floor(low), least), min(10.0 ** math.ceil(high), most))


def _formula_rates(p: Parameters, other: str) -> Axis:
    """Return an axis of k round the k that makes up for the size of φ, at each E_A on the map."""
    points = [p]
    if other == "E_A":
        for E_A in 1, 60:
            with suppress(ValueError):  # the formula need not hold there
                points.append(replace(p, E_A=E_A))
    ends = [math.log10(k) for point in points for k in rate_range(point)]
    return _logarithmic("k", p.k, min(ends) + 1, max(ends) + 2)


def _axis(p: Parameters, name: str, other: str) -> Axis:
    heat, sonic, height = units_of(p)
    if name == "q":
        top = heat / 2 if other == "u_plus" else p.q_max
        return Axis(name, 0.002 * top, 0.998 * top)
    if name == "E_A":
        # A fourth root has room for the bench; but against ln k, the unstable region is straight.
        return Axis(name, 0, 60 if p.E_A <= 60 else 100, 1 if other == "k" else 0.25)
    if name == "k" and (p.phi or p.flux):
        return _formula_rates(p, other)
    if name == "k":  # from below k = exp(E_A/2) to above the window of unstable k
        if other == "E_A":
            return _logarithmic(name, p.k, -2, 20)
        width = math.inf if other in ("u_ig", "u_off") else p.u_off - p.u_ig
        high = math.log10(largest_rate(p.E_A, width))
        return _logarithmic(name, p.k, min(0.2 * p.E_A - 3, 14), high + 2)
    if name == "D":
        return _logarithmic(name, p.D, -3, 2)
    if name == "u_plus":
        free = other == "q" or kind_of(p).finds_q
        at_cj = math.inf if free else gas_of(p).state(-math.sqrt(2 * p.q))
        return Axis(name, 0, max(min(0.7 * sonic, max(0.998 * at_cj, 1e-4 * sonic)), p.u_plus))
    if name == "u_ig":
        low = 0 if other == "u_plus" else p.u_plus
        return Axis(name, min(low + 0.005 * (sonic - low), p.u_ig), max(sonic, p.u_ig))
    top = 8 * height if math.isinf(p.u_off) else max(8 * height, p.u_off)
    return Axis(name, min(p.u_spike + 0.2 * height, p.u_off), top)


def plane_through(p: Parameters, x: str, y: str, scaled: bool) -> Plane:
    """Return the slice through `p`. With `scaled`, k follows E_A unless it is an axis itself."""
    names = {x, y}
    scale_k = scaled and names & {"E_A", "k"} == {"E_A"} and p.k == paper_rate(p.E_A)
    lift = names & {"u_plus", "u_ig"} == {"u_plus"} and p.u_ig >= round(p.u_plus + 0.01, 12)
    return Plane(p, _axis(p, x, y), _axis(p, y, x), scale_k, lift)


def _fixed_values(plane: Plane, p: Parameters) -> Hashable:
    """Return what is the same for all points of a slice with this plane's axes."""
    free = {plane.x.name, plane.y.name, *ignored_by(p)}
    follows = plane.scale_k and math.isclose(p.k, paper_rate(p.E_A), rel_tol=1e-9)
    fields = vars(p) | ({"k": "scaled"} if follows else {})
    return tuple(value for name, value in fields.items() if name not in free)


def slice_test(plane: Plane) -> Callable[[Parameters], bool]:
    """Return a function that says whether a point is in this plane's slice."""
    fixed = _fixed_values(plane, plane.p)
    return lambda p: _fixed_values(plane, p) == fixed


def slice_key(plane: Plane) -> Hashable:
    """Return what two planes share if they differ at most in their ranges."""
    return plane.x.name, plane.y.name, plane.lift, _fixed_values(plane, plane.p)


def map_key(plane: Plane) -> Hashable:
    """Return what two planes share if they have the same map."""
    return plane.x, plane.y, slice_key(plane)


def drawn_at(plane: Plane, p: Parameters) -> complex:
    """Return where a point is drawn. One beyond the box is drawn in the margin."""
    at, reach = plane.place(p), 0.6 * MARGIN
    return complex(*(min(max(part, -reach), 1 + reach) for part in (at.real, at.imag)))


def parameters_at(plane: Plane, at: complex) -> Parameters:
    """Return the roundest parameters within a pixel of a point, or raise a ValueError."""

    def rounded(axis: Axis, share: float) -> float:
        exact = axis.value(share)
        values = (float(f"{exact:.{digits}g}") for digits in range(1, 18))
        return next(v for v in values if abs(axis.share(v) - axis.share(exact)) < 1e-3)

    with suppress(ValueError):
        return Parameters(**plane.fields(rounded(plane.x, at.real), rounded(plane.y, at.imag)))
    return plane.parameters(at)


def axis_ticks(axis: Axis) -> Ticks:
    """Return an axis's ticks, at shares of the box."""
    if axis.logarithmic:
        powers = decades(math.log10(axis.low), math.log10(axis.high), most=6)
        ticks = {10.0**power: text for power, text in powers.items()}
    elif axis.power != 1:
        ticks = {tick: number(tick) for tick in _ROOT_TICKS if tick <= axis.high}
    else:
        ticks = round_ticks(axis.low - MARGIN * axis.span / 2, axis.high + MARGIN * axis.span / 2)
    return {round(axis.share(value), 6): text for value, text in ticks.items()}
