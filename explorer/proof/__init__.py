"""Computer-assisted proofs that a wave is unstable, or stable. docs/proof.md has the mathematics.

`theorem.py` and `stability.py` hold the steps in order. `attempt.py`, `guess.py` and `taylor.py`
only propose: a mistake in them can make a proof fail, but not succeed.
"""

from collections.abc import Callable
from importlib.util import find_spec

from explorer.core.parameters import Parameters
from explorer.proof.result import Progress, Proof, StabilityProof

__all__ = ["Proof", "StabilityProof", "prove_stable", "prove_unstable"]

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


def prove_stable(
    p: Parameters, *, progress: Callable[[str], object] | None = None
) -> StabilityProof:
    """Prove that a strong wave exists at `p`, and that it is spectrally stable.

    That is, it has no eigenvalue with Re λ ≥ 0, apart from the simple one at 0 that moving the wave
    gives. The proof is checked in ball arithmetic, and trusts nothing that the fast solver
    computes. It does not show that this is the only wave at `p`. It takes about 10 s for an
    ordinary wave, and minutes for one with a long tail or a small D > 0.

    The parameters stand for exact numbers, as in `prove_unstable`.

    Args:
        p: A strong wave with the paper's ignition function, E_A > 0, q < q_max, and any D ≥ 0.
        progress: A function, such as `print`, that is given a line of text as each step begins,
            and after each tenth of a long one.

    Returns:
        A `StabilityProof`. It prints as the theorem's statement.

    Raises:
        ModuleNotFoundError: If python-flint, the `proof` extra, is not installed.
        TypeError: If `p` is not a `Parameters`.
        ValueError: For any other kind of wave.
        UnresolvedError: If the proof does not close, as for an unstable wave. The message names the
            step. That says nothing about the wave.

    Examples:
        >>> from explorer import Parameters, prove_stable
        >>> proof = prove_stable(Parameters(D=0))
        >>> print(str(proof).splitlines()[0])
        Proved: for q = 0.3, E_A = 1, k = 1, D = 0, u_plus = 0, u_ig = 0.1, a strong wave exists,
        >>> all(check.margin > 0 for check in proof.checks)
        True
    """
    said = set()

    def say_once(step: str, share: float) -> None:
        tenths = int(10 * share)
        line = f"{step}: {10 * tenths}%" if tenths else step
        if progress and line not in said:
            said.add(line)
            progress(line)

    return attempt_stability(p, say_once)


def attempt_stability(p: Parameters, progress: Progress) -> StabilityProof:
    """`prove_stable`, with the progress as numbers."""
    require_flint()
    from explorer.proof.attempt import BITS, propose_stable
    from explorer.proof.balls import precision
    from explorer.proof.gas import Gas
    from explorer.proof.stability import check_stability

    with precision(BITS):
        gas = Gas(p)
        progress("guessing the wave", 0)
        return check_stability(gas, *propose_stable(p), progress)
