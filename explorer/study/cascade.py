"""Where the gallop's period doubles, and whether it is chaotic beyond: at q = 0.499, E_A = 30."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from explorer.checks.lyapunov import lyapunov_exponent
from explorer.checks.outcome import PROMINENCE, find_surges
from explorer.checks.recording import SMALL_NUDGE
from explorer.checks.simulation import simulate
from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.study.local_pool import LocalPool, usable_cores

WAVE = Parameters(q=0.499, E_A=30)
SPELL, SPELLS = 1500.0, 5  # each is too short for a run's history to be thinned


class Search(NamedTuple):
    """Where to look in k, as read from the diagram.

    Attributes:
        whole: the diagram's range.
        brackets: a range round each of the first three doublings.
        probes: a point that repeats, and then those that do not.
    """

    whole: tuple[float, float]
    brackets: tuple[tuple[float, float], ...]
    probes: tuple[float, ...]


SEARCHES = {  # for each D
    1: Search(
        (1e7, 1.7e7),
        ((1.27e7, 1.29e7), (1.46e7, 1.465e7), (1.503e7, 1.505e7)),
        (1.48e7, 1.66e7, 1.7e7),
    ),
    0: Search(
        (0.8e7, 1.3e7),
        ((0.965e7, 0.985e7), (1.142e7, 1.147e7), (1.174e7, 1.176e7)),
        (1.16e7, 1.23e7),
    ),
}


class Estimate(NamedTuple):
    quantity: str
    value: float
    error: float


def _in_parallel(task: Callable[[Parameters], Any], p: Parameters, rates: Sequence[float]) -> list:
    with LocalPool(min(usable_cores(), len(rates))) as pool:
        runs = [pool.submit(task, replace(p, k=k)) for k in rates]
        return [run.result() for run in tqdm(runs, unit="run")]


def _splits(p: Parameters, surges: int, refinement: int) -> list[tuple[float, float, float]]:
    """Return k, the split's size and its rate of growth, for each spell after the first.

    The split is the difference in height between surges that are `surges`/2 apart.
    """
    run, found = simulate(p, SPELL, bump=SMALL_NUDGE, refinement=refinement), []
    for _ in range(SPELLS):
        run = run.carried_to(run.profile)
        run.advance(SPELL)
        heights = find_surges(run.times, run.speed, PROMINENCE * np.ptp(run.speed))[1]
        halves = heights[len(heights) % (surges // 2) :].reshape(-1, surges // 2)
        # Second differences, which a slow drift leaves alone.
        sizes = np.linalg.norm(np.diff(halves, 2, axis=0), axis=1)
        growth = np.polyfit(range(len(sizes)), np.log(sizes), 1)[0]
        found.append((p.k, float(np.sqrt(np.mean(sizes**2))), float(growth)))
    return found


def doubling_point(
    p: Parameters, bracket: tuple[float, float], surges: int, refinement: int = 1
) -> tuple[float, float]:
    """Return the k at which the period doubles to `surges`, and its error.

    There a small split s neither grows nor fades. Nearby its rate of growth g is a smooth function
    of k and s², so k is fitted by a quadratic in g and s², whose constant term is the answer. The
    error is the most that it changes if any one run or spell is left out.
    """
    task = partial(_splits, surges=surges, refinement=refinement)
    k, s, g = np.transpose(_in_parallel(task, p, np.linspace(*bracket, 6).tolist()))
    terms = np.stack([1 + 0 * g, g, s**2, g**2, g * s**2, s**4], axis=2)

    def fitted(kept: NDArray) -> float:
        # A small split's growth is the more blurred by the time steps.
        return float(np.linalg.lstsq(terms[kept] * s[kept, None], (k * s)[kept])[0][0])

    point = fitted(k > 0)
    if not bracket[0] < point < bracket[1]:
        raise UnresolvedError(f"the period does not double to {surges} for k in {bracket}")
    others = [fitted(index != i) for index in np.indices(k.shape) for i in np.unique(index)]
    return point, max(abs(other - point) for other in others)


def measure_cascade(D: int, refinement: int) -> Iterator[Estimate]:
    """Yield the first three doublings, the ratio of their gaps, and Lyapunov exponents."""
    p, search, found = replace(WAVE, D=D), SEARCHES[D], []
    for n, bracket in enumerate(search.brackets, 1):
        found.append(doubling_point(p, bracket, 2**n, refinement))
        yield Estimate(f"k at the doubling to {2**n}", *found[-1])
    k, errors = np.transpose(found)
    gaps, gap_errors = np.diff(k), errors[1:] + errors[:-1]
    ratio = float(gaps[0] / gaps[1])
    yield Estimate("ratio of the gaps", ratio, float(ratio * (gap_errors / gaps).sum()))
    exponents = _in_parallel(partial(lyapunov_exponent, refinement=refinement), p, search.probes)
    for rate, exponent in zip(search.probes, exponents, strict=True):
        yield Estimate(f"Lyapunov exponent at k = {rate:g}", *exponent)
