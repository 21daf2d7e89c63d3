"""The parameters of the scaled model, and the end states that they fix."""

import math
import sys
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from numbers import Real

import numpy as np

from explorer.core.errors import BadValueError
from explorer.core.formula.capital_e import has_capital_E, is_from_user, warn_of
from explorer.core.formula.parse import tidy
from explorer.core.formula.shape import shape_of
from explorer.core.formula.tokens import SUBJECTS
from explorer.core.gas import gas_of
from explorer.core.models import MODELS

# The six numbers that may be given by position; all the numbers; and all the fields.
NAMES = ("q", "E_A", "k", "D", "u_plus", "u_ig")
NUMBERS = (*NAMES, "u_off")
FIELDS = (*NUMBERS, "wave", "phi", "flux", "model")
WAVES = ("strong", "weak", "znd")
CHOICES = {"wave": WAVES, "model": tuple(MODELS)}  # the fields that are one of a few names
# The supported ranges of the rates, and those that may also be 0.
RANGES = {"E_A": (1e-10, 100.0), "k": (1e-12, 1e24), "D": (1e-6, 1e3)}
MAY_VANISH = ("E_A", "D")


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
    with suppress(ValueError):
        is_inf = isinstance(value := plain(value), Real) and value == math.inf
        return math.inf if is_inf else finite("u_off", value)
    raise BadValueError(f"u_off must be a real number, or inf for no cut-off, not {value!r}")


def _choice(name: str, value: object) -> str:
    value, choices = plain(value), CHOICES[name]
    if not (isinstance(value, str) and value in choices):
        listed = f"{', '.join(map(repr, choices[:-1]))} or {choices[-1]!r}"
        raise BadValueError(f"{name} = {value!r} is unknown: it must be {listed}")
    return choices[choices.index(value)]


def _formula(name: str, value: object) -> str | None:
    if (text := plain(value)) is not None and not isinstance(text, str):
        example, kind = SUBJECTS[name].example, type(text).__name__
        raise BadValueError(f"{name} must be text, such as {example!r}, or None, not {kind}")
    return None if text is None else tidy(text, name)


