"""A study's points, checked and fingerprinted before any is solved."""

import hashlib
import io
import os
import struct
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from explorer.core.parameters import NAMES, Parameters
from explorer.study.errors import StudyError
from explorer.study.results import LIMITS, Values
from explorer.table import Table
from explorer.table.errors import shown
from explorer.table.writing import StrPath

_POINT = struct.Struct(f"<{len(NAMES)}d")
_IN_MEMORY = 2_000_000  # bytes; a longer plan moves to a temporary file


@dataclass(frozen=True)
class Plan:
    total: int
    refinement: int
    study: str  # a fingerprint of the points, their order and the refinement
    _spool: IO[bytes]

    def points(self, skip: int = 0) -> Iterator[Values]:
        """Yield the points in order. Only one such iterator may be in use at a time."""
        self._spool.seek(skip * _POINT.size)
        while packed := self._spool.read(_POINT.size):
            yield _POINT.unpack(packed)


@contextmanager
def open_plan(points: Iterable[Parameters] | StrPath, refinement: int) -> Iterator[Plan]:
    """Go through `points` once, so that a generator serves and a bad row is found at the start."""
    if isinstance(points, str | os.PathLike):
        points = _table_points(Path(points).expanduser())
    digest, total = hashlib.sha256(b"%d," % refinement), 0
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool:
        for total, point in enumerate(points, 1):
            p = getattr(point, "parameters", point)  # trails and earlier results serve too
            if not isinstance(p, Parameters):
                raise StudyError(f"point {total} must be Parameters, not {shown(point)}")
            if total > LIMITS.rows:
                raise StudyError(f"too many points: the limit is {LIMITS.rows:,}")
            packed = _POINT.pack(*(getattr(p, name) for name in NAMES))
            spool.write(packed)
            digest.update(packed)
        if total == 0:
            raise StudyError("there are no points to study (an iterator can be used only once)")
        # The letter stops a spreadsheet from reading the fingerprint as a number.
        yield Plan(total, refinement, "s" + digest.hexdigest()[:11], spool)


def _table_points(path: Path) -> Iterator[Parameters]:
    if path.suffix.lower() == ".json":
        from explorer.trail import Trail

        yield from (point.parameters for point in Trail.load(path))
        return
    with path.open("rb") as file:
        seekable = file if file.seekable() else io.BytesIO(file.read(LIMITS.bytes + 1))
        yield from (row.parameters for row in Table(seekable, LIMITS))
