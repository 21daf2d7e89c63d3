"""The solution that leaves x = 0: backwards by an iteration of two sweeps, and forwards by one.

No one direction is stable for all three profile equations (see `equations`). The fluid's unknowns,
v = û − u_ig and ln ζ, are stable backwards in x, and the reactant's, n = ẑ′/ẑ, forwards. So each
iteration integrates the fluid backwards with n held, and then the reactant forwards with the fluid
held, until n stops changing. This is Gauss–Seidel waveform relaxation.
"""

import math
from typing import NamedTuple

from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.gas import gas_of
from explorer.core.ignition import ignition_with
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import Curve, N, at_front, constant_curve
from explorer.core.profile.equations import VANISHING_D, Equations
from explorer.core.profile.fluid_sweep import BURNED, FAILED, sweep_fluid
from explorer.core.profile.reactant_sweep import sweep_reactant

PROFILE_TOLERANCE = 1e-8
FINEST_TOLERANCE = 1e-13
MAX_WORK = 25_000  # elements in all the iterations together, which bounds the time of a failure
# If a wave with this many elements has not converged in this many iterations, its front is
# iterated alone first, down to this depth in units of max(D, 1).
_LONG_TAIL, _SLOW_ITERATIONS, _FRONT_DEPTH = 150, 5, 1e4
# Damping starts once an iteration undoes this share of the last one, and keeps at least the second.
_OSCILLATION, _LEAST_SHARE = 0.5, 0.05
_FIRST_CHANGE = 0.4  # in haste, each iteration's change must be within another half of this


class Solution(NamedTuple):
    """What the iteration converged to.

    Attributes:
        is_wave: whether it reaches the burned state. If not, `curve` ends where û turns round.
        amplification: the factor by which an error at x = 0 grows along it: about 1/|q − q_weak|.
    """

    curve: Curve
    is_wave: bool
    amplification: float


class _Damping:
    """Aitken's relaxation, for an iteration that oscillates.

    With much diffusion, fast burning at the front draws in fuel, which raises û. Past the maximum
    of φ that slows the burning, so each iteration overcorrects the last. With preheating it always
    does, as a larger n then lowers the heat directly.
    """

    def __init__(self, eq: Equations) -> None:
        self._D, self._share, self._update, self._oscillating = eq.D, 1.0, 0.0, eq.preheat > 0

    def apply(self, n: NDArray, old_n: NDArray) -> None:
        """Move the series `n` back towards `old_n`, by the secant rule for ln(1 + Dn) at x = 0."""
        new, old = (math.log1p(self._D * max(at_front(row[0]), 0)) for row in (n, old_n))
        last, update = self._update, new - old
        self._update = update
        self._oscillating |= update * last < 0 and abs(update) > _OSCILLATION * abs(last)
        if self._oscillating and last and update != last:
            secant = self._share * last / (last - update)
            self._share = min(max(secant, _LEAST_SHARE) if secant > 0 else 2 * self._share, 1)
            n -= (1 - self._share) * (n - old_n)


def iterate_sweeps(
    eq: Equations, guess: Curve | None, tol: float, *, tighten: bool = False, hasty: bool = False
) -> Solution:
    """Iterate from the guess's n, or from n = 0, or raise an UnresolvedError.

    With `tighten`, the tolerance shrinks as the amplification grows, so that a bench is accurate.
    With `hasty`, it gives up unless it converges quickly.
    """
    curve, damping = guess or constant_curve(0.0), _Damping(eq)
    step_tol, last_change, work, iterations, trial = tol, math.inf, 0, 0, eq
    while work < MAX_WORK:
        if (iterations := iterations + 1) == _SLOW_ITERATIONS and len(curve.widths) > _LONG_TAIL:
            trial = eq._replace(max_depth=_FRONT_DEPTH * max(eq.D, 1.0))
        end, widths, series, growth, last = sweep_fluid(trial, curve.widths, curve.series, step_tol)
        if end == FAILED:
            raise UnresolvedError(f"the profile's march stalled at x = {-widths.sum():.6g}")
        *parts, old_n, change = sweep_reactant(eq, widths, series, growth, last, step_tol)
        if not math.isfinite(change):
            raise UnresolvedError("the reactant's layer is too thin for the profile's mesh")
        if hasty and change > max(_FIRST_CHANGE / 2**iterations, 1e2 * tol):
            raise UnresolvedError("the profile's sweeps converge too slowly")
        curve = Curve(*parts)
        amplification = math.exp(min(growth[-2] + last * (growth[-1] - growth[-2]), 700))
        wanted = max(tol * min(1, 10 / amplification) if tighten else tol, FINEST_TOLERANCE)
        if change < 2 * wanted and step_tol < 4 * wanted:
            if trial is eq:
                return Solution(curve, end == BURNED, amplification)
            trial, step_tol = eq, wanted
        elif 0.7 * last_change < change < 1e3 * step_tol:  # the sweeps' errors prevent convergence
            step_tol /= 4
        damping.apply(curve.series[:, N], old_n)
        step_tol, last_change = max(min(step_tol, wanted), FINEST_TOLERANCE), change
        work += len(curve.widths) + 20  # an iteration's overhead is that of about 20 elements
    raise UnresolvedError(f"the profile's sweeps still differ by {change:.1e}")


def sweep_ahead(p: Parameters, deficit: float) -> Curve:
    """Return u_ig − û on x ≥ 0, as a curve whose depth is x. `deficit` is σq(1 − ẑ) at x = 0.

    There û′ = F(û) + σq(1 − ẑ), and 1 − ẑ decays like exp(−x/D). Reflected in x and u, that is the
    fluid's equation, with u₊ for the burned state and a negative heat that burns at the rate 1/D.
    """
    gas, cold = gas_of(p), constant_curve(0.0)
    law = ignition_with(None, 1 / p.D if deficit else gas.inflow, 0, 0, math.inf, math.inf).law
    ends = p.u_ig - gas.sonic, p.u_ig - p.u_plus, gas.a_at(0)
    reflected = Equations(-deficit, law, gas.law, VANISHING_D, 0.0, *ends, gas.scale, side=-1.0)
    end, widths, series, *_ = sweep_fluid(reflected, cold.widths, cold.series, PROFILE_TOLERANCE)
    if end != BURNED:
        raise UnresolvedError("the march ahead of ignition does not reach the unburned state")
    return Curve(widths.copy(), series[:, :3].copy())