@dataclass(frozen=True, repr=False)
class Parameters:
    """One gas and one kind of wave, in Majda's model or one of its two sisters.

    The model is written in a frame that moves with the wave, in units in which the wave's speed and
    the viscosity are 1. For the state u of the gas, and the share z of the fuel that is unburned,

        u_t − u_x + f(u)_x = u_xx + q k φ(u) z
        z_t − z_x          = D z_xx − k φ(u) z

    The ignition function φ is 0 outside `u_ig` < u < `u_off`. Between them it is, by default,
    `exp(-E_A/(u - u_ig) - E_A/(u_off - u))`. The flux f is by default Burgers', u²/2. The state at
    which f′ = 1 is called sonic; for Burgers' flux it is u = 1.

    An instance is frozen and hashable: vary it with `dataclasses.replace`. NumPy's scalars work
    wherever Python's do. For unscaled quantities, see `from_physical`.

    Args:
        q: The heat release, from 0 to `q_max`. Default 0.3. At 0 the wave is a plain shock, and at
            `q_max` it is the Chapman–Jouguet (CJ) wave. A weak wave ignores it, and takes any
            q ≥ 0.
        E_A: The activation energy: 0, or from 1e-10 to 100. Default 1. With 0, φ is a step.
        k: The reaction rate, from 1e-12 to 1e24. Default 1.
        D: The fuel's diffusivity: 0, or from 1e-6 to 1000. Default 1. With 0, the model is Majda's
            original one. A ZND wave ignores it, and so does Rosales and Majda's model.
        u_plus: The unburned state, far ahead of the wave: at least 0, and below both `u_ig` and the
            sonic state. Default 0.
        u_ig: The ignition threshold: above `u_plus`, and below `u_minus` (for a weak wave, below
            `u_spike`). It may be above the sonic state. Default 0.1.
        u_off: The cut-off, above which nothing burns. Default `inf`. A finite one makes φ a bump,
            and one near `u_spike` gives a square wave. It must be at least `u_spike`, and above it
            for a ZND wave and for a strong one with q = 0.
        wave: `"strong"`, the default, ends at `u_minus`. `"weak"` ends at `u_weak`, and exists at
            only special values of q, which the solver finds. `"znd"` is the strong wave with no
            viscosity or diffusion, which has a shock at x = 0.
        phi: Your own φ above `u_ig`, as a formula in `u`, `E_A`, `u_ig` and `u_off` of at most 200
            characters, such as `"exp(-E_A/u)"`. It must be finite and positive up to `u_spike`.
            Default `None`, for the φ above.
        flux: Your own f, as a formula in `u`, such as `"u^3/3"`. It must be convex from `u_plus` to
            `u_spike`, with a sonic state between them. Default `None`, for Burgers'.
        model: `"majda"`, the default, is the model above. `"larrouturou"` adds −qD z_xx to the
            first equation's right side. `"rosales-majda"` has neither z_t nor D in the second.

    Attributes:
        q_max: The largest heat release for which there is a burned state. For Burgers' flux it is
            (1 − `u_plus`)²/2.
        a: √(2(`q_max` − q)). For Burgers' flux the burned states are 1 ± `a`.
        u_minus: The strong burned state, above the sonic one.
        u_weak: The weak burned state, below the sonic one.
        u_spike: The state just behind a ZND wave's shock; 2 − `u_plus` for Burgers' flux. No wave
            goes higher.
        is_cj: Whether q is `q_max`, to within rounding.

    Raises:
        ValueError: If a value is of the wrong type or out of range, or a formula cannot be read or
            is not valid. The message starts with the parameter's name.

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
        >>> cubic = Parameters(flux="u^3/3", model="larrouturou")
        >>> round(cubic.q_max, 6), round(cubic.u_spike**2, 6)
        (0.666667, 3.0)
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
    flux: str | None = None
    model: str = "majda"

    def __post_init__(self) -> None:
        for name in NAMES:
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        object.__setattr__(self, "u_off", _cut_off(self.u_off))
        for name in CHOICES:
            object.__setattr__(self, name, _choice(name, getattr(self, name)))
        for name in SUBJECTS:
            object.__setattr__(self, name, _formula(name, getattr(self, name)))
        for name, (low, high) in RANGES.items():
            value, zero = getattr(self, name), name in MAY_VANISH
            valid = low <= value <= high or (zero and value == 0)
            span = f"from {low:g} to {high:g}"
            self._require(name, valid, f"be 0, or {span}" if zero else f"be {span}")
        self._check_states()
        self._check_cut_off()
        if self.phi:
            shape_of(self.phi, self.E_A, self.u_ig, self.u_off, self.u_spike)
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
        if self.flux is None:  # `gas_of` checks a typed one
            self._require("u_plus", self.u_plus < 1, "satisfy 0 ≤ u_plus < 1, the wave's speed")
        if self.wave == "weak":
            self._require("q", self.q >= 0, "be at least 0, though a weak wave ignores it")
            top, state = self.u_spike, "the spike"
        else:
            self._require(
                "q",
                0 <= self.q <= self.q_max or self.is_cj,
                f"satisfy 0 ≤ q ≤ {self.q_max:.12g}, the Chapman–Jouguet boundary q_max"
                + ("" if self.flux else " = (1 − u_plus)²/2"),
            )
            top, state = self.u_minus, f"the burned state u_minus at q = {self.q:.12g}"
        self._require(
            "u_ig",
            self.u_ig < top,
            f"satisfy u_plus < u_ig < {top:.12g}, {state}, or the gas would not burn out",
        )

    def _check_cut_off(self) -> None:
        spike = f"the spike {'u_spike' if self.flux else '2 − u_plus'} = {self.u_spike:.12g}"
        if self.wave == "znd" or (self.wave == "strong" and self.u_minus >= self.u_spike):
            self._require(
                "u_off",
                self.u_off > self.u_spike + gas_of(self).rounding,
                f"be above {spike}, which û reaches in a ZND wave and at q = 0, "
                "or nothing would burn there",
            )
        self._require(
            "u_off",
            self.u_off >= self.u_spike - gas_of(self).rounding,
            f"be at least {spike}, or the reaction could stop inside the wave",
        )

    def __setstate__(self, state: dict) -> None:
        """Give a pickle that lacks the keyword-only fields their defaults."""
        vars(self).update({name: state.get(name, getattr(self, name)) for name in FIELDS})

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self.stated().items())
        return f"{type(self).__qualname__}({shown})"

    def stated(self) -> dict[str, float | str]:
        """Return the six numbers, and the other fields where they are not the defaults."""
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
        model: str = "majda",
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
            model: `"majda"`, the default, `"larrouturou"` or `"rosales-majda"`.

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
            return cls(*scaled, u_off=_cut_off(u_off) / s, wave=wave, model=model)
        except ValueError as error:
            raise BadValueError(f"{error} (after scaling by s = {s:g} and B = {B:g})") from None

    @property
    def q_max(self) -> float:
        """The heat release of the Chapman–Jouguet wave."""
        return gas_of(self).q_max

    @property
    def is_cj(self) -> bool:
        """Whether q is within rounding of q_max."""
        gas = gas_of(self)
        return abs(self.q - gas.q_max) <= gas.rounding * gas.a_at(0) and self.q > 0

    @property
    def a(self) -> float:
        """√(2(`q_max` − q)), or 0 at CJ."""
        return 0.0 if self.is_cj else gas_of(self).a_at(self.q)

    @property
    def u_minus(self) -> float:
        """The strong burned state."""
        return gas_of(self).state(self.a)

    @property
    def u_weak(self) -> float:
        """The weak burned state. It is also the height of a strong wave's bench."""
        return gas_of(self).state(-self.a)

    @property
    def ignition_slope(self) -> float:
        """|û′| where a viscous wave ignites. In Larrouturou's model it is only an upper bound."""
        gas = gas_of(self)
        return -gas.rise(self.u_plus - gas.sonic, self.u_ig - self.u_plus)

    @property
    def u_spike(self) -> float:
        """The state just behind a ZND wave's shock. No wave goes higher."""
        return gas_of(self).spike


def check_parameters(p: object) -> Parameters:
    """Return `p`, or raise a TypeError."""
    if not isinstance(p, Parameters):
        raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
    return p
