"""The compiler settings that every kernel shares."""

from functools import partial

import numba

# A division by zero gives inf, which callers check for.
_compile = partial(numba.njit, error_model="numpy", fastmath={"contract"})
# nogil keeps the page alive during a solve.
kernel = _compile(cache=True, nogil=True)
# Helpers are only called by kernels, so Python wrappers for them would be wasted compile time.
helper = _compile(no_cpython_wrapper=True, no_cfunc_wrapper=True)
