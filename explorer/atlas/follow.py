"""Follow one eigenvalue as the parameters change."""

import math
import warnings
from collections.abc import Iterable, Iterator
from itertools import takewhile
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.atlas.plane import LOGARITHMIC, VARIABLES, check_variable, moved
from explorer.atlas.zeros import UNKNOWN, Poll, Zero, leading_zero, never, zero_near
from explorer.core.analysis import analyze
from explorer.core.errors import BadValueError, NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.parameters import RANGES, Parameters

# The longest step in each of `_coordinates`. Steps are measured in these strides.
_STRIDES = np.array([0.05, 2.0, 1.0, 0.7, 0.05, 0.05, 0.05])
_FIRST_STEP, _LEAST_STEP = 0.02, 1e-9
_MOST_FAILURES = 30


def _coordinates(p: Parameters) -> NDArray:
    """Finite coordinates, in which the paper's k = exp(E_A/2) is a straight line."""
    log_D = math.log(p.D or RANGES["D"][0] / 2)
    return np.array([p.q, p.E_A, math.log(p.k), log_D, p.u_plus, p.u_ig, 1 / p.u_off])


def between(start: Parameters, end: Parameters, share: float) -> Parameters:
    """Return the point that is this share of the way from `start` to `end`."""
    values = {}
    mixed = (1 - share) * _coordinates(start) + share * _coordinates(end)
    for name, at in zip(VARIABLES, mixed.tolist(), strict=True):
        low, high = sorted((getattr(start, name), getattr(end, name)))
        if low < high:
            value = math.exp(at) if name in LOGARITHMIC else at
            value = 1 / max(at, 1e-300) if name == "u_off" else value
            values[name] = min(max(value, low), high)
    return moved(end, values, snap=True)


def continue_zero(zero: Zero, targets: Iterable[Parameters], poll: Poll = never) -> Iterator[Zero]:
    """Yield a zero at every step through `targets`, which lie in order on a line.

    The first step is tiny, and measures the zero's speed. A later one is kept only if a single
    zero lies near where that speed predicts, so the zero cannot be exchanged for another.

    Raises:
        NoProfileError, UnresolvedError: where the zero is lost.
        BadValueError: where a formula for φ is invalid on the way.
    """
    speed, step = 0j, _FIRST_STEP
    for target in targets:
        failures, absent = 0, None
        while zero.parameters != target:
            way = (_coordinates(target) - _coordinates(zero.parameters)) / _STRIDES
            left = float(np.linalg.norm(way))
            length = min(step, left)
            try:
                p = target if step >= left else between(zero.parameters, target, step / left)
                poll()
                profile = solve_profile(p, zero.profile)
                found = zero_near(p, profile, zero.lam + speed * length, poll)
            except (NoProfileError, UnresolvedError) as error:
                absent = error if isinstance(error, NoProfileError) else absent
                # Far left of the axis the continuation is inaccurate, which no shorter step cures.
                failures += 5 if 0 < zero.lam.imag < -zero.lam.real else 1
                step = length / 3
                if step < _LEAST_STEP or failures > _MOST_FAILURES:
                    # Within rounding of the edge the solver fails, but the edge is the cause.
                    raise (absent if absent and step < 1e-6 else error) from None
                continue
            if length > 1e-3 * step:  # a much shorter step would measure only noise
                speed = (found.lam - zero.lam) / length
            step = min(max(step, 2.5 * length), 1, 0.2 * found.scale / max(abs(speed), 1e-300))
            step = max(step, _LEAST_STEP)
            yield (zero := found)


def follow_eigenvalue(
    p: Parameters, name: str, values: ArrayLike, *, scale_k: bool = False
) -> NDArray:
    """Follow the leading eigenvalue as one parameter changes, on both sides of the imaginary axis.

    The branch starts at `p` and is continued outwards in both directions. An unstable wave starts
    from its eigenvalue with the largest real part. A stable wave starts from its rightmost complex
    pair, or from a real zero if no pair is found. Where a pair meets on the real axis, the larger
    of the two is followed. It works for every kind of wave.

    In Re λ < 0 the result is a zero of the Evans function's analytic continuation. Past the edge of
    the essential spectrum, that is an eigenvalue only in a weighted norm.

    Args:
        p: The wave at which the branch starts.
        name: The parameter that varies: `"q"`, `"E_A"`, `"k"`, `"D"`, `"u_plus"`, `"u_ig"` or
            `"u_off"`. With a formula for φ, `E_A` and `u_off` can vary only if the formula uses
            them.
        values: Its values: a number, or an array of any shape, in any order.
        scale_k: If true, k is kept at exp(E_A/2), the paper's scaling, and `p.k` is ignored.

    Returns:
        A complex array in the shape of `values`, with Im λ ≥ 0. A value that was never reached
            has NaN.

    Raises:
        TypeError: If `p` is not a `Parameters`.
        ValueError: If `name` cannot vary, or a value is out of range.

    Warns:
        UserWarning: If `p` has no eigenvalue to start from, or the branch is lost. The leading
            eigenvalue is then taken up afresh at the nearest value that has a pair or is unstable,
            and followed both ways. The warning says where and why, since that may be another
            branch.

    Examples:
        The galloping pair crosses into the stable half-plane as E_A falls.

        >>> from explorer import Parameters, follow_eigenvalue
        >>> p = Parameters(q=0.499, E_A=32)
        >>> for lam in follow_eigenvalue(p, "E_A", [32, 28], scale_k=True):
        ...     print(f"{lam:.3f}")
        0.005+0.090j
        -0.008+0.093j
    """
    name = check_variable(p, name, scale_k)
    given = np.asarray(values, object)
    points = [moved(p, {name: value}, scale_k) for value in given.flat]
    found, notes = _follow(moved(p, {}, scale_k), name, set(points)) if points else ({}, [])
    lam = np.array([found.get(point, UNKNOWN) for point in points], complex)
    if notes:
        notes.append(f"NaN stands at {np.isnan(lam).sum()} of the {len(lam)} values")
        warnings.warn(". ".join(notes), stacklevel=2)
    return lam.reshape(given.shape)


def _follow(
    p: Parameters, name: str, points: set[Parameters]
) -> tuple[dict[Parameters, complex], list[str]]:
    """Return the zeros that can be reached, and a note of each break in the branch."""
    line = sorted(points | {p}, key=attrgetter(name))
    origin = line.index(p)
    found: dict[Parameters, complex] = {}
    notes = []
    for i in sorted(range(len(line)), key=lambda i: abs(i - origin)):
        if line[i] in found:
            continue
        try:
            # A stable wave's real zeros never cross, and would hide the pair further on.
            start = leading_zero(analyze(line[i]), real=i == origin)
        except UnresolvedError as error:
            if i == origin:
                notes.append(f"there is no eigenvalue to start from: {error}")
            continue
        if i != origin:
            other = ", and may be on another branch" if found else ""
            notes.append(f"The leading one was taken up at {_place(start, name)}{other}")
        found[line[i]] = start.lam
        for side in line[i + 1 :], line[:i][::-1]:
            zero, targets = start, list(takewhile(lambda point: point not in found, side))
            try:
                for zero in continue_zero(start, targets):
                    found[zero.parameters] = zero.lam
            except (BadValueError, NoProfileError, UnresolvedError) as error:
                why = f"there is no wave: {error}" if isinstance(error, NoProfileError) else error
                notes.append(f"The eigenvalue was lost at {_place(zero, name)}: {why}")
    return found, notes


def _place(zero: Zero, name: str) -> str:
    return f"{name} = {getattr(zero.parameters, name):.8g}, λ = {zero.lam:.4g}"
