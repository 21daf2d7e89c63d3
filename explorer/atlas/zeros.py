"""One zero of one wave's Evans function, on either side of the imaginary axis."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.continuation import REACH, continued_zeros
from explorer.atlas.essential import branch_point
from explorer.core.analysis import Analysis
from explorer.core.count.winding import wrap
from explorer.core.errors import UnresolvedError
from explorer.core.evans.function import EvansFunction
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile

Poll = Callable[[], None]

# The march takes eight λ for the price of one, and eight on a circle give E's Taylor series.
_RING = np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)
_TO_SERIES = _RING[:, None] ** -np.arange(8) / 8
# Both relative to |λ|. Two meshes that differ by the first leave the finer about 30 times closer.
_SETTLED = 1e-4
_USABLE = 1e-3
_MESHES = (4, 8, 16, 32, 64)
_SHALLOW = 0.14  # up to this −Re λ/Im λ the march itself is accurate
_AT_CUT = "it has reached a branch cut of E, on the negative real axis"
_TOO_DEEP = (
    "it lies so far past the essential spectrum's edge that E's continuation does not settle"
)


def never() -> None:
    """The poll of work that is never abandoned."""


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
    return max(abs(lam), 0.01 * min(-branch_point(profile), profile.decay_rate))


def zero_near(p: Parameters, profile: Profile, guess: complex, poll: Poll = never) -> Zero:
    """Return the zero within an eighth of |λ| of a guess, if no other could be meant.

    Raises:
        UnresolvedError: saying why there is none.
    """
    evans, scale = EvansFunction(profile, poll), _scale(profile, guess)
    guess = complex(guess.real, abs(guess.imag))
    to_cut = abs(guess - min(guess.real, branch_point(profile)))
    if to_cut < 0.06 * scale:
        raise UnresolvedError(_AT_CUT)
    radius, ways = min(0.25 * scale, 0.7 * to_cut), [_by_series]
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
        raise UnresolvedError(_AT_CUT if to_cut < 0.1 * scale else why)
    return Zero(p, profile, lam)


def _by_continuation(
    evans: EvansFunction, guess: complex, radius: float, scale: float
) -> tuple[complex, float]:
    """Return the zero and its error, from values of E in the right half-plane."""
    lam, error = guess, np.inf
    for parts in 2, 4, 8, 16:
        zeros = continued_zeros(evans, abs(guess), parts)
        finer = _choose(np.array(list(zeros)), guess, radius)
        change = abs(finer - lam) if parts > 2 else np.inf
        lam, error = finer, zeros[finer] + change
        if change < max(_SETTLED * scale / 2, zeros[finer]):
            break
    return lam, error


def _by_series(
    evans: EvansFunction, guess: complex, radius: float, scale: float
) -> tuple[complex, float]:
    """Return the zero and its error, from values of E on a circle round it."""
    for _ in range(3):
        if (rough := _zeros_in_disc(evans, 2, guess, radius)) is not None:
            lam = _choose(rough, guess, radius)
            return _settle(evans, lam, min(radius, 0.06 * scale), scale)
        radius /= 3
    raise UnresolvedError(_TOO_DEEP if guess.real < 0 else "E changes too quickly there")


def _zeros_in_disc(
    evans: EvansFunction, parts: int, centre: complex, radius: float
) -> NDArray | None:
    """Return those with Im λ ≥ 0, or None if the disc is too large for a short series."""
    real = centre.imag < radius / 2  # then real zeros come out exactly real
    centre = centre.real if real else centre
    values = evans.balanced(centre + radius * _RING, parts)
    if not np.isfinite(values).all():
        return None
    series = np.exp(values - values.real.max()) @ _TO_SERIES
    if abs(series[-2:]).sum() > 0.02 * abs(series[1:]).max():
        return None
    roots = np.roots((series.real if real else series)[::-1]).astype(complex)
    zeros = centre + radius * roots[abs(roots) < 0.9]
    return zeros[zeros.imag >= 0]


def _choose(zeros: NDArray, guess: complex, radius: float) -> complex:
    zeros = zeros[abs(zeros - guess).argsort()]
    distances = abs(zeros - guess)
    if not len(zeros) or distances[0] > radius / 2:
        raise UnresolvedError("it moves too quickly to be followed")
    if len(zeros) > 1:
        first, second = zeros[:2].tolist()
        if first.imag == second.imag == 0 and abs(first - second) < 0.6 * radius:
            return max(first, second, key=lambda z: z.real)  # a pair that has met on the real axis
        if distances[0] > 0.3 * distances[1]:
            raise UnresolvedError("it cannot be told from another zero")
    return complex(zeros[0])


def _settle(
    evans: EvansFunction, lam: complex, radius: float, scale: float
) -> tuple[complex, float]:
    """Refine the mesh until the zero stops moving.

    For Re λ < 0 the tail magnifies errors, and the more so the finer its mesh. So there the
    refining ends when it stops helping.
    """

    def on_mesh(parts: int, guess: complex) -> complex | None:
        with suppress(UnresolvedError):
            if (zeros := _zeros_in_disc(evans, parts, guess, radius)) is not None:
                return _choose(zeros, guess, radius)
        return None

    change = np.inf
    for parts in _MESHES:
        finer = on_mesh(parts, lam)
        if finer is None or (lam.real < 0 and abs(finer - lam) > change):
            break
        lam, change = finer, abs(finer - lam)
        if change < _SETTLED * scale:
            break
    return lam, change


def leading_zero(analysis: Analysis, poll: Poll = never) -> Zero:
    """Return the zero with the largest real part: for a stable wave, of the pairs that are found.

    Raises:
        UnresolvedError: saying why there is none.
    """
    p, profile = analysis.parameters, analysis.profile
    if profile and len(analysis.eigenvalues):
        return Zero(p, profile, complex(analysis.eigenvalues[0]))
    if not (profile and analysis.radius and analysis.winding == 0):
        raise UnresolvedError(f"its verdict is {analysis.verdict}: {analysis.reason}")
    for guess in stable_guesses(profile, analysis.radius, poll):
        with suppress(UnresolvedError):
            if (zero := zero_near(p, profile, guess, poll)).lam.real < _SETTLED * zero.scale:
                return zero
    raise UnresolvedError(
        "no eigenvalue is unstable, and E has no zero in Re λ < 0 as far as it can be continued"
    )


def stable_guesses(profile: Profile, radius: float, poll: Poll) -> list[complex]:
    """Return the zeros of fits at every scale of |λ|, rightmost first; then E's changes of sign."""
    evans, least = EvansFunction(profile, poll), np.clip(profile.decay_rate / 10, 1e-5, 1e-2)
    least = min(least, radius / 100)  # a ZND wave's λ scale with k
    guesses = [
        zero if zero.imag > 0.06 * abs(zero) else complex(zero.real)  # a fit leaves none real
        for size in np.exp(np.arange(np.log(least), np.log(2 * radius), REACH)).tolist()
        for zero in continued_zeros(evans, size, 2)
        if abs(np.log(abs(zero) / size)) < 0.6 * REACH
    ]
    end = min(-branch_point(profile), radius)
    if end > least:
        real = -np.geomspace(least, 0.95 * end, 32) + 0j
        signs = np.cos(np.nan_to_num(evans.balanced(real, 2).imag))
        guesses += ((real[1:] + real[:-1]) / 2)[signs[1:] * signs[:-1] < 0][:4].tolist()
    # A slow tail has real zeros of its own just left of 0, which never cross. They go last.
    return sorted(guesses, key=lambda guess: (not guess.imag, -guess.real))


def nearly_neutral(profile: Profile, radius: float, poll: Poll = never) -> complex | None:
    """Return a guess at the stable zero nearest the imaginary axis in angle, if one is near.

    A zero at an angle δ past the axis makes log E bend by 1/δ² there, against ln |λ|.
    """
    evans, step = EvansFunction(profile, poll), 0.25
    lam = 1j * radius * np.exp(-step * np.arange(40))
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(wrap(np.diff(evans.balanced(lam, 1)))) / step
    bend = np.diff(slopes).real / step
    if bend.max() < 1:
        return None
    return min(continued_zeros(evans, abs(lam[bend.argmax() + 1]), 1), key=np.angle, default=None)
