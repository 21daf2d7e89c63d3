"""No stalls: seeded analyses of every kind, over the whole accepted range and over the sliders."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from statistics import median

import numpy as np
from numpy.random import Generator

from explorer import Analysis, Parameters, analyze
from explorer.app.scales import largest_rate
from explorer.core.parameters import RANGES, cj_heat_release

POINTS = 1000
KINDS = ("strong", "step", "D=0", "q=0", "CJ", "bump", "weak", "ZND")


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def accepted(rng: Generator) -> dict:
    """The rates are even in their logarithms, and the states between their limits."""
    u_plus, u_ig = np.sort(rng.uniform(0, 1, 2))
    rates = {name: _log_uniform(rng, *ends) for name, ends in RANGES.items()}
    if rng.random() < 0.25:  # large activation energies, which the logarithm makes rare
        rates["E_A"] = rng.uniform(0, 100)
    return rates | dict(u_plus=u_plus, u_ig=u_ig, high_u_ig=rng.uniform(u_plus, 2 - u_plus))


def sliders(rng: Generator) -> dict:
    """Every slider is anywhere along its track."""
    E_A, u_ig = rng.uniform(0.01, 60**0.25) ** 4, rng.uniform(0.01, 0.7)
    k, D = _log_uniform(rng, 1e-4, largest_rate(E_A)), _log_uniform(rng, 1e-3, 16)
    u_plus = rng.uniform(0, u_ig - 0.005) * (rng.random() < 0.5)
    return dict(E_A=E_A, k=k, D=D, u_plus=u_plus, u_ig=u_ig, high_u_ig=rng.uniform(u_ig, 1.2))


def draw(kind: str, scope: Callable[[Generator], dict], rng: Generator) -> Parameters:
    """Return a point of one kind. Weak and ZND waves are combined with the others, too."""
    while True:
        values = scope(rng)
        high_u_ig, q_max = values.pop("high_u_ig"), cj_heat_release(values["u_plus"])
        near_cj = rng.random() < 0.25
        values["q"] = q_max * (1 - _log_uniform(rng, 1e-7, 1) if near_cj else rng.random())
        changes: dict[str, dict] = {
            "strong": {},
            "step": dict(E_A=0),
            "D=0": dict(D=0),
            "q=0": dict(q=0),
            "CJ": dict(q=q_max),
            "bump": dict(u_off=rng.uniform(2 - values["u_plus"], 4), u_ig=high_u_ig),
        }
        if kind in changes:
            values |= changes[kind]
        else:
            values |= changes[rng.choice(list(changes))] | dict(wave=kind.lower())
        with suppress(ValueError):
            return Parameters(**values)


def points(kind: str, scope: Callable[[Generator], dict], count: int = POINTS) -> list[Parameters]:
    rng = np.random.default_rng([KINDS.index(kind), scope is sliders])
    return [draw(kind, scope, rng) for _ in range(count)]


def timed(work: Callable[[], Analysis]) -> tuple[float, Analysis]:
    began = time.process_time()
    analysis = work()
    return time.process_time() - began, analysis


def ordinary_step() -> float:
    """Return the CPU time of a slider step at the default parameters."""
    p = Parameters()
    step = partial(analyze, p, analyze(replace(p, q=p.q - 0.001)))
    return median(timed(step)[0] for _ in range(101))


def measure() -> Iterator[tuple[str, str, str]]:
    for wave in "weak", "znd":  # compile first
        analyze(Parameters(E_A=0.125, wave=wave))
    for scope, target in (accepted, "under 2%"), (sliders, "none"):
        for kind in KINDS:
            step = ordinary_step()
            results = [timed(partial(analyze, p)) for p in points(kind, scope)]
            unresolved = sum(analysis.verdict == "unresolved" for _, analysis in results)
            worst = max(seconds for seconds, _ in results) / step
            result = f"{unresolved} of {POINTS} unresolved; at worst {worst:.0f} steps"
            yield f"sweep, {scope.__name__}: {kind}", result, f"{target}; 1,000 steps"
