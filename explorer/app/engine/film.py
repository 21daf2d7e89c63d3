"""A film: a simulation's frames as the page plays them, and a sentence on what happened."""

import math
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from explorer.app.engine.landmarks import fire_at, fuel_used, shock_at
from explorer.checks.outcome import LARGE, PROMINENCE, Outcome, find_surges
from explorer.checks.recording import POINTS, Recording
from explorer.core.analysis import Analysis, Verdict
from explorer.core.ignition import ignition_of
from explorer.core.profile.wave import Profile

SECONDS, SECONDS_A_PERIOD = 5.0, 2.5  # to play a motion that happens once, and one that repeats
STILL = 0.02  # of the speed's greatest departure: a film ends once the motion stays below this
SEAM = 0.05  # the greatest jump where a loop closes, relative to the motion within it
BENCH = 4.0  # a fire this far ahead of the shock moves on its own
_COUNTS = {3: "three", 4: "four", 5: "five", 6: "six", 7: "seven", 8: "eight"}


@dataclass(frozen=True, eq=False)
class Film:
    """The frames so far. A later film of the same `serial` only adds to them.

    Attributes:
        front: the position of the wave's leading edge less t, so 0 for the steady wave.
        x: increasing and uneven. A value of frame i at x[j] lies at x[j] + front[i].
        u, z, burning: a row for each frame; burning is kφ(u)z.
        words: the outcome as a sentence.
        outcome: running, recovered, galloping, stalled or unresolved.
        loop: the frames that begin and end a period, if it can be repeated without a jump.
        pace: the units of t to show in a second.
        trace: t and the speed at every step of the run, which may go on after the last frame.
        maxima: the speed at each surge of the run.
        settled: the same for those after the transient, once the motion has settled.
        surges: how many there are in a period, as in `Outcome`.
        origin: where the steady wave's leading edge is.
        bump, imbalance: as in `Simulation`.
    """

    serial: int
    t: NDArray
    front: NDArray
    speed: NDArray
    x: NDArray
    u: NDArray
    z: NDArray
    burning: NDArray
    outcome: str
    words: str
    finished: bool
    loop: tuple[int, int] | None
    pace: float
    trace: tuple[NDArray, NDArray] = (np.zeros(1), np.ones(1))
    maxima: NDArray = field(default_factory=partial(np.empty, 0))
    settled: NDArray = field(default_factory=partial(np.empty, 0))
    surges: int | None = None
    origin: float = 0.0
    bump: float = 0.0
    imbalance: float = 0.0

    @property
    def brief(self) -> str:
        """The outcome in a word or two, for a narrow tube."""
        if self.outcome != "galloping" or self.surges == 1:
            return self.outcome
        return f"{self.surges} surges" if self.surges else "never repeats"

    @cached_property
    def shock(self) -> NDArray:
        """The shock's place on `x`, in each frame. The page calls it the front."""
        return shock_at(self.x, self.u)

    @cached_property
    def leader(self) -> str:
        """What `front` and `speed` follow: the "front", or on a bench the "fire" ahead of it."""
        fire = fire_at(self.x, fuel_used(self.x, self.burning))
        leads = (fire > self.shock + BENCH) & (abs(fire - self.origin) < BENCH)
        return "fire" if leads.any() else "front"


def film_of(run: Recording, analysis: Analysis, serial: int, at_least: int = 0) -> Film:
    """Return the film of a run so far, with `at_least` so many frames."""
    departure = abs(np.array([frame[2] for frame in run.frames]) - 1)
    moving = np.flatnonzero(departure >= STILL * departure.max())[-1] + 2
    t, front, speed, u, z = map(np.array, zip(*run.frames[: max(moving, at_least)], strict=True))
    outcome, trace = run.outcome, run.trace()[:2]
    swing = outcome.fastest - outcome.slowest if outcome.name == "galloping" else np.ptp(trace[1])
    # The first maximum is the nudge's own push.
    times, maxima = (found[1:] for found in find_surges(*trace, PROMINENCE * swing))
    gaps = np.diff(times[times <= t[-1]])
    pace = max(t[-1], 0.01) / SECONDS
    if len(gaps) and outcome.name != "stalled":
        longest = float(np.median(gaps)) / SECONDS_A_PERIOD
        pace = longest if outcome.name == "galloping" else min(pace, 2 * longest)
    frames = t, front, speed, run.places, u, z, _burning(run.profile, u, z)
    words = describe(outcome, analysis, run.t, run.finished)
    loop = _loop(t, np.hstack([u, z]), outcome.period) if run.finished else None
    settled = outcome.maxima if outcome.settled else np.empty(0)
    for_plots = trace, maxima, settled, outcome.surges, run.home, run.bump, run.imbalance
    return Film(serial, *frames, outcome.name, words, run.finished, loop, float(pace), *for_plots)


