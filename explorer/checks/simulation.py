"""The nonlinear equations, run from the profile plus a bump."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from explorer.checks import stepping
from explorer.checks.details import crossings, details_of
from explorer.checks.growth import SPAN, fit_growth
from explorer.checks.mesh import discretise
from explorer.checks.scope import why_no_simulation
from explorer.checks.stepping import FRONT, GHOSTS, OFFSET, PEAK, SIZE, SPEED, STEP, TIME
from explorer.core.errors import UnresolvedError
from explorer.core.kinds import check_refinement, solve_profile
from explorer.core.parameters import Parameters, finite
from explorer.core.profile.wave import Profile

BUMP_RANGE = (1e-9, 1.0)
LONGEST = 1e5  # of one advance
STEPS_AT_FIRST, STEPS_PER_TIME = 6000, 100  # the most that a run may take; galloping takes 3
TRACE_ROWS = 8000
PICTURE_SHAPE = (400, 300)
LINEAR = 1e-3  # the departure of u at which the linear phase ends: φ is that sensitive
SMALL_BUMP, PROBE_BUMP, PROBE_TIME = 1e-6, 1e-8, 600.0
# How far z may leave [0, 1] before the mesh has lost it. In the wide cells far behind the front,
# pockets of fuel ripple by a few percent, which does not reach the front.
OVERSHOOT_NEAR, OVERSHOOT_FAR = 0.02, 0.2


class _History:
    """Rows that start with a time, thinned evenly so that there are never more than `limit`.

    Thinning spares the highs and lows of the `guarded` columns. Without them, equal spikes would
    come to look irregular.
    """

    def __init__(self, first: NDArray, limit: int, guarded: tuple[int, ...] = ()) -> None:
        self.rows, self._limit, self._guarded = first[None].copy(), limit, guarded

    def add(self, new: NDArray) -> None:
        rows = np.concatenate([self.rows, new])
        if len(rows) > self._limit:
            slots = self._limit // (2 + 4 * len(self._guarded))
            slot = (rows[:, 0] / rows[-1, 0] * slots).astype(int)
            first = np.flatnonzero(np.diff(slot, prepend=-1))
            keep = [first, np.array([len(rows) - 1])]
            for column in self._guarded:
                keep += [np.lexsort((sign * rows[:, column], slot))[first] for sign in (1, -1)]
            rows = rows[np.unique(np.concatenate(keep))]
        self.rows = rows


class Simulation:
    """A run that can be continued. Positions are in the frame that moves at speed 1.

    Args:
        profile: the wave.
        bump: the height of the Gaussian exp(−(x − x₀)²/4) added to u, with x₀ three units behind
            the wave's half height. It is 0, or of either sign and from 10⁻⁹ to 1 in size.
        refinement: how many times finer than usual the mesh should be, up to 4.

    Raises:
        ValueError: for a ZND wave, which has a shock.
        UnresolvedError: if the reaction zone is too thin to simulate.
    """

    def __init__(self, profile: Profile, bump: float = 1e-3, *, refinement: int = 1) -> None:
        if not isinstance(profile, Profile):
            raise TypeError(f"profile must be a Profile, not {type(profile).__name__}")
        if reason := why_no_simulation(profile):
            raise ValueError(reason)
        low, high = BUMP_RANGE
        if finite("bump", bump) and not low <= abs(bump) <= high:
            raise ValueError(
                f"bump = {bump!r} is out of range: its size must be 0, or from {low:g} to {high:g}"
            )
        refinement = check_refinement(refinement)
        self.profile, self.bump, self._refinement = profile, float(bump), refinement
        self._scheme = discretise(profile, refinement)
        self._details = details_of(profile)
        x = self._scheme.x
        self._start(self.bump * np.exp(-((x - profile.half_height + 3) ** 2) / 4), 0 * x)

    def _start(self, du: NDArray, dz: NDArray) -> None:
        self._departure = np.column_stack([du, dz]).ravel()
        self._first_mass = self._mass()
        self._now = np.zeros(SIZE + 1)
        self._now[STEP] = 1e-3
        self._steps = 0
        self._march(0.0)
        self._trace = _History(self._now, TRACE_ROWS, guarded=(PEAK, SPEED))
        self._linear = _History(self._now, TRACE_ROWS)
        self._frames = _History(self._frame(), 2 * PICTURE_SHAPE[0])

    def __repr__(self) -> str:
        return f"<Simulation of {self.profile.parameters}, bump {self.bump:g}, at t = {self.t:g}>"

    def carried_to(self, profile: Profile) -> "Simulation":
        """Return a run of a nearby wave, at t = 0, that starts with this one's disturbance."""
        run = Simulation(profile, self.bump, refinement=self._refinement)
        du, dz = self._departure.reshape(-1, 2).T
        run._start(*(np.interp(run._scheme.x, self._scheme.x, part) for part in (du, dz)))
        return run

    def advance(self, duration: float) -> None:
        """Continue for `duration` units of time, from 0 to 10⁵.

        Raises:
            UnresolvedError: if the motion becomes too sharp or too fast. The run so far is kept.
        """
        end = self.t + _check_duration("duration", duration)
        while self.t < end:
            self._check_resolved()
            rows = self._march(end)
            if not len(rows):
                continue
            self._trace.add(rows)
            if self._is_linear():
                beyond = np.flatnonzero(rows[:, SIZE] > LINEAR)
                self._linear.add(rows[: beyond[0] + 1] if len(beyond) else rows)
            if self.t - self._frames.rows[-1, 0] >= self.t / (2 * PICTURE_SHAPE[0]):
                self._frames.add(self._frame()[None])

    @property
    def t(self) -> float:
        """The time reached."""
        return float(self._now[TIME])

    @property
    def x(self) -> NDArray:
        """The nodes. They move with the front, and spread out to 10⁴ behind it."""
        return self._scheme.x + self._now[OFFSET]

    @property
    def u(self) -> NDArray:
        """The current u at `x`."""
        return self._scheme.base[GHOSTS:-GHOSTS, 0] + self._departure[::2]

    @property
    def z(self) -> NDArray:
        """The current z at `x`."""
        return self._scheme.base[GHOSTS:-GHOSTS, 1] + self._departure[1::2]

    @property
    def times(self) -> NDArray:
        """The uneven times of `peak`, `front` and `speed`: at most 8,000, from 0 to `t`."""
        return self._trace.rows[:, TIME].copy()

    @property
    def peak(self) -> NDArray:
        """The largest u."""
        return self._trace.rows[:, PEAK].copy()

    @property
    def front(self) -> NDArray:
        """How far the front is ahead of the undisturbed wave's."""
        return self._trace.rows[:, FRONT] - self._scheme.home

    @property
    def speed(self) -> NDArray:
        """The speed of the front through the gas; 1 for the undisturbed wave."""
        return self._trace.rows[:, SPEED].copy()

    @property
    def imbalance(self) -> float:
        """The change in ∫(u + qz) that boundary fluxes do not explain, relative to what moved.

        That is the bump's mass plus the integral over time of the modulus of the net flux.
        """
        defect = self._mass() - self._first_mass - self._now[stepping.INFLOW]
        moved = max(abs(self._first_mass), BUMP_RANGE[0]) + self._now[stepping.TRAFFIC]
        return float(abs(defect) / moved)

    def picture(self) -> tuple[NDArray, NDArray, NDArray]:
        """Return (t, x, u[t, x]) on even grids of 400 by 300, round the path of the front."""
        frames = np.vstack([self._frames.rows[self._frames.rows[:, 0] < self.t], self._frame()])
        t = np.linspace(0, self.t, PICTURE_SHAPE[0])
        front, nodes = self._trace.rows[:, FRONT], self._scheme.x
        back = min(front.min(), front.min() + self.profile.half_height) - 40
        x = np.linspace(back, front.max() + 10, PICTURE_SHAPE[1])
        # Blending on the moving mesh keeps the front sharp between frames.
        position = np.interp(t, frames[:, 0], np.arange(len(frames)))
        before, part = position.astype(int), position[:, None] % 1
        blend = (1 - part) * frames[before] + part * frames[np.ceil(position).astype(int)]
        return t, x, np.array([np.interp(x, nodes + row[1], row[2:]) for row in blend])

    def fit(self) -> complex:
        """Return growth rate + i·frequency, fitted to `speed` in the linear phase.

        That phase ends when u is 10⁻³ from the profile. A bump above 10⁻⁶ leaves too little of
        it, so the fit is then to a second run of the same equations from a bump of 10⁻⁸.

        Raises:
            UnresolvedError: if the run is too short so far, or shows no single rate.
        """
        rows = (self._probe if abs(self.bump) > SMALL_BUMP else self)._linear.rows
        rate = fit_growth(rows[:, TIME], rows[:, SPEED] - 1)
        if abs(rate) * self.t < SPAN:
            raise UnresolvedError(f"at t = {self.t:.4g} there is too little to fit: run for longer")
        return rate

    @cached_property
    def _probe(self) -> "Simulation":
        probe = Simulation(self.profile, PROBE_BUMP, refinement=self._refinement)
        while probe._is_linear() and probe.t < PROBE_TIME:
            probe.advance(4 * probe._now[STEP])
        return probe

    def _is_linear(self) -> bool:
        return bool(self._linear.rows[-1, SIZE] <= LINEAR)

    def _march(self, end: float) -> NDArray:
        # Few steps a call, so that frames are close and Ctrl-C is heard.
        rows = np.empty((4, len(self._now)))
        taken = stepping.march(self._scheme, self._departure, self._now, end, rows)
        if self.t < end:  # short slices are the caller's choice, and no sign of trouble
            self._steps += len(rows)
        return rows[:taken]

    def _frame(self) -> NDArray:
        return np.concatenate([self._now[[TIME, OFFSET]], self.u])

    def _mass(self) -> float:
        du, dz = self._departure.reshape(-1, 2).T
        return float(self._scheme.width @ (du + self._scheme.q * dz))

    def _check_resolved(self) -> None:
        self._check_details()
        allowed = np.where(self._scheme.width * self._refinement < 1, OVERSHOOT_NEAR, OVERSHOOT_FAR)
        if not self._now[STEP] > 1e-12 or self._steps > STEPS_AT_FIRST + STEPS_PER_TIME * self.t:
            cause = "the motion is too fast to follow at a reasonable cost: try"
        elif np.any(abs(self.z - 0.5) > 0.5 + allowed):
            cause = "the reaction zone has become thinner than the mesh: try a higher refinement,"
        else:
            return
        raise UnresolvedError(f"at t = {self.t:.5g} {cause} a lower k or a larger D")

    def _check_details(self) -> None:
        """Raise if a narrow detail of φ has left the fine cells that were laid for it."""
        places, widths = self._details
        if not len(places):
            return
        u = self.u
        which, i = crossings(self._details, u, self.z)
        if len(lost := which[abs(u[i + 1] - u[i]) > widths[which] / 2]):
            raise UnresolvedError(
                f"at t = {self.t:.5g} the mesh is too coarse for the detail of φ at "
                f"u = {places[lost[0]]:.4g}: try a smaller bump or a higher refinement"
            )


def _check_duration(name: str, value: float) -> float:
    if not 0 <= finite(name, value) <= LONGEST:
        raise ValueError(f"{name} = {value!r} is out of range: it must be from 0 to {LONGEST:g}")
    return float(value)


def simulate(
    wave: Parameters | Profile, t_end: float = 800.0, *, bump: float = 1e-3, refinement: int = 1
) -> Simulation:
    """Run the nonlinear equations from a wave plus a bump, up to `t_end`. See `Simulation`."""
    if not isinstance(wave, Parameters | Profile):
        raise TypeError(f"wave must be a Parameters or a Profile, not {type(wave).__name__}")
    t_end = _check_duration("t_end", t_end)
    profile = solve_profile(wave) if isinstance(wave, Parameters) else wave
    simulation = Simulation(profile, bump, refinement=refinement)
    simulation.advance(t_end)
    return simulation
