"""Other fluxes and models against the default one, and that against a commit's."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from statistics import median

from numba.core import event

from benchmarks import sweep
from benchmarks.commit import sources
from explorer import Parameters, analyze
from explorer.core.warm_up import warm_up

GASES = (
    dict(flux="u^3/3"),
    dict(flux="exp(u - 1)"),
    dict(model="larrouturou"),
    dict(model="rosales-majda"),
    dict(flux="u^3/3", model="larrouturou"),
)
# Stable waves, with q as a share of q_max. Each is timed against its like in the default model.
WAVES = {
    "the defaults": dict(q=0.6),
    "near CJ": dict(q=0.998),
    "E_A = 1/8": dict(q=0.6, E_A=0.125),
    "E_A = 44": dict(q=0.6, E_A=44, k=1e10),
    "D = 0.1": dict(q=0.6, D=0.1),
    "D = 5": dict(q=0.6, D=5),
    "D = 15": dict(q=0.6, D=15),
    "weak": dict(q=0.6, E_A=0.05, wave="weak"),
    "ZND": dict(q=0.6, wave="znd"),
}
# Stable waves that burn so fast at the sonic state that Larrouturou's scan needs 20 to 50 orbits.
FAST_BURNING = dict(q=0.6, E_A=7, k=1e10), dict(q=0.14, E_A=1e-4, k=1e10)
NEW_FLUXES = "u^4/4", "u^1.5", "2sqrt(1 + u^2)", "u^2/2 + 0.02sin(6u)", "-log(2 - u)"
DEFAULT = ("", "E_A=0, q=0.2", "E_A=0.125, wave='weak'", "wave='znd'", "q=0.499, E_A=44, k=3.6e9")
POINTS = 100  # of each kind
STEP_TARGET = "at most 3 times the default model's"

# Each line that it reads is a wave, and it prints the time of a step in k from there.
_STEPPER = """
import sys, time
from dataclasses import replace
from explorer import Parameters, analyze
for line in sys.stdin:
    last = analyze(p := eval(f"Parameters({line})"))
    began = time.process_time()
    analyze(replace(p, k=1.002 * p.k), last)
    print(time.process_time() - began, flush=True)
"""


def _against_default(gas: dict, wave: dict) -> float:
    """Each step is to a new k, which differs between gases, so that nothing remembered is used."""
    points = [
        Parameters(**wave | one | dict(q=wave["q"] * Parameters(**one).q_max)) for one in (gas, {})
    ]
    last, ratios = [analyze(p) for p in points], []
    for notch in range(1, 22):
        times = [0.0, 0.0]
        for i, p in enumerate(points):
            moved = replace(p, k=p.k * 1.002 ** (notch + GASES.index(gas) / 10))
            times[i], last[i] = sweep.timed(partial(analyze, moved, last[i]))
        ratios.append(times[0] / times[1])
    return median(ratios)


def _new_fluxes() -> tuple[float, int]:
    """Return the longest time to a new flux's first verdict, and how many functions it compiled."""
    with event.install_recorder("numba:compile") as compiles:
        times = [
            sweep.timed(lambda flux=flux: analyze(Parameters(0.1, flux=flux)))[0]
            for flux in NEW_FLUXES
        ]
    return max(times), sum(one.is_start for _, one in compiles.buffer)


def _against_commit(commit: str) -> Iterator[tuple[str, float]]:
    with ExitStack() as stack:
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        steppers = [
            stack.enter_context(subprocess.Popen([sys.executable, "-c", _STEPPER], cwd=at, **pipes))
            for at in stack.enter_context(sources(commit))
        ]

        def step(stepper: subprocess.Popen, wave: str) -> float:
            print(wave, file=stepper.stdin, flush=True)
            return float(stepper.stdout.readline())

        for wave in DEFAULT:
            ratios = []
            for notch in range(101):
                moved = f"u_ig={0.1 + 1e-5 * notch}, {wave}"
                now, before = (step(stepper, moved) for stepper in steppers)
                ratios.append(now / before)
            yield wave or "the defaults", median(ratios)


def measure(commit: str | None = None) -> Iterator[tuple[str, str, str]]:
    warm_up()
    first, compiled = _new_fluxes()
    result = f"{first / sweep.ordinary_step():.0f} steps at most; {compiled} functions compiled"
    yield "a new flux's first verdict", result, "none compiled"
    for gas in GASES:
        name = ", ".join(gas.values())
        ratios = {wave: _against_default(gas, values) for wave, values in WAVES.items()}
        worst = max(ratios, key=ratios.__getitem__)
        result = f"{ratios['the defaults']:.1f} times; at worst {ratios[worst]:.1f}, for {worst}"
        yield f"slider step: {name}", result, STEP_TARGET
    ratio = max(_against_default(dict(model="larrouturou"), wave) for wave in FAST_BURNING)
    yield "slider step: larrouturou, k = 1e10", f"at worst {ratio:.1f} times", STEP_TARGET
    if commit:
        for wave, ratio in _against_commit(commit):
            yield f"default: {wave}", f"{ratio:.2f} times {commit}", "at most 1.1 times"
    # These come last, since BLAS's threads spin on after them, and would add to a CPU time.
    for gas in GASES:
        for scope, target in (sweep.sliders, "under 1%"), (sweep.accepted, ""):
            points = [p for kind in sweep.KINDS for p in sweep.points(kind, scope, POINTS, **gas)]
            unresolved = sum(analyze(p).verdict == "unresolved" for p in points)
            name = f"{scope.__name__}: {', '.join(gas.values())}"
            yield name, f"{unresolved} of {len(points)} unresolved", target
