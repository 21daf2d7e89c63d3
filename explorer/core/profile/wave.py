"""`Profile`: a solved wave as a function of x, and the quantities that are measured on it.

It joins three parts: a closed form on x ≥ 0, the solver's `curve` of v = û − u_ig, ln ζ and
n = ẑ′/ẑ at depths t = −x > 0 (see `model` and `elements`), and a closed form for the tail beyond
the end of that curve. ŷ is ẑ′, ζ is ẑ + Dŷ, and c is 1 − u₊.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import Ignition, ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.rate_law import steady_decay

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_RESIDUAL = 1e-4


@dataclass(frozen=True, eq=False)
class Profile:
    """A travelling wave. Call it on x for (û, ẑ, ŷ).

    Get one from `solve_profile`, `solve_weak_profile` or `Analysis.profile`. û is the state of the
    gas, ẑ is the share of the fuel that is unburned, and ŷ is dẑ/dx. The unburned gas is on the
    right. The origin is where it ignites: where û = `u_ig`, or at a ZND wave's shock.

    Attributes:
        parameters: Those of the wave. For a weak wave, `parameters.q` is the q that was found.
        wave: Its kind: `"strong"`, `"weak"` or `"znd"`.
        u_burned: û at −∞.
        mesh: An increasing array of x ≤ 0 that resolves the wave, from the end of its tail to
            ignition.
        half_height: The x at which û is midway between its end states; 0 for a ZND wave.
        tail_length: The distance behind ignition after which û and ẑ stay within 1e-3 of the burned
            state. It can exceed 1e12.
        bench_length: The length over which û is within `a`/10 of the weak state. This flat stretch,
            the bench, grows as q nears `weak_heat_release`. It is 0 for a weak or ZND wave.
        decay_rate: The rate at which ẑ decays far behind, where it is like exp(`decay_rate`·x).
        residual: The largest relative defect in the wave's equations, between the solver's nodes.
            It is under 1e-4, and typically 1e-8.

    Examples:
        >>> from explorer import Parameters, solve_profile
        >>> profile = solve_profile(Parameters(q=0.3))
        >>> print(f"{profile.u_burned:.3f} {profile.half_height:.2f} {profile.tail_length:.0f}")
        1.632 -2.61 21
    """

    parameters: Parameters
    curve: Curve = field(repr=False)
    remark: str = field(default="", repr=False, kw_only=True)
    wave: ClassVar[str] = "strong"
    viscosity: ClassVar[float] = 1.0

    def __call__(self, x: ArrayLike) -> tuple[NDArray, NDArray, NDArray]:
        """Evaluate the wave.

        Args:
            x: A real number, or an array of any shape. `-inf` and `inf` give the end states. For a
                ZND wave, x = 0 is ahead of the shock.

        Returns:
            û, ẑ and ŷ, each in the shape of `x`.

        Raises:
            TypeError: If `x` is a complex number.
            ValueError: If `x` cannot be made into an array of numbers.

        Examples:
            >>> from explorer import Parameters, solve_profile
            >>> u, z, y = solve_profile(Parameters())([-100, 0, 100])
            >>> u.round(3).tolist(), z.round(3).tolist()
            ([1.632, 0.1, 0.0], [0.0, 0.972, 1.0])
        """
        x = np.asarray(x, float)
        u, z, y = np.where(x >= 0, self._ahead(np.maximum(x, 0)), self._behind(np.maximum(-x, 0)))
        return u, z, y

    def _ahead(self, x: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """Nothing burns here: û is Burgers' front, and ẑ relaxes exponentially."""
        p, n = self.parameters, self.n_at_ignition
        c = 1 - p.u_plus
        odds = (p.u_ig - p.u_plus) / (1 + c - p.u_ig) * np.exp(-c * x)
        y = n / (1 + p.D * n) * np.exp(-np.minimum(x, 1e3 * p.D) / p.D) if p.D else 0.0 * odds
        return p.u_plus + 2 * c * odds / (1 + odds), 1 - p.D * y, y

    def _behind(self, t: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """Return the wave at depths t ≥ 0. Past the end of the curve, ζ decays exponentially."""
        p, (v, log_zeta, n) = self.parameters, self.curve(t)[:3]
        beyond = np.clip(t - self.curve.knots[-1], 0, 1e300)
        log_zeta = log_zeta - self.decay_rate * np.minimum(beyond, 1e3 / self.decay_rate)
        far: float | NDArray = self.u_burned
        if not self.burned_speed:  # at CJ, û − 1 is the larger of √(2qζ) and a tail like 2/|x|
            last = max(self.samples[1][0, -1] - self.burned_excess, 0)
            algebraic = self.viscosity * last / (1 + last * beyond / 2)
            far = 1 + np.maximum(algebraic, np.sqrt(2 * p.q) * np.exp(log_zeta / 2))
        n = np.maximum(n, 0)
        z = np.exp(log_zeta) / (1 + self.diffusivity * n)
        return np.where(beyond > 0, far, p.u_ig + v), z, n * z

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw û, ẑ and ŷ against x. A long tail is compressed.

        Args:
            ax: The matplotlib axes to draw on. Default `None`, for a new figure.

        Returns:
            The axes.

        Raises:
            ImportError: If matplotlib is missing. It comes with the `figures` extra, and is loaded
                only by this call.
            TypeError: If `ax` is neither one `Axes` nor `None`.

        Examples:
            >>> from explorer import Parameters, solve_profile
            >>> ax = solve_profile(Parameters()).plot()
            >>> ax.get_xlabel()
            'position $x$'
        """
        from explorer.output.plots import plot_profile  # loads matplotlib

        return plot_profile(self, ax)

    def checked(self) -> Self:
        """Return this wave, or raise an UnresolvedError if it does not solve the equations."""
        if not self.residual < MAX_RESIDUAL:
            raise UnresolvedError(f"the profile's residual is {self.residual:.1e}")
        return self

    @cached_property
    def ignition(self) -> Ignition:
        """The burning rate kφ, as a function of û − u_ig."""
        return ignition_of(self.parameters)

    @property
    def diffusivity(self) -> float:
        """D, or 0 for a ZND wave."""
        return self.viscosity * self.parameters.D

    @property
    def burned_speed(self) -> float:
        """û − 1 at −∞: the speed of sound there, relative to the wave."""
        return self.parameters.a

    @property
    def burned_excess(self) -> float:
        """û − u_ig at −∞."""
        return self.parameters.u_minus - self.parameters.u_ig

    @property
    def u_burned(self) -> float:
        """û at −∞."""
        return 1 + self.burned_speed

    @cached_property
    def n_at_ignition(self) -> float:
        """ŷ/ẑ at x = 0."""
        return max(float(self.samples[1][2, 0]), 0.0)

    @cached_property
    def samples(self) -> tuple[NDArray, NDArray]:
        """Depths between the collocation nodes, DEGREE to an element, and the curve there."""
        knots = self.curve.knots
        places = np.arange(DEGREE * (len(knots) - 1) + 1) / DEGREE
        return np.interp(places, np.arange(len(knots)), knots), self.curve.at(places)

    @cached_property
    def rates(self) -> NDArray:
        """kφ and kφ′ at the samples."""
        return self.ignition.floored(self.samples[1][0])

    @cached_property
    def decay_rate(self) -> float:
        """The rate at which ẑ decays into the burned gas."""
        return steady_decay(self.ignition.at(self.burned_excess), self.diffusivity)

    @cached_property
    def slowest_rate(self) -> float:
        """The slowest burning behind the front: in the tail, or on a square wave's plateau."""
        return min(self.decay_rate, float(self.rates[0, self.samples[1][0].argmax() :].min()))

    @property
    def mesh(self) -> NDArray:
        """Increasing x ≤ 0 that resolve the wave, from the end of its tail to ignition."""
        return -np.unique(self.samples[0])[::-1]

    @cached_property
    def residual(self) -> float:
        """The largest relative defect in the profile equations, between the solver's nodes."""
        p, D, rate = self.parameters, self.diffusivity, self.rates[0]
        v, log_zeta, n, dv, dlog_zeta, dn = self.samples[1]
        zeta, b = np.exp(log_zeta), v + p.u_ig - 1
        burning = rate / (1 + D * n)
        defects = (
            self.viscosity * dv - (b * b - self.burned_speed**2) / 2 + p.q * zeta,
            zeta * (dlog_zeta - burning) / (1 + burning),
            zeta * (D * (dn + n * n) + n - rate) / (1 + rate + D * (n * n + abs(n)) + D),
        )
        return float(np.abs(defects).max())

    @cached_property
    def half_height(self) -> float:
        """The x at which û is midway between its end states."""
        p = self.parameters
        half = (p.u_plus + self.u_burned) / 2
        if half <= p.u_ig:
            c = 1 - p.u_plus
            odds = [(u - p.u_plus) / (1 + c - u) for u in (p.u_ig, half)]
            return math.log(odds[0] / odds[1]) / c
        t, (v, *_) = self.samples
        i = max(int(np.argmax(v > half - p.u_ig)), 1)
        return -brentq(
            lambda s: self.curve(np.array([s]))[0, 0] - (half - p.u_ig), t[i - 1], t[i], xtol=1e-10
        )

    @cached_property
    def tail_length(self) -> float:
        """The distance behind ignition after which û and ẑ stay within 10⁻³ of the burned state."""
        t, (v, log_zeta, *_) = self.samples
        gap = np.log(np.maximum(abs(v - self.burned_excess), np.exp(log_zeta)) + 1e-300)
        i = np.flatnonzero(gap[:-1] > math.log(1e-3))[-1]
        return float(np.interp(math.log(1e-3), gap[[i + 1, i]], t[[i + 1, i]]))

    @cached_property
    def bench_length(self) -> float:
        """The length over which û is within a/10 of the weak state; 0 for a weak or ZND wave."""
        if self.wave != "strong":
            return 0.0
        back, front = bench_ends(self)
        return front - back


def bench_ends(profile: Profile) -> tuple[float, float]:
    """Return the least and the greatest x of a strong wave's bench."""
    p = profile.parameters
    t, (v, *_) = profile.samples
    i = np.argmax(v + p.u_ig > 1)  # û rises steadily up to here
    depths = np.interp(p.u_weak + p.a * np.array([0.1, -0.1]), v[: i + 1] + p.u_ig, t[: i + 1])
    return -float(depths[0]), -float(depths[1])
