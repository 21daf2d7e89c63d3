"""What a proof returns, and the record of inequalities that it keeps on the way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.spelling import printable

# It is given a step, and the share of that step which is done.
Progress = Callable[[str, float], object]


class Check(NamedTuple):
    """An inequality that a proof has verified.

    Attributes:
        step: The step of the proof that it belongs to, such as `"wave"` or `"zero"`.
        claim: What it says, in words.
        margin: The least gap between its sides, which is positive. It is rounded for show.
    """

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
    """A theorem: a strong wave exists, with an eigenvalue in a disc that lies in Re λ > 0.

    `prove_unstable` returns it. It prints as the statement, followed by the checks.

    Attributes:
        parameters: The `Parameters` that were given.
        exact: The six numbers as the theorem reads them, as text by name: `{"q": "0.499", ...}`.
        centre: The disc's centre.
        radius: The disc's radius.
        checks: The inequalities that the theorem rests on, each with a `step`, `claim` and
            `margin`.
    """

    parameters: Parameters
    exact: dict[str, str] = field(repr=False)
    centre: complex
    radius: float
    checks: tuple[Check, ...] = field(repr=False)

    def __str__(self) -> str:
        return _statement(
            self,
            f"and it has an eigenvalue within {self.radius!r} of "
            f"{self.centre.real!r} + {self.centre.imag!r}i, so with Re λ > 0.",
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@dataclass(frozen=True)
class StabilityProof:
    """A theorem: a strong wave exists, and its only eigenvalue with Re λ ≥ 0 is a simple 0.

    `prove_stable` returns it. It prints as the statement, followed by the checks.

    Attributes:
        parameters: The `Parameters` that were given.
        exact: The six numbers as the theorem reads them, as text by name: `{"q": "0.3", ...}`.
        bound: Eigenvalues were counted where Re λ + |Im λ| ≤ `bound`. An energy estimate rules
            out the rest.
        checks: The inequalities that the theorem rests on, each with a `step`, `claim` and
            `margin`.
    """

    parameters: Parameters
    exact: dict[str, str] = field(repr=False)
    bound: float
    checks: tuple[Check, ...] = field(repr=False)

    def __str__(self) -> str:
        return _statement(
            self,
            "and it is spectrally stable: it has no eigenvalue with Re λ ≥ 0, "
            "apart from its translation's simple zero.",
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def _statement(proof: Proof | StabilityProof, conclusion: str) -> str:
    numbers = ", ".join(f"{name} = {text}" for name, text in proof.exact.items())
    lines = [
        f"Proved: for {numbers}, a strong wave exists,",
        conclusion,
        "Checked in ball arithmetic, with the margin of each:",
    ]
    lines += [f"  {step:<11}{margin:9.2e}  {claim}" for step, claim, margin in proof.checks]
    return printable("\n".join(lines))
