"""The compiler settings that all compiled code shares."""

from functools import partial

import numba

# A division by zero gives inf, which callers check for.
_compile = partial(numba.njit, error_model="numpy", fastmath={"contract"})
# nogil keeps the page alive during a solve.
compiled = _compile(cache=True, nogil=True)
# Only compiled code calls a helper, so a Python wrapper would be wasted compile time.
helper = _compile(no_cpython_wrapper=True, no_cfunc_wrapper=True)
