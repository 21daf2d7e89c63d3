"""One zero of one wave's Evans function, on either side of the imaginary axis."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.continuation import REACH, continued_zeros
from explorer.atlas.essential import branch_point
from explorer.core.analysis import Analysis
from explorer.core.count.roots import Disc
from explorer.core.count.winding import wrap
from explorer.core.errors import UnresolvedError
from explorer.core.evans.function import EvansFunction
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile

Poll = Callable[[], None]  # called between stages of long work; it raises to abandon the work
UNKNOWN = complex(np.nan, np.nan)  # in place of an eigenvalue

# Distances in λ, relative to a zero's `scale`.
_SETTLED = 1e-4  # two meshes that differ by this leave the finer about 30 times closer
_USABLE = 1e-3  # a zero that is less certain is refused
_SEARCHED = 0.25  # the radius of the disc in which a zero must be alone
_POLISHED = 0.06  # that of a disc whose series is more accurate than the mesh
_ON_CUT = 0.06  # any nearer to the cut, and no useful disc fits beside it
_NEAR_CUT = 0.1  # a failure that is nearer than this is put down to the cut
_LEAST_SCALE = 0.01  # of the wave's slowest rate: the scale of a zero that passes through 0

_CLEAR_OF_CUT = 0.7  # a series converges quickly on this share of the way to the cut
_SHALLOW = 0.14  # up to this −Re λ/Im λ the march itself is accurate
_UNMISTAKABLE = 0.3  # the zero meant is at most this share of the next one's distance away
_JUST_PARTED = 0.6  # two real zeros this near, in radii, were a pair a step ago
# Meshes, in steps an element. Fits magnify the rounding of fine ones, so they stop sooner.
_ROUGH_MESH = 2
_FIT_MESHES, _SERIES_MESHES = (2, 4, 8, 16), (4, 8, 16, 32, 64)

# The search of a stable wave. It begins a decade below the wave's decay rate, but within a range
# of |λ| that keeps it short, and two decades below the bound, as a ZND wave's λ scale with k.
_BELOW_DECAY, _LEAST_SIZES, _BELOW_BOUND = 0.1, (1e-5, 1e-2), 0.01
_ABOVE_BOUND = 2  # the bound holds only for Re λ ≥ 0
_NEARLY_REAL = 0.06  # Im λ/|λ|; a fit leaves no zero exactly real
_OWN_SIZES = 0.6 * REACH  # in ln |λ|: a little over half way to the next fit's centre
_SIGN_SAMPLES, _MOST_REAL = 32, 4  # on the negative real axis, where a slow tail has many zeros
_SHORT_OF_CUT = 0.95  # where those samples end
_AXIS_SAMPLES, _AXIS_STEP = 40, 0.25  # in ln |λ|, down from the bound: four decades
_LEAST_BEND = 1.0  # that of a zero one radian past the imaginary axis

_AT_CUT = "it has reached a branch cut of E, on the negative real axis"
_TOO_DEEP = (
    "it lies so far past the essential spectrum's edge that E's continuation does not settle"
)


def never() -> None:
    """A `Poll` that never raises."""


class Zero(NamedTuple):
    """E(lam) = 0 for the wave `profile`, which was asked for by `parameters`; Im lam ≥ 0."""

    parameters: Parameters
    profile: Profile
    lam: complex

    @property
    def scale(self) -> float:
        """The distance in λ over which E may change, here."""
        return _scale(self.profile, self.lam)


def _scale(profile: Profile, lam: complex) -> float:
    """|λ|, with a floor that lets a real zero pass through 0."""
    return max(abs(lam), _LEAST_SCALE * min(-branch_point(profile), profile.decay_rate))


def zero_near(p: Parameters, profile: Profile, guess: complex, poll: Poll = never) -> Zero:
    """Return the zero within an eighth of |λ| of a guess, if no other could be meant.

    Raises:
        UnresolvedError: saying why there is none.
    """
    evans, scale = EvansFunction(profile, poll), _scale(profile, guess)
    guess = complex(guess.real, abs(guess.imag))
    to_cut = abs(guess - min(guess.real, branch_point(profile)))
    if to_cut < _ON_CUT * scale:
        raise UnresolvedError(_AT_CUT)
    radius, ways = min(_SEARCHED * scale, _CLEAR_OF_CUT * to_cut), [_by_series]
    if guess.real < -_SHALLOW * guess.imag < 0:
        ways.insert(0, _by_continuation)
    found, why = [], _TOO_DEEP if guess.real < 0 else "it does not settle on finer meshes"
    for way in ways:
        try:
            found.append(way(evans, guess, radius, scale))
        except UnresolvedError as failure:
            why = why if len(ways) > 1 else str(failure)
        if found and found[-1][1] < _SETTLED * scale:
            break
    lam, error = min(found, key=lambda result: result[1], default=(guess, np.inf))
    if not error < _USABLE * scale:
        raise UnresolvedError(_AT_CUT if to_cut < _NEAR_CUT * scale else why)
    return Zero(p, profile, lam)


def _by_continuation(
    evans: EvansFunction, guess: complex, radius: float, scale: float
) -> tuple[complex, float]:
    """Return the zero and its error, from values of E in the right half-plane."""
    lam, error = guess, np.inf
    for parts in _FIT_MESHES:
        zeros = continued_zeros(evans, abs(guess), parts)
        finer = _choose(np.array(list(zeros)), guess, radius)
        change = abs(finer - lam) if parts > _FIT_MESHES[0] else np.inf
        lam, error = finer, zeros[finer] + change
        if change < max(_SETTLED * scale / 2, zeros[finer]):
            break
    return lam, error


def _by_series(
    evans: EvansFunction, guess: complex, radius: float, scale: float
) -> tuple[complex, float]:
    """Return the zero and its error, from values of E on a circle round it."""
    for shrunk in radius, radius / 3, radius / 9:  # until eight terms are enough
        lam = _on_mesh(evans, _ROUGH_MESH, guess, shrunk)
        if lam is not None:
            return _settle(evans, lam, min(shrunk, _POLISHED * scale), scale)
    raise UnresolvedError(_TOO_DEEP if guess.real < 0 else "E changes too quickly there")


def _on_mesh(evans: EvansFunction, parts: int, guess: complex, radius: float) -> complex | None:
    """Return the zero that a guess means on one mesh, or None if the disc is too large."""
    disc = Disc(guess, radius)
    zeros = disc.zeros(evans.balanced(disc.points, parts))
    return None if zeros is None else _choose(zeros, guess, radius)


def _choose(zeros: NDArray, guess: complex, radius: float) -> complex:
    """Return the zero that a guess means, which must lie in the inner half of its disc."""
    zeros = zeros[abs(zeros - guess).argsort()]
    distances = abs(zeros - guess)
    if not len(zeros) or distances[0] > radius / 2:
        raise UnresolvedError("it moves too quickly to be followed")
    if len(zeros) > 1:
        first, second = zeros[:2].tolist()
        if first.imag == second.imag == 0 and abs(first - second) < _JUST_PARTED * radius:
            return max(first, second, key=lambda z: z.real)  # a pair that has met on the real axis
        if distances[0] > _UNMISTAKABLE * distances[1]:
            raise UnresolvedError("it cannot be told from another zero")
    return complex(zeros[0])


def _settle(
    evans: EvansFunction, lam: complex, radius: float, scale: float
) -> tuple[complex, float]:
    """Refine the mesh until the zero stops moving.

    For Re λ < 0 the tail magnifies errors, and the more so the finer its mesh. So there the
    refining ends when it stops helping.
    """
    change = np.inf
    for parts in _SERIES_MESHES:
        try:
            finer = _on_mesh(evans, parts, lam, radius)
        except UnresolvedError:
            break
        if finer is None or (lam.real < 0 and abs(finer - lam) > change):
            break
        lam, change = finer, abs(finer - lam)
        if change < _SETTLED * scale:
            break
    return lam, change


def leading_zero(analysis: Analysis, real: bool = True) -> Zero:
    """Return the zero with the largest real part: for a stable wave, of the pairs that are found.

    If none is, and `real` allows it, that is its rightmost real zero.

    Raises:
        UnresolvedError: saying why there is none.
    """
    p, profile = analysis.parameters, analysis.profile
    if profile and len(analysis.eigenvalues):
        return Zero(p, profile, complex(analysis.eigenvalues[0]))
    if not (profile and analysis.radius and analysis.winding == 0):
        raise UnresolvedError(f"its verdict is {analysis.verdict}: {analysis.reason}")
    for guess in stable_guesses(profile, analysis.radius):
        with suppress(UnresolvedError):
            zero = zero_near(p, profile, guess)
            if zero.lam.real < _SETTLED * zero.scale and (real or zero.lam.imag):
                return zero
    raise UnresolvedError(
        "no eigenvalue is unstable, and E has no zero in Re λ < 0 as far as it can be continued"
    )


def stable_guesses(profile: Profile, radius: float, poll: Poll = never) -> list[complex]:
    """Return the zeros of fits at every scale of |λ|, rightmost first; then E's changes of sign."""
    evans = EvansFunction(profile, poll)
    least = min(np.clip(_BELOW_DECAY * profile.decay_rate, *_LEAST_SIZES), _BELOW_BOUND * radius)
    guesses = [
        zero if zero.imag > _NEARLY_REAL * abs(zero) else complex(zero.real)
        for size in np.exp(np.arange(np.log(least), np.log(_ABOVE_BOUND * radius), REACH)).tolist()
        for zero in continued_zeros(evans, size, _ROUGH_MESH)
        if abs(np.log(abs(zero) / size)) < _OWN_SIZES
    ]
    end = min(-branch_point(profile), radius)
    if end > least:
        real = -np.geomspace(least, _SHORT_OF_CUT * end, _SIGN_SAMPLES) + 0j
        signs = np.cos(np.nan_to_num(evans.balanced(real, _ROUGH_MESH).imag))
        guesses += ((real[1:] + real[:-1]) / 2)[signs[1:] * signs[:-1] < 0][:_MOST_REAL].tolist()
    # A slow tail has real zeros of its own just left of 0, which never cross. They go last.
    return sorted(guesses, key=lambda guess: (not guess.imag, -guess.real))


def nearly_neutral(profile: Profile, radius: float, poll: Poll = never) -> complex | None:
    """Return a guess at the stable zero nearest the imaginary axis in angle, if one is near.

    A zero at an angle δ past the axis makes log E bend by 1/δ² there, against ln |λ|.
    """
    evans = EvansFunction(profile, poll)
    lam = 1j * radius * np.exp(-_AXIS_STEP * np.arange(_AXIS_SAMPLES))
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(wrap(np.diff(evans.balanced(lam, 1)))) / _AXIS_STEP
    bend = np.diff(slopes).real / _AXIS_STEP
    if bend.max() < _LEAST_BEND:
        return None
    return min(continued_zeros(evans, abs(lam[bend.argmax() + 1]), 1), key=np.angle, default=None)
