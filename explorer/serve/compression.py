"""Sending the page's scripts and styles gzipped, each compressed only once."""

import gzip
import mimetypes
import os
import re
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from tornado.web import StaticFileHandler

_TEXT = (".js", ".css", ".svg")
_HASHED = re.compile(r"\.[0-9a-f]{8,}\.js$")  # such a name changes with the file


class GzipCache:
    """Keeps gzipped copies of files in `folder`."""

    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._copies: dict[tuple[str, int], str] = {}
        self._filling = threading.Lock()
        self._closed = False

    def copy_of(self, path: str) -> str:
        """Return the copy's path, and make it if it is the first time."""
        changed = os.stat(path).st_mtime_ns
        key = os.path.realpath(path), changed
        if key not in self._copies or not os.path.exists(self._copies[key]):
            with tempfile.NamedTemporaryFile(dir=self._folder, delete=False) as copy:
                copy.write(gzip.compress(Path(path).read_bytes(), 6, mtime=0))
            os.utime(copy.name, ns=(changed, changed))  # so a browser's copy outlasts a restart
            self._copies[key] = copy.name
        return self._copies[key]

    def fill(self, *folders: str | Path) -> None:
        """Copy what is in `folders`, so that the first visitor need not wait for it."""
        with suppress(OSError):
            for folder in folders:
                for path in Path(folder).rglob("*"):
                    with self._filling:
                        if self._closed:
                            return
                        if path.suffix in _TEXT:
                            self.copy_of(str(path))

    def close(self) -> None:
        """End `fill`, and wait for its last copy, so that the folder can be removed."""
        self._closed = True
        with self._filling:
            pass


def accepts_gzip(accepted: str) -> bool:
    """Read an Accept-Encoding header, in which "gzip;q=0" is a refusal."""
    codings = accepted.lower().replace(" ", "").split(",")
    return any(re.fullmatch(r"gzip(;q=[\d.]*[1-9][\d.]*)?", coding) for coding in codings)


class _GzipHandler(StaticFileHandler):
    """Sends a file's gzipped copy in its place, once the stock handler has allowed the file."""

    _original: str | None = None

    def validate_absolute_path(self, root: str, absolute_path: str) -> str | None:
        path = super().validate_absolute_path(root, absolute_path)
        accepted = self.request.headers.get("Accept-Encoding", "")
        if path and path.endswith(_TEXT) and accepts_gzip(accepted):
            with suppress(OSError):  # with a full disk, the file goes as it is
                copy = self.settings["gzip_cache"].copy_of(path)
                self._original = path
                return copy
        return path

    def get_content_size(self) -> int:
        """Tornado's own may return the size of the uncompressed file, which it has cached."""
        assert self.absolute_path
        return os.path.getsize(self.absolute_path)

    def get_content_type(self) -> str:
        if self._original:
            return mimetypes.guess_type(self._original)[0] or "application/octet-stream"
        return super().get_content_type()

    def set_headers(self) -> None:
        super().set_headers()
        self.set_header("Vary", "Accept-Encoding")
        if self._original:
            self.set_header("Content-Encoding", "gzip")
        if _HASHED.search(self.request.path):
            self.set_header("Cache-Control", "max-age=31536000, immutable")


def with_gzip(route: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return the route with compression, if it serves files as they are on disk."""
    pattern, handler, *options = route
    if not issubclass(handler, StaticFileHandler):
        return route
    return pattern, type(handler.__name__, (_GzipHandler, handler), {}), *options
