"""Where a study runs, unless the caller brings an executor: local processes."""

import os
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any

import loky

from explorer.study.worker import follow_parent

_LIBRARIES = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in _LIBRARIES} | {"VECLIB_MAXIMUM_THREADS": "1"}


def usable_cores() -> int:
    """Return the number of cores that affinity and container limits leave this process."""
    cores = loky.cpu_count()
    return min(cores, 60) if sys.platform == "win32" else cores  # its limit on waited handles


class LocalPool(Executor):
    """Worker processes that are replaced after a crash.

    Loky's workers, unlike the standard library's, neither fork a threaded parent nor run its
    `__main__` again, so notebooks and unguarded scripts work on every platform.
    """

    # Shutting down drops the queue anyway, and Loky then trips over futures that were cancelled.
    cancel_when_stopped = False

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._pool = self._start()

    def _start(self) -> Any:
        return loky.ProcessPoolExecutor(
            self._workers, initializer=follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
        )

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            return self._pool.submit(fn, *args, **kwargs)
        except BrokenExecutor:
            self.shutdown()
            self._pool = self._start()
            return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, kill_workers=True)  # nobody will read what they are solving
