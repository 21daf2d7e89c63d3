"""What a nudged wave did, judged from the speed and position of its front."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SLOW = 0.97  # a front that keeps below this speed may be stalling
LARGE = 0.2  # a range of speed at which a wave is far from its linear phase
LEVEL = 0.01  # the most that a settled cycle's size may change in the last third of a run
QUIET = 0.01  # what may be left of the speed's greatest departure, in a wave that recovered
FAINT = 1e-3  # the same, if what is left fades slowly and does not oscillate
NOISE = 1e-6  # below this share of that departure, rounding hides any trend


class Outcome(NamedTuple):
    """What the run shows so far. NaN marks what it does not have.

    Attributes:
        name: running, recovered, galloping, stalled or unresolved.
        slowest, fastest: the front's speeds in the cycle, the stall, or the last third of the run.
        period: of a regular gallop.
        relit: when a stalled front first outran the steady wave again.
        trend: the speed's departure from 1 in the last third, over that in the middle third.
    """

    name: str
    slowest: float = np.nan
    fastest: float = np.nan
    period: float = np.nan
    relit: float = np.nan
    trend: float = np.nan


def surges(t: NDArray, speed: NDArray) -> NDArray:
    """Return the times at which the speed rises through the middle of its range.

    It must first have been in the lowest quarter, so that ripples are not counted.
    """
    low, middle = speed.min() + np.ptp(speed) * np.array([0.25, 0.5])
    marked = np.flatnonzero((speed < low) | (speed > middle))
    after = marked[1:][np.diff((speed[marked] > middle).astype(int)) > 0]
    share = (speed[after] - middle) / (speed[after] - speed[after - 1])
    return t[after] - share * (t[after] - t[after - 1])


def judge(
    t: NDArray, speed: NDArray, front: NDArray, *, lag: float, may_recover: bool, last: bool
) -> Outcome:
    """Return the outcome of a run so far.

    Args:
        lag: how far the front must fall back in one slow spell for that to be a stall.
        may_recover: whether the wave has its shape back, and has been watched for long enough.
        last: whether the run ends here. Only then can a gallop be called irregular.
    """
    if stall := _stall(t, speed, front, lag):
        return stall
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
            return seen._replace(name="recovered")
    if now <= NOISE * greatest:
        return seen
    if period := _settled_period(t, speed, np.ptp(late)):
        return seen._replace(name="galloping", period=period)
    sustained = np.ptp(late) > max(LARGE, 0.97 * np.ptp(middle))
    if last and sustained and len(surges(t[third > 0], speed[third > 0])) >= 4:
        return seen._replace(name="galloping")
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


def _settled_period(t: NDArray, speed: NDArray, swing: float) -> float | None:
    """Return the period, if the cycles have stopped changing at a size that will last.

    Near a neutral curve a small cycle hardly changes, whether it is growing or dying. So it
    counts only if it has been seen to change, and then to level off.
    """
    after_nudge = t > t[-1] / 6
    times = surges(t[after_nudge], speed[after_nudge])
    if len(times) < 4:
        return None
    # Root-mean-square sizes, since a spike's height depends on where the time steps fall.
    power = (speed - 1) ** 2
    energy = np.append(0, np.cumsum(np.diff(t) * (power[1:] + power[:-1]) / 2))

    def cycles(starts: NDArray) -> tuple[NDArray, NDArray]:
        periods = np.diff(starts)
        return periods, np.log(np.diff(np.interp(starts, t, energy)) / periods) / 2

    for surges_a_period in 1, 2, 3:
        periods, sizes = cycles(times[::-surges_a_period][::-1])
        recent = max(3, len(sizes) * 2 // 5)
        if len(sizes) < recent or t[-1] - times[-1] > 1.1 * periods[-1]:
            return None
        steady = max(np.ptp(sizes[-recent:]), np.ptp(np.log(periods[-recent:]))) < LEVEL
        if steady and (swing > LARGE or np.ptp(sizes) > 10 * LEVEL):
            gaps, heights = cycles(times[-surges_a_period - 1 :])
            alike = max(np.ptp(np.log(gaps)), np.ptp(heights)) < 2 * LEVEL
            return float(gaps.mean() if alike else periods[-1])
    return None
