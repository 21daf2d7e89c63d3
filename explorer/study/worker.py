"""What runs in a worker."""

import os
import signal
import threading
import time
from contextlib import suppress
from functools import cache

import psutil
from threadpoolctl import ThreadpoolController

from explorer.core.analysis import Analysis, Verdict, analyze
from explorer.core.warm_up import warm_up
from explorer.study.output_format import SOLVER, Stamp, Values, analysis_line, parameters_of

_thread_pools = cache(ThreadpoolController)  # finding the libraries takes milliseconds
# What a numerical failure raises. Anything else may be a fault of the machine.
NUMERICAL = (ArithmeticError, AssertionError, LookupError, RuntimeError, ValueError, Warning)


def solve_batch(batch: list[Values], stamp: Stamp) -> list[bytes]:
    """Return the line of each point, ready to write, which keeps the parent idle."""
    if stamp.solver != SOLVER:
        raise ImportError(f"a worker has solver {SOLVER}, and the study {stamp.solver}")
    _thread_pools().limit(limits=1)
    return [_solve(values, stamp) for values in batch]


def _solve(values: Values, stamp: Stamp, *, again: bool = False) -> bytes:
    p = parameters_of(values)
    try:
        # Always from a cold start, so that a result does not depend on batches or on resuming.
        analysis = analyze(p, refinement=stamp.refinement)
    except NUMERICAL as error:
        if not again:
            warm_up()  # record a failure only if it recurs, with another point solved in between
            return _solve(values, stamp, again=True)
        reason = f"The analysis failed: {type(error).__name__}: {error}"
        analysis = Analysis(p, Verdict.UNRESOLVED, reason)
    return analysis_line(values, analysis, stamp)


def check_worker() -> None:
    """Raise unless this worker can compute. The first to run it compiles for the others."""
    _thread_pools().limit(limits=1)
    warm_up()


def exit_with_parent(pid: int) -> None:
    """Leave Ctrl-C to the parent, and exit when it has gone, even if it was killed."""

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
