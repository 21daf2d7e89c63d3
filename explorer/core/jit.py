"""The compiler settings that every kernel shares."""

import numba

# nogil keeps the page alive during a solve. A division by zero gives inf, which callers check for.
kernel = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
# Helpers are only called by kernels, so Python wrappers for them would be wasted compile time.
helper = numba.njit(
    error_model="numpy", fastmath={"contract"}, no_cpython_wrapper=True, no_cfunc_wrapper=True
)
