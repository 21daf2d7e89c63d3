"""A slider step in the core: against the baseline, at its slowest, and with a longer tail."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median

import numpy as np

from benchmarks import baseline
from explorer import Parameters, analyze, log_evans
from explorer.trail.presets import PRESETS

# One wave of each kind. A weak wave needs a lower E_A than the default in order to exist.
KINDS = {
    "D = 0": Parameters(D=0),
    "E_A = D = 0": Parameters(q=0.1, E_A=0, D=0),
    "q = 0": Parameters(q=0),
    "CJ": Parameters(q=0.5),
    "weak": Parameters(E_A=0.125, wave="weak"),
    "weak, D = 0": Parameters(E_A=0.125, D=0, wave="weak"),
    "ZND": Parameters(wave="znd"),
    "the paper's bump": Parameters(k=54.6, u_ig=1, u_off=2),
    "bump": Parameters(E_A=10, k=9.7e7, u_ig=0.5, u_off=2.5),
    "square wave": Parameters(E_A=20, k=4.71e15, u_ig=0.5, u_off=2.5),
}


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


def notch_before(p: Parameters) -> Parameters:
    return replace(p, q=p.q - 0.001 if p.q > 0.001 else p.q + 0.001)


def step_time(p: Parameters) -> float:
    return seconds(partial(analyze, p, analyze(notch_before(p))), repeats=31)


def against_strong(p: Parameters) -> float:
    """Return the CPU time of a step in k over the default strong wave's, taking them in turns.

    Each step is to a new k, so that nothing remembered can be used.
    """
    last, ratios = {wave: analyze(wave) for wave in (p, Parameters())}, []
    for notch in range(1, 32):
        times = []
        for wave, before in last.items():
            began = time.process_time()
            last[wave] = analyze(replace(wave, k=wave.k * 1.002**notch), before)
            times.append(time.process_time() - began)
        ratios.append(times[0] / times[1])
    return median(ratios)


def kind_steps() -> Iterator[tuple[str, str, str]]:
    for name, p in KINDS.items():
        target = f"at most {15 if name == 'square wave' else 3} times"
        yield f"step of a kind: {name}", f"{against_strong(p):.1f} times a strong wave's", target


def baseline_time(p: Parameters) -> float:
    """Time the baseline with the faster of two integrators, and check that it gets E right."""
    before, now = analyze(notch_before(p)).profile, analyze(p)
    assert before and now.profile and now.radius
    lam = now.radius * baseline.CONTOUR
    run = partial(baseline.step, p, before)
    method = min(("RK45", "BDF"), key=lambda name: seconds(partial(run, lam[::20], name)))
    began = time.perf_counter()
    values = run(lam, method)
    elapsed = time.perf_counter() - began
    ours = np.exp(log_evans(now.profile, lam[:80]))
    # Its truncated tail costs it a few percent.
    np.testing.assert_allclose(values[:80] / values[0], ours / ours[0], rtol=0.05)
    return elapsed


def measure() -> Iterator[tuple[str, str, str]]:
    ours, ratios = [], []
    for letter in "abcdef":
        (p,) = PRESETS[f"profile-{letter}"].points
        ours.append(step_time(p))
        ratios.append((plain := baseline_time(p)) / ours[-1])
        result = f"{ours[-1] * 1e3:.1f} ms; SciPy {plain:.1f} s; {ratios[-1]:.0f} times"
        yield f"  profile figure ({letter})", result, ""
    usual = median(ours)
    yield "slider step, median", f"{usual * 1e3:.1f} ms; {median(ratios):.0f} times", "500 times"

    slowest, name = max((step_time(preset.points[-1]), name) for name, preset in PRESETS.items())
    result = f"{name}: {slowest * 1e3:.1f} ms; {slowest / usual:.1f} times the median"
    yield "slowest preset", result, "within 15 times"

    rates = [Parameters(q=0.499, k=10.0**-n) for n in range(1, 7)]
    growth = np.exp(np.diff(np.log([step_time(p) for p in rates])))
    result = f"{growth.prod() ** (1 / len(growth)):.2f} times; {growth.max():.2f} at worst"
    yield "tail 10 times longer, k from 1e-1 to 1e-6", result, "at most 1.3 times"
    yield from kind_steps()
