"""Alternate the two sweeps until they agree: the trajectory that leaves x = 0 backwards."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.core.errors import UnresolvedError
from explorer.core.profile import sweeps
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.model import Model

TOLERANCE = 1e-8
FINEST_TOLERANCE = 1e-13
# Elements that all the rounds together may take, which bounds the time of a failure.
MAX_WORK = 25_000
# If a wave with this many elements has not settled in this many rounds, its front is slow to, and
# is iterated alone, down to this depth in units of max(D, 1).
_LONG_TAIL, _PATIENCE, _FRONT_DEPTH = 150, 5, 1e4


class Shot(NamedTuple):
    """A trajectory: a wave if `burned`, and otherwise cut off where û turns round.

    `gain` is the factor by which it magnifies an error at the front: about 1/|q − q_weak|.
    """

    curve: Curve
    burned: bool
    gain: float


def shoot(model: Model, guess: Curve | None, tolerance: Callable[[float], float]) -> Shot:
    """Iterate from the guess's n, or from n = 0, to within `tolerance(gain)`."""
    curve = guess or Curve(np.ones(1), np.zeros((1, 3, DEGREE + 1)))
    tol, last_change, work, rounds, trial = tolerance(1.0), math.inf, 0, 0, model
    while work < MAX_WORK:
        if (rounds := rounds + 1) == _PATIENCE and len(curve.widths) > _LONG_TAIL:
            trial = model._replace(deepest=_FRONT_DEPTH * max(model.D, 1.0))
        outcome, widths, series, log_gain, last = sweeps.sweep_fluid(
            trial, curve.widths, curve.series, tol
        )
        if outcome == sweeps.FAILED:
            raise UnresolvedError(f"the profile's march stalled at x = {-widths.sum():.6g}")
        *parts, change = sweeps.sweep_reactant(model, widths, series, log_gain, last, tol)
        if not math.isfinite(change):
            raise UnresolvedError("the reactant's layer is too thin for the profile's mesh")
        curve = Curve(*parts)
        gain = math.exp(min(log_gain[-2] + last * (log_gain[-1] - log_gain[-2]), 700))
        wanted = max(tolerance(gain), FINEST_TOLERANCE)
        if change < 2 * wanted and tol < 4 * wanted:
            if trial is model:
                return Shot(curve, outcome == sweeps.BURNED, gain)
            trial, tol = model, wanted
        elif 0.7 * last_change < change < 1e3 * tol:  # the sweeps' own errors now hold it up
            tol /= 4
        tol, last_change = max(min(tol, wanted), FINEST_TOLERANCE), change
        work += len(curve.widths) + 20  # the round's own overhead
    raise UnresolvedError(f"the profile's sweeps still differ by {change:.1e}")
