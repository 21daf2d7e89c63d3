"""The Hopf boundary, where a pair of eigenvalues crosses the imaginary axis."""

from typing import NamedTuple

from explorer.atlas.crossing import decided, neutral_zero
from explorer.atlas.plane import check_variable, moved
from explorer.core.analysis import Verdict, analyze
from explorer.core.parameters import Parameters


class Hopf(NamedTuple):
    """At `parameters` the leading eigenvalues are ±i·frequency."""

    parameters: Parameters
    frequency: float


def find_hopf(p: Parameters, name: str, low: float, high: float, *, scale_k: bool = False) -> Hopf:
    """Locate the loss of stability as one parameter runs from `low` to `high`.

    The leading eigenvalue is followed from the unstable end, and a count confirms that the wave
    is stable just beyond its crossing.

    Args:
        p: the other parameters.
        name: of the parameter that varies.
        low, high: values at one of which the wave is stable, and at the other unstable.
        scale_k: whether k follows the paper's scaling exp(E_A/2).

    Raises:
        ValueError: if the two ends have the same verdict, or φ is invalid somewhere on the way.
        NoProfileError: if there is no wave somewhere on the way.
        UnresolvedError: if the crossing cannot be pinned down.
    """
    name = check_variable(p, name, scale_k)
    ends = [moved(p, {name: value}, scale_k) for value in (low, high)]
    first, second = (decided(analyze(end)) for end in ends)
    if first.verdict == second.verdict:
        raise ValueError(
            f"the wave is {first.verdict} at both {name} = {low:g} and {high:g}: "
            "give one stable and one unstable end"
        )
    unstable, stable = (first, second) if first.verdict == Verdict.UNSTABLE else (second, first)
    zero = neutral_zero(unstable, stable.parameters)
    # On the way k keeps to the paper's scaling only within rounding.
    return Hopf(moved(zero.parameters, {}, scale_k), zero.lam.imag)
