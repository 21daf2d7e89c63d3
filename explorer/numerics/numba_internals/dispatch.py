"""Giving a compiled function our own store of code, and options that are not documented."""

import pickle
from typing import Any

from explorer.numerics.cache import DiskCache
from explorer.numerics.numba_internals import warn_of_fallback

_UNCACHED = "The solver is compiled anew in each process"


def known_options(**options: bool) -> dict[str, bool]:
    """Return those of these options that Numba has. All of ours only save time."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def set_cache(dispatcher: Any, store: DiskCache) -> None:
    """Make a dispatcher look in `store` before it compiles, and save there after."""
    try:
        cache = _Cache(store, dispatcher._cache)
    except Exception as error:
        warn_of_fallback(_UNCACHED, error)
    else:
        dispatcher._cache = cache


class _Cache:
    """The two methods that a dispatcher calls on its cache. Others go to its original cache."""

    def __init__(self, store: DiskCache, original: Any) -> None:
        from numba.core.compiler import CompileResult

        self._store, self._original, self._rebuild = store, original, CompileResult._rebuild

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)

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

            if not result.library.has_dynamic_globals:  # they are addresses in this process
                self._store.write((sig, *result.codegen.magic_tuple()), dumps(result._reduce()))
        except Exception as error:
            warn_of_fallback(_UNCACHED, error)
