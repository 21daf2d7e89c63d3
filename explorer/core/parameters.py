"""The six parameters of the scaled model, and the end states that they fix."""

import math
from dataclasses import dataclass, fields
from numbers import Real

# The supported ranges of the rates. E_A = 0, step ignition, is supported too.
RANGES = {"E_A": (1e-10, 100.0), "k": (1e-12, 1e24), "D": (1e-6, 1e3)}


def cj_heat_release(u_plus: float) -> float:
    """Return q_max, the Chapman–Jouguet boundary."""
    return (1 - u_plus) ** 2 / 2


def paper_rate(E_A: float) -> float:
    """Return k = exp(E_A/2), the paper's scaling for large activation energy."""
    return math.exp(E_A / 2)


def finite(name: str, value: object) -> float:
    """Return `value` as a float, or raise a ValueError that names it."""
    try:
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value) + 0.0  # −0.0 becomes 0.0, so that equal values print alike
    except OverflowError:
        pass
    raise ValueError(f"{name} must be a finite real number, not {value!r}")


@dataclass(frozen=True)
class Parameters:
    """A point of the model, scaled so that the wave speed and the viscosity are 1.

    Attributes:
        q: heat release, 0 < q < (1 − u_plus)²/2.
        E_A: activation energy; 0 gives step ignition.
        k: reaction rate.
        D: diffusivity of the reactant.
        u_plus: unburned state, 0 ≤ u_plus < u_ig.
        u_ig: ignition threshold, below 1.

    Raises:
        ValueError: for a value outside its range. The message starts with the parameter's name.
    """

    q: float = 0.3
    E_A: float = 1.0
    k: float = 1.0
    D: float = 1.0
    u_plus: float = 0.0
    u_ig: float = 0.1

    def __post_init__(self) -> None:
        for name in NAMES:
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            if not (low <= value <= high or (name == "E_A" and value == 0)):
                zero = "0, or " if name == "E_A" else ""
                raise ValueError(
                    f"{name} = {value!r} is out of range: it must be {zero}from {low:g} to {high:g}"
                )
        if not 0 < self.u_ig < 1:
            raise ValueError(
                f"u_ig = {self.u_ig!r} is out of range: it must satisfy u_plus < u_ig < 1"
            )
        if not 0 <= self.u_plus < self.u_ig:
            raise ValueError(
                f"u_plus = {self.u_plus!r} is out of range: it must satisfy "
                f"0 ≤ u_plus < u_ig = {self.u_ig!r}"
            )
        if not 0 < self.q < self.q_max:
            raise ValueError(
                f"q = {self.q!r} is out of range: it must satisfy 0 < q < {self.q_max:.12g}, "
                "the Chapman–Jouguet boundary q_max = (1 − u_plus)²/2"
            )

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
    ) -> "Parameters":
        """Scale the parameters of a wave of speed `s` in a gas of viscosity `B`.

        The physical wave is then u = s·û(s·x/B), z = ẑ(s·x/B), and its eigenvalues are λ·s²/B.
        """
        given = dict(s=s, B=B, q=q, E_A=E_A, k=k, D=D, u_plus=u_plus, u_ig=u_ig)
        for name, value in given.items():
            if finite(name, value) <= 0 and name in ("s", "B"):
                raise ValueError(f"{name} = {value!r} is out of range: it must be positive")
        try:
            return cls(q / s, E_A / s, k * B / s / s, D / B, u_plus / s, u_ig / s)
        except ValueError as error:
            raise ValueError(f"{error} (after scaling by s = {s:g} and B = {B:g})") from None

    @property
    def q_max(self) -> float:
        """The heat release of the Chapman–Jouguet wave."""
        return cj_heat_release(self.u_plus)

    @property
    def a(self) -> float:
        """The distance of both burned states from the sonic value 1."""
        return math.sqrt(2 * (self.q_max - self.q))

    @property
    def u_minus(self) -> float:
        """The strong burned state."""
        return 1 + self.a

    @property
    def u_weak(self) -> float:
        """The weak burned state: the height of the bench."""
        return 1 - self.a


NAMES = tuple(field.name for field in fields(Parameters))
