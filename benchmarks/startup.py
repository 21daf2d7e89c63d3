"""The first analysis in a new process, and the widget's memory over a long session."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from benchmarks.steps import seconds

_FIRST = "from explorer import Parameters, analyze; analyze(Parameters())"
_ALL = "from explorer.core.warm_up import warm_up; warm_up()"
_SESSION = """
import numpy as np, psutil
from explorer import Explorer
app, rng = Explorer(), np.random.default_rng(0)
sliders = [app._page.panels["controls"].sliders[name] for name in ("q", "E_A", "k", "D")]
for step in range(2001):
    if step % 2000 == 0:
        print(psutil.Process().memory_info().rss / 1e6)
    slider = sliders[step // 20 % 4]
    slider.value = (slider.value + int(rng.integers(1, 9))) % slider.max
    app._state.guarded(app._state.scheduler.solve_now)()  # the worst case: each joins the trail
"""


def _python(code: str, **environment: str) -> None:
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment, check=True)


def _in_kernel(code: str) -> str:
    from jupyter_client.manager import start_new_kernel

    manager, client = start_new_kernel(stderr=subprocess.DEVNULL)
    printed: list[str] = []
    try:
        client.execute_interactive(
            code, timeout=900, output_hook=lambda m: printed.append(m["content"].get("text", ""))
        )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    return "".join(printed)


def measure() -> Iterator[tuple[str, str, str]]:
    bare = seconds(partial(_python, "import numba, scipy.optimize"), repeats=3)
    with tempfile.TemporaryDirectory() as cache:
        first, rest = (partial(_python, code, NUMBA_CACHE_DIR=cache) for code in (_FIRST, _ALL))
        cold, others, warm = seconds(first), seconds(rest), seconds(first, repeats=3)
    result = f"{cold:.1f} s; {cold + others - warm:.1f} s for every kind"
    yield "first analysis, compiling", result, "20 s"
    yield (
        "first analysis, cached",
        f"{warm:.2f} s; {warm / bare:.1f} times the imports alone",
        "2 s",
    )
    before, after = map(float, _in_kernel(_SESSION).split())
    yield (
        "kernel after 2,000 steps",
        f"{after:.0f} MB; {after / before:.2f} times at the start",
        "300 MB",
    )
