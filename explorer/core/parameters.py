"""The parameters of the scaled model, and the end states that they fix."""

import math
import sys
from dataclasses import KW_ONLY, dataclass
from numbers import Real

import numpy as np

from explorer.core.errors import BadValueError
from explorer.core.formula.capital_e import has_capital_E, is_from_user, warn_of
from explorer.core.formula.parse import tidy
from explorer.core.formula.shape import shape_of

# The six numbers that may be given by position, and all the fields.
NAMES = ("q", "E_A", "k", "D", "u_plus", "u_ig")
FIELDS = (*NAMES, "u_off", "wave", "phi")
WAVES = ("strong", "weak", "znd")
# The supported ranges of the rates, and those that may also be 0.
RANGES = {"E_A": (1e-10, 100.0), "k": (1e-12, 1e24), "D": (1e-6, 1e3)}
MAY_VANISH = ("E_A", "D")
# Values this close to q_max or to the spike are on it: a few roundings of numbers near 1.
_ROUNDING = 1e-14


def sonic_distance(q: float, q_max: float) -> float:
    """Return the distance of both burned states from the sonic value 1."""
    return math.sqrt(2 * max(q_max - q, 0))


def cj_heat_release(u_plus: float) -> float:
    """Return q_max, the Chapman–Jouguet boundary."""
    return (1 - u_plus) ** 2 / 2


def paper_rate(E_A: float) -> float:
    """Return k = exp(E_A/2), the paper's scaling for large activation energy."""
    return math.exp(E_A / 2)


