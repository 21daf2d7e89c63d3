"""The compiler settings that all compiled code shares."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, wraps
from typing import Any

import numba
from numba.extending import register_jitable

from explorer.numerics.cache import DiskCache
from explorer.numerics.numba_internals.dispatch import known_options, set_cache

# A division by zero gives inf, which callers check for.
_compile = partial(numba.njit, error_model="numpy", fastmath={"contract"})
# Only compiled code calls a helper, so a Python wrapper would be wasted compile time.
helper = _compile(**known_options(no_cpython_wrapper=True, no_cfunc_wrapper=True))
# A function of numbers that only reads its arrays, and also runs as Python. Counting references to
# the arrays would cost more than its work.
scalar = register_jitable(error_model="numpy", **known_options(_nrt=False))


def compiled(function: Callable[..., Any]) -> Any:
    """Compile `function` on its first call from Python, and keep the result on disk."""
    dispatcher: Any = _compile(nogil=True)(function)  # so that other threads run during a solve
    if dispatcher is function:  # as it is with NUMBA_DISABLE_JIT
        return function
    if function.__qualname__.isidentifier():  # closures and lambdas can share a name
        with suppress(OSError):  # without the source, a stale entry could not be detected
            set_cache(dispatcher, DiskCache(function))

    @wraps(dispatcher, updated=())
    def call(*args: Any) -> Any:
        try:
            return dispatcher(*args)
        except SystemError as error:
            # Numba runs Python to return an array. A signal's handler may raise just then.
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None

    return call
