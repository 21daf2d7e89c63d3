"""What runs in a worker."""

import os
import signal
import threading
import time
from contextlib import suppress
from functools import cache

import psutil
from threadpoolctl import ThreadpoolController

from explorer.core.analysis import analyze
from explorer.core.parameters import Parameters, paper_rate
from explorer.study.results import Values, analysis_cells, failure_cells

_thread_pools = cache(ThreadpoolController)  # finding the libraries takes milliseconds


def solve_batch(batch: list[Values], refinement: int) -> list[bytes]:
    """Return the result cells of each point, ready to write, which keeps the parent idle."""
    _thread_pools().limit(limits=1)
    return [_solve(values, refinement) for values in batch]


def _solve(values: Values, refinement: int) -> bytes:
    try:
        # Always from a cold start, so that a result does not depend on batches or on resuming.
        return analysis_cells(analyze(Parameters(*values), refinement=refinement))
    except (OSError, ImportError):
        raise  # a full disk or a broken install is no property of this point
    except Exception as error:
        return failure_cells("The analysis failed", error)


def warm_up() -> None:
    """Compile the kernels into the disk cache, and so show that the worker can compute."""
    stable, no_wave, unstable = (0.3, 1.0), (0.45, 0.01), (0.499, 44.0, paper_rate(44))
    solve_batch([stable, no_wave, unstable], 1)


def follow_parent(pid: int) -> None:
    """Leave Ctrl-C to the parent, and exit when it has gone, even if it was killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
