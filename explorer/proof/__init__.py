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
    """Prove that a strong wave exists at `p`, and that it has an eigenvalue with Re λ > 0.

    The proof is checked in ball arithmetic, and trusts nothing that the fast solver computes. It
    does not show that this is the only wave at `p`. It takes from 5 to 45 s.

    Each parameter stands for the decimal that prints as it, so 0.1 is exactly one tenth. Where k is
    the double that `math.exp(E_A / 2)` gives, it stands for exp(E_A/2).

    Args:
        p: A strong wave with the paper's ignition function, E_A > 0, q < q_max, and any D ≥ 0.
        radius: Of the disc that is to hold the eigenvalue, from 10⁻⁶ to 10⁻². It is made smaller
            where Re λ is small.
        progress: A function, such as `print`, that is given a line of text as each step begins.

    Returns:
        A `Proof`, with the disc's `centre` and `radius`. It prints as the theorem's statement.

    Raises:
        ModuleNotFoundError: If python-flint, the `proof` extra, is not installed.
        TypeError: If `p` is not a `Parameters`.
        ValueError: For any other kind of wave, or if `radius` is out of range.
        UnresolvedError: If the proof does not close, as for a stable wave. The message names the
            step. That says nothing about the wave.

    Examples:
        >>> import math
        >>> from explorer import Parameters, prove_unstable
        >>> proof = prove_unstable(Parameters(q=0.499, E_A=44, k=math.exp(22), D=0))
        >>> print(f"within {proof.radius} of {proof.centre:.5f}, for k = {proof.exact['k']}")
        within 0.0001 of 0.02686+0.07698j, for k = exp(E_A/2)
        >>> all(check.margin > 0 for check in proof.checks)
        True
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
