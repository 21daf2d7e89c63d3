"""A study's points, checked and fingerprinted before any is solved."""

import hashlib
import io
import pickle
import struct
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import IO

from explorer.core.formula.capital_e import has_capital_E, warn_of
from explorer.core.parameters import FIELDS, NAMES, NUMBERS, WAVES, Parameters
from explorer.study.errors import StudyError, StudyWarning
from explorer.study.output_format import Stamp, Values
from explorer.study.results import LIMITS
from explorer.table import Table, trail_json
from explorer.table.encoding import detect_encoding
from explorer.table.errors import shown

_VALUES = attrgetter(*FIELDS)
_POINT = struct.Struct(f"<{len(NAMES)}ddB")  # the six numbers, u_off and the kind of wave
_SIX = 8 * len(NAMES)  # bytes
_IN_MEMORY = 2_000_000  # bytes; a longer plan moves to a temporary file


@dataclass(frozen=True)
class Plan:
    total: int
    stamp: Stamp
    _spool: IO[bytes]

    def points(self) -> Iterator[Values]:
        """Yield the points in order. Only one such iterator may be in use at a time."""
        self._spool.seek(0)
        for _ in range(self.total):
            yield pickle.load(self._spool)


@contextmanager
def open_plan(points: Iterable[Parameters], refinement: int) -> Iterator[Plan]:
    """Go through `points` once, so that a generator serves and a bad row is found at the start."""
    digest, total = hashlib.sha256(b"%d," % refinement), 0
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool:
        for total, point in enumerate(points, 1):
            p = getattr(point, "parameters", point)  # trails and earlier results serve too
            if not isinstance(p, Parameters):
                raise StudyError(f"point {total} must be Parameters, not {shown(point)}")
            if total > LIMITS.rows:
                raise StudyError(f"too many points: the limit is {LIMITS.rows:,}")
            values = _VALUES(p)
            pickle.dump(values, spool)
            packed = _POINT.pack(*values[: len(NUMBERS)], WAVES.index(p.wave))
            # A study that an earlier version could hold keeps the fingerprint that it had there.
            digest.update(packed if len(p.stated()) > len(NAMES) else packed[:_SIX])
            if p.phi:
                digest.update(f"{p.phi}\n".encode())
            if p.flux or p.model != Parameters.model:
                digest.update(f"flux {p.flux}\nmodel {p.model}\n".encode())
        if total == 0:
            raise StudyError("there are no points to study (an iterator can be used only once)")
        # The letter stops a spreadsheet from reading the fingerprint as a number.
        yield Plan(total, Stamp(refinement, "s" + digest.hexdigest()[:11]), spool)


def table_points(path: Path) -> Iterator[Parameters]:
    """Yield the points of a table or a saved trail."""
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
