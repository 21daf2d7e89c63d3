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

from explorer.core.formula.capital_e import has_capital_E, warn_of
from explorer.core.parameters import NAMES, WAVES, Parameters
from explorer.study.errors import StudyError, StudyWarning
from explorer.study.output_format import Stamp, Values
from explorer.study.results import LIMITS
from explorer.table import Table, trail_json
from explorer.table.encoding import detect_encoding
from explorer.table.errors import shown
from explorer.table.writing import StrPath

_POINT = struct.Struct(f"<{len(NAMES)}ddB")  # the six numbers, u_off and the kind of wave
_PLACE = struct.Struct("<QH")  # where its formula starts among the others, and its length
_SIX = 8 * len(NAMES)  # bytes
_IN_MEMORY = 2_000_000  # bytes; a longer plan moves to a temporary file


@dataclass(frozen=True)
class Plan:
    total: int
    stamp: Stamp
    _spool: IO[bytes]
    _formulas: IO[bytes]  # apart, so that the points are all of one size

    def points(self, skip: int = 0) -> Iterator[Values]:
        """Yield the points in order. Only one such iterator may be in use at a time."""
        self._spool.seek(skip * (_POINT.size + _PLACE.size))
        while packed := self._spool.read(_POINT.size):
            *numbers, wave = _POINT.unpack(packed)
            start, length = _PLACE.unpack(self._spool.read(_PLACE.size))
            self._formulas.seek(start)
            yield *numbers, WAVES[wave], self._formulas.read(length).decode() or None


@contextmanager
def open_plan(points: Iterable[Parameters] | StrPath, refinement: int) -> Iterator[Plan]:
    """Go through `points` once, so that a generator serves and a bad row is found at the start."""
    if isinstance(points, str | os.PathLike):
        points = _table_points(Path(points).expanduser())
    digest, total = hashlib.sha256(b"%d," % refinement), 0
    with (
        tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool,
        tempfile.SpooledTemporaryFile(_IN_MEMORY) as formulas,
    ):
        for total, point in enumerate(points, 1):
            p = getattr(point, "parameters", point)  # trails and earlier results serve too
            if not isinstance(p, Parameters):
                raise StudyError(f"point {total} must be Parameters, not {shown(point)}")
            if total > LIMITS.rows:
                raise StudyError(f"too many points: the limit is {LIMITS.rows:,}")
            packed = _POINT.pack(
                *(getattr(p, name) for name in NAMES), p.u_off, WAVES.index(p.wave)
            )
            phi = (p.phi or "").encode()
            spool.write(packed + _PLACE.pack(formulas.tell(), len(phi)))
            formulas.write(phi)
            # A study that an earlier version could hold keeps the fingerprint that it had there.
            digest.update(packed if len(p.stated()) > len(NAMES) else packed[:_SIX])
            if phi:
                digest.update(phi + b"\n")
        if total == 0:
            raise StudyError("there are no points to study (an iterator can be used only once)")
        # The letter stops a spreadsheet from reading the fingerprint as a number.
        yield Plan(total, Stamp(refinement, "s" + digest.hexdigest()[:11]), spool, formulas)


def _table_points(path: Path) -> Iterator[Parameters]:
    with path.open("rb") as file:
        if path.suffix.lower() == ".json":
            data = file.read(trail_json.LIMITS.bytes + 1)
            trail_json.LIMITS.check_size(len(data))
            encoding, _ = detect_encoding(io.BytesIO(data))
            rows = trail_json.json_rows(data, encoding)
        else:
            seekable = file if file.seekable() else io.BytesIO(file.read(LIMITS.bytes + 1))
            rows = iter(Table(seekable, LIMITS))
        doubtful: dict[str | None, None] = {}  # a set, in order
        for row in rows:
            if has_capital_E(row.parameters.phi):
                doubtful[row.parameters.phi] = None
            yield row.parameters
    warn_of(doubtful, StudyWarning)
