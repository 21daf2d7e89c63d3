"""A Dask cluster as an executor, and noticing that its scheduler has gone."""

import asyncio
import logging
import sys
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from typing import Any

from explorer.study.errors import ExecutorLostError, StudyError

_PING_SECONDS = 4
_SILENCE_SECONDS = 20  # a scheduler that answers no ping for this long is taken to be lost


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
    log.addFilter(_is_news)
    try:
        executor = client.get_executor(pure=False)
        threads = sum(_ask_threads(client).values())
        if threads == 0:
            print(f"Waiting for a worker to join {address}", file=sys.stderr)
        yield executor, max(threads, 8)  # with room for more to join
    finally:
        with suppress(OSError):  # a time-out is one; a lost scheduler never answers
            client.close(timeout=2)
        log.removeFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    """Leave out the tracebacks with which Dask gives up reconnecting: the study says why."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def check_scheduler(executor: Executor) -> None:
    """Raise if `executor` is Dask's and its scheduler is lost, which leaves futures pending."""
    if type(executor).__module__.startswith("distributed."):
        _ask_threads(executor._client)  # type: ignore[attr-defined]  # it has no public name


def _ask_threads(client: Any) -> dict[str, int]:
    """Return each worker's threads, as the scheduler reports them."""
    began = time.monotonic()
    while client.status == "running" and (scheduler := client.scheduler) is not None:
        try:
            return client.sync(scheduler.ncores, callback_timeout=_PING_SECONDS)
        except (OSError, RuntimeError, CancelledError, asyncio.CancelledError):
            if time.monotonic() - began >= _SILENCE_SECONDS:
                raise ExecutorLostError(
                    f"the Dask scheduler has not answered for {_SILENCE_SECONDS} s"
                ) from None
            time.sleep(0.1)
    raise ExecutorLostError("the connection to the Dask scheduler was lost")
