"""The largest Lyapunov exponent: how fast two nearby motions of one wave draw apart."""

import math

import numpy as np

from explorer.checks.recording import SMALL_NUDGE
from explorer.checks.simulation import Simulation
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters

SEPARATION = 1e-7  # far above rounding, and so small that both runs reject the same time steps
INTERVAL = 20.0  # between resets of the separation
TRANSIENT, BLOCKS = 2000.0, 10


class _Twin(Simulation):
    def pull_towards(self, run: Simulation) -> float:
        """Scale the difference from `run` back to `SEPARATION`; return the log of its growth.

        Both meshes follow their fronts, so a mere shift of the wave is no difference.
        """
        difference = self._departure - run._departure
        growth = float(np.linalg.norm(difference)) / SEPARATION
        self._departure, self._now = run._departure + difference / growth, run._now.copy()
        return math.log(growth)


def lyapunov_exponent(
    p: Parameters, duration: float = 20_000.0, refinement: int = 1
) -> tuple[float, float]:
    """Return the exponent over `duration` after the transient, and its standard error.

    It is positive for chaos. A motion that repeats has 0, as a lag along its cycle never changes.
    """
    profile = solve_profile(p)
    run = Simulation(profile, SMALL_NUDGE, refinement=refinement)
    twin = _Twin(profile, SMALL_NUDGE + SEPARATION, refinement=refinement)

    def rate_over(time: float) -> float:
        total, intervals = 0.0, round(time / INTERVAL)
        for _ in range(intervals):
            run.advance(INTERVAL)
            twin.advance(INTERVAL)
            total += twin.pull_towards(run)
        return total / (intervals * INTERVAL)

    rate_over(TRANSIENT)
    rates = [rate_over(duration / BLOCKS) for _ in range(BLOCKS)]
    return float(np.mean(rates)), float(np.std(rates, ddof=1)) / math.sqrt(BLOCKS)
