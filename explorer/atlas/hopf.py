"""The Hopf boundary, where a pair of eigenvalues crosses the imaginary axis."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from explorer.core.analysis import Verdict, analyze
from explorer.core.count.roots import newton
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.evans.function import EvansFunction
from explorer.core.parameters import NAMES, Parameters, paper_rate


class Hopf(NamedTuple):
    """At `parameters` the leading eigenvalues are ±i·frequency."""

    parameters: Parameters
    frequency: float


def find_hopf(p: Parameters, name: str, low: float, high: float, *, scale_k: bool = False) -> Hopf:
    """Locate the loss of stability as one parameter runs from `low` to `high`.

    Args:
        p: the other parameters.
        name: of the parameter that varies.
        low, high: values at one of which the wave is stable, and at the other unstable.
        scale_k: whether k follows the paper's scaling exp(E_A/2).

    Raises:
        ValueError: if the two ends have the same verdict.
        NoProfileError: if there is no wave somewhere on the way.
        UnresolvedError: if the crossing cannot be pinned down.
    """
    if name not in NAMES or (scale_k and name == "k"):
        free = ", ".join(other for other in NAMES if not (scale_k and other == "k"))
        raise ValueError(f"cannot vary {name!r}: choose one of {free}")

    def at(value: float) -> Parameters:
        point = replace(p, **{name: value})  # type: ignore[arg-type]
        return replace(point, k=paper_rate(point.E_A)) if scale_k else point

    analysis = cache(lambda value: analyze(at(value)))
    tracked: dict[float, complex] = {}

    def growth_rate(value: float) -> float:
        """Re λ of the leading pair, followed a little way into the stable half-plane."""
        result = analysis(value)
        if result.verdict == Verdict.NO_WAVE:
            raise NoProfileError(f"no wave at {name} = {value:.8g}: {result.reason}")
        if result.verdict == Verdict.UNSTABLE:
            tracked[value] = result.eigenvalues[0]
        elif tracked and result.profile and result.radius:
            guess = tracked[min(tracked, key=lambda known: abs(known - value))]
            log_f = partial(EvansFunction(result.profile).balanced, parts=8)
            for zero in newton(log_f, np.array([guess]), result.radius, known=np.empty(0)):
                tracked[value] = zero
        if value in tracked:
            return math.cos(np.angle(tracked[value]))
        if result.verdict == Verdict.UNRESOLVED:
            raise UnresolvedError(f"at {name} = {value:.8g}, {result.reason}")
        return -0.1

    ends = sorted((low, high), key=lambda value: analysis(value).verdict != Verdict.UNSTABLE)
    if growth_rate(ends[0]) * growth_rate(ends[1]) > 0:
        raise ValueError(
            f"the wave is {analysis(low).verdict} at both {name} = {low:g} and {high:g}: "
            "give one stable and one unstable end"
        )
    crossing = brentq(growth_rate, *ends, xtol=1e-12 * min(abs(low), abs(high)) + 1e-20, rtol=1e-7)
    if not abs(growth_rate(crossing)) < 1e-3:
        raise UnresolvedError(f"the leading eigenvalue was lost near {name} = {crossing:.8g}")
    return Hopf(at(crossing), float(tracked[crossing].imag))
