"""The gas: its flux f and unburned state u₊, and the states that they fix.

F(u) = f(u) − f(u₊) − (u − u₊) is the flux in the wave's frame, and b = F′ is a ripple's speed.
F is least, −q_max, at the *sonic* state. The burned states have F = −q, and the *spike* has F = 0.

The solver measures û by s = ±√(2(F + q_max)), which has the sign of b. In s every convex flux is
Burgers': the burned states are s = ±a, with a = √(2(q_max − q)).
"""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from explorer.core.errors import BadValueError
from explorer.core.flux_law import BURGERS, flux_at, rise_over
from explorer.core.formula.convex import convex_from
from explorer.core.models import MODELS

if TYPE_CHECKING:
    from explorer.core.parameters import Parameters


class Gas:
    """A convex flux, as a `law` of `flux_law`, and an unburned state. d is u − `sonic`."""

    rounding = 1e-12  # the error of q_max and of the spike

    def __init__(self, law: NDArray, sonic: float, u_plus: float) -> None:
        self.law, self.sonic, self.u_plus = law, sonic, u_plus
        self.offset, self.rise = lru_cache(8)(self._offset), lru_cache(8)(self._rise)
        self.q_max = self.at(u_plus - sonic)[0]
        self.inflow = -self.at(u_plus - sonic)[1]  # the speed at which the unburned gas comes in
        self.spike = 2 - u_plus if law is BURGERS else self.state(self.a_at(0))
        self.fastest = max(self.inflow, self.at(self.spike - sonic)[1])  # the largest |b|
        self.scale = max(1.0, self.spike / 2)  # the size of u, which sets its rounding errors
        _, height, b = law[law[:, 1] > 0, :3].T  # κ is the least of (b/s)²
        self.kappa = float((b * b / (2 * height)).min(initial=self.at(0)[2]))

    def at(self, d: float) -> list[float]:
        """Return F + q_max, b and f″."""
        return [float(value) for value in flux_at(self.law, d)[:3]]

    def a_at(self, q: float) -> float:
        """Return s at the strong burned state."""
        return math.sqrt(2 * max(self.q_max - q, 0))

    def state(self, s: float) -> float:
        """Return the u at which s has this value."""
        return self.sonic + self.offset(s)

    def _offset(self, s: float) -> float:
        """Return the d at which s has this value."""
        ends, size = 2 * self.law[[0, -1], 0], lambda d: math.sqrt(2 * max(self.at(d)[0], 0))
        return brentq(lambda d: math.copysign(size(d), d) - s, *ends, xtol=1e-17) if s else 0.0

    def _rise(self, d: float, step: float) -> float:
        """Return the change in F over a step from d, to a small relative error."""
        return float(rise_over(self.law, d, step)[0])


class Burgers(Gas):
    """The gas with f = u²/2, for which s = b = u − 1. Its front has a closed form."""

    rounding = 1e-14

    def _offset(self, s: float) -> float:
        return s

    def front(self, u_start: float, x: NDArray) -> NDArray:
        """Return the solution of u′ = F(u) that starts from `u_start` at x = 0."""
        odds = (u_start - self.u_plus) / (self.spike - u_start) * np.exp(-self.inflow * x)
        return self.u_plus + 2 * self.inflow * odds / (1 + odds)

    def forcing(self, u: float, lam: NDArray, eta: NDArray, D: float) -> NDArray:
        """Return W/qz, at û = u on that front, of the disturbances that decay ahead of it.

        `systems.wedges` defines W and η. The Cole–Hopf transformation gives this.
        """
        c, share = self.inflow, (u - self.u_plus) / (2 * self.inflow)
        fast, nu = np.sqrt(lam + c * c / 4) + c / 2, -0.5 / D - eta
        slow, source = lam / fast, 1 + D * nu
        unburned, behind = (source - c - slow) / (slow - nu), (source + c - fast) / (fast - nu)
        return (1 - share) * unburned + share * behind


def gas_of(p: "Parameters") -> Gas:
    """Return the gas at a point."""
    return gas_with(p.flux, p.u_plus)


def diffusivities(p: "Parameters") -> tuple[float, float]:
    """Return D, or 0 in a model without it; and σD, the length over which it preheats the gas."""
    D = 0.0 if "D" in MODELS[p.model].ignored else p.D
    return D, MODELS[p.model].sigma * D


@lru_cache(maxsize=64)
def gas_with(flux: str | None, u_plus: float) -> Gas:
    """Return the gas, or raise a ValueError that says where and why its flux is not valid."""
    if flux is None:
        return Burgers(BURGERS, 1.0, u_plus)
    # A spline that starts lower serves many u₊, so that moving u₊ seldom needs a new one.
    for start in (0.0, 2.0 ** math.floor(math.log2(abs(u_plus) or 1)), u_plus):
        law, sonic, fault = convex_from(flux, min(start, u_plus))
        if sonic > u_plus and law[-1, 1] >= flux_at(law, u_plus - sonic)[0]:
            return Gas(law, sonic, u_plus)
    raise BadValueError(
        f"flux = {flux!r} {fault}. It must be smooth and convex (f″ > 0) from u_plus = {u_plus:g} "
        "up to the spike, and have a sonic state between them, where f′ = 1"
    )
