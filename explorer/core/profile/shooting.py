"""Alternate the two sweeps until they agree: the trajectory that leaves the ignition point."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile import sweeps

MAX_ROUNDS = 200
FINEST_TOLERANCE = 1e-13
NEAREST_IGNITION = 1e-9


class Curve(NamedTuple):
    """Piecewise polynomials v, ln ζ and n of the depth t = −x, laid out as `sweeps` describes."""

    knots: NDArray
    series: NDArray

    def __call__(self, t: NDArray) -> NDArray:
        """Return v, ln ζ, n and then their derivatives in x, shape (6, *t.shape)."""
        return sweeps.evaluate(self.knots, self.series, t.flatten()).reshape(6, *t.shape)

    def grid(self, parts: int) -> NDArray:
        """Return the depths that cut every element into equal parts."""
        index = np.arange(len(self.knots), dtype=float)
        return np.interp(np.arange(parts * index[-1] + 1) / parts, index, self.knots)


class Shot(NamedTuple):
    """A trajectory: a strong wave if `burned`, and otherwise cut off where û turns round.

    `gain` is the factor by which it magnifies an error at the front: about 1/|q − q_weak|.
    """

    curve: Curve
    burned: bool
    gain: float


def shoot(p: Parameters, guess: Curve | None, tolerance: Callable[[float], float]) -> Shot:
    """Iterate from the guess's n, or from n = 0, to within `tolerance(gain)`."""
    if p.u_ig - p.u_plus < NEAREST_IGNITION:  # û′(0) would be lost in rounding
        raise UnresolvedError(f"u_ig − u₊ is below {NEAREST_IGNITION:g}, the least supported")
    model = sweeps.Model(p.q, p.E_A, p.k, p.D, p.u_ig, p.a)
    curve = guess or Curve(np.array([0.0, 1.0]), np.zeros((1, 3, sweeps.DEGREE + 1)))
    tol, last_change = tolerance(1.0), math.inf
    for _ in range(MAX_ROUNDS):
        outcome, knots, series, log_gain, depth = sweeps.sweep_fluid(model, *curve, tol)
        if outcome == sweeps.FAILED:
            raise UnresolvedError(f"the profile's march stalled at x = {-depth:.6g}")
        *parts, change = sweeps.sweep_reactant(model, knots, series, log_gain, depth, tol)
        if not math.isfinite(change):
            raise UnresolvedError("the reactant's layer is too thin for the profile's mesh")
        curve = Curve(*parts)
        gain = math.exp(min(np.interp(depth, knots, log_gain), 700))
        wanted = max(tolerance(gain), FINEST_TOLERANCE)
        if change < 2 * wanted and tol < 4 * wanted:
            return Shot(curve, outcome == sweeps.BURNED, gain)
        if 0.7 * last_change < change < 1e3 * tol:  # the sweeps' own errors now hold it up
            tol /= 4
        tol, last_change = max(min(tol, wanted), FINEST_TOLERANCE), change
    raise UnresolvedError(f"the profile's sweeps still differ by {change:.1e}")
