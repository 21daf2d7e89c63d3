"""The type and the machine code of `lanes`. LLVM splits the vectors to suit the processor.

Every name that is needed of Numba is looked up on loading, so that a missing one fails there.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

WIDTH = 8  # as in `lanes`, which must load without this module

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_PAIR = ir.ArrayType(_VECTOR, 2)
_FUSE = ("contract",)
_make_array, _nothing = BaseContext.make_array, BaseContext.get_dummy_value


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
    sqrt = b.module.declare_intrinsic(f"llvm.sqrt.v{WIDTH}f64", fnty=signature)
    (real, imag), half = _parts(b, z), _VECTOR([0.5] * WIDTH)
    modulus = b.call(sqrt, [b.fadd(b.fmul(real, real), b.fmul(imag, imag))])
    real = b.call(sqrt, [b.fmul(b.fadd(modulus, real), half)])
    return _pair(b, real, b.fdiv(b.fmul(imag, half), real))


def _address(context: Any, b: Any, work: Any, slot: Any) -> Any:
    data = _make_array(context, _WORK)(context, b, work).data
    return b.gep(b.bitcast(data, _PAIR.as_pointer()), [slot])


def _load(context: Any, b: Any, signature: Any, args: Any) -> Any:
    return b.load(_address(context, b, *args), align=8)


def _store(context: Any, b: Any, signature: Any, args: Any) -> Any:
    b.store(_pair(b, *_parts(b, args[2])), _address(context, b, *args[:2]), align=8)
    return _nothing(context)


def _arithmetic(emit: Callable, *more: str) -> Callable:
    return lambda context, b, signature, args: emit(b, *args, *more)


def _declare(function: Callable, signatures: list, code: Callable) -> None:
    """Register a function's signatures and its code with Numba."""
    infer_global(function)(type("Template", (ConcreteTemplate,), {"cases": signatures}))
    for signature in signatures:
        lower_builtin(function, *signature.args)(code)


def register(load: Callable, store: Callable, inverse: Callable, root: Callable) -> None:
    """Make compiled code do these functions, and +, − and ×, in registers."""
    binary = [_LANES(_LANES, _LANES), _LANES(_LANES, types.float64), _LANES(types.float64, _LANES)]
    _declare(operator.add, binary, _arithmetic(_add))
    _declare(operator.sub, binary, _arithmetic(_add, "fsub"))
    _declare(operator.mul, binary, _arithmetic(_multiply))
    _declare(inverse, [_LANES(_LANES)], _arithmetic(_inverse))
    _declare(root, [_LANES(_LANES)], _arithmetic(_root))
    _declare(load, [_LANES(_WORK, types.intp)], _load)
    stored = [types.none(_WORK, types.intp, kind) for kind in (_LANES, types.float64)]
    _declare(store, stored, _store)
