"""Choose a domain, an approximate wave and any disc with the fast solver. None is trusted."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate

from flint import acb, arb

from explorer.core.analysis import Verdict, analyze
from explorer.core.bound import variation_radius
from explorer.core.errors import BadValueError, UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile
from explorer.proof.balls import complex_within, decimal
from explorer.proof.cone import find_cone
from explorer.proof.existence import Tail
from explorer.proof.gas import Gas
from explorer.proof.guess import join, lay_pieces, state_at
from explorer.proof.pieces import PieceData
from explorer.proof.result import Checks, failure
from explorer.proof.settled import decaying_minors, tail_drift
from explorer.proof.system import fuel_root, slow_root

BITS = 192
_FORGETTING = 22.0  # e-folds by which the flow must shrink the cone, for a radius of 10⁻⁴
_DEEPEST = 20_000.0
_E_FOLDS = 4.5  # of the fastest solution, in half a piece
_TAIL_ERROR = 1e-3  # roughly, as a share of E(0)


def propose(
    p: Parameters, radius: float, progress: Callable[[str], object]
) -> tuple[list[PieceData], int, complex, float]:
    """Return the pieces, how many of them lie before the tail, and the disc's centre and radius."""
    if not 1e-6 <= radius <= 1e-2:
        raise BadValueError(f"radius = {radius} is out of range: it must be from 1e-06 to 0.01")
    progress("guessing the wave and its eigenvalue")
    profile, centre = guess_eigenvalue(p)
    radius = min(float(radius), float(f"{centre.real / 4:.0e}"))
    gas = Gas(p)
    pieces, kept = approximate_wave(gas, profile, tail_depth(gas, profile, centre, radius))
    return pieces, kept, centre, radius


def guess_eigenvalue(p: Parameters) -> tuple[Profile, complex]:
    analysis = analyze(p, refinement=4)
    if analysis.verdict != Verdict.UNSTABLE or not (analysis.profile and len(analysis.eigenvalues)):
        raise failure(
            "guess",
            f"the solver offers no unstable eigenvalue; its verdict is “{analysis.verdict}”",
        )
    lam = max(map(complex, analysis.eigenvalues), key=lambda lam: lam.real)
    return analysis.profile, complex(round(lam.real, 13), round(abs(lam.imag), 13))


def tail_depth(gas: Gas, profile: Profile, lam: complex, radius: float) -> float:
    """How far behind ignition the tail should start: where a cone fits, and is soon forgotten."""
    disc = acb(lam) + complex_within(decimal(radius))
    growing = fuel_root(gas, acb(lam))
    depth, forgotten = 1.0, 0.0
    while depth < _DEEPEST:
        b, zeta, _ = state_at(profile, depth)
        if b > 0:
            forgotten += float((growing - slow_root(acb(lam), b)).real) * depth / 10
        depth *= 1.1
        if forgotten > _FORGETTING + math.log(1e-4 / radius):
            with suppress(UnresolvedError):
                # With room to spare, since these are only the solver's values.
                find_cone(gas, Tail(b, 1.5 * zeta, gas.greatest_rate(b) * b), disc, Checks())
                return depth
    raise failure("cone", f"none was found within {_DEEPEST:,.0f} of the front")


def propose_stable(p: Parameters) -> tuple[list[PieceData], int]:
    """Return the pieces for a proof of stability, and how many of them lie before the tail."""
    gas, analysis = Gas(p), analyze(p, refinement=4)
    if analysis.verdict != Verdict.STABLE or not analysis.profile:
        raise failure(
            "guess", f"the solver offers no stable wave; its verdict is “{analysis.verdict}”"
        )
    profile = analysis.profile
    return approximate_wave(
        gas, profile, settled_depth(gas, profile), longest_half(gas, variation_radius(profile))
    )


def longest_half(gas: Gas, radius: float) -> float:
    """Half the longest piece whose transition matrix is accurate for |λ| ≤ `radius`."""
    fluid = gas.c - slow_root(arb(radius), gas.c)
    fuel = fuel_root(gas, radius + gas.rate(gas.c)) + (1 / gas.D if gas.diffuses else 0)
    return _E_FOLDS / float(fluid.max(fuel))


def settled_depth(gas: Gas, profile: Profile) -> float:
    """How far behind ignition the wave is near enough to its burned state for Lemma 10."""
    a, depth = gas.a_squared.sqrt(), 1.0
    decay = float(a.min(fuel_root(gas, gas.rate(a))))
    # The error is greatest at λ = 0, and in proportion to a small drift.
    gain = decaying_minors(gas, arb(1e-30), acb(0))[-1].rad() / 1e-30
    while depth < _DEEPEST:
        b, zeta, _ = state_at(profile, depth)
        if abs(b - a) < (a - gas.b_ig.max(0)) / 10 and zeta < 1e-2:
            # The solver's tail is too rough to show much smaller distances, so extrapolate.
            error = gain * tail_drift(gas, b, zeta.max(1e-6)) / a
            return depth + max(float((error / _TAIL_ERROR).log()), 0) / decay
        depth *= 1.1
    raise failure("guess", f"the wave has not settled within {_DEEPEST:,.0f} of the front")


def approximate_wave(
    gas: Gas, profile: Profile, depth: float, longest: float = math.inf
) -> tuple[list[PieceData], int]:
    """Return the pieces, and how many of them lie before the tail."""
    # r is barely known at the far end, and that must have died away where the tail starts.
    D = profile.parameters.D
    pieces = join(gas, lay_pieces(gas, profile, depth + 60 * D + 10, longest))
    ends = accumulate(2 * piece.half for piece in pieces)
    return pieces, 1 + sum(end < depth for end in ends)
