"""The nonlinear equations, run from the profile plus a bump."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from explorer.checks import stepping
from explorer.checks.details import crossings, details_of
from explorer.checks.growth import SPAN, fit_growth
from explorer.checks.history import History
from explorer.checks.mesh import discretise
from explorer.checks.scope import check_profile, why_no_simulation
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


class Simulation:
    """A run of the nonlinear equations, which starts at t = 0 from a wave plus a bump in u.

    `advance` continues it, and `simulate` makes one and advances it in a single call. Positions are
    in the frame that moves at speed 1, in which the undisturbed wave stands still. The current
    state is in `t`, `x`, `u` and `z`, and its history in `times`, `peak`, `front` and `speed`.

    Args:
        profile: A strong or weak wave, from `solve_profile` or an analysis's `profile`.
        bump: The height of the Gaussian exp(−(x − x₀)²/4) that is added to u, with x₀ three units
            behind the wave's half height. It is 0, or of either sign and from 10⁻⁹ to 1 in size. It
            has nothing to do with bump ignition.
        refinement: How many times finer than usual the mesh is: 1, 2, 3 or 4.

    Attributes:
        profile: The undisturbed wave.
        bump: The bump's height.

    Raises:
        TypeError: If `profile` is not a `Profile`.
        ValueError: For a ZND wave, which has a shock; or if `bump` or `refinement` is out of range.
        UnresolvedError: If the reaction zone needs cells finer than 10⁻⁵.

    Examples:
        A stable wave absorbs the bump, and ends a little ahead of where it was.

        >>> from explorer import Parameters, Simulation, solve_profile
        >>> run = Simulation(solve_profile(Parameters()), bump=0.2)
        >>> run.advance(50)
        >>> print(f"shift {run.front[-1]:.2f}, speed {run.speed[-1]:.2f}")
        shift 0.53, speed 1.00
    """

    def __init__(self, profile: Profile, bump: float = 1e-3, *, refinement: int = 1) -> None:
        check_profile(profile, why_no_simulation)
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
        self._take_steps(0.0)
        self._trace = History(self._now, TRACE_ROWS, guarded=(PEAK, SPEED))
        self._linear = History(self._now, TRACE_ROWS)
        self._frames = History(self._frame(), 2 * PICTURE_SHAPE[0])

    def __repr__(self) -> str:
        return f"<Simulation of {self.profile.parameters}, bump {self.bump:g}, at t = {self.t:g}>"

    def carried_to(self, profile: Profile) -> "Simulation":
        """Start a run of a nearby wave from this run's present disturbance.

        This shows hysteresis: a cycle may live on at parameters where a small bump dies away.

        Args:
            profile: The other wave.

        Returns:
            A new run at t = 0, whose departure from `profile` is this run's departure from its own
                wave. This run is left as it is.

        Raises:
            TypeError: If `profile` is not a `Profile`.
            ValueError: For a ZND wave, which has a shock.
            UnresolvedError: If its reaction zone needs cells finer than 10⁻⁵.

        Examples:
            >>> from explorer import Parameters, simulate, solve_profile
            >>> run = simulate(Parameters(k=1), 5, bump=0.1)
            >>> other = run.carried_to(solve_profile(Parameters(k=1.1)))
            >>> other.t, other.profile.parameters.k
            (0.0, 1.1)
        """
        run = Simulation(profile, self.bump, refinement=self._refinement)
        du, dz = self._departure.reshape(-1, 2).T
        run._start(*(np.interp(run._scheme.x, self._scheme.x, part) for part in (du, dz)))
        return run

    def advance(self, duration: float) -> None:
        """Continue the run.

        Args:
            duration: The time to add to `t`, from 0 to 10⁵.

        Raises:
            ValueError: If `duration` is out of range.
            UnresolvedError: If the reaction zone or a detail of φ becomes thinner than the mesh, or
                the motion needs more than 100 steps per unit of time. The run so far is kept.

        Examples:
            >>> from explorer import Parameters, simulate
            >>> run = simulate(Parameters(), 2)
            >>> run.advance(3)
            >>> run.t
            5.0
        """
        end = self.t + _check_duration("duration", duration)
        while self.t < end:
            self._check_resolved()
            rows = self._take_steps(end)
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
        """The uneven nodes. They move with the front, and reach at least 10⁴ behind it."""
        return self._scheme.x + self._now[OFFSET]

    @property
    def u(self) -> NDArray:
        """The current u, in the shape of `x`."""
        return self._scheme.base[GHOSTS:-GHOSTS, 0] + self._departure[::2]

    @property
    def z(self) -> NDArray:
        """The current z, in the shape of `x`."""
        return self._scheme.base[GHOSTS:-GHOSTS, 1] + self._departure[1::2]

    @property
    def times(self) -> NDArray:
        """The times of `peak`, `front` and `speed`: an uneven array from 0 to `t`.

        A long run's are thinned to at most 8,000, keeping the highs and lows of `peak` and `speed`.
        """
        return self._trace.rows[:, TIME].copy()

    @property
    def peak(self) -> NDArray:
        """The largest u, at each of `times`."""
        return self._trace.rows[:, PEAK].copy()

    @property
    def front(self) -> NDArray:
        """How far the front is ahead of the undisturbed wave's, at each of `times`."""
        return self._trace.rows[:, FRONT] - self._scheme.home

    @property
    def speed(self) -> NDArray:
        """The front's speed through the gas, at each of `times`. The undisturbed wave's is 1."""
        return self._trace.rows[:, SPEED].copy()

    @property
    def imbalance(self) -> float:
        """The run's relative error in conserving u + qz; or u, in Rosales and Majda's model.

        It is the change in ∫(u + qz) that the fluxes at the ends of the mesh do not explain,
        divided by the bump's mass plus the integral over time of the modulus of the net flux.
        """
        defect = self._mass() - self._first_mass - self._now[stepping.INFLOW]
        moved = max(abs(self._first_mass), BUMP_RANGE[0]) + self._now[stepping.GROSS_FLUX]
        return float(abs(defect) / moved)

    def picture(self) -> tuple[NDArray, NDArray, NDArray]:
        """Sample the history of u round the path of the front, for an x–t diagram.

        Returns:
            Arrays `(t, x, u)` on an even grid, of shapes `(400,)`, `(300,)` and `(400, 300)`.
                `u[i, j]` is at `t[i]` and `x[j]`, as matplotlib's `pcolormesh(x, t, u)` takes it.

        Examples:
            >>> from explorer import Parameters, simulate
            >>> t, x, u = simulate(Parameters(), 5).picture()
            >>> print(u.shape, t[-1])
            (400, 300) 5.0
        """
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
        """Measure the leading eigenvalue from the front's speed, without the Evans function.

        The speed is split into exponentials during the linear phase, which ends when u is 10⁻³ from
        the profile. A bump above 10⁻⁶ leaves too little of that phase, so the fit is then to a
        second run from a bump of 10⁻⁸. On a run of only a period or two, a growth rate that is much
        smaller than the frequency can be out by 10%.

        Returns:
            The growth rate + i·frequency, with a frequency ≥ 0.

        Raises:
            UnresolvedError: If the run is too short, or two stretches of it disagree by more than
                0.5%. That is so for most stable waves, which settle with no single rate, and for a
                pair of eigenvalues that is about to become real.

        Examples:
            >>> from explorer import Parameters, simulate
            >>> run = simulate(Parameters(q=0.499, E_A=44, k=3.6e9), 200, bump=1e-7)
            >>> print(f"{run.fit():.3f}")
            0.025+0.077j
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

    def _take_steps(self, end: float) -> NDArray:
        # Few steps a call, so that frames are close and Ctrl-C takes effect soon.
        rows = np.empty((4, len(self._now)))
        taken = stepping.take_steps(self._scheme, self._departure, self._now, end, rows)
        if self.t < end:  # short slices are the caller's choice, and no sign of trouble
            self._steps += len(rows)
        return rows[:taken]

    def _frame(self) -> NDArray:
        return np.concatenate([self._now[[TIME, OFFSET]], self.u])

    def _mass(self) -> float:
        du, dz = self._departure.reshape(-1, 2).T
        return float(self._scheme.width @ (du + self._scheme.tau * self._scheme.q * dz))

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
    """Run the nonlinear equations from a wave plus a bump in u, to see what the disturbance does.

    It shares only the profile, the flux and φ with the Evans function, so it is a check
    on `analyze`. It also shows the large motion that follows an instability.

    Args:
        wave: A strong or weak wave: its `Parameters`, or its `Profile`.
        t_end: The time to run for, from 0 to 10⁵. A period of galloping is about 80.
        bump: The height of the Gaussian exp(−(x − x₀)²/4) that is added to u, with x₀ three units
            behind the wave's half height. It is 0, or of either sign and from 10⁻⁹ to 1 in size.
        refinement: How many times finer than usual the mesh is: 1, 2, 3 or 4.

    Returns:
        The `Simulation` at `t_end`, with its history. Its `advance` continues it.

    Raises:
        TypeError: If `wave` is neither a `Parameters` nor a `Profile`.
        ValueError: For a ZND wave, which has a shock; or if an argument is out of range.
        NoProfileError: If there is no wave at these parameters.
        UnresolvedError: If the wave cannot be found, or its motion is too sharp or too fast to
            follow. To keep the run up to that time, make a `Simulation` and advance it.

    Examples:
        An unstable wave gallops: the speed of its front swings far from 1.

        >>> from explorer import Parameters, simulate
        >>> run = simulate(Parameters(q=0.499, E_A=44, k=3.6e9), 200, bump=0.05)
        >>> late = run.speed[run.times > 100]
        >>> print(f"it swings by {late.max() - late.min():.1f}")
        it swings by 0.5
    """
    if not isinstance(wave, Parameters | Profile):
        raise TypeError(f"wave must be a Parameters or a Profile, not {type(wave).__name__}")
    t_end = _check_duration("t_end", t_end)
    profile = solve_profile(wave) if isinstance(wave, Parameters) else wave
    simulation = Simulation(profile, bump, refinement=refinement)
    simulation.advance(t_end)
    return simulation
