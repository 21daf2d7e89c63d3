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
    """A point of the model, scaled so that the wave speed and the viscosity are 1.

    Attributes:
        q: heat release, 0 ≤ q ≤ (1 − u_plus)²/2. A weak wave ignores it.
        E_A: activation energy; 0 gives step ignition.
        k: reaction rate.
        D: diffusivity of the reactant; 0 gives Majda's own model. A ZND wave ignores it.
        u_plus: unburned state, 0 ≤ u_plus < min(u_ig, 1).
        u_ig: ignition threshold, below the burned state.
        u_off: where a bump's reaction stops again, at least 2 − u_plus; inf for no bump.
        wave: "strong", "weak" or "znd".
        phi: the ignition function above u_ig, as a formula such as "exp(-E_A/u)"; None for the
            paper's. It must be finite and positive up to the spike 2 − u_plus.

    Raises:
        ValueError: for a value outside its range. The message starts with the parameter's name.

    Warns:
        UserWarning: if `phi` has a lone capital E, which is read as 2.718 and not as E_A.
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

        The physical wave is then u = s·û(s·x/B), z = ẑ(s·x/B), and its eigenvalues are λ·s²/B.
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
        """The heat release of the Chapman–Jouguet wave."""
        return cj_heat_release(self.u_plus)

    @property
    def is_cj(self) -> bool:
        """Whether q is within rounding of q_max."""
        return abs(self.q - self.q_max) <= _ROUNDING * (1 - self.u_plus) and self.q > 0

    @property
    def a(self) -> float:
        """The distance of both burned states from the sonic value 1."""
        return 0.0 if self.is_cj else sonic_distance(self.q, self.q_max)

    @property
    def u_minus(self) -> float:
        """The strong burned state."""
        return 1 + self.a

    @property
    def u_weak(self) -> float:
        """The weak burned state: the height of the bench."""
        return 1 - self.a

    @property
    def ignition_slope(self) -> float:
        """|û′| where a viscous wave ignites."""
        return (self.u_ig - self.u_plus) * (2 - self.u_ig - self.u_plus) / 2

    @property
    def u_spike(self) -> float:
        """The state behind an inviscid shock into the unburned gas. No wave goes higher."""
        return 2 - self.u_plus


def check_parameters(p: object) -> Parameters:
    """Return `p`, or raise a TypeError."""
    if not isinstance(p, Parameters):
        raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
    return p
