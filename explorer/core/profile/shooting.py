"""Alternate the two sweeps until they agree: the trajectory that leaves x = 0 backwards."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.profile import sweeps
from explorer.core.profile.elements import DEGREE, Curve, N, at_front
from explorer.core.profile.model import Model

PROFILE_TOLERANCE = 1e-8
FINEST_TOLERANCE = 1e-13
# Elements that all the rounds together may take, which bounds the time of a failure.
MAX_WORK = 25_000
# If a wave with this many elements has not settled in this many rounds, its front is slow to, and
# is iterated alone, down to this depth in units of max(D, 1).
_LONG_TAIL, _PATIENCE, _FRONT_DEPTH = 150, 5, 1e4
# Rounds are damped once one has undone this share of the one before. At least `_LEAST_SHARE` of
# each correction is still taken.
_SWING, _LEAST_SHARE = 0.5, 0.05


class Shot(NamedTuple):
    """A trajectory: a wave if `burned`, and otherwise cut off where û turns round.

    `gain` is the factor by which it magnifies an error at the front: about 1/|q − q_weak|.
    """

    curve: Curve
    burned: bool
    gain: float


class _Damping:
    """Aitken's relaxation, for rounds that swing to and fro.

    With much diffusion, fast burning at the front draws in fuel, which raises û. Past the top of a
    bump that slows the burning, so each round overcorrects the last.
    """

    def __init__(self, D: float) -> None:
        self._D, self._share, self._miss, self._swinging = D, 1.0, 0.0, False

    def apply(self, n: NDArray, old_n: NDArray) -> None:
        """Move the series `n` back towards `old_n`, as far as the rounds so far suggest."""
        new, old = (math.log1p(self._D * max(at_front(row[0]), 0)) for row in (n, old_n))
        last, miss = self._miss, new - old
        self._miss = miss
        if miss * last < 0 and abs(miss) > _SWING * abs(last):
            self._swinging = True
        if self._swinging and miss != last:
            secant = self._share * last / (last - miss)
            self._share = min(max(secant, _LEAST_SHARE) if secant > 0 else 2 * self._share, 1)
            n -= (1 - self._share) * (n - old_n)


def shoot(model: Model, guess: Curve | None, tolerance: Callable[[float], float]) -> Shot:
    """Iterate from the guess's n, or from n = 0, to within `tolerance(gain)`."""
    curve = guess or Curve(np.ones(1), np.zeros((1, 3, DEGREE + 1)))
    tol, last_change, work, rounds, trial = tolerance(1.0), math.inf, 0, 0, model
    damping = _Damping(model.D)
    while work < MAX_WORK:
        if (rounds := rounds + 1) == _PATIENCE and len(curve.widths) > _LONG_TAIL:
            trial = model._replace(deepest=_FRONT_DEPTH * max(model.D, 1.0))
        outcome, widths, series, log_gain, last = sweeps.sweep_fluid(
            trial, curve.widths, curve.series, tol
        )
        if outcome == sweeps.FAILED:
            raise UnresolvedError(f"the profile's march stalled at x = {-widths.sum():.6g}")
        *parts, old_n, change = sweeps.sweep_reactant(model, widths, series, log_gain, last, tol)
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
        damping.apply(curve.series[:, N], old_n)
        tol, last_change = max(min(tol, wanted), FINEST_TOLERANCE), change
        work += len(curve.widths) + 20  # the round's own overhead
    raise UnresolvedError(f"the profile's sweeps still differ by {change:.1e}")
