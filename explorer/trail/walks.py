"""Routes through parameter space: to the bench, to the CJ boundary and into galloping."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.atlas.hopf import find_hopf
from explorer.core.analysis import Verdict, analyze
from explorer.core.parameters import Parameters, paper_rate
from explorer.core.profile.edge import last_heat_release, weak_heat_release

CLOSEST = 1e-6
_FRAMES = 4  # drawn for each point that joins the trail


class Frame(NamedTuple):
    """A point on the way. A `stop` joins the trail; `caption` says what is going on."""

    parameters: Parameters
    stop: bool
    caption: str


def _leg(start: Parameters, end: Parameters, stops: int, caption: str) -> Iterator[Frame]:
    """Go from one point to another, keeping q below the edge so that there is always a wave."""
    scaled = all(p.k == paper_rate(p.E_A) for p in (start, end))
    shares = [min(p.q / last_heat_release(p), 0.998) for p in (start, end)]
    count = stops * _FRAMES
    for i in range(1, count):

        def blend(a: float, b: float, part: float = i / count) -> float:
            return a + (b - a) * part

        E_A = round(blend(start.E_A**0.25, end.E_A**0.25) ** 4, 9)
        k = paper_rate(E_A) if scaled else start.k * (end.k / start.k) ** (i / count)
        D, u_plus = blend(start.D, end.D), blend(start.u_plus, end.u_plus)
        p = Parameters(1e-300, E_A, k, D, u_plus, blend(start.u_ig, end.u_ig))
        yield Frame(replace(p, q=blend(*shares) * last_heat_release(p)), i % _FRAMES == 0, caption)
    yield Frame(end, True, caption)


def _detour(
    p: Parameters, turn: Callable[[Parameters], Parameters], arrived: Callable[[Parameters], bool]
) -> Parameters:
    """Repeat a change of the rates until the edge is of the kind wanted; keep q inside it."""
    goal = p
    while not arrived(goal):
        goal = turn(goal)
    return replace(goal, q=min(p.q, 0.9 * last_heat_release(goal)))


def _close_in(p: Parameters, caption: str, ending: str) -> Iterator[Frame]:
    """Raise q to within CLOSEST of its edge, by half a decade a stop."""
    edge = last_heat_release(p)
    # From the edge or beyond there is nothing to see, so step back first.
    gap = edge - p.q if edge - p.q > 30 * CLOSEST else edge / 10
    # Aim a hair short, so that rounding cannot leave the gap above CLOSEST.
    last = min(0.999 * CLOSEST, gap / 100)
    gaps = np.geomspace(gap, last, 1 + _FRAMES * math.ceil(2 * math.log10(gap / last)))
    for i, gap in enumerate(gaps.tolist()):
        point = replace(p, q=edge - gap) if i or abs(edge - gap - p.q) > 1e-12 else p
        yield Frame(point, i % _FRAMES == 0, ending if i == len(gaps) - 1 else caption)


def _with_energy(p: Parameters, E_A: float, scaled: bool) -> Parameters:
    return replace(p, E_A=E_A, k=paper_rate(E_A) if scaled else p.k)


def _changes(p: Parameters, goal: Parameters) -> str:
    return " and ".join(
        f"{name} to {new:.3g}"
        for name, new in vars(goal).items()
        if name != "q" and new != getattr(p, name)
    )


def to_bench(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Walk to q_weak. `scaled` says whether k follows E_A."""
    why = ""
    if weak_heat_release(p) is None:

        def ignite_sooner(p: Parameters) -> Parameters:
            if p.E_A > 0.01:
                return _with_energy(p, p.E_A / 2, scaled)
            return replace(p, k=2 * p.k)

        goal = _detour(p, ignite_sooner, lambda p: last_heat_release(p) < 0.95 * p.q_max)
        why = f"There was no bench at the start, so the walk first takes {_changes(p, goal)}. "
        yield from _leg(p, goal, 4, why)
        p = goal
    look = "A bench grows at the height of the weak state as the nose nears 0."
    yield from _close_in(p, why + look, f"{why}q is now within 10⁻⁶ of q_weak. {look}")


def to_cj(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Walk to q_max."""
    why = ""
    if weak_heat_release(p) is not None:

        def ignite_later(p: Parameters) -> Parameters:
            if p.E_A <= 30:
                return _with_energy(p, max(2 * p.E_A, 1 / 16), scaled)
            return replace(p, k=p.k / 10)

        goal = _detour(p, ignite_later, lambda p: weak_heat_release(p) is None)
        why = (
            "At the start, waves ended at q_weak, short of CJ, so the walk first takes "
            f"{_changes(p, goal)}. "
        )
        yield from _leg(p, goal, 4, why)
        p = goal
    look = "The two burned states merge and the tail lengthens."
    yield from _close_in(p, why + look, f"{why}q is now within 10⁻⁶ of the CJ boundary. {look}")


def to_galloping(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Cross the Hopf boundary by raising E_A along k = exp(E_A/2), close to CJ."""
    why = ""

    def ends(p: Parameters) -> list[Parameters]:
        return [_with_energy(replace(p, q=0.998 * p.q_max), E_A, True) for E_A in (20, 44)]

    calm, wild = ends(p)
    if (analyze(calm).verdict, analyze(wild).verdict) != (Verdict.STABLE, Verdict.UNSTABLE):
        why = "The crossing is not on this route for that D, u₊ and u_ig, so they were reset. "
        calm, wild = ends(Parameters())
    yield from _leg(p, calm, 4, why + "First to a stable wave near CJ, with k = exp(E_A/2).")
    hopf = find_hopf(calm, "E_A", calm.E_A, wild.E_A, scale_k=True)
    caption = (
        f"{why}At E_A = {hopf.parameters.E_A:.2f} the image sweeps over 0, and two eigenvalues "
        f"cross the imaginary axis at ±{hopf.frequency:.4f}i."
    )
    for i, E_A in enumerate(np.arange(calm.E_A, wild.E_A, 2 / _FRAMES).tolist(), 1):
        yield Frame(_with_energy(calm, E_A + 2 / _FRAMES, True), i % _FRAMES == 0, caption)


WALKS = {"bench": to_bench, "cj": to_cj, "galloping": to_galloping}
