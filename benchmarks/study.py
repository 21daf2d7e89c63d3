"""The paper's whole study on one core and on two, and its recheck on finer meshes."""

import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

import psutil

from explorer.study import read_results, run_study

_ALONE = """
import time
from explorer import analyze
from explorer.study import paper_points
points = paper_points()[::13]
analyze(points[0])
began = time.perf_counter()
for p in points:
    analyze(p)
print(time.perf_counter() - began)
"""


def _run(out: Path, workers: int) -> tuple[float, float]:
    """Return the command's seconds, and the most megabytes that any of its processes held."""
    command = ["study", "paper", "--out", str(out), "--workers", str(workers), "--quiet"]
    began, most = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-m", "explorer", *command], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            most = max(most, *(p.memory_info().rss for p in (process, *process.children())))
        time.sleep(0.5)
    if process.returncode:
        raise SystemExit("the study failed")
    return time.perf_counter() - began, most / 1e6


def _ceiling() -> float:
    """Return what two cores gain here when two processes share nothing but the machine."""

    def seconds(count: int) -> float:
        command = [sys.executable, "-c", _ALONE]
        running = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(count)]
        return max(float(process.communicate()[0]) for process in running)

    return median(2 * seconds(1) / seconds(2) for _ in range(3))


def measure() -> Iterator[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        (one, _), (two, memory) = (_run(Path(folder, f"{n}.csv"), n) for n in (1, 2))
        result = f"{two:.0f} s on two cores, {one:.0f} s on one; {one / two:.2f} times"
        yield "the whole study", result, "1.8 times"
        yield "  two independent processes", f"{_ceiling():.2f} times", ""
        yield "memory a worker", f"{memory:.0f} MB", "500 MB"
        rows = read_results(Path(folder, "2.csv"))
        for name, part in ("main grid", rows[:-575]), ("high activation energy", rows[-575:]):
            counts = sorted(Counter(row.verdict for row in part).items())
            yield (
                f"  {name}",
                ", ".join(f"{n:,} {verdict}" for verdict, n in counts),
                "none unresolved",
            )

        unstable = [row for row in rows if row.winding]
        chosen = unstable + random.Random(0).sample([row for row in rows if not row.winding], 1000)
        points = [row.parameters for row in chosen]
        run_study(points, Path(folder, "finer.csv"), refinement=2, progress=False)
        finer = {row.parameters: row for row in read_results(Path(folder, "finer.csv"))}
    pairs = [(row, finer[row.parameters]) for row in chosen]
    changed = sum((a.verdict, a.winding) != (b.verdict, b.winding) for a, b in pairs)
    moved = max(abs(a.eigenvalue - b.eigenvalue) for a, b in pairs if a.eigenvalue and b.eigenvalue)
    result = f"{changed} of {len(pairs):,} change; eigenvalues move by {moved:.0e}"
    yield "  recheck on meshes twice as fine", result, "none changes"
