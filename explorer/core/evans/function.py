"""The Evans function of any kind of wave, on meshes that are refined until it converges.

See `systems.base` for the balanced function, and for `parts`, which measures a mesh's fineness.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.core.count.roots import find_zeros
from explorer.core.count.winding import Contour, wrap
from explorer.core.errors import BadValueError, UnresolvedError
from explorer.core.evans.budget import Budget
from explorer.core.ignition import SLOWEST_RATE
from explorer.core.kinds import kind_of
from explorer.core.parameters import finite, plain
from explorer.core.profile.wave import Profile

MAX_PARTS = 128
LARGEST_LAMBDA = 1e30
NORMALISATIONS = ("plain", "balanced")
# The change on a finer mesh at which `log_evans` stops. The finer value is about 30 times closer.
EVANS_TOLERANCE = 1e-4
# In Re λ < 0, the most by which it may still change.
CONTINUED_TOLERANCE = 1e-2


class Values(NamedTuple):
    """log f = balanced + growth. The growth is analytic, so exp(balanced) has the zeros of f.

    `error` is the change when the mesh was last halved, to `parts` steps an element.
    """

    balanced: NDArray
    growth: NDArray
    error: NDArray
    parts: NDArray


class EvansFunction:
    """The function whose zeros are counted for one profile: E, E/λ or Δ.

    Args:
        poll: called before each march. To abandon the work, it raises.
        budget: charged for each march.
    """

    def __init__(
        self,
        profile: Profile,
        poll: Callable[[], None] = lambda: None,
        budget: Budget | None = None,
    ) -> None:
        self.profile, self.system = profile, kind_of(profile).system(profile)
        self.poll, self.budget = poll, budget

    def __call__(
        self, lam: NDArray, tol: float, parts: int = 1, most: int = MAX_PARTS, growth: bool = False
    ) -> Values:
        """Double `parts`, up to `most`, until the balanced logarithm changes by less than `tol`.

        Each λ is refined as far as it needs. With `growth`, the growth integral must settle too,
        relative to its size.
        """
        values = Values(*self.on_mesh(lam, parts), *np.full((2, len(lam)), np.inf))
        unsettled = np.arange(len(lam))
        while len(unsettled) and parts < most:
            parts *= 2
            balanced, integral = self.on_mesh(lam[unsettled], parts)
            with np.errstate(invalid="ignore"):
                error = abs(wrap(balanced - values.balanced[unsettled]))
                if growth:
                    error += abs(integral - values.growth[unsettled]) / np.maximum(1, abs(integral))
            for column, new in zip(values, (balanced, integral, error, parts), strict=True):
                column[unsettled] = new
            unsettled = unsettled[~(error < tol)]
        return values

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        """Return the balanced logarithm and the growth integral on one mesh."""
        self.poll()
        if self.budget:
            self.budget.charge(len(lam), parts * len(self.profile.curve.widths))
        with np.errstate(all="ignore"):  # callers refuse what is not finite
            balanced, growth = self.system.on_mesh(lam, parts)
            return np.log(balanced), growth

    def balanced(self, lam: NDArray, parts: int) -> NDArray:
        """Return the balanced logarithm on one mesh."""
        return self.on_mesh(lam, parts)[0]

    def zeros(self, contour: Contour, parts: int) -> NDArray:
        """Locate the zeros inside a contour, then follow them to finer meshes until they settle.

        Each search keeps to one mesh, on which the function is smooth.
        """
        if not contour.winding:
            return np.empty(0, complex)
        if self.budget:
            self.budget.start_locating()
        zeros = None
        while parts <= MAX_PARTS:
            try:
                found = find_zeros(partial(self.balanced, parts=parts), contour, guesses=zeros)
            except UnresolvedError:
                if parts >= 16:  # a coarser mesh may just have put a zero across the axis
                    raise
                found = None
            if zeros is not None and found is not None and np.allclose(found, zeros, 3e-5, 0):
                return found
            zeros, parts = found, 2 * parts
        raise UnresolvedError("they do not settle as the mesh is refined")

    def continued(self, lam: NDArray) -> NDArray:
        """Return the balanced logarithm in Re λ < 0, or NaN where it does not settle.

        There the tail magnifies errors, and the more so the finer its mesh. So each λ keeps the
        value that changed least. Next to a zero, changes are measured against f(|λ|) instead.
        """
        nearby = self.balanced(abs(lam) + 0j, 2).real + np.log(CONTINUED_TOLERANCE)
        best, least = np.full_like(lam, np.nan), np.full(len(lam), CONTINUED_TOLERANCE)
        last, unsettled, parts = self.balanced(lam, 1), np.arange(len(lam)), 2
        while len(unsettled) and parts <= MAX_PARTS:
            new = self.balanced(lam[unsettled], parts)
            with np.errstate(all="ignore"):
                scale = np.maximum(new.real, nearby[unsettled])
                change = abs(np.exp(new - scale) - np.exp(last - scale))
            better = change < least[unsettled]
            best[unsettled[better]], least[unsettled[better]] = new[better], change[better]
            going = ~(change < EVANS_TOLERANCE)
            last, unsettled, parts = new[going], unsettled[going], 2 * parts
        return best


def log_evans(
    profile: Profile, lam: ArrayLike, *, origin: float = 0.0, normalisation: str = "plain"
) -> NDArray:
    """Evaluate the complex logarithm of a wave's Evans function E(λ).

    The zeros of E with Re λ > 0 are the unstable eigenvalues. For a ZND wave, the determinant Δ(λ)
    takes its place. The logarithm is returned because E itself can overflow. E is fixed only up to
    a constant factor, so compare log E(λ) − log E(1), whose imaginary part counts modulo 2π. A weak
    wave has E(0) = 0, where the result is `-inf`.

    Args:
        profile: Any kind of wave.
        lam: A complex number, or an array of any shape, with Re λ ≥ 0 and |λ| ≤ 1e30. The balanced
            function also takes Re λ < 0. There it is the analytic continuation, good to 1% at
            worst, and NaN where not even that.
        origin: The x at which the solutions from both ends are matched. Default 0. It changes E by
            a factor with no zeros, and does not change Δ. Plots use `profile.half_height`.
        normalisation: `"plain"`, the default, is E itself. Its logarithm is good to 1e-4 of its own
            size, which on a long tail is 1e7 or more. `"balanced"` is E without the growth over the
            tail. It has the same zeros, and its logarithm is good to 1e-4 outright, so give that to
            a root finder.

    Returns:
        A complex array in the shape of `lam`.

    Raises:
        TypeError: If `profile` is not a `Profile`.
        ValueError: If `lam` is out of range, or is 0 for a Chapman–Jouguet wave, whose E has a
            branch point there; if `origin` is not finite; or if `normalisation` is unknown.
        UnresolvedError: If the function overflows; or, for `"plain"`, if part of the wave burns at
            a rate under 1e-100.

    Examples:
        >>> import numpy as np
        >>> from explorer import Parameters, log_evans, solve_profile
        >>> profile = solve_profile(Parameters(q=0.3))
        >>> logs = log_evans(profile, [1j, 1], origin=profile.half_height)
        >>> print(np.exp(logs[0] - logs[1]).round(4))
        (0.9863-0.0306j)

        Find an eigenvalue of a galloping wave with a general root finder:

        >>> from scipy.optimize import newton
        >>> wave = solve_profile(Parameters(q=0.499, E_A=44, k=np.exp(22)))
        >>> def balanced(lam):
        ...     return np.exp(log_evans(wave, lam, normalisation="balanced"))
        >>> print(np.round(newton(balanced, 0.03 + 0.08j), 4))
        (0.0249+0.0774j)
    """
    if not isinstance(profile, Profile):
        raise TypeError(f"profile must be a Profile, not {type(profile).__name__}")
    if not (isinstance(name := plain(normalisation), str) and name in NORMALISATIONS):
        raise BadValueError(
            f"normalisation = {normalisation!r} is unknown: it must be 'plain' or 'balanced'"
        )
    origin, lam = finite("origin", origin), np.asarray(lam, complex)
    evans, flat, balanced = EvansFunction(profile), lam.flatten(), name == "balanced"
    # Points of a semicircle made with exp(iθ) may fall a rounding error to the left.
    left = flat.real < -1e-12 * np.nan_to_num(abs(flat))
    if (bad := ~(abs(flat) <= LARGEST_LAMBDA) | (left & (not balanced))).any():
        raise BadValueError(
            f"λ = {flat[bad][0]} is out of range: it must have |λ| ≤ {LARGEST_LAMBDA:g}, and "
            "Re λ ≥ 0 unless normalisation='balanced'"
        )
    if not profile.burned_speed and (flat == 0).any():
        raise BadValueError("λ = 0 is out of range: it is a branch point of a CJ wave's E")
    values = evans(flat[~left], EVANS_TOLERANCE, growth=not balanced)
    if np.isnan(values.balanced).any() or np.isposinf(values.balanced.real).any():
        raise UnresolvedError("the Evans function overflowed")
    if not balanced and profile.slowest_rate < SLOWEST_RATE and (abs(values.growth) > 1e20).any():
        raise UnresolvedError(
            f"part of the wave burns at a rate below {SLOWEST_RATE:g}, so the growth of E over it "
            "is unknown: use normalisation='balanced', which has the same zeros"
        )
    logs = np.empty_like(flat)
    logs[~left] = values.balanced if balanced else values.balanced + values.growth
    if left.any():
        logs[left] = evans.continued(flat[left])
    with np.errstate(all="ignore"):  # a weak wave's is −inf at 0
        logs += np.log(flat) if evans.system.zeros_at_origin else 0
        return (logs + evans.system.origin_shift(flat, origin)).reshape(lam.shape)
