"""Running a study from start to summary."""

import os
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral
from pathlib import Path

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from explorer.core.analysis import Verdict
from explorer.core.parameters import Parameters, plain
from explorer.spelling import printable
from explorer.study.dispatch import batch_size, solve_in_order
from explorer.study.errors import StudyError, StudyWarning
from explorer.study.local_pool import LocalPool, usable_cores
from explorer.study.output_file import Output
from explorer.study.output_format import SOLVER
from explorer.study.plan import open_plan, table_points
from explorer.study.worker import solve_batch
from explorer.table.writing import StrPath

MAX_REFINEMENT = 4
_REWRITE_SECONDS = 20  # between rewrites of the file, while unresolved rows are solved again


@dataclass(frozen=True, repr=False)
class Summary:
    """What the file of a finished study holds. `run_study` returns it, and it prints as a table.

    Attributes:
        path: The file.
        counts: The number of rows with each of the four verdicts.
        resumed: The number of rows that were there already, and that this run kept.
        seconds: How long this run took.
        solvers: The number of rows that each solver wrote, by its name in the `solver` column.

    Examples:
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> from explorer.study import grid, run_study
        >>> with ThreadPoolExecutor() as threads:
        ...     summary = run_study(grid(E_A=[0, 1]), "out.csv", executor=threads, progress=False)
        >>> summary.total, summary.counts["stable"], summary.counts["no-wave"]
        (2, 1, 1)
    """

    path: Path
    counts: dict[Verdict, int]
    resumed: int
    seconds: float
    solvers: dict[str, int] = field(default_factory=dict)

    @property
    def total(self) -> int:
        """The number of points."""
        return sum(self.counts.values())

    def __repr__(self) -> str:
        solved = f"{self.total - self.resumed:,} solved in {self.seconds:.1f} s"
        kept = f", {self.resumed:,} already there" if self.resumed else ""
        points = _counted(self.total, "point")
        counts = (f"  {verdict:<11}{count:>9,}" for verdict, count in self.counts.items())
        lines = [f"{points} in {self.path} ({solved}{kept})", *counts]
        if self.solvers.keys() - {SOLVER}:
            lines.append(f"This is solver {SOLVER}. The file has {_by_solver(self.solvers)}.")
        if self.resumed and self.counts.get(Verdict.UNRESOLVED):
            lines.append("Resuming solves unresolved rows again only with --retry-unresolved.")
        return printable("\n".join(lines))


