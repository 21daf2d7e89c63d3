"""`Profile`: a solved wave as a function of x, and the quantities that are measured on it.

It joins three parts: the wave on x ≥ 0 (see `sweeps`); the solver's `curve` of v = û − u_ig, ln ζ
and n = ẑ′/ẑ at depths t = −x > 0 (see `equations` and `elements`); and a closed form for the tail
beyond the end of that curve. ŷ is ẑ′, and ζ is ẑ + Dŷ.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.flux_law import tabulate_gas
from explorer.core.gas import Burgers, Gas, diffusivities, gas_of
from explorer.core.ignition import Ignition, ignition_of
from explorer.core.models import MODELS
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.sweeps import sweep_ahead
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
        bench_length: The length over which û is near the weak state, to within a tenth of its
            distance from the sonic one. This flat stretch, the bench, grows as q nears
            `weak_heat_release`. It is 0 for a weak or ZND wave.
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
        """Nothing burns here, so ẑ relaxes exponentially. Past the end of its curve, so does û."""
        p, n, D = self.parameters, self.n_at_ignition, self.diffusivity
        y = n / (1 + D * n) * np.exp(-np.minimum(x, 1e3 * D) / D) if D else np.zeros_like(x)
        if self.ahead is None:
            return cast(Burgers, self.gas).front(p.u_ig, x), 1 - D * y, y
        beyond = (x - self.ahead.knots[-1]).clip(0) / max(1 / self.gas.inflow, self.preheat)
        above = (p.u_ig - p.u_plus - self.ahead(x)[0]).clip(0)
        return p.u_plus + above * np.exp(-beyond), 1 - D * y, y

    def _behind(self, t: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """Return the wave at depths t ≥ 0. Past the end of the curve, ζ decays exponentially."""
        p, (v, log_zeta, n) = self.parameters, self.curve(t)[:3]
        beyond = np.clip(t - self.curve.knots[-1], 0, 1e300)
        log_zeta = log_zeta - self.decay_rate * np.minimum(beyond, 1e3 / self.decay_rate)
        far: float | NDArray = self.u_burned
        n = np.maximum(n, 0)
        if not self.burned_speed:  # at CJ, b is the larger of √(2f″·heat) and a tail like 2/|x|
            curvature = self.gas.at(0)[2]
            last = curvature * max(self.samples[1][0, -1] - self.burned_excess, 0)
            algebraic = self.viscosity * last / (1 + last * beyond / 2)
            burning = np.sqrt(2 * curvature * heat_of(self, log_zeta, n))
            far = self.gas.sonic + np.maximum(algebraic, burning) / curvature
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
        _ = self.ahead  # so that a failure there is raised now
        return self

    @cached_property
    def ignition(self) -> Ignition:
        """The burning rate kφ, as a function of û − u_ig."""
        return ignition_of(self.parameters)

    @property
    def gas(self) -> Gas:
        """The flux, and the states that it fixes."""
        return gas_of(self.parameters)

    @cached_property
    def diffusivity(self) -> float:
        """D, or 0 where it plays no part."""
        return self.viscosity * diffusivities(self.parameters)[0]

    @cached_property
    def preheat(self) -> float:
        """σD, which is 0 but for a viscous wave of Larrouturou's model."""
        return self.viscosity * diffusivities(self.parameters)[1]

    @cached_property
    def deficit(self) -> float:
        """σq(1 − ẑ) at x = 0: the heat released before ignition."""
        share = self.preheat * self.n_at_ignition
        return self.parameters.q * share / (1 + share)

    @property
    def ignition_slope(self) -> float:
        """|û′(0)| of a viscous wave."""
        return self.parameters.ignition_slope - self.deficit

    @cached_property
    def ahead(self) -> Curve | None:
        """u_ig − û on x ≥ 0, or None where that has a closed form."""
        if isinstance(self.gas, Burgers) and not self.preheat:
            return None
        return sweep_ahead(self.parameters, self.deficit)

    @cached_property
    def burned_offset(self) -> float:
        """How far û at −∞ is above the sonic state."""
        return self.gas.offset(self.parameters.a)

    @cached_property
    def burned_speed(self) -> float:
        """b at −∞: the speed of sound there, relative to the wave."""
        return self.gas.at(self.burned_offset)[1]

    @property
    def burned_excess(self) -> float:
        """û − u_ig at −∞."""
        return self.parameters.u_minus - self.parameters.u_ig

    @property
    def u_burned(self) -> float:
        """û at −∞."""
        return self.gas.sonic + self.burned_offset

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
        D, rate = self.diffusivity, self.rates[0]
        v, log_zeta, n, dv, dlog_zeta, dn = self.samples[1]
        zeta, burning = np.exp(log_zeta), rate / (1 + D * n)
        slope = gas_terms(self, v, heat_of(self, log_zeta, n), dv)[0]
        defects = (
            (self.viscosity * dv - slope) / self.gas.scale,
            zeta * (dlog_zeta - burning) / (1 + burning),
            zeta * (D * (dn + n * n) + n - rate) / (1 + rate + D * (n * n + abs(n)) + D),
        )
        return float(np.abs(defects).max())

    @cached_property
    def half_height(self) -> float:
        """The x at which û is midway between its end states."""
        half = (self.parameters.u_plus + self.u_burned) / 2
        if (level := half - self.parameters.u_ig) <= 0:
            far = self.ahead.knots[-1] if self.ahead else 100 / self.gas.inflow
            return brentq(lambda x: self._ahead(np.array(x))[0] - half, 0, far, xtol=1e-10)
        t, (v, *_) = self.samples
        i = max(int(np.argmax(v > level)), 1)
        return -brentq(lambda s: self.curve(np.array(s))[0] - level, t[i - 1], t[i], xtol=1e-10)

    @cached_property
    def tail_length(self) -> float:
        """The distance behind ignition after which û and ẑ stay within 10⁻³ of the burned state."""
        t, (v, log_zeta, *_) = self.samples
        gap = np.log(np.maximum(abs(v - self.burned_excess), np.exp(log_zeta)) + 1e-300)
        i = np.flatnonzero(gap[:-1] > math.log(1e-3))[-1]
        return float(np.interp(math.log(1e-3), gap[[i + 1, i]], t[[i + 1, i]]))

    @cached_property
    def bench_length(self) -> float:
        """The length over which û is near the weak state; 0 for a weak or ZND wave."""
        if self.wave != "strong":
            return 0.0
        back, front = bench_ends(self)
        return front - back


