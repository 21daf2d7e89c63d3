"""The proof of stability at each of its theorem's waves, against a proof of instability."""

import math
import time
from collections.abc import Callable, Iterator

from explorer import Parameters, analyze, prove_stable, prove_unstable

BASELINE = Parameters(q=0.499, E_A=44, k=math.exp(22))
WAVES = {
    "the default wave": Parameters(),
    "with u_plus = 0.05": Parameters(u_plus=0.05),
    "with D = 0": Parameters(D=0),
    "with both": Parameters(u_plus=0.05, D=0),
    "profile a": Parameters(q=0.001),
    "profile b": Parameters(q=0.499),
    "profile c": Parameters(q=0.499, E_A=4),
    "profile d": Parameters(q=0.499, k=0.125),
    "profile e": Parameters(q=0.499, D=0.125),
}


def _seconds(prove: Callable[[Parameters], object], p: Parameters) -> float:
    analyze(p)  # so that loading the solver's kernels is not counted
    began = time.process_time()
    prove(p)
    return time.process_time() - began


def measure() -> Iterator[tuple[str, str, str]]:
    baseline = _seconds(prove_unstable, BASELINE)
    yield "the galloping wave, proved unstable", f"{baseline:.0f} s", ""
    for name, p in WAVES.items():
        seconds = _seconds(prove_stable, p)
        result = f"{seconds:.0f} s; {seconds / baseline:.2g} times that"
        yield f"{name}, proved stable", result, "15 minutes" if p.q == 0.499 else "3 minutes"
