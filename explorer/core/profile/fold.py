"""The edge: the q at which the branch of strong waves that continues from small q ends.

A strong wave is a zero of the shooting mismatch, as a function of the depletion (see `shooting`).
The mismatch is positive at depletion 0, and tends to that of the weak orbit. This limit is negative
for q below q_weak, the heat release of the weak wave, so a strong wave exists there.

Usually the branch ends at q_weak. But if the mismatch has a local minimum below 0, called a *dip*,
two waves exist beyond q_weak. They merge at a *fold*, where the minimum rises to 0. This module
follows each dip in q to its fold.
"""

import math
from dataclasses import replace
from functools import cache, lru_cache

from scipy.optimize import brentq, minimize_scalar

from explorer.core.errors import UnresolvedError
from explorer.core.gas import diffusivities
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.scan import FINE_TOLERANCE, NOISE, scan_family
from explorer.core.profile.shooting import Family, v_weak_at
from explorer.core.profile.weak import is_surveyed, weak_heat_release, weak_waves
from explorer.core.rate_law import steady_decay

UNCERTAINTY = 1e-10  # of the edge. Nearer to it than this, existence is unresolved.
# A fold nearer than this to q_weak does not move the edge, though its waves are found if asked for.
LEAST_FOLD = 1e-6
# A dip needs n = ẑ′/ẑ to relax more slowly along the bench, at the rate 2n + 1/D, than û does, at
# up to 1 − u_ig. With a built-in φ, dips were found only where that ratio is under 1.25.
_MOST_RELAXATION_RATIO = 2.0
_MOST_ROUNDS = 30


def may_fold(p: Parameters, q: float) -> bool:
    """Whether the mismatch may dip at this q. Only for a surveyed gas is there a limit."""
    ignition = ignition_of(p)
    if diffusivities(p)[0] == 0 or ignition.is_step:  # n is then a function of û, or a constant
        return False
    if not is_surveyed(p):
        return True
    n = steady_decay(ignition.at(v_weak_at(p, q)), p.D)
    return 2 * n + 1 / p.D < _MOST_RELAXATION_RATIO * (1 - p.u_ig)


def last_heat_release(p: Parameters) -> float:
    """Return the edge: a fold, q_weak or q_max. `p.q` and `p.wave` are ignored."""
    if (q_weak := weak_heat_release(p)) is None:
        return p.q_max
    return _edge_beyond(replace(p, q=q_weak, wave="strong")) if may_fold(p, q_weak) else q_weak


@lru_cache(maxsize=256)
def _edge_beyond(p: Parameters) -> float:
    """From `p.q` = q_weak, follow each dip to its fold, until no wave is left beyond."""
    family, edge = Family(p), p.q
    for _ in range(_MOST_ROUNDS):
        q = min(edge + LEAST_FOLD, p.q_max)
        mismatches = scan_family(family, q) if edge < p.q_max else {}
        if not (negative := [at for at, mismatch in mismatches.items() if mismatch < -NOISE]):
            return edge
        if negative[-1] == math.inf:  # waves then last until the next weak wave
            edge = min((weak.q for weak in weak_waves(p) if weak.q > q), default=p.q_max)
        else:
            places, depletion = list(mismatches), min(negative, key=mismatches.__getitem__)
            dip = places[places.index(negative[0]) - 1], places[places.index(negative[-1]) + 1]
            edge = _fold(family, depletion, dip, q)
    raise UnresolvedError("the search for the fold of the strong waves does not settle")


def _fold(family: Family, depletion: float, dip: tuple[float, float], q: float) -> float:
    """Return the q at the fold of a dip, which lies between two depletions.

    Two steps alternate: raise q until the orbit is a wave, then move to the minimum at that q.
    """
    for _ in range(_MOST_ROUNDS):
        q = _q_of_wave(family, depletion, q)
        bottom = minimize_scalar(
            lambda depletion, q=q: family.orbit(q, depletion, FINE_TOLERANCE).mismatch,
            bounds=(dip[0], min(dip[1], 2 * depletion + 1)),
            options={"xatol": 1e-5 * depletion},
        )
        if bottom.fun > -NOISE or q == family.p.q_max:
            break
        depletion = float(bottom.x)
    return q


def _q_of_wave(family: Family, depletion: float, low: float) -> float:
    """Return the first q from `low` up at which the orbit of this depletion is a wave, or q_max."""
    mismatch = cache(lambda q: family.orbit(q, depletion, FINE_TOLERANCE).mismatch)
    high, q_max = low, family.p.q_max
    while mismatch(high) < 0:
        if high == q_max:
            return q_max
        high = min(high + max(3 * (high - low), -mismatch(high) * high), q_max)
    return brentq(mismatch, low, high, xtol=UNCERTAINTY / 100) if high > low else low
