"""The compiler settings that all compiled code shares."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numba

from explorer.numerics.cache import DiskCache

# A division by zero gives inf, which callers check for.
_compile = partial(numba.njit, error_model="numpy", fastmath={"contract"})
# Only compiled code calls a helper, so a Python wrapper would be wasted compile time.
helper = _compile(no_cpython_wrapper=True, no_cfunc_wrapper=True)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile `function` on its first call, and keep the result on disk."""
    dispatcher: Any = _compile(nogil=True)(function)  # nogil keeps the page alive during a solve
    if dispatcher is not function:  # as it is with NUMBA_DISABLE_JIT
        with suppress(OSError):  # with no source to read, nothing could be known to be fresh
            dispatcher._cache = DiskCache(function)  # Numba has no public way to supply one
    return dispatcher
