"""Feeding an executor a bounded amount of work, and collecting the results in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future, wait
from itertools import islice
from threading import Thread
from typing import Any, NoReturn, TypeVar

from explorer.study.dask_cluster import check_scheduler
from explorer.study.errors import ExecutorLostError
from explorer.study.local_pool import cause_of_death
from explorer.study.output_format import Values, parameters_of
from explorer.study.worker import check_worker

_MAX_BATCH = 16  # about a tenth of a second: little to lose, and long beside a message's cost
_BATCHES_A_WORKER = 8  # enough that a slow batch at the head leaves nobody idle
_TRIES_ALONE = 3

Row = TypeVar("Row")
Task = Callable[[list[Values]], list[Row]]


def batch_size(count: int, workers: int) -> int:
    """Return how many of `count` analyses to send to a worker at once."""
    return max(1, min(_MAX_BATCH, count // (workers * _BATCHES_A_WORKER)))


def solve_in_order(
    executor: Executor, workers: int, points: Iterator[Values], task: Task[Row], size: int
) -> Generator[list[Row], None, None]:
    """Yield what `task` returns for the points, which it is given in batches of `size`."""
    window = workers * _BATCHES_A_WORKER
    pending: deque[tuple[list[Values], Future[Any]]] = deque()
    _check_alive(executor)  # one worker compiles; the others then load what it cached
    try:
        while True:
            while len(pending) < window and (batch := list(islice(points, size))):
                pending.append((batch, _submit(executor, task, batch)))
            if not pending:
                return
            if _error(executor, pending[0][1]) is None:
                yield pending.popleft()[1].result()
                continue
            # One crash can fail every batch in flight. Let them settle, then retry each alone.
            errors = [_error(executor, future) for _, future in pending]
            _check_alive(executor)
            for error in errors:
                batch, future = pending.popleft()
                if error is None:
                    yield future.result()
                else:
                    yield from (_solve_alone(executor, values, task) for values in batch)
    finally:
        if pending and getattr(executor, "cancel_when_stopped", True):
            # Dask waits for its scheduler to confirm, which a lost one never does.
            cancelling = Thread(target=lambda: [f.cancel() for _, f in pending], daemon=True)
            cancelling.start()
            cancelling.join(2)


def _solve_alone(executor: Executor, values: Values, task: Task[Row]) -> list[Row]:
    """Return a point's row, or stop the study: a worker's failure is no result of the point."""
    for _ in range(_TRIES_ALONE):
        future = _submit(executor, task, [values])
        if (error := _error(executor, future)) is None:
            return future.result()
        _check_alive(executor)
    _give_up(f"the workers failed {_TRIES_ALONE} times at {parameters_of(values)}", error)


def _check_alive(executor: Executor) -> None:
    for _ in range(2):  # a worker may be killed during the check itself
        if (error := _error(executor, _submit(executor, check_worker))) is None:
            return
    check_scheduler(executor)
    _give_up("the workers cannot compute", error)


def _give_up(what: str, error: BaseException | None) -> NoReturn:
    if error and (cause := cause_of_death(error)):
        raise ExecutorLostError(f"{what}: {cause}") from None
    raise ExecutorLostError(f"{what}: {error!r}") from error


def _submit(executor: Executor, task: Callable[..., Any], *args: Any) -> Future[Any]:
    """Submit a task, turning a refusal into a failed future so that earlier results are kept."""
    try:
        return executor.submit(task, *args)
    except Exception as error:
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _error(executor: Executor, future: Future[Any]) -> BaseException | None:
    """Wait for `future`, and return what went wrong with it, if anything."""
    # On Windows, Ctrl-C cannot interrupt an endless wait.
    while not (future.done() or wait([future], timeout=0.5).done):
        check_scheduler(executor)
    if future.cancelled():
        check_scheduler(executor)
        raise ExecutorLostError("the executor cancelled the work: it was shut down or lost")
    error = future.exception()
    if isinstance(error, KeyboardInterrupt):
        raise error
    return error
