"""What a nudged wave did, judged from the speed and position of its front."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

SLOW = 0.97  # a front that keeps below this speed may be stalling
QUIET = 0.01  # what may be left of the speed's greatest departure, in a wave that recovered
FAINT = 1e-3  # the same, if what is left fades slowly and does not oscillate
NOISE = 1e-6  # below this share of that departure, rounding hides any trend
LARGE = 0.2  # a swing, or range of speed, at which a wave is far from its linear phase
# These four are shares of the swing.
PROMINENCE = 0.1  # how far the speed rises to a surge and falls after it, at least
EXACT = 2e-5  # what the time steps alone can do to a surge's height
ALIKE = 0.003  # surges that are this close in height repeat
UNLIKE = 0.02  # those that are this far apart do not; the doublings past 16 are finer than this
LONGEST = 24  # period that is looked for, in surges
FEWEST_STEPS = 8  # from one surge to the next; quicker maxima are the time steps' own jitter


class Outcome(NamedTuple):
    """What the run shows so far. NaN marks what it does not have.

    Attributes:
        name: running, recovered, galloping, stalled or unresolved.
        slowest, fastest: the front's speeds in the stall, or in the last third of the run.
        period: of a motion that repeats.
        relit: when a stalled front first outran the steady wave again.
        trend: the speed's departure from 1 in the last third, over that in the middle third.
        surges: how many there are in a period; 0 if it recovered; None if no period is found.
        maxima: the heights of the latest surges, from which the motion was judged.
        settled: whether the motion has died away, or repeats, or has been seen not to.
    """

    name: str
    slowest: float = np.nan
    fastest: float = np.nan
    period: float = np.nan
    relit: float = np.nan
    trend: float = np.nan
    surges: int | None = None
    maxima: NDArray = np.empty(0)
    settled: bool = False


def find_surges(t: NDArray, speed: NDArray, prominence: float) -> tuple[NDArray, NDArray]:
    """Return the times and heights of the maxima of the speed that stand out by `prominence`.

    SciPy's `find_peaks` finds the same, but its import costs a kernel half a second and 23 MB.
    """
    # A step that was cut short nearly doubles a point, where the spline would overshoot.
    steps = np.diff(t, prepend=-np.inf)
    kept = steps > 0.4 * np.append(steps[1:], 0)
    t, speed = t[kept], speed[kept]
    turns = np.flatnonzero(np.diff(np.diff(speed) > 0)) + 1
    tops, extreme, rising = [], 0, False
    for i in [*turns, len(speed) - 1]:
        further = (speed[i] - speed[extreme]) * (1 if rising else -1)
        if further > 0:
            extreme = i
        elif further < -prominence:
            tops += [extreme] if rising else []
            extreme, rising = i, not rising
    if not tops:
        return np.empty(0), np.empty(0)
    around = np.linspace(t[np.subtract(tops, 1)], t[np.add(tops, 1)], 201)
    heights = CubicSpline(t, speed)(around)
    return around[heights.argmax(axis=0), range(len(tops))], heights.max(axis=0)


def judge(
    t: NDArray,
    speed: NDArray,
    front: NDArray,
    *,
    lag: float,
    may_recover: bool,
    grown: bool = False,
) -> Outcome:
    """Return the outcome of a run so far. One that has stalled keeps that name, whatever follows.

    Args:
        lag: how far the front must fall back in one slow spell for that to be a stall.
        may_recover: whether the wave has its shape back, and has been watched for long enough.
        grown: whether the wave is unstable, and its mode has had ample time to grow.
    """
    motion = _motion(t, speed, may_recover, grown)
    if stall := _stall(t, speed, front, lag):
        return motion._replace(name=stall.name, slowest=stall.slowest, relit=stall.relit)
    return motion


def _motion(t: NDArray, speed: NDArray, may_recover: bool, grown: bool) -> Outcome:
    third = np.minimum((3 * t / t[-1]).astype(int), 2)
    middle, late = speed[third == 1], speed[third == 2]
    if min(len(middle), len(late)) < 3:
        return Outcome("running")
    greatest, before, now = (float(abs(part - 1).max()) for part in (speed, middle, late))
    seen = Outcome("running", late.min(), late.max(), trend=now / max(before, 1e-300))
    if may_recover and now <= QUIET * greatest:
        # The path's length shows a small, growing oscillation that rides on a fading drift.
        path = abs(np.diff(late)).sum()
        fading = seen.trend < 0.9 and path < 0.9 * abs(np.diff(middle)).sum()
        # A distant fire leaves a faint drift, which takes very long to go.
        faint = now < FAINT * greatest and seen.trend < 1 and path < 1.1 * np.ptp(late)
        if fading or faint or now <= NOISE * greatest:
            return seen._replace(name="recovered", surges=0, settled=True)
    if now <= NOISE * greatest:
        return seen

    swing, after_nudge = float(np.ptp(late)), t > t[-1] / 6
    t, speed = t[after_nudge], speed[after_nudge]
    times, heights = find_surges(t, speed, PROMINENCE * swing)
    seen = seen._replace(maxima=heights[times > t[-1] / 2])
    if len(times) < 2 or t[-1] - times[-1] > 2 * np.diff(times).max():  # it has stopped surging
        return seen
    if np.median(np.diff(np.searchsorted(t, times))) < FEWEST_STEPS:
        return seen
    gallop = seen._replace(name="galloping", settled=True)
    # Near a neutral curve a small cycle hardly changes, whether it is growing or dying. So it
    # counts only if it has had time to grow, or has been seen to change and then to level off.
    may_last = swing > LARGE or grown or np.ptp(heights) > swing / 20
    if may_last and (cycles := _settled_cycles(heights, swing)) is not None:
        count = cycles.shape[1]
        period = float(times[-1] - times[-1 - 3 * count]) / 3
        return gallop._replace(period=period, surges=count, maxima=cycles.ravel())
    sustained = swing > LARGE and abs(np.ptp(middle) / swing - 1) < 0.1
    # Maxima in a burst are the jitter of a front that is too sharp for its cells.
    gaps = np.diff(times)[-len(seen.maxima) :]
    if sustained and gaps.min() > gaps.mean() / 30 and _is_irregular(t, speed, swing, seen.maxima):
        return gallop
    return seen


def _stall(t: NDArray, speed: NDArray, front: NDArray, lag: float) -> Outcome | None:
    """Return the first slow spell in which the front falls back by `lag`, if there is one."""
    edges = np.flatnonzero(np.diff(speed < SLOW, prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2):
        if front[start] - front[stop - 1] > lag:
            faster = t[stop:][speed[stop:] > 1]
            # A low quantile, as the speed may dip for a moment when the fire goes out.
            even = np.interp(np.linspace(t[start], t[stop - 1], 200), t, speed)
            slowest = float(np.quantile(even, 0.1))
            return Outcome("stalled", slowest, relit=faster[0] if len(faster) else np.nan)
    return None


def _settled_cycles(heights: NDArray, swing: float) -> NDArray | None:
    """Return the latest surges with a row for each period, if they repeat and will go on so."""
    for count in range(1, LONGEST + 1):
        periods = max(6, len(heights) // count * 2 // 5)
        if periods * count > len(heights):
            break
        cycles = heights[-periods * count :].reshape(periods, count)
        if np.ptp(cycles, axis=0).max() < ALIKE * swing:
            return cycles if _will_last(cycles / swing) else None
    return None


def _will_last(cycles: NDArray) -> bool:
    """Whether periods that look alike are neither about to double nor about to halve."""
    # A motion can pass close to an unstable cycle, from which it draws away again.
    misfits = abs(np.diff(cycles, axis=0)).max(axis=1)
    if misfits[-1] > max(misfits[-3], EXACT):
        return False
    # Just short of a doubling, strong and weak surges become equal only very slowly.
    shifts = range(1, cycles.shape[1])
    splits = (abs(cycles - np.roll(cycles, shift, axis=1)).max(axis=1) for shift in shifts)
    return all(split[-1] > max(0.99 * split.max(), ALIKE / 2) for split in splits)


def _is_irregular(t: NDArray, speed: NDArray, swing: float, heights: NDArray) -> bool:
    """Whether the latest surges, of these heights, never repeat."""
    if not _never_repeats(heights, swing):
        return False
    # Heights alone can seem irregular from a ripple that is on the border of being counted. So the
    # timing of the larger surges, which varies less, must be irregular too.
    gaps = np.diff(find_surges(t, speed, 2 * PROMINENCE * swing)[0])[-len(heights) :]
    return len(gaps) > 0 and _never_repeats(gaps, gaps.mean() / 5)


def _never_repeats(series: NDArray, scale: float) -> bool:
    """Whether a long series fits no period at all, and its end has not begun to."""
    if len(series) <= 2 * LONGEST:
        return False
    for count in range(1, LONGEST + 1):
        misfits = abs(series[count:] - series[:-count]) / scale
        if misfits.max() < UNLIKE or misfits[-max(count, 6) :].max() < ALIKE:
            return False
    return True
