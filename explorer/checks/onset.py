"""How galloping sets in at a neutral point, measured with the nonlinear equations as k varies."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from explorer.checks.simulation import Simulation
from explorer.core.errors import UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters

DISTANCES = (-0.05, 0.025, 0.05, 0.1, 0.2)
SMALL_BUMP, LARGE_BUMPS = 0.003, (-1.0, -0.3, 0.3, 1.0)
DEAD = 5e-4  # an oscillation that has fallen to this, and is still falling, has died away
SETTLED = 1e-3  # the relative change in amplitude over one interval that counts as none
INTERVAL, MOST_INTERVALS = 10, 150  # in periods, and in intervals


class Onset(NamedTuple):
    """The final amplitudes of waves on both sides of a neutral point, from `measure_onset`.

    An amplitude is half of the range of the front's speed, and is 0 where the motion dies away. All
    four arrays have one shape. Hysteresis that is narrower than the distances is not seen, and then
    neither `subcritical` nor `supercritical` may hold.

    Attributes:
        distance: In ln k from the neutral point, positive on its unstable side.
        rising: The amplitude that is reached from a bump of 0.003.
        falling: The amplitude that is reached from the cycle at the next greater distance. It
            differs from `rising` if there is hysteresis.
        kicked: On the stable side, the greatest amplitude from bumps of ±0.3 and ±1. NaN on the
            other.
    """

    distance: NDArray
    rising: NDArray
    falling: NDArray
    kicked: NDArray

    @property
    def exponent(self) -> float:
        """The power of the distance by which the amplitude grows, between the nearest two."""
        near = np.flatnonzero(self.distance > 0)[:2]
        return float(
            np.diff(np.log(self.rising[near]))[0] / np.diff(np.log(self.distance[near]))[0]
        )

    @property
    def subcritical(self) -> bool:
        """Whether a cycle lives on where the wave is stable."""
        stable = self.distance < 0
        return bool(self.falling[stable].any() or self.kicked[stable].any())

    @property
    def supercritical(self) -> bool:
        """Whether the cycle grows like the square root of the distance, with no hysteresis.

        That is: it is not `subcritical`, `falling` does not exceed `rising` by more than 5%, and
        `exponent` is within 0.15 of ½.
        """
        return bool(
            self.rising[self.distance > 0].all()
            and not self.subcritical
            # Hysteresis makes it larger. A slow drift, seen in long runs, can make it smaller.
            and np.all(self.falling <= 1.05 * self.rising)
            and abs(self.exponent - 0.5) < 0.15
        )


def _top(samples: NDArray) -> float:
    """Return the greatest value between even samples. Those alone miss a spike's by about 1%."""
    fine = np.linspace(0, len(samples) - 1, 16 * len(samples))
    return float(CubicSpline(np.arange(len(samples)), samples)(fine).max())


def final_amplitude(run: Simulation, period: float) -> float:
    """Continue a run until its oscillation has settled or died away."""
    history = [math.nan, math.nan]
    for _ in range(MOST_INTERVALS):
        run.advance((INTERVAL - 2) * period)
        # Short slices sample the extremes finely, and are read before the traces are thinned.
        speeds = []
        for _ in range(120):
            run.advance(period / 60)
            speeds.append(run.speed[-1])
        history.append(amplitude := (_top(np.array(speeds)) + _top(-np.array(speeds))) / 2)
        if amplitude < DEAD and history[-3] > history[-2] > amplitude:
            return 0.0
        if np.ptp(history[-3:]) < 2 * SETTLED * amplitude:
            return amplitude
    raise UnresolvedError(f"the oscillation has not settled by t = {run.t:.4g}")


def measure_onset(
    neutral: Parameters, frequency: float, side: int, distances: Sequence[float] = DISTANCES
) -> Onset:
    """Tell whether galloping sets in gently or with a jump: the kind of a Hopf bifurcation.

    Waves on both sides of the neutral point in k are simulated until the range of the front's speed
    changes by less than 0.2% in twenty periods, or dies away. That takes tens of seconds.

    Args:
        neutral: The parameters of a neutral wave, as `find_hopf` gives them.
        frequency: Im λ of its eigenvalues, which is positive.
        side: 1 if the waves with larger k are unstable, and −1 if those with smaller k are.
        distances: How far to move, in ln k, towards the unstable side. They must increase, with at
            least one negative and two positive.

    Returns:
        An `Onset`, with the amplitudes at each distance, and `subcritical` and `supercritical`.

    Raises:
        ValueError: If an argument is out of range, or for a ZND wave, which has a shock.
        NoProfileError: If there is no wave at one of the distances.
        UnresolvedError: If a run cannot be followed, or has not settled after 1,500 periods.

    Examples:
        On the lower side of the window at E_A = 30, a small cycle grows out of the steady wave.

        >>> from explorer import Parameters, find_hopf
        >>> from explorer.checks.onset import measure_onset
        >>> neutral, frequency = find_hopf(Parameters(q=0.499, E_A=30), "k", 3e6, 4e6)
        >>> onset = measure_onset(neutral, frequency, side=1, distances=(-0.4, 0.1, 0.2))
        >>> onset.supercritical
        True
        >>> print(onset.rising[0], onset.rising[1] < onset.rising[2])
        0.0 True
    """
    ordered = len(distances) > 2 and np.all(np.diff(distances) > 0)
    if not (ordered and distances[0] < 0 < distances[-2]):
        raise ValueError("distances must increase, with at least one negative and two positive")
    if side not in (1, -1):
        raise ValueError(f"side = {side!r} is out of range: it must be 1 or -1")
    if not frequency > 0:
        raise ValueError(f"frequency = {frequency!r} is out of range: it must be positive")
    period = 2 * math.pi / frequency
    waves = [solve_profile(replace(neutral, k=neutral.k * math.exp(side * d))) for d in distances]
    runs = [Simulation(wave, SMALL_BUMP) for wave in waves]
    rising = [final_amplitude(run, period) for run in runs]
    run, falling = runs[-1], rising[-1:]
    for wave in waves[-2::-1]:
        run = run.carried_to(wave)
        falling.append(final_amplitude(run, period))
    kicked = [
        max(final_amplitude(Simulation(wave, bump), period) for bump in LARGE_BUMPS)
        if distance < 0
        else math.nan
        for distance, wave in zip(distances, waves, strict=True)
    ]
    return Onset(*map(np.array, (distances, rising, falling[::-1], kicked)))