def plain(value: object) -> object:
    """Return a NumPy scalar or 0-d array as Python's own, and anything else as it is."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        return value.item()
    return value


def finite(name: str, value: object) -> float:
    """Return `value` as a float, or raise a ValueError that names it."""
    value = plain(value)
    try:
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value) + 0.0  # −0.0 becomes 0.0, so that equal values print alike
    except OverflowError:
        pass
    raise BadValueError(f"{name} must be a finite real number, not {value!r}")


def _cut_off(value: object) -> float:
    value = plain(value)
    if isinstance(value, Real) and value == math.inf:
        return math.inf
    try:
        return finite("u_off", value)
    except ValueError:
        raise BadValueError(
            f"u_off must be a real number, or inf for no cut-off, not {value!r}"
        ) from None


@dataclass(frozen=True, repr=False)
class Parameters:
    """One gas and one kind of wave in Majda's model.

    The model is written in a frame that moves with the wave, in units in which the wave's speed and
    the viscosity are 1. For the state u of the gas, and the share z of the fuel that is unburned,

        u_t − u_x + (u²/2)_x = u_xx + q k φ(u) z
        z_t − z_x            = D z_xx − k φ(u) z

    The ignition function φ is 0 outside `u_ig` < u < `u_off`. Between them it is, by default,
    `exp(-E_A/(u - u_ig) - E_A/(u_off - u))`.

    An instance is frozen and hashable: vary it with `dataclasses.replace`. NumPy's scalars work
    wherever Python's do. For unscaled quantities, see `from_physical`.

    Args:
        q: The heat release, from 0 to `q_max`. Default 0.3. At 0 the wave is Burgers' shock, and at
            `q_max` it is the Chapman–Jouguet (CJ) wave. A weak wave ignores it, and takes any
            q ≥ 0.
        E_A: The activation energy: 0, or from 1e-10 to 100. Default 1. With 0, φ is a step.
        k: The reaction rate, from 1e-12 to 1e24. Default 1.
        D: The fuel's diffusivity: 0, or from 1e-6 to 1000. Default 1. With 0, the model is Majda's
            original one. A ZND wave ignores it.
        u_plus: The unburned state, far ahead of the wave: at least 0, and below both `u_ig` and 1.
            Default 0.
        u_ig: The ignition threshold: above `u_plus`, and below `u_minus` (for a weak wave, below
            `u_spike`). It may be 1 or more. Default 0.1.
        u_off: The cut-off, above which nothing burns. Default `inf`. A finite one makes φ a bump,
            and one near `u_spike` gives a square wave. It must be at least `u_spike`, and above it
            for a ZND wave and for a strong one with q = 0.
        wave: `"strong"`, the default, ends at `u_minus`. `"weak"` ends at `u_weak`, and exists at
            only special values of q, which the solver finds. `"znd"` is the strong wave with no
            viscosity or diffusion, which has a shock at x = 0.
        phi: Your own φ above `u_ig`, as a formula in `u`, `E_A`, `u_ig` and `u_off` of at most 200
            characters, such as `"exp(-E_A/u)"`. It must be finite and positive up to `u_spike`.
            Default `None`, for the φ above.

    Attributes:
        q_max: The largest heat release for which there is a burned state, (1 − `u_plus`)²/2.
        a: The distance of both burned states from 1, √(2(`q_max` − q)).
        u_minus: The strong burned state, 1 + `a`.
        u_weak: The weak burned state, 1 − `a`.
        u_spike: The state just behind a ZND wave's shock, 2 − `u_plus`. No wave goes higher.
        is_cj: Whether q is `q_max`, to within rounding.

    Raises:
        ValueError: If a value is of the wrong type or out of range, or `phi` cannot be read. The
            message starts with the parameter's name.

    Warns:
        UserWarning: If `phi` has a lone capital `E`, which is read as 2.718 and not as `E_A`.

    Examples:
        >>> from dataclasses import replace
        >>> from explorer import Parameters
        >>> p = Parameters(q=0.375, E_A=2)
        >>> p.q_max, p.u_minus, p.u_weak
        (0.5, 1.5, 0.5)
        >>> replace(p, wave="znd")
        Parameters(q=0.375, E_A=2.0, k=1.0, D=1.0, u_plus=0.0, u_ig=0.1, wave='znd')
    """

    q: float = 0.3
    E_A: float = 1.0
    k: float = 1.0
    D: float = 1.0
    u_plus: float = 0.0
    u_ig: float = 0.1
    _: KW_ONLY
    u_off: float = math.inf
    wave: str = "strong"
    phi: str | None = None

    def __post_init__(self) -> None:
        for name in NAMES:
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        object.__setattr__(self, "u_off", _cut_off(self.u_off))
        wave = plain(self.wave)
        if not (isinstance(wave, str) and wave in WAVES):
            raise BadValueError(f"wave = {wave!r} is unknown: it must be 'strong', 'weak' or 'znd'")
        object.__setattr__(self, "wave", WAVES[WAVES.index(wave)])
        for name, (low, high) in RANGES.items():
            value, zero = getattr(self, name), name in MAY_VANISH
            valid = low <= value <= high or (zero and value == 0)
            span = f"from {low:g} to {high:g}"
            self._require(name, valid, f"be 0, or {span}" if zero else f"be {span}")
        self._check_states()
        self._check_cut_off()
        self._check_formula()
        # Two frames up, past __init__, is whoever made this point.
        if self.phi and has_capital_E(self.phi) and is_from_user(self.phi, sys._getframe(2)):
            warn_of([self.phi])

    def _require(self, name: str, valid: bool, rule: str) -> None:
        if not valid:
            raise BadValueError(f"{name} = {getattr(self, name)!r} is out of range: it must {rule}")

    def _check_states(self) -> None:
        self._require("u_ig", self.u_ig > 0, "satisfy 0 ≤ u_plus < u_ig < u_minus")
        self._require(
            "u_plus",
            0 <= self.u_plus < self.u_ig,
            f"satisfy 0 ≤ u_plus < u_ig = {self.u_ig!r}, or the gas would burn ahead of the wave",
        )
        self._require("u_plus", self.u_plus < 1, "satisfy 0 ≤ u_plus < 1, the wave's speed")
        if self.wave == "weak":
            self._require("q", self.q >= 0, "be at least 0, though a weak wave ignores it")
            top, state = self.u_spike, "the spike 2 − u_plus"
        else:
            self._require(
                "q",
                0 <= self.q <= self.q_max or self.is_cj,
                f"satisfy 0 ≤ q ≤ {self.q_max:.12g}, the Chapman–Jouguet boundary "
                "q_max = (1 − u_plus)²/2",
            )
            top, state = self.u_minus, f"the burned state u_minus at q = {self.q:.12g}"
        self._require(
            "u_ig",
            self.u_ig < top,
            f"satisfy u_plus < u_ig < {top:.12g}, {state}, or the gas would not burn out",
        )

    def _check_cut_off(self) -> None:
        spike = f"the spike 2 − u_plus = {self.u_spike:.12g}"
        if self.wave == "znd" or (self.wave == "strong" and self.u_minus >= self.u_spike):
            self._require(
                "u_off",
                self.u_off > self.u_spike + _ROUNDING,
                f"be above {spike}, which û reaches in a ZND wave and at q = 0, "
                "or nothing would burn there",
            )
        self._require(
            "u_off",
            self.u_off >= self.u_spike - _ROUNDING,
            f"be at least {spike}, or the reaction could stop inside the wave",
        )

    def _check_formula(self) -> None:
        if (phi := plain(self.phi)) is None:
            return object.__setattr__(self, "phi", None)
        if not isinstance(phi, str):
            raise BadValueError(
                f"phi must be text, such as 'exp(-E_A/u)', or None, not {type(phi).__name__}"
            )
        object.__setattr__(self, "phi", phi := tidy(phi))
        shape_of(phi, self.E_A, self.u_ig, self.u_off, self.u_spike)

    def __setstate__(self, state: dict) -> None:
        """Give a pickle that lacks the keyword-only fields their defaults."""
        vars(self).update({name: state.get(name, getattr(self, name)) for name in FIELDS})

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self.stated().items())
        return f"{type(self).__qualname__}({shown})"

    def stated(self) -> dict[str, float | str]:
        """Return the six numbers, and `u_off`, `wave` and `phi` where they are not the defaults."""
        return {
            name: value
            for name, value in vars(self).items()
            if name in NAMES or value != getattr(Parameters, name)
        }

    @classmethod
    def from_physical(
        cls,
        *,
        s: float,
        B: float,
        q: float,
        E_A: float,
        k: float,
        D: float,
        u_plus: float,
        u_ig: float,
        u_off: float = math.inf,
        wave: str = "strong",
    ) -> "Parameters":
        """Scale the parameters of a wave of speed `s` in a gas of viscosity `B`.

        It divides `q`, `E_A`, `u_plus`, `u_ig` and `u_off` by s, divides `D` by B, and multiplies
        `k` by B/s². From the scaled wave (û, ẑ), the physical one is u = s·û(sx/B), z = ẑ(sx/B). A
        scaled eigenvalue λ is the physical λs²/B. The ranges are those of `Parameters`, after
        scaling.

        Args:
            s: The wave's speed, above 0.
            B: The viscosity, above 0.
            q: The heat release.
            E_A: The activation energy.
            k: The reaction rate.
            D: The fuel's diffusivity.
            u_plus: The unburned state.
            u_ig: The ignition threshold.
            u_off: The cut-off. Default `inf`, for none.
            wave: `"strong"`, the default, `"weak"` or `"znd"`.

        Returns:
            The scaled parameters.

        Raises:
            ValueError: If `s` or `B` is not positive, a value is not a finite number, or a scaled
                value is out of range.

        Examples:
            >>> from explorer import Parameters
            >>> Parameters.from_physical(s=2, B=0.5, q=0.6, E_A=2, k=8, D=1, u_plus=0, u_ig=0.2)
            Parameters(q=0.3, E_A=1.0, k=1.0, D=2.0, u_plus=0.0, u_ig=0.1)
        """
        given = dict(s=s, B=B, q=q, E_A=E_A, k=k, D=D, u_plus=u_plus, u_ig=u_ig)
        s, B, q, E_A, k, D, u_plus, u_ig = (finite(*item) for item in given.items())
        for name, value in ("s", s), ("B", B):
            if value <= 0:
                raise BadValueError(f"{name} = {value!r} is out of range: it must be positive")
        scaled = q / s, E_A / s, k * B / s / s, D / B, u_plus / s, u_ig / s
        try:
            return cls(*scaled, u_off=_cut_off(u_off) / s, wave=wave)
        except ValueError as error:
            raise BadValueError(f"{error} (after scaling by s = {s:g} and B = {B:g})") from None

    @property
    def q_max(self) -> float:
        """The heat release of the Chapman–Jouguet wave, (1 − `u_plus`)²/2."""
        return cj_heat_release(self.u_plus)

    @property
    def is_cj(self) -> bool:
        """Whether q is within rounding of q_max."""
        return abs(self.q - self.q_max) <= _ROUNDING * (1 - self.u_plus) and self.q > 0

    @property
    def a(self) -> float:
        """The distance of both burned states from the sonic value 1: √(2(`q_max` − q)), or 0."""
        return 0.0 if self.is_cj else sonic_distance(self.q, self.q_max)

    @property
    def u_minus(self) -> float:
        """The strong burned state, 1 + `a`."""
        return 1 + self.a

    @property
    def u_weak(self) -> float:
        """The weak burned state, 1 − `a`. It is also the height of a strong wave's bench."""
        return 1 - self.a

    @property
    def ignition_slope(self) -> float:
        """|û′| where a viscous wave ignites."""
        return (self.u_ig - self.u_plus) * (2 - self.u_ig - self.u_plus) / 2

    @property
    def u_spike(self) -> float:
        """The state just behind a ZND wave's shock, 2 − `u_plus`. No wave goes higher."""
        return 2 - self.u_plus


def check_parameters(p: object) -> Parameters:
    """Return `p`, or raise a TypeError."""
    if not isinstance(p, Parameters):
        raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
    return p
