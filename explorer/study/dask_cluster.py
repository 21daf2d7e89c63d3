"""A Dask cluster as an executor, and noticing that its scheduler has gone.

Beyond Dask's documented interface, this uses an executor's `_client` and a client's `status`. It
manages without either.
"""

import asyncio
import logging
import sys
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any
from weakref import WeakKeyDictionary

from explorer.study.errors import ExecutorLostError, StudyError, StudyWarning

_SILENCE_SECONDS = 20  # a scheduler that answers no ping for this long is taken to be lost

_clients: WeakKeyDictionary[Executor, Any] = WeakKeyDictionary()


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """Connect to a Dask scheduler. Yield its executor and how many tasks it can run at once."""
    try:
        from distributed import Client
    except ImportError:
        raise StudyError(
            "--scheduler needs Dask, the 'dask' extra: pip install \"dask[distributed]\""
        ) from None
    try:
        client = Client(address, set_as_default=False, timeout=_SILENCE_SECONDS)
    except (OSError, ValueError) as error:
        raise ExecutorLostError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    log = logging.getLogger("distributed.client")
    log.addFilter(_is_worth_logging)
    try:
        executor = client.get_executor(pure=False)
        _clients[executor] = client
        threads = sum(_ask_threads(client).values())
        if threads == 0:
            print(f"Waiting for a worker to join {address}", file=sys.stderr)
        yield executor, max(threads, 8)  # with room for more to join
    finally:
        with suppress(OSError):  # a time-out is one; a lost scheduler never answers
            client.close(timeout=2)
        log.removeFilter(_is_worth_logging)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Leave out the tracebacks with which Dask gives up reconnecting: the study says why."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def check_scheduler(executor: Executor) -> None:
    """Raise if `executor` is Dask's and its scheduler is lost, which leaves futures pending."""
    if not type(executor).__module__.startswith("distributed."):
        return
    if executor not in _clients:  # it is the caller's own
        _clients[executor] = getattr(executor, "_client", None)
        if _clients[executor] is None:
            warnings.warn(
                "This release of Dask does not show the executor's client, so the study will wait "
                "for ever if the scheduler is lost. Interrupt it then: the same call resumes.",
                StudyWarning,
                stacklevel=2,
            )
    if _clients[executor] is not None:
        _ask_threads(_clients[executor])


def _ask_threads(client: Any) -> dict[str, int]:
    """Return each worker's threads, as the scheduler reports them."""
    answers: list[dict[str, int]] = []

    def ask() -> None:
        # A client that is reconnecting has None for its scheduler, hence the AttributeError.
        with suppress(
            OSError, RuntimeError, AttributeError, CancelledError, asyncio.CancelledError
        ):
            answers.append(client.nthreads())

    deadline = time.monotonic() + _SILENCE_SECONDS
    asking = None
    while not answers:
        if getattr(client, "status", None) in ("connecting", "closing", "closed"):
            raise ExecutorLostError("the connection to the Dask scheduler was lost")
        if time.monotonic() > deadline:
            raise ExecutorLostError(f"the Dask scheduler has not answered for {_SILENCE_SECONDS} s")
        if asking is None or not asking.is_alive():
            asking = Thread(target=ask, daemon=True)  # the question has no time limit of its own
            asking.start()
        time.sleep(0.02)
    return answers[0]
