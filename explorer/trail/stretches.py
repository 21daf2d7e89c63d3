"""The stretches that walks are made of. Each keeps to parameters at which there is a wave."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.core.gas import Gas, gas_of, gas_with
from explorer.core.ignition import ignition_of
from explorer.core.kinds import edge_of, ignored_by, kind_of
from explorer.core.parameters import RANGES, Parameters, paper_rate

CLOSEST = 1e-6
FRAMES = 4  # drawn for each point that joins the trail


class Frame(NamedTuple):
    """A point on the way. A `stop` joins the trail; `caption` says what is going on.

    A `detour` leads to the gas in which the walk proper begins.
    """

    parameters: Parameters
    stop: bool
    caption: str
    detour: bool = False


def _most_heat(gas: Gas, u_ig: float) -> float:
    """Return the q at which the burned state falls to the higher of the sonic one and u_ig."""
    return gas.q_max - gas.at(max(u_ig - gas.sonic, 0))[0]


def highest_q(p: Parameters) -> float:
    """Return the q at which strong or ZND waves end."""
    most = _most_heat(gas_of(p), p.u_ig)
    return min(edge_of(p), most)


def changed(p: Parameters, **values: float | str) -> Parameters:
    """Change other parameters than q, and lower q if that leaves no wave."""
    fields: dict = vars(p) | values
    fields["q"] = _most_heat(gas_with(fields["flux"], fields["u_plus"]), fields["u_ig"]) / 2
    safe = Parameters(**fields)
    edge = highest_q(safe)
    # A weak wave's q is not the one that it was given.
    exists = (p.q < edge or p.q == edge == safe.q_max) and not kind_of(p).finds_q
    return replace(safe, q=p.q if exists else 0.9 * edge)


def log_peak_rate(p: Parameters) -> float:
    """Return the logarithm of the largest kφ that a wave can meet."""
    return math.log(p.k) + math.log(ignition_of(replace(p, k=1)).fastest)


def with_log_peak_rate(p: Parameters, log_rate: float) -> Parameters:
    """Change k to give this `log_peak_rate`, as far as the range of k allows."""
    low, high = RANGES["k"]
    log_k = min(math.log(p.k) + log_rate - log_peak_rate(p), math.log(high))
    return replace(p, k=min(max(math.exp(log_k), low), high))


def leg(start: Parameters, end: Parameters, caption: str, stops: int = 4) -> Iterator[Frame]:
    """Make a detour to another wave of the same kind, with q at a smooth share of its edge.

    All the way it has the ignition function of `end`. The two have one flux and one model.
    """
    if "E_A" in ignored_by(start):
        start = replace(start, E_A=end.E_A)
    scaled = all(p.k == paper_rate(p.E_A) for p in (start, end))
    shares = [min(p.q / highest_q(p), 0.998) for p in (start, end)]
    for i in range(1, stops * FRAMES):

        def blend(a: float, b: float, part: float = i / (stops * FRAMES)) -> float:
            return a + (b - a) * part

        E_A, u_off = end.E_A, end.u_off
        u_plus, u_ig = blend(start.u_plus, end.u_plus), blend(start.u_ig, end.u_ig)
        gas = gas_with(end.flux, u_plus)
        if start.E_A != E_A:
            E_A = round(blend(start.E_A**0.25, E_A**0.25) ** 4, 9)
        if start.u_off != u_off:  # by its height above the spike, which may be 0 or infinite
            heights = (1 / (1 + p.u_off - p.u_spike) for p in (start, end))
            u_off = gas.spike - 1 + 1 / blend(*heights)
        q, D = _most_heat(gas, u_ig) / 2, blend(start.D, end.D)
        D = D if RANGES["D"][0] <= D else 0
        p = replace(end, q=q, E_A=E_A, D=D, u_plus=u_plus, u_ig=u_ig, u_off=u_off)
        if scaled:
            p = replace(p, k=paper_rate(E_A))
        elif (start.k, start.phi) != (end.k, end.phi):
            p = with_log_peak_rate(p, blend(log_peak_rate(start), log_peak_rate(end)))
        p = replace(p, q=blend(*shares) * highest_q(p))
        yield Frame(p, i % FRAMES == 0, caption, detour=True)
    yield Frame(end, True, caption, detour=True)


def close_in(p: Parameters, caption: str) -> Iterator[Frame]:
    """Raise q to within CLOSEST of its edge, by half a decade a stop."""
    edge = highest_q(p)
    # From the edge or beyond there is nothing to see, so step back first.
    gap = edge - p.q if edge - p.q > 30 * CLOSEST else edge / 10
    # Aim a hair short, so that rounding cannot leave the gap above CLOSEST.
    last = min(0.999 * CLOSEST, gap / 100)
    gaps = np.geomspace(gap, last, 1 + FRAMES * math.ceil(2 * math.log10(gap / last)))
    for i, gap in enumerate(gaps.tolist()):
        point = replace(p, q=edge - gap) if i or abs(edge - gap - p.q) > 1e-12 else p
        yield Frame(point, i % FRAMES == 0, caption)
