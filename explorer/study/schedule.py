"""Feeding an executor a bounded amount of work, and collecting the results in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future, wait
from itertools import islice
from typing import Any

from explorer.study.errors import ExecutorLostError
from explorer.study.results import Values, failure_cells
from explorer.study.worker import solve_batch, warm_up

Solved = list[tuple[Values, bytes]]

_MAX_BATCH = 16  # about a tenth of a second: little to lose, and long beside a message's cost
_BATCHES_A_WORKER = 8  # enough that a slow batch at the head leaves nobody idle


def solve_in_order(
    executor: Executor, workers: int, points: Iterator[Values], count: int, refinement: int
) -> Generator[Solved, None, None]:
    """Yield the `count` points in batches, with their result cells."""
    window = workers * _BATCHES_A_WORKER
    size = max(1, min(_MAX_BATCH, count // window))
    pending: deque[tuple[list[Values], Future[Any]]] = deque()
    _check_alive(executor)  # one worker compiles; the others then load what it cached
    try:
        while True:
            while len(pending) < window and (batch := list(islice(points, size))):
                pending.append((batch, _submit(executor, solve_batch, batch, refinement)))
            if not pending:
                return
            if _error(pending[0][1]) is None:
                batch, future = pending.popleft()
                yield list(zip(batch, future.result(), strict=True))
                continue
            # One crash can fail every batch in flight. Let them settle, then retry each alone.
            errors = [_error(future) for _, future in pending]
            _check_alive(executor)
            for error in errors:
                batch, future = pending.popleft()
                if error is None:
                    yield list(zip(batch, future.result(), strict=True))
                else:
                    yield from _retry(executor, batch, refinement)
    finally:
        if getattr(executor, "cancel_when_stopped", True):
            for _, future in pending:
                future.cancel()


def _retry(executor: Executor, batch: list[Values], refinement: int) -> Iterator[Solved]:
    """Solve one point at a time, and blame a point only if it fails twice on a sound executor."""
    for values in batch:
        for _ in range(2):
            future = _submit(executor, solve_batch, [values], refinement)
            if (error := _error(future)) is None:
                yield [(values, future.result()[0])]
                break
            _check_alive(executor)
        else:
            assert error is not None
            if isinstance(error, OSError | ImportError):
                raise ExecutorLostError(f"the workers cannot compute: {error!r}") from error
            yield [(values, failure_cells("The worker failed twice on this point", error))]


def _check_alive(executor: Executor) -> None:
    for _ in range(2):  # a worker may be killed during the check itself
        if (error := _error(_submit(executor, warm_up))) is None:
            return
    raise ExecutorLostError(f"the workers cannot compute: {error!r}") from error


def _submit(executor: Executor, task: Callable[..., Any], *args: Any) -> Future[Any]:
    """Submit a task, turning a refusal into a failed future so that earlier results are kept."""
    try:
        return executor.submit(task, *args)
    except Exception as error:
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _error(future: Future[Any]) -> BaseException | None:
    """Wait for `future`, and return what went wrong with it, if anything."""
    while not future.done():
        wait([future], timeout=0.5)  # on Windows, Ctrl-C cannot interrupt an endless wait
    if future.cancelled():
        raise ExecutorLostError("the executor cancelled the work: it was shut down or lost")
    error = future.exception()
    if isinstance(error, KeyboardInterrupt):
        raise error
    return error