def still_of(profile: Profile, serial: int) -> Film:
    """Return one frame of the steady wave, for a run that could not begin."""
    x = np.linspace(min(profile.half_height, 0) - 40, 10, POINTS)
    u, z, _ = (values[None] for values in profile(x))
    words = "The fire is too thin for the simulation to follow."
    frames = np.zeros(1), np.zeros(1), np.ones(1), x, u, z, _burning(profile, u, z)
    return Film(serial, *frames, "unresolved", words, finished=True, loop=None, pace=1.0)


def _burning(profile: Profile, u: NDArray, z: NDArray) -> NDArray:
    p = profile.parameters
    return ignition_of(p)(u - p.u_ig)[0] * np.maximum(z, 0)


def _loop(t: NDArray, gas: NDArray, period: float) -> tuple[int, int] | None:
    """Return the two late frames, a period apart, that are most alike."""
    if math.isnan(period):
        return None
    ends = np.flatnonzero((t > t[-1] - period) & (t >= period))
    if not len(ends):
        return None
    starts = abs(t[:, None] - (t[ends] - period)).argmin(axis=0)
    jumps = abs(gas[ends] - gas[starts]).max(axis=1) + abs((t[ends] - t[starts]) / period - 1)
    i, j = int(starts[jumps.argmin()]), int(ends[jumps.argmin()])
    return (i, j) if jumps.min() < SEAM * np.ptp(gas[i : j + 1], axis=0).max() else None


def describe(outcome: Outcome, analysis: Analysis, t: float, finished: bool) -> str:
    """Say what happened, and why if it seems at odds with the verdict."""
    stable, unstable = (analysis.verdict == v for v in (Verdict.STABLE, Verdict.UNSTABLE))
    if outcome.name == "recovered":
        if unstable:
            return "This nudge died away: the simulation’s mesh misses the mode that grows."
        return "It recovered: the nudge died away."
    if outcome.name == "unresolved":
        cause = "The instability" if unstable else "This nudge"
        return f"{cause} made the motion too sharp to follow beyond t = {_time(t)}."
    if outcome.name == "running":
        return _undecided(outcome, stable, unstable, t) if finished else "Following the nudge…"
    if outcome.name == "stalled":
        words = f"It stalled at speed {outcome.slowest:.2f} as its fire died down"
        if not math.isnan(outcome.relit):
            words += f", until the unburned fuel relit at t = {_time(outcome.relit)}"
    else:
        words = _gallop(outcome)
    return f"{words}: it is stable only to smaller nudges." if stable else f"{words}."


def _gallop(outcome: Outcome) -> str:
    digits = max(2, 1 - math.floor(math.log10(outcome.fastest - outcome.slowest)))
    speeds = f"between speeds {outcome.slowest:.{digits}f} and {outcome.fastest:.{digits}f}"
    if outcome.surges is None:
        return f"It gallops {speeds}, and in {len(outcome.maxima)} surges it never repeats"
    period = _time(outcome.period)
    if outcome.surges == 1:
        return f"It gallops {speeds}, with period {period}"
    if outcome.surges == 2:
        return f"It gallops: two surges, one strong and one weak, repeat every {period}"
    count = _COUNTS.get(outcome.surges, outcome.surges)
    return f"It gallops: {count} surges of different strengths repeat every {period}"


def _undecided(outcome: Outcome, stable: bool, unstable: bool, t: float) -> str:
    if len(outcome.maxima) > 2 and outcome.fastest - outcome.slowest > LARGE:
        reason = "it surges, but its rhythm has not settled"
    elif stable and outcome.trend < 1:
        reason = "the nudge is dying away, but slowly"
    elif stable:
        reason = "the run is too short for this nudge to die away"
    elif unstable and outcome.trend > 1.05:
        reason = "the motion is growing, but slowly"
    elif unstable:
        reason = "the run is too short to show where the instability leads"
    else:
        reason = "the run is too short to tell"
    return f"Still going at t = {_time(t)}: {reason}."


def _time(t: float) -> str:
    return f"{t:,.0f}" if t >= 10 else f"{t:.2g}"
