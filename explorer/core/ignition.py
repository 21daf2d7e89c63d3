"""The ignition function φ at given parameters: its values, its slope, its jump and its scales.

A *turn* of φ is a local maximum or minimum. No wave exceeds the *spike*; see `gas`.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.core import rate_law
from explorer.core.formula.parse import parse
from explorer.core.formula.shape import shape_of, turn_widths
from explorer.core.parameters import Parameters

# The solvers add this to kφ, so that a stretch on which it underflows still ends, after 10¹¹⁰. That
# leaves a rate of SLOWEST_RATE or more as it is, to well within their tolerance.
RATE_FLOOR = 1e-110
SLOWEST_RATE = 1e-100


@dataclass(frozen=True, eq=False)
class Ignition:
    """kφ, built in or typed. Places and lengths are in v = u − u_ig.

    Attributes:
        law: all this as compiled code takes it.
        jump: kφ just above the threshold. The jump puts a delta of this weight into kφ′.
        onset: the scale on which φ changes after the threshold, or inf if it has none of its own.
        turns, widths: where φ has a maximum or a minimum below the spike, and the scale of each.
        rises_to: the place up to which φ never falls; inf if it never does.
        settled: False if φ has more detail than could be found, so that no solver may be trusted.
    """

    law: NDArray
    jump: float
    onset: float
    turns: NDArray
    widths: NDArray
    rises_to: float
    settled: bool

    @cached_property
    def fastest(self) -> float:
        """The largest kφ up to the spike."""
        return self.highest(float(self.law[rate_law.SPAN]))

    def __call__(self, excess: ArrayLike) -> NDArray:
        """Return kφ and kφ′ on an array of v, with shape (2, *excess.shape)."""
        excess = np.asarray(excess, float)
        return rate_law.tabulate(self.law, excess.flatten()).reshape(2, *excess.shape)

    def floored(self, excess: ArrayLike) -> NDArray:
        """Return the same as the solvers use it: with v at least 0, and RATE_FLOOR added to kφ."""
        rates = self(np.maximum(excess, 0))
        rates[0] += RATE_FLOOR
        return rates

    def at(self, excess: float) -> float:
        """Return kφ at one place, as `floored` does."""
        return rate_law.rate_at(self.law, max(float(excess), 0.0)) + RATE_FLOOR

    def highest(self, excess: float) -> float:
        """Return the largest kφ from the threshold up to a place."""
        return self.at(excess) if excess <= self.rises_to else float(self.extremes(0, excess).max())

    def extremes(self, low: float, high: float) -> NDArray:
        """Return kφ at two places, and at each turn between them. It is monotone in between."""
        inside = self.turns[(low < self.turns) & (self.turns < high)]
        return self.floored([low, *inside, high])[0]

    @cached_property
    def is_step(self) -> bool:
        """Whether φ is constant above the threshold."""
        return (
            self.jump > 0 and self.rises_to == math.inf and self.jump + RATE_FLOOR == self.fastest
        )


def ignition_of(p: Parameters) -> Ignition:
    """Return the ignition function at a point."""
    return ignition_with(p.phi, p.k, p.E_A, p.u_ig, p.u_off, p.u_spike)


@lru_cache(maxsize=64)
def ignition_with(
    phi: str | None, k: float, E_A: float, u_ig: float, u_off: float, spike: float
) -> Ignition:
    width, span = u_off - u_ig, spike - u_ig
    program: tuple = ()

    def law_with(narrow: list[float]) -> NDArray:
        head = k, E_A, width, span, onset, 0, rises_to, rate_law.TURNS + len(narrow)
        return np.array([*head, *narrow, *chain.from_iterable(program)])

    if phi is None:
        onset, rises_to, settled = E_A or math.inf, width / 2 if E_A else math.inf, True
        turns = np.array([rises_to] if rises_to < span else [])
        widths = turns * math.inf  # a bump is too broad to be stepped over
        law = law_with([])
    else:
        program, onset, turns, rises_to, settled = shape_of(phi, E_A, u_ig, u_off, spike)
        width = width if "u_off" in parse(phi).names else math.inf
        widths = turn_widths(lambda v: rate_law.tabulate(law_with([]), v)[0] / k, turns, span)
        law = law_with(np.column_stack([turns, widths])[widths < span].ravel().tolist())
    jump = law[rate_law.JUMP] = rate_law.rate_at(law, 0.0)
    return Ignition(law, float(jump), onset, turns, widths, rises_to, settled)