def _by_solver(solvers: dict[str, int]) -> str:
    return " and ".join(f"{_counted(n, 'row')} from version {name}" for name, n in solvers.items())


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def run_study(
    points: Iterable[Parameters] | StrPath,
    out: StrPath,
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    refinement: int = 1,
    progress: bool | Callable[[int, int], object] = True,
    retry_unresolved: bool = False,
) -> Summary:
    """Analyse many points in parallel, and write a CSV file with one row for each.

    After Ctrl-C, a crash or a full disk, the same call resumes, with no row lost or doubled. Rows
    are in the order of the points, and do not depend on the number of workers or on interruptions.
    Memory does not grow with the study. It works in a notebook, and in a script with no `__main__`
    guard.

    Args:
        points: The path of a table or a saved trail; or an iterable of `Parameters`, trail points
            or results. There may be up to 2,000,000, and all are checked before any is solved.
        out: The path of the file to write, or to resume.
        executor: Any `concurrent.futures` executor, such as Dask's. It is left running. By default
            the study starts processes of its own.
        workers: How many processes to start, from 1 to 1,024; by default, one for each usable core.
            With `executor`, how many tasks that runs at once: give it if the executor is not one of
            the standard library's and is larger than this machine.
        refinement: How many times finer than usual the meshes are: 1, 2, 3 or 4.
        progress: True draws a progress bar, and False none. A function is called with the number of
            rows done and the total.
        retry_unresolved: If true, the unresolved rows that `out` has already are solved again.

    Returns:
        A `Summary`, with the number of rows that have each verdict. `read_results` reads the rows.

    Raises:
        StudyError: For a bad point or option; or if `out` holds anything but this study, or another
            run is writing it. Other points, another order or another refinement make another study.
        TableError: If the table of points is invalid.
        ExecutorLostError: If the workers cannot compute. The same call resumes.
        OSError: If a file cannot be read or written. The same call resumes.

    Warns:
        StudyWarning: Before adding to rows that another release or solver wrote; if a formula in
            the table has a lone capital E; or if the loss of a Dask scheduler would not be noticed.

    Examples:
        Leave out `executor` to use every core. The second call finds all the rows there already.

        >>> from concurrent.futures import ThreadPoolExecutor
        >>> from explorer.study import grid, run_study
        >>> points = list(grid(E_A=[1, 2], q=[0.1, 0.2, 0.3]))
        >>> with ThreadPoolExecutor() as threads:
        ...     summary = run_study(points, "grid.csv", executor=threads, progress=False)
        >>> summary.total, summary.counts["stable"]
        (6, 6)
        >>> run_study(points, "grid.csv").resumed
        6
    """
    began, path = time.monotonic(), Path(out).expanduser()
    refinement = check_count("refinement", refinement, MAX_REFINEMENT)
    if workers is not None:
        workers = check_count("workers", workers, 1024 if executor is None else 1_000_000)
    if isinstance(points, str | os.PathLike):
        table = Path(points).expanduser()
        if path.exists() and path.samefile(table):
            raise StudyError(f"{path} is the input table: choose another output file")
        points = table_points(table)

    with ExitStack() as stack:
        plan = stack.enter_context(open_plan(points, refinement))
        output = stack.enter_context(closing(Output(path, plan, retry_unresolved)))
        stored = output.counts.total()
        resumed = done = stored - len(output.again)
        if left := plan.total - resumed:
            _warn_of_other_solvers(output, path)
            workers = workers or getattr(executor, "_max_workers", None) or usable_cores()
            workers = min(workers, left)
            if executor is None:
                executor = stack.enter_context(LocalPool(workers))
            else:  # tasks in this process limit its threads too; this restores them afterwards
                stack.enter_context(threadpool_limits(1))
            hidden = callable(progress) or not progress
            bar = stack.enter_context(
                tqdm(total=plan.total, initial=resumed, unit="point", disable=hidden)
            )
            # One stream of points: the unresolved ones, and then those that have no row.
            retried = set(output.again)
            wanted = (p for i, p in enumerate(plan.points()) if i >= stored or i in retried)
            task = partial(solve_batch, stamp=plan.stamp)
            solved = solve_in_order(executor, workers, wanted, task, batch_size(left, workers))
            written = _write(output, stack.enter_context(closing(solved)))
            for count in stack.enter_context(closing(written)):
                done += count
                bar.update(count)
                if callable(progress):
                    progress(done, plan.total)
    counts = {verdict: output.counts[verdict] for verdict in Verdict}
    return Summary(path, counts, resumed, time.monotonic() - began, dict(output.solvers))


def _warn_of_other_solvers(output: Output, path: Path) -> None:
    if others := {name: count for name, count in output.solvers.items() if name != SOLVER}:
        warnings.warn(
            f"{path} has {_by_solver(others)}, and is being resumed by version {SOLVER}. "
            "Its solver column tells the rows apart; for one solver throughout, use a new file.",
            StudyWarning,
            stacklevel=3,
        )


def _write(output: Output, solved: Iterator[list[bytes]]) -> Generator[int, None, None]:
    """Put the first lines in the rows `output.again`, append the rest, and yield batches' sizes."""
    rows, due = deque(output.again), time.monotonic() + _REWRITE_SECONDS
    held: dict[int, bytes] = {}
    try:
        for lines in solved:
            retried = min(len(rows), len(lines))
            held |= {rows.popleft(): line for line in lines[:retried]}
            if held and (not rows or time.monotonic() > due):
                ready, held = held, {}
                output.replace(ready)
                due = time.monotonic() + _REWRITE_SECONDS
            if lines[retried:]:
                output.append(lines[retried:])
            yield len(lines)
    finally:
        if held:  # an interrupted run keeps what it has solved
            output.replace(held)


def check_count(name: str, value: object, most: int) -> int:
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise StudyError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}")
    return int(value)
