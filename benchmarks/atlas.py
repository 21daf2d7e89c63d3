"""What charting the window costs, in ordinary slider steps and in processor time."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np

from benchmarks.steps import notch_before
from explorer import Parameters, analyze, follow_eigenvalue, neutral_curves
from explorer.trail.presets import PRESETS

GALLOPING = Parameters(q=0.499, E_A=44, k=math.exp(22))


def _cpu(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def _step() -> float:
    """The median slider step over the paper's six profiles."""
    points = [PRESETS[f"profile-{letter}"].points[0] for letter in "abcdef"]
    steps = [partial(analyze, p, analyze(notch_before(p))) for p in points]
    return median(median(_cpu(step) for _ in range(15)) for step in steps)


def _in_steps(work: Callable[[], object]) -> str:
    seconds, steps = map(median, zip(*((_cpu(work), _step()) for _ in range(3)), strict=True))
    return f"{seconds:.2f} s; {seconds / steps:,.0f} ordinary steps"


def measure() -> Iterator[tuple[str, str, str]]:
    window = partial(neutral_curves, GALLOPING, ("E_A", 20, 45), ("k", 1e3, 1e15))
    yield "neutral curve of the window", _in_steps(window), "under 2,000 steps"
    branch = partial(follow_eigenvalue, GALLOPING, "E_A", np.linspace(44, 20, 25), scale_k=True)
    yield "the pair from E_A = 44 to 20", _in_steps(branch), ""
