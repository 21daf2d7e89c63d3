"""Typed ignition functions against built-in ones."""

import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from benchmarks.sweep import ordinary_step
from explorer import Parameters, analyze
from explorer.core.warm_up import warm_up

# Each formula's wave, and a like one with a built-in function. E_A = 0 would not move in a step.
PAIRS = {
    "exp(-E_A/(u - u_ig))": (Parameters(), Parameters()),
    "exp(-E_A/u)": (Parameters(E_A=0.2), Parameters(E_A=0.125)),
    "(u - u_ig)^2/(E_A^2 + (u - u_ig)^2)": (Parameters(0.4, 1, 2, 0.5),) * 2,
    "E_A*sqrt(u - u_ig)": (Parameters(q=0.2), Parameters(q=0.2, E_A=0.125)),
    "0.2 + exp(-E_A*(u - 1.5)^2)": (Parameters(E_A=10), Parameters()),
    "0.3 + sin(6E_A*u)^2": (Parameters(q=0.2), Parameters(q=0.2, E_A=0.125)),
    "1 + 25(1 + tanh((u - 0.3)/E_A))": (
        Parameters(0.1, 0.014, 2.2, 75, u_ig=0.04),
        Parameters(0.1, 0.3, 110, 75, u_ig=0.04),
    ),
    "(u/2)^E_A": (Parameters(0.499, 24, 0.5), Parameters(0.499, 44, 3.6e9)),
}


def _timed(p: Parameters, changes: dict, start: object = None) -> tuple[float, object]:
    began = time.process_time()
    analysis = analyze(replace(p, **changes), start)
    return time.process_time() - began, analysis


def _against_built_in(phi: str, name: str) -> float:
    """Each step is to a new value, so that nothing remembered can be used."""
    waves = replace(PAIRS[phi][0], phi=phi), PAIRS[phi][1]
    last, ratios = [analyze(p) for p in waves], []
    for notch in range(1, 22):
        times = [0.0, 0.0]
        for i, p in enumerate(waves):
            times[i], last[i] = _timed(p, {name: getattr(p, name) * 0.999**notch}, last[i])
        ratios.append(times[0] / times[1])
    return median(ratios)


def measure() -> Iterator[tuple[str, str, str]]:
    warm_up()
    usual = ordinary_step()
    for phi, (p, _) in PAIRS.items():
        first = _timed(p, {"phi": phi})[0] / usual
        q, E_A = (_against_built_in(phi, name) for name in ("q", "E_A"))
        result = f"first {first:.1f} steps; then {q:.1f} times in q, {E_A:.1f} in E_A"
        yield phi, result, "30 steps; 3 times"
