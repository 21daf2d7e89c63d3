"""A simulation that keeps frames of itself, and ends when its outcome is known."""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.checks.outcome import Outcome, judge
from explorer.checks.scope import half_burned
from explorer.checks.simulation import Simulation
from explorer.checks.stepping import FRONT, SIZE, SPEED, TIME
from explorer.core.errors import UnresolvedError
from explorer.core.profile.wave import Profile

SMALL_NUDGE = 0.05  # a large one would delay an unstable wave's growth
E_FOLDINGS = 10  # of a growing mode, in which it has surely shown itself
FRAMES, POINTS = 750, 200
WORK = 2e7  # nodes times attempted steps: a few seconds
LATEST = 1e6
REACH = 600.0  # of a frame behind the front, at least: a stalled front leaves its fire behind
CHANGE = 0.03  # of u between frames, relative to its greatest departure so far


class Recording(Simulation):
    """Call `proceed` until `finished`.

    Args:
        growth: the greatest Re λ, if that is positive. It only tells how long to wait.
        past_stall: whether to go on after a stall, until the motion has settled.

    Attributes:
        places: where the frames hold u and z, measured from the front's displacement.
        home: where the steady wave's front is.
        frames: each is (t, front, speed, u, z). When they are full the run goes on without them.
    """

    def __init__(
        self,
        profile: Profile,
        bump: float,
        *,
        refinement: int = 1,
        growth: float = 0,
        past_stall: bool = False,
    ) -> None:
        super().__init__(profile, bump, refinement=refinement)
        depth, nodes = half_burned(profile), self._scheme.x
        nodes = nodes[nodes > -max(REACH, 4 * depth)]
        self.places = nodes[np.linspace(0, len(nodes) - 1, min(POINTS, len(nodes))).astype(int)]
        self.home = float(self._scheme.home)
        self.outcome, self.finished = Outcome("running"), False
        self._lag, self._growth, self._past_stall = 40 + 3 * depth, growth, past_stall
        # A change at the fire takes a few times its depth to reach the front.
        self._watch = max(300, min(3 * depth, 3000), E_FOLDINGS / growth if growth else 0)
        self._rows = [self._now[None].copy()]
        self._work, self._judged_at, self._greatest = 0, 0.0, float(self._now[SIZE])
        self.frames = [self._snapshot()]

    def trace(self) -> tuple[NDArray, NDArray, NDArray]:
        """Return the time, the speed and the front's displacement at every step."""
        rows = np.concatenate(self._rows)
        self._rows = [rows]
        return rows[:, TIME], rows[:, SPEED], rows[:, FRONT] - self.home

    def proceed(self) -> None:
        """Take a few steps."""
        try:
            self._check_resolved()
        except UnresolvedError:
            if self.outcome.name != "stalled":
                self.outcome = Outcome("unresolved")
            self.finished = True
            return
        due = self.frames[-1][0] + max(self.frames[-1][0] / 15, 0.02)
        # A gallop's last frame is a period after an earlier one, so that the film can loop. Both
        # come late enough for the first surges' unburned fuel to have drifted away.
        surge = self.outcome.period / (self.outcome.surges or 1)
        loop_ends = self._judged_at + 2 * surge + np.array([0, self.outcome.period])
        due = loop_ends[loop_ends > self.t].min(initial=due)
        filming = len(self.frames) < FRAMES
        self._rows.append(self._take_steps(due if filming else LATEST))
        self._work += 4 * len(self._scheme.x)
        self._greatest = max(self._greatest, self._now[SIZE])
        if filming and self.t > self.frames[-1][0]:
            frame = self._snapshot()
            if self.t >= due or abs(frame[3] - self.frames[-1][3]).max() > CHANGE * self._greatest:
                self.frames.append(frame)
        last = self._work > WORK or self.t >= LATEST
        if self.outcome.name == "galloping":
            self.finished = last or not filming or not self.t < loop_ends[1]
        elif last or self.t > 1.05 * self._judged_at:
            self._judged_at, self.outcome = self.t, self._judge()
            self.finished = last or self._is_decided()
        if last and self.t < 1:  # the nudge has not even reached the front
            self.outcome = Outcome("unresolved")

    def _judge(self) -> Outcome:
        if self.t == 0:
            return Outcome("running")
        in_shape = self._now[SIZE] < 0.1 * self._greatest
        may_recover = in_shape and self.t >= self._watch
        grown = self._growth * self.t > E_FOLDINGS
        return judge(*self.trace(), lag=self._lag, may_recover=may_recover, grown=grown)

    def _is_decided(self) -> bool:
        if self.outcome.name != "stalled" or self._past_stall:
            return self.outcome.settled and self.outcome.name != "galloping"
        if math.isnan(self.outcome.relit):
            return bool(self._now[FRONT] < self.places[0])
        return self.t > 1.25 * self.outcome.relit  # the surge is worth seeing

    def _snapshot(self) -> tuple[float, float, float, NDArray, NDArray]:
        front = float(self._now[FRONT] - self.home)
        u, z = (np.interp(self.places + front, self.x, values) for values in (self.u, self.z))
        return self.t, front, float(self._now[SPEED]), u, z
