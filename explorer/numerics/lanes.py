"""Eight complex numbers that compiled code treats as one value, in SIMD registers.

In Python they are a NumPy array, so code written with them also runs with the JIT off, and compiles
to slower code if the vector type cannot be registered. Leaving a loop over λ to LLVM's
auto-vectoriser instead is three times slower, from the aliasing checks round every short loop.
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from explorer.numerics.numba_internals import warn_of_fallback

WIDTH = 8
Lanes = NDArray


def load(work: NDArray, slot: int) -> Lanes:
    """Read a slot of a contiguous array of shape (slots, 2, WIDTH): real parts, then imaginary."""
    return work[slot, 0] + 1j * work[slot, 1]


def store(work: NDArray, slot: int, value: Lanes | float) -> None:
    """Write a slot. A real number goes to every lane."""
    work[slot, 0], work[slot, 1] = np.real(value), np.imag(value)


def inverse(z: Lanes) -> Lanes:
    """Return 1/z."""
    return 1 / z


def root(z: Lanes) -> Lanes:
    """Return √z. The compiled form is accurate away from the negative real axis."""
    return np.sqrt(z)


try:
    from explorer.numerics.numba_internals import simd

    simd.register(load, store, inverse, root)
    IN_REGISTERS = True
except (ImportError, AttributeError, TypeError) as error:
    warn_of_fallback("The Evans function is computed on arrays, many times more slowly", error)
    for function in load, store, inverse, root:
        register_jitable(function)
    IN_REGISTERS = False
