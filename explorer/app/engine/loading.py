"""Getting the compiled solver ready without freezing the page."""

import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numba

from explorer.checks.warm_up import warm_up as warm_up_simulation
from explorer.core.warm_up import warm_up as warm_up_solver
from explorer.numerics.cache import NotCachedError, cached_only


def _load(warm_up: Callable[[], None]) -> None:
    """Load compiled code from the cache. If it is not there, another process compiles it."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]  # there is nothing to load
        return
    try:
        with cached_only():
            warm_up()
    except NotCachedError:
        if warm_up is warm_up_solver:  # on another core, so that a first nudge need not wait
            load_simulation()
        # Compiling here would cost the kernel 50 MB for the rest of its life.
        # With -P, a file such as random.py in the notebook's folder is not taken for a library.
        command = [sys.executable, "-P", "-m", warm_up.__module__]
        with suppress(OSError):
            subprocess.run(command, capture_output=True)
        warm_up()


def _start(warm_up: Callable[[], None]) -> threading.Thread:
    loading = threading.Thread(target=_load, args=(warm_up,), daemon=True)
    loading.start()
    return loading


def load_solver() -> threading.Thread:
    """Return a thread that ends when the solver has been loaded, or first compiled."""
    return _start(warm_up_solver)


@cache
def load_simulation() -> threading.Thread:
    """Return the same for the simulation. The first call starts it."""
    return _start(warm_up_simulation)
