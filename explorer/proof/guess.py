"""An approximate wave to forty digits, from the fast solver's by multiple shooting."""

from collections.abc import Sequence
from operator import sub

import numpy as np
from flint import arb
from scipy import sparse
from scipy.sparse.linalg import splu

from explorer.core.profile.wave import Profile
from explorer.proof import taylor
from explorer.proof.balls import Ball, greatest
from explorer.proof.gas import Gas
from explorer.proof.pieces import Piece, PieceData
from explorer.proof.result import failure

MAX_PIECES = 2000
_DEFECT = 1e-39
_STIFFNESS = 5.0  # how many e-folds the fastest mode may grow in half a piece


def state_at(profile: Profile, depth: float) -> list[Ball]:
    """The solver's b, ζ and r this far behind ignition."""
    u, z, y = (float(value) for value in profile(-depth))
    zeta = z + profile.parameters.D * y
    return [arb(u - 1), arb(zeta), arb(z / zeta if zeta else 1.0)]


def lay_pieces(gas: Gas, profile: Profile, length: float, longest: float) -> list[Piece]:
    """Cover this length behind ignition with pieces, as long as accuracy and `longest` allow."""
    longest = min(longest, _STIFFNESS * min(profile.parameters.D or 1.0, 1.0))
    pieces: list[Piece] = []
    depth, half = 0.0, min(0.125, longest)
    for _ in range(2 * MAX_PIECES):
        piece = Piece(gas, half, *taylor.profile(gas, half, state_at(profile, depth + half)))
        if not _will_do(gas, piece):
            half *= 0.7
            continue
        pieces.append(piece)
        depth += 2 * half
        if depth >= length:
            return pieces
        half = min(1.15 * half, longest)
        if len(pieces) + (length - depth) / (2 * longest) > MAX_PIECES or half < 1e-6 * longest:
            break
    raise failure("guess", f"the wave needs more than {MAX_PIECES:,} pieces")


def _will_do(gas: Gas, piece: Piece) -> bool:
    """It is accurate, and short enough that an error in b hardly feeds itself through ζ."""
    length, (b, zeta, _) = 2 * piece.half, piece.spans
    memory = min(float(length), 1 / max(float(b), 1e-3))
    feedback = length * zeta * piece.most[1] * gas.q * memory
    return greatest([*piece.defects, piece.rate.error]) < _DEFECT and feedback < 0.2


def join(gas: Gas, pieces: Sequence[Piece]) -> list[PieceData]:
    """Move the pieces until their ends meet, by Newton's method with one Jacobian in doubles."""
    n = 3 if gas.diffuses else 2
    halves = [float(piece.half) for piece in pieces]
    states = [list(piece.at(0)) for piece in pieces]
    far_r = pieces[-1].at(-1)[2]
    solver = splu(_jacobian(gas, halves, states, n))
    for _ in range(10):
        found = [taylor.profile(gas, *pair) for pair in zip(halves, states, strict=True)]
        fronts = [f(1) for fs in found for f in fs[:n]]
        backs = [f(-1) for fs in found for f in fs[:n]]
        # b and ζ are given at ignition, and r at the far end.
        misses = [fronts[0] - gas.b_ig, fronts[1] - 1, *map(sub, fronts[n:], backs[:-n])]
        if gas.diffuses:
            misses.append(far_r - backs[-1])
        gaps = np.array([float(miss) for miss in misses])
        if not abs(gaps).max() > _DEFECT / 10:
            break
        for state, shift in zip(states, solver.solve(gaps).reshape(-1, n).tolist(), strict=True):
            state[:n] = [value - change for value, change in zip(state, shift, strict=False)]
    return [PieceData(half, *fs) for half, fs in zip(halves, found, strict=True)]


def _jacobian(gas: Gas, halves: list[float], states: list[list[Ball]], n: int) -> sparse.csc_array:
    """The derivative of the gaps by the pieces' central values."""
    nudge = arb(2) ** -60
    fronts, backs = [], []
    for half, state in zip(halves, states, strict=True):
        base = taylor.profile(gas, half, state, terms=32)
        slopes = []
        for i in range(n):
            nudged = [value + nudge * int(i == j) for j, value in enumerate(state)]
            moved = taylor.profile(gas, half, nudged, terms=32)
            slopes.append([(moved[j] - base[j]) * (1 / nudge) for j in range(n)])
        fronts.append(np.array([[float(f(1)) for f in column] for column in slopes]).T)
        backs.append(np.array([[float(f(-1)) for f in column] for column in slopes]).T)
    # Given dense blocks, block_diag returns the older matrix type, and SciPy 1.18 warns of that.
    front, back = (
        sparse.block_diag([sparse.coo_array(block) for block in blocks], format="csr")
        for blocks in (fronts, backs)
    )
    rows = [front[:2], front[n:] - back[:-n]]
    if gas.diffuses:
        rows.append(-back[-1:])
    return sparse.csc_array(sparse.vstack(rows))
