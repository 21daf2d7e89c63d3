"""A computer-assisted proof that a wave is unstable. docs/proof.md has the mathematics.

`theorem.py` holds the steps in order. `attempt.py`, `guess.py` and `taylor.py` only propose: a
mistake in them can make a proof fail, but not succeed.
"""

from collections.abc import Callable
from importlib.util import find_spec

from explorer.core.parameters import Parameters
from explorer.proof.result import Proof

__all__ = ["Proof", "prove_unstable"]

RADIUS = 1e-4


def require_flint() -> None:
    if find_spec("flint") is None:
        raise ModuleNotFoundError(
            "proofs need python-flint: pip install python-flint", name="flint"
        )


def prove_unstable(
    p: Parameters, *, radius: float = RADIUS, progress: Callable[[str], object] | None = None
) -> Proof:
    """Prove that a strong wave exists for `p`, and that it has an eigenvalue with Re λ > 0.

    Each parameter stands for the decimal that prints as it, and k for exp(E_A/2) where it is that
    number's nearest double.

    Args:
        p: the parameters.
        radius: the most that the disc's may be, from 10⁻⁶ to 10⁻².
        progress: is given a line of text as each step begins.

    Raises:
        ValueError: for a kind of wave that is not covered.
        UnresolvedError: if the proof does not close. That says nothing about the wave.
    """
    require_flint()
    from explorer.proof.attempt import BITS, propose
    from explorer.proof.balls import precision
    from explorer.proof.gas import Gas
    from explorer.proof.theorem import check_theorem

    progress = progress or (lambda text: None)
    with precision(BITS):
        gas = Gas(p)
        pieces, kept, centre, radius = propose(p, radius, progress)
        return check_theorem(gas, pieces, kept, centre, radius, progress)
