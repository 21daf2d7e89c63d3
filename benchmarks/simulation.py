"""The nonlinear simulation and a bifurcation diagram, against a commit's simulation."""

import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from statistics import median

import numpy as np

from benchmarks.commit import compared, is_commit, sources
from explorer import Parameters, bifurcation_diagram

BASELINE = "dc521f3"  # the last release before the simulation was tuned
VALUES = np.linspace(1e7, 1.7e7, 100)

# It prints the CPU time of a run at each of four values.
_RUNS = """
import time
from explorer import Parameters, simulate
simulate(Parameters(), 1)
for k in 1e7, 1.35e7, 1.48e7, 1.7e7:
    began = time.process_time()
    simulate(Parameters(q=0.499, E_A=30, k=k), 3000, bump=0.02)
    print(time.process_time() - began)
"""


def _run_seconds(folder: str) -> float:
    printed = subprocess.check_output([sys.executable, "-c", _RUNS], cwd=folder)
    return median(map(float, printed.split()))


def measure(commit: str | None = None) -> Iterator[tuple[str, str, str]]:
    commit = commit or (BASELINE if is_commit(BASELINE) else None)
    with sources(commit) as folders:
        turns = [[_run_seconds(folder) for folder in folders] for _ in range(3)]
    runs = np.median(turns, axis=0).tolist()
    yield "a run to t = 3,000", compared("{:.2f} s", commit, *runs), ""

    began = time.perf_counter()
    diagram = bifurcation_diagram(Parameters(q=0.499, E_A=30), "k", VALUES, workers=2)
    seconds = time.perf_counter() - began
    yield "a diagram of 100 values, on two cores", f"{seconds:.0f} s", "2 minutes"
    ratio = seconds / (len(VALUES) / 2 * runs[-1])
    yield "  against such a run at each value", f"{ratio:.2f} times {commit or 'the checkout'}", ""
    counts = Counter(diagram.outcomes)
    yield "  outcomes", ", ".join(f"{n} {name}" for name, n in counts.items()), ""
