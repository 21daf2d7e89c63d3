"""Getting the compiled solver ready without freezing the page."""

import subprocess
import sys
import threading
from contextlib import suppress

import numba

from explorer.core.warm_up import warm_up
from explorer.numerics.cache import NotCachedError, cached_only


def _load() -> None:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]  # there is nothing to load
        return
    try:
        with cached_only():
            warm_up()
    except NotCachedError:
        # Compiling here would cost the kernel 50 MB for the rest of its life.
        # With -P, a file such as random.py in the notebook's folder is not taken for a library.
        command = [sys.executable, "-P", "-m", warm_up.__module__]
        with suppress(OSError):
            subprocess.run(command, capture_output=True)
        warm_up()


def load_solver() -> threading.Thread:
    """Return a thread that ends when the solver has been loaded, or first compiled."""
    loading = threading.Thread(target=_load, daemon=True)
    loading.start()
    return loading
