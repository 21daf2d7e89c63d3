"""Giving a compiled function our own store of code, and leaving out its Python wrapper."""

import pickle
from typing import Any, Protocol

from explorer.numerics.numba_internals import warn_of_fallback

_UNCACHED = "The solver is compiled anew in each process"


class Store(Protocol):
    """Bytes under a key, which is a tuple that names a signature and a machine."""

    def read(self, key: tuple) -> bytes | None: ...
    def write(self, key: tuple, content: bytes) -> None: ...


def wrapperless_options() -> dict[str, bool]:
    """Return the options that save compiling an entry from Python, as far as Numba has them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    names = "no_cpython_wrapper", "no_cfunc_wrapper"
    return {name: True for name in names if hasattr(CPUTargetOptions, name)}


def keep_code(dispatcher: Any, store: Store) -> None:
    """Make a dispatcher look in `store` before it compiles, and save there after."""
    try:
        cache = _Cache(store, dispatcher._cache)
    except Exception as error:
        warn_of_fallback(_UNCACHED, error)
    else:
        dispatcher._cache = cache


class _Cache:
    """What a dispatcher asks of its cache. Anything else goes to the one that it had."""

    def __init__(self, store: Store, stock: Any) -> None:
        from numba.core.compiler import CompileResult

        self._store, self._stock, self._rebuild = store, stock, CompileResult._rebuild

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stock, name)

    def load_overload(self, sig: Any, context: Any) -> Any:
        try:
            context.refresh()
            content = self._store.read((sig, *context.codegen().magic_tuple()))
            return content and self._rebuild(context, *pickle.loads(content))
        except (AttributeError, TypeError, ValueError, ImportError) as error:
            warn_of_fallback(_UNCACHED, error)
            return None

    def save_overload(self, sig: Any, result: Any) -> None:
        try:
            from numba.core.serialize import dumps

            if not result.library.has_dynamic_globals:  # addresses hold in one process
                self._store.write((sig, *result.codegen.magic_tuple()), dumps(result._reduce()))
        except Exception as error:
            warn_of_fallback(_UNCACHED, error)
