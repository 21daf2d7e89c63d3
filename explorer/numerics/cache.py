"""Compiled code on disk. Whatever goes wrong with it costs a compile, and nothing else.

Numba's own cache watches only the file that defines a function, trusts a damaged entry, and
raises where it cannot write. Here an entry is one file, replaced atomically, whose first bytes
are a digest of its content and of everything that it was built from.
"""

import hashlib
import os
import secrets
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs

from explorer.numerics.lanes import IN_REGISTERS
from explorer.numerics.sources import PACKAGE, fingerprint, with_imports

_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_DIGEST_BYTES = 32
_may_compile = ContextVar("may_compile", default=True)


class NotCachedError(Exception):
    """Raised under `cached_only` in place of compiling."""


@contextmanager
def cached_only() -> Iterator[None]:
    """In this thread, refuse to compile what another process could put in the cache."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


class DiskCache:
    """The entries of one function, which must be defined by name at the top of its module.

    An entry's key is a tuple that names a signature and a machine.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        # Compiled code holds copies of the helpers and constants that its module imports.
        self._source = fingerprint(with_imports(Path(function.__code__.co_filename)))

    def read(self, key: tuple) -> bytes | None:
        """Return the entry, if there is one whose digest matches."""
        name = self._file_name(key)
        for folder in _folders():
            with suppress(OSError):
                entry = (folder / name).read_bytes()
                digest, content = entry[:_DIGEST_BYTES], entry[_DIGEST_BYTES:]
                if digest == self._digest(name, content):
                    return content
            if _is_writable(folder):
                if not _may_compile.get():
                    raise NotCachedError(self._name)
                break
        return None

    def write(self, key: tuple, content: bytes) -> None:
        """Save an entry, if there is anywhere to put it."""
        if (folder := next(filter(_is_writable, _folders()), None)) is None:
            return
        name, temporary = self._file_name(key), folder / f"{secrets.token_hex(8)}.tmp"
        with suppress(OSError):
            try:
                temporary.write_bytes(self._digest(name, content) + content)
                temporary.replace(folder / name)
            finally:
                temporary.unlink(missing_ok=True)

    def _file_name(self, key: tuple) -> str:
        """The name leaves out the source, so that a new entry takes the place of the old."""
        variant = _short_digest(*key, sys.implementation.cache_tag, IN_REGISTERS)
        return f"{self._name}.{variant}.nbc"

    def _digest(self, name: str, content: bytes) -> bytes:
        return hashlib.sha256(repr((name, self._source, _TOOLS)).encode() + content).digest()


def _short_digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:12]


def _folders() -> Iterator[Path]:
    """Yield the places for entries. They are read in this order, as far as the first writable."""
    install = _short_digest(str(PACKAGE))  # two installs must not keep replacing each other's
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, f"majda-explorer-{install}")
    yield PACKAGE / "__pycache__"
    with suppress(RuntimeError, KeyError):  # there may be no home
        home = platformdirs.user_cache_path("majda-explorer", appauthor=False)
        if home.is_absolute():
            yield home / install
    with suppress(OSError):
        yield _private_temporary_folder() / install


def _private_temporary_folder() -> Path:
    """An entry is code, so a folder that somebody else could fill is refused."""
    if sys.platform == "win32":  # where each user has a temporary folder of their own
        return Path(tempfile.gettempdir(), "majda-explorer")
    folder = Path(tempfile.gettempdir(), f"majda-explorer-{os.geteuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid() or status.st_mode & 0o077:
        raise PermissionError(f"{folder} is not private")
    return folder


def _is_writable(folder: Path) -> bool:
    # Not os.access, which is wrong on network drives, nor tempfile, which can spin on Windows.
    probe = folder / f"{secrets.token_hex(8)}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
