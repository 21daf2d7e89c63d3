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
