"""What a proof returns, and the record of inequalities that it keeps on the way."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.spelling import printable


class Check(NamedTuple):
    """An inequality that holds. `margin` is the least gap between its sides, rounded for show."""

    step: str
    claim: str
    margin: float


class Checks(list[Check]):
    def require(self, step: str, claim: str, small: Any, large: Any) -> None:
        """Record that `small` < `large` for all numbers in these balls, or end the proof."""
        gap = large - small
        if not gap > 0:  # true only if certain
            raise failure(step, f"could not show that {claim}")
        self.append(Check(step, claim, float(gap.lower())))


def failure(step: str, cause: str) -> UnresolvedError:
    return UnresolvedError(f"the proof did not close at the step “{step}”: {cause}")


@dataclass(frozen=True)
class Proof:
    """A strong wave exists, and has an eigenvalue within `radius` of `centre`, where Re λ > 0.

    Attributes:
        exact: the parameters of the theorem, as text.
        checks: the inequalities that it rests on.
    """

    parameters: Parameters
    exact: dict[str, str] = field(repr=False)
    centre: complex
    radius: float
    checks: tuple[Check, ...] = field(repr=False)

    def __str__(self) -> str:
        numbers = ", ".join(f"{name} = {text}" for name, text in self.exact.items())
        lines = [
            f"Proved: for {numbers}, a strong wave exists,",
            f"and it has an eigenvalue within {self.radius!r} of "
            f"{self.centre.real!r} + {self.centre.imag!r}i, so with Re λ > 0.",
            "Checked in ball arithmetic, with the margin of each:",
        ]
        lines += [f"  {step:<11}{margin:9.2e}  {claim}" for step, claim, margin in self.checks]
        return printable("\n".join(lines))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
