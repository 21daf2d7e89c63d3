"""Running a study from start to summary."""

import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from explorer.core.analysis import Verdict
from explorer.core.parameters import Parameters
from explorer.study.errors import StudyError
from explorer.study.executors import LocalPool, usable_cores
from explorer.study.output import open_output
from explorer.study.plan import open_plan
from explorer.study.schedule import solve_in_order
from explorer.table.writing import StrPath

MAX_REFINEMENT = 4


@dataclass(frozen=True, repr=False)
class Summary:
    """What a finished study's file holds.

    Attributes:
        counts: the number of rows with each verdict.
        resumed: how many rows were there before this run.
        seconds: how long this run took.
    """

    path: Path
    counts: dict[Verdict, int]
    resumed: int
    seconds: float

    @property
    def total(self) -> int:
        """The number of points."""
        return sum(self.counts.values())

    def __repr__(self) -> str:
        solved = f"{self.total - self.resumed:,} solved in {self.seconds:.1f} s"
        kept = f", {self.resumed:,} already there" if self.resumed else ""
        points = f"{self.total:,} point{'' if self.total == 1 else 's'}"
        counts = (f"  {verdict:<11}{count:>9,}" for verdict, count in self.counts.items())
        return "\n".join((f"{points} in {self.path} ({solved}{kept})", *counts))


def run_study(
    points: Iterable[Parameters] | StrPath,
    out: StrPath,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    refinement: int = 1,
    progress: bool | Callable[[int, int], object] = True,
) -> Summary:
    """Analyse every point into the CSV file `out`, or finish doing so after an interruption.

    Args:
        points: Parameters (a trail or earlier results serve too), or the path of a table.
        executor: any `concurrent.futures` executor, which is left running. By default, processes.
        workers: how many processes to start, by default one a core; or, with `executor`, how many
            tasks it runs at once.
        refinement: 2 solves on meshes twice as fine.
        progress: whether to draw a bar, or a function to call with (rows done, total).

    Raises:
        ValueError: for a bad table or option, or if `out` holds anything but this study.
        ExecutorLostError, OSError: if the executor or the disk fails. The same call resumes.
    """
    began, path = time.monotonic(), Path(out).expanduser()
    _check_count("refinement", refinement, MAX_REFINEMENT)
    if workers is not None:
        _check_count("workers", workers, 1024 if executor is None else 1_000_000)
    table = Path(points).expanduser() if isinstance(points, str | os.PathLike) else None
    if table and path.exists() and path.samefile(table):
        raise StudyError(f"{path} is the input table: choose another output file")

    with ExitStack() as stack:
        plan = stack.enter_context(open_plan(points, int(refinement)))
        output = stack.enter_context(open_output(path, plan))
        resumed = output.counts.total()
        if left := plan.total - resumed:
            workers = workers or getattr(executor, "_max_workers", None) or usable_cores()
            workers = min(int(workers), left)
            if executor is None:
                executor = stack.enter_context(LocalPool(workers))
            else:  # tasks in this process limit its threads too; this restores them afterwards
                stack.enter_context(threadpool_limits(1))
            hidden = callable(progress) or not progress
            bar = stack.enter_context(
                tqdm(total=plan.total, initial=resumed, unit="point", disable=hidden)
            )
            solved = solve_in_order(executor, workers, plan.points(resumed), left, plan.refinement)
            for rows in stack.enter_context(closing(solved)):
                output.append(rows)
                bar.update(len(rows))
                if callable(progress):
                    progress(output.counts.total(), plan.total)
    counts = {verdict: output.counts[verdict] for verdict in Verdict}
    return Summary(path, counts, resumed, time.monotonic() - began)


def _check_count(name: str, value: object, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise StudyError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}")
