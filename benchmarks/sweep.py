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
from explorer.app.engine.scales import adjust, rate_range, scale_of
from explorer.core.gas import gas_of, gas_with
from explorer.core.parameters import RANGES
from explorer.core.warm_up import warm_up

POINTS = 500
KINDS = ("strong", "step", "D=0", "q=0", "CJ", "bump", "weak", "ZND")
Scope = Callable[[str, Generator, Parameters], Parameters]


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _of_kind(kind: str, values: dict, highest_u_ig: float, rng: Generator) -> dict:
    """Add q, and what makes the kind. Weak and ZND waves are combined with the others, too."""
    gas = gas_with(values["flux"], values["u_plus"])
    q_max, spike = gas.q_max, gas.spike
    q = q_max * (1 - _log_uniform(rng, 1e-7, 1) if rng.random() < 0.25 else rng.random())
    u_off = spike if rng.random() < 0.25 else rng.uniform(spike, 4)
    changes: dict[str, dict] = {
        "strong": {},
        "step": dict(E_A=0),
        "D=0": dict(D=0),
        "q=0": dict(q=0),
        "CJ": dict(q=q_max),
        "bump": dict(u_off=u_off, u_ig=rng.uniform(values["u_plus"], min(highest_u_ig, spike))),
    }
    if kind not in changes:
        changes[kind] = changes[rng.choice(list(changes))] | dict(wave=kind.lower())
    return values | dict(q=q) | changes[kind]


def accepted(kind: str, rng: Generator, like: Parameters) -> Parameters:
    """The rates are even in their logarithms, and the states between their limits."""
    while True:
        values = {name: _log_uniform(rng, *ends) for name, ends in RANGES.items()}
        if rng.random() < 0.25:  # large activation energies, which the logarithm makes rare
            values["E_A"] = rng.uniform(0, 100)
        values["u_plus"], values["u_ig"] = np.sort(rng.uniform(0, gas_of(like).sonic, 2))
        values |= dict(flux=like.flux, model=like.model)
        with suppress(ValueError):
            return Parameters(**_of_kind(kind, values, 2, rng))


def sliders(kind: str, rng: Generator, like: Parameters) -> Parameters:
    """Every slider is anywhere along its track, and gives way as it does on the page."""

    def anywhere(name: str) -> float:
        scale = scale_of(name, like)
        return scale.at_notch(int(rng.integers(scale.notch(scale.value(scale.high)) + 1)))

    while True:
        values = {name: anywhere(name) for name in ("E_A", "D", "u_plus", "u_ig")}
        values["u_plus"] *= rng.random() < 0.5
        values |= dict(flux=like.flux, model=like.model)
        with suppress(ValueError):
            p = Parameters(**_of_kind(kind, values, 1.2 * gas_of(like).sonic, rng))
            k = _log_uniform(rng, *rate_range(p))
            return adjust(p, "k", k, scaled=False)[0]


def points(kind: str, scope: Scope, count: int = POINTS, **gas: str) -> list[Parameters]:
    """`gas` may give a flux and a model."""
    rng, like = np.random.default_rng([KINDS.index(kind), scope is sliders]), Parameters(0, **gas)
    return [scope(kind, rng, like) for _ in range(count)]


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
    warm_up()
    for scope, target in (accepted, "under 2%"), (sliders, "none"):
        for kind in KINDS:
            step = ordinary_step()
            results = [timed(partial(analyze, p)) for p in points(kind, scope)]
            unresolved = sum(analysis.verdict == "unresolved" for _, analysis in results)
            worst = max(seconds for seconds, _ in results) / step
            result = f"{unresolved} of {POINTS} unresolved; at worst {worst:.0f} steps"
            yield f"sweep, {scope.__name__}: {kind}", result, f"{target}; 1,000 steps"
