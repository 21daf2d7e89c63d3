"""The gas: its flux f and unburned state u₊, and the states that they fix.

F(u) = f(u) − f(u₊) − (u − u₊) is the flux in the wave's frame, and b = F′ is a ripple's speed.
F is least, −q_max, at the *sonic* state. The burned states have F = −q, and the *spike* has F = 0.

The solver measures û by s = ±√(2(F + q_max)), which has the sign of b. In s every convex flux is
Burgers': the burned states are s = ±a, with a = √(2(q_max − q)).
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import BadValueError
from explorer.core.flux_law import BURGERS, flux_at, rise_over, tabulate_flux
from explorer.core.formula.convex import convex_from
from explorer.core.models import MODELS

if TYPE_CHECKING:
    from explorer.core.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Gas:
    """A convex flux, as `law` (see `flux_law`), and an unburned state."""

    law: NDArray
    sonic: float
    u_plus: float
    rounding: ClassVar[float] = 1e-12  # the error of q_max and of the spike

    def at(self, d: float) -> tuple[float, float, float]:
        """Return F + q_max, b and f″ at the distance d above the sonic state."""
        height, b, curvature = flux_at(self.law, d)
        return float(height), float(b), float(curvature)

    def along(self, d: NDArray) -> NDArray:
        """Return the same on an array of d, with shape (3, *d.shape)."""
        return tabulate_flux(self.law, d.flatten()).reshape(3, *d.shape)

    def speed(self, u: float) -> float:
        """Return b(u)."""
        return self.at(u - self.sonic)[1]

    def rise(self, d: float, step: float) -> float:
        """Return the change in F from the distance d, to a small relative error for any step."""
        return float(rise_over(self.law, d, step)[0])

    def flux(self, u: float) -> float:
        """Return F(u)."""
        return _flux(self, u)

    def offset(self, s: float) -> float:
        """Return the distance above the sonic state at which s has this value."""
        return _offset(self, s)

    def state(self, s: float) -> float:
        """Return the u at which s has this value."""
        return self.sonic + self.offset(s)

    def a_at(self, q: float) -> float:
        """Return s at the strong burned state."""
        return math.sqrt(2 * max(self.q_max - q, 0))

    @cached_property
    def q_max(self) -> float:
        return self.at(self.u_plus - self.sonic)[0]

    @cached_property
    def spike(self) -> float:
        return self.state(self.a_at(0))

    @cached_property
    def inflow(self) -> float:
        """−b(u₊): the speed at which the unburned gas comes in."""
        return -self.speed(self.u_plus)

    @cached_property
    def fastest(self) -> float:
        """The largest |b| in any wave."""
        return max(self.inflow, self.speed(self.spike))

    @property
    def scale(self) -> float:
        """The size of u, but at least 1. Rounding errors are in proportion to it."""
        return max(1.0, self.spike / 2)

    @cached_property
    def kappa(self) -> float:
        """The least of (b/s)² in any wave."""
        d = np.linspace(self.u_plus, self.spike, 200) - self.sonic
        height, b, _ = self.along(d[abs(d) > 1e-6 * d[-1]])
        return float((b * b / (2 * height)).min())


class Burgers(Gas):
    """The gas with f = u²/2, for which s = b = u − 1. Its front has a closed form."""

    kappa, rounding = 1.0, 1e-14

    def __init__(self, u_plus: float) -> None:
        super().__init__(BURGERS, 1.0, u_plus)
        c = 1 - u_plus
        vars(self).update(q_max=c**2 / 2, spike=2 - u_plus, inflow=c, fastest=c)

    def offset(self, s: float) -> float:
        return s

    def front(self, u_start: float, x: NDArray) -> NDArray:
        """Return the solution of u′ = F(u) that starts from `u_start` at x = 0."""
        odds = (u_start - self.u_plus) / (self.spike - u_start) * np.exp(-self.inflow * x)
        return self.u_plus + 2 * self.inflow * odds / (1 + odds)

    def forcing(self, u: float, lam: NDArray, D: float) -> NDArray:
        """Return W/qz, at û = u on that front, of the disturbances that decay ahead of it.

        `systems.wedges` defines W. The Cole–Hopf transformation gives this.
        """
        c, share = self.inflow, (u - self.u_plus) / (2 * self.inflow)
        fast, nu = np.sqrt(lam + c * c / 4) + c / 2, -0.5 / D - np.sqrt(lam / D + (0.5 / D) ** 2)
        slow, source = lam / fast, 1 + D * nu
        unburned, behind = (source - c - slow) / (slow - nu), (source + c - fast) / (fast - nu)
        return (1 - share) * unburned + share * behind


@lru_cache(maxsize=64)
def _flux(gas: Gas, u: float) -> float:
    return gas.rise(gas.u_plus - gas.sonic, u - gas.u_plus)


@lru_cache(maxsize=64)
def _offset(gas: Gas, s: float) -> float:
    d = s / math.sqrt(gas.at(0.0)[2])
    for _ in range(50):  # Newton's method converges from anywhere, since F is convex
        height, b, _ = gas.at(d)
        if abs(excess := height - s * s / 2) <= 1e-15 * b * d + 1e-22:
            break
        d -= excess / b
    return d


def gas_of(p: "Parameters") -> Gas:
    """Return the gas at a point."""
    return gas_with(p.flux, p.u_plus)


def diffusivity_of(p: "Parameters") -> float:
    """Return D, or 0 in a model that has none."""
    return 0.0 if "D" in MODELS[p.model].ignored else p.D


def preheat_of(p: "Parameters") -> float:
    """Return σD: the length ahead of ignition over which the loss of fuel warms the gas."""
    return MODELS[p.model].sigma * p.D


@lru_cache(maxsize=64)
def gas_with(flux: str | None, u_plus: float) -> Gas:
    """Return the gas, or raise a ValueError that says where and why its flux is not valid."""
    if flux is None:
        return Burgers(u_plus)
    # A spline that starts lower serves many u₊, so that moving u₊ seldom needs a new one.
    for start in (0.0, 2.0 ** math.floor(math.log2(abs(u_plus) or 1)), u_plus):
        law, sonic, top, fault = convex_from(flux, min(start, u_plus))
        if sonic > u_plus and (gas := Gas(law, sonic, u_plus)).at(top - sonic)[0] >= gas.q_max:
            return gas
    raise BadValueError(
        f"flux = {flux!r} {fault}. It must be smooth and convex (f″ > 0) from u_plus = {u_plus:g} "
        "up to the spike, and have a sonic state between them, where f′ = 1"
    )