def heat_of(profile: Profile, log_zeta: NDArray, n: NDArray) -> NDArray:
    """Return the heat that is still to be released."""
    return profile.parameters.q * np.exp(log_zeta) / (1 + profile.preheat * n)


def gas_terms(
    profile: Profile, v: NDArray, heat: NDArray, du: NDArray, side: float = 1.0
) -> NDArray:
    """Return û′ by its equation; b; B; b − B; (B² less its limit)/4; and (f″ − κ)û′/2.

    The eigenvalue problem needs B² = b² − 2κû′, which is b² wherever the wave is flat. The gas's κ
    keeps it from 0 in the front. Ahead of ignition `side` is −1, B < 0, and `heat` is less q.
    """
    gas, d = profile.gas, v.ravel() - (profile.gas.sonic - profile.parameters.u_ig)
    end = profile.burned_offset if side > 0 else gas.u_plus - gas.sonic
    table = tabulate_gas(gas.law, gas.kappa, end, side, d, heat.flatten(), du.flatten())
    return table.reshape(6, *v.shape)


def count_parity(profile: Profile) -> int | None:
    """Return the number of unstable eigenvalues modulo 2, or None if that is not known.

    It is odd if E has opposite signs at 0 and at +∞. Before any fold, a strong or ZND wave's E(0)
    has the sign of what a shift adds to ∫(u + τqz), which is positive unless f falls somewhere.
    """
    p = profile.parameters
    if profile.burned_speed < 0:
        return 0 if profile.gas.inflow <= 1 + 1e-9 else None
    return int(profile.u_burned - p.u_plus < MODELS[p.model].tau * p.q)


def bench_ends(profile: Profile) -> tuple[float, float]:
    """Return the least and the greatest x of a strong wave's bench."""
    p = profile.parameters
    t, (v, *_) = profile.samples
    i = np.argmax(v + p.u_ig > profile.gas.sonic)  # û rises steadily up to here
    heights = p.u_weak + (profile.gas.sonic - p.u_weak) * np.array([0.1, -0.1])
    depths = np.interp(heights, v[: i + 1] + p.u_ig, t[: i + 1])
    return -float(depths[0]), -float(depths[1])
