"""Where a study runs, unless the caller brings an executor: local processes."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import loky

from explorer.numerics.sources import PACKAGE
from explorer.study.worker import exit_with_parent

_LIBRARIES = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in _LIBRARIES} | {"VECLIB_MAXIMUM_THREADS": "1"}
_SAFE_PATH = "PYTHONSAFEPATH"  # stops a new Python from searching the current folder first


def usable_cores() -> int:
    """Return the number of cores that affinity and container limits leave this process."""
    cores = loky.cpu_count()
    return min(cores, 60) if sys.platform == "win32" else cores  # its limit on waited handles


def cause_of_death(error: BaseException) -> str | None:
    """Say how a worker ended, if that is the error. Loky's message always suggests memory."""
    if not (isinstance(error, BrokenExecutor) and "unexpectedly terminated" in str(error)):
        return None
    codes = ", ".join(dict.fromkeys(re.findall(r"[A-Z]+\(-?\d+\)", str(error))))
    if "SIGKILL" in codes:
        return "a worker was killed (SIGKILL), by someone or by the system for want of memory"
    return f"a worker ended with {codes or 'no known status'}; see what it printed, if anything"


def _search_path() -> list[str]:
    """Return `sys.path` with the current folder and the script's behind the libraries."""
    folders, main = {Path.cwd()}, sys.modules["__main__"]
    if getattr(main, "__file__", None) and main.__spec__ is None:  # a script, not `python -m`
        folders.add(Path(str(main.__file__)).resolve().parent)
    users = [entry for entry in sys.path if Path(entry).resolve() in folders]
    others = [entry for entry in sys.path if entry not in users]
    place = len(others)
    if PACKAGE.parent.resolve() in folders:  # a checkout must still win over an installed copy
        place = next((i for i, entry in enumerate(others) if "-packages" in str(entry)), place)
    return others[:place] + users + others[place:]


@contextmanager
def _libraries_first() -> Iterator[None]:
    """Processes started within never take a user's file, such as random.py, for a library.

    Loky copies `sys.path` to its workers, and gives its other processes only `os.environ`.
    """
    path, was_safe = sys.path, os.environ.get(_SAFE_PATH)
    try:
        sys.path, os.environ[_SAFE_PATH] = _search_path(), "1"
        yield
    finally:
        sys.path = path
        if was_safe is None:
            os.environ.pop(_SAFE_PATH, None)
        else:
            os.environ[_SAFE_PATH] = was_safe


class LocalPool(Executor):
    """Worker processes that are replaced after a crash.

    Loky's workers, unlike the standard library's, neither fork a threaded parent nor run its
    `__main__` again, so notebooks and unguarded scripts work on every platform.
    """

    # Shutting down drops the queue anyway, and Loky then raises for futures that were cancelled.
    cancel_when_stopped = False

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._pool = self._start()

    def _start(self) -> Any:
        with _libraries_first():
            pool = loky.ProcessPoolExecutor(
                self._workers,
                initializer=exit_with_parent,
                initargs=(os.getpid(),),
                env=_ONE_THREAD | {_SAFE_PATH: "1"},  # also for a worker that Loky renews later
            )
            pool.submit(int)  # the first task starts the processes
        return pool

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        try:
            return self._pool.submit(fn, *args, **kwargs)
        except BrokenExecutor:
            self.shutdown()
            self._pool = self._start()
            return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, kill_workers=True)  # nobody will read what they are solving
