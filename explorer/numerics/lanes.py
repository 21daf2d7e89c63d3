"""Eight complex numbers that compiled code treats as one value, in SIMD registers.

In Python they are a NumPy array, so code written with them also runs with the JIT off. LLVM
splits the vectors to suit the processor. Leaving a loop over λ to its auto-vectoriser instead is
three times slower, from the aliasing checks round every short loop.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin, models, register_model
from numpy.typing import NDArray

WIDTH = 8
Lanes = NDArray

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PAIR = ir.ArrayType(_VECTOR, 2)
_FUSE = ("contract",)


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


class _LanesType(types.Type):
    pass


_LANES, _WORK = _LanesType("Lanes"), types.float64[:, :, ::1]
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _PAIR))


def _parts(b: Any, value: Any) -> tuple[Any, Any]:
    """Return the real and imaginary vectors of a value; the latter is None for a real number."""
    if value.type == _PAIR:
        return b.extract_value(value, 0), b.extract_value(value, 1)
    first = b.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return b.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None)), None


def _pair(b: Any, real: Any, imag: Any) -> Any:
    return b.insert_value(b.insert_value(_PAIR(None), real, 0), imag or _VECTOR(None), 1)


def _add(b: Any, x: Any, y: Any, sign: str = "fadd") -> Any:
    (xr, xi), (yr, yi), combine = _parts(b, x), _parts(b, y), getattr(b, sign)
    imag = combine(xi or _VECTOR(None), yi, flags=_FUSE) if yi else xi
    return _pair(b, combine(xr, yr, flags=_FUSE), imag)


def _multiply(b: Any, x: Any, y: Any) -> Any:
    (xr, xi), (yr, yi) = (_parts(b, z) for z in ((x, y) if x.type == _PAIR else (y, x)))
    real, imag = b.fmul(xr, yr, flags=_FUSE), b.fmul(xi, yr, flags=_FUSE)
    if yi:
        real = b.fsub(real, b.fmul(xi, yi, flags=_FUSE), flags=_FUSE)
        imag = b.fadd(imag, b.fmul(xr, yi, flags=_FUSE), flags=_FUSE)
    return _pair(b, real, imag)


def _inverse(b: Any, z: Any) -> Any:
    real, imag = _parts(b, z)
    scale = b.fdiv(_VECTOR([1.0] * WIDTH), b.fadd(b.fmul(real, real), b.fmul(imag, imag)))
    return _pair(b, b.fmul(real, scale), b.fneg(b.fmul(imag, scale)))


def _root(b: Any, z: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR])
    sqrt = cgutils.get_or_insert_function(b.module, signature, f"llvm.sqrt.v{WIDTH}f64")
    (real, imag), half = _parts(b, z), _VECTOR([0.5] * WIDTH)
    modulus = b.call(sqrt, [b.fadd(b.fmul(real, real), b.fmul(imag, imag))])
    real = b.call(sqrt, [b.fmul(b.fadd(modulus, real), half)])
    return _pair(b, real, b.fdiv(b.fmul(imag, half), real))


def _address(context: Any, b: Any, work: Any, slot: Any) -> Any:
    data = context.make_array(_WORK)(context, b, work).data
    return b.gep(b.bitcast(data, _PAIR.as_pointer()), [slot])


@lower_builtin(load, _WORK, types.intp)
def _load(context: Any, b: Any, signature: Any, args: Any) -> Any:
    return b.load(_address(context, b, *args), align=8)


@lower_builtin(store, _WORK, types.intp, _LANES)
@lower_builtin(store, _WORK, types.intp, types.float64)
def _store(context: Any, b: Any, signature: Any, args: Any) -> Any:
    b.store(_pair(b, *_parts(b, args[2])), _address(context, b, *args[:2]), align=8)
    return context.get_dummy_value()


def _declare(function: Callable, signatures: list, emit: Callable | None = None) -> None:
    """Tell Numba a function's signatures and, through `emit`, its code."""
    infer_global(function)(type("Template", (ConcreteTemplate,), {"cases": signatures}))
    for signature in signatures if emit else ():
        lower_builtin(function, *signature.args)(lambda context, b, _, args: emit(b, *args))  # type: ignore[misc]


_BINARY = [_LANES(_LANES, _LANES), _LANES(_LANES, types.float64), _LANES(types.float64, _LANES)]
_declare(operator.add, _BINARY, _add)
_declare(operator.sub, _BINARY, lambda b, x, y: _add(b, x, y, "fsub"))
_declare(operator.mul, _BINARY, _multiply)
_declare(inverse, [_LANES(_LANES)], _inverse)
_declare(root, [_LANES(_LANES)], _root)
_declare(load, [_LANES(_WORK, types.intp)])
_declare(store, [types.none(_WORK, types.intp, kind) for kind in (_LANES, types.float64)])
