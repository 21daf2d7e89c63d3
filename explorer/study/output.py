"""The output file: only ever appended to, and resumed only by the study that began it.

Lines are written in the order of the points, so the file itself says how far a run got.
"""

import io
import os
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from explorer.core.analysis import Verdict
from explorer.study.errors import StudyError
from explorer.study.lock import try_lock
from explorer.study.plan import Plan
from explorer.study.results import HEADER, Values, line_end, line_start

_SYNC_SECONDS = 5  # the most work that a power cut can cost
_MAX_LINE = 4096
_VERDICTS = {verdict.encode(): verdict for verdict in Verdict}


class Output:
    """An open output file. `counts` covers all its rows, old and new."""

    def __init__(self, file: io.FileIO, path: Path, plan: Plan) -> None:
        self._file, self._path = file, path
        self._line_end = line_end(plan.refinement, plan.study)
        self._synced = time.monotonic()
        self.counts: Counter[Verdict] = Counter()
        file.seek(0)
        with open(file.fileno(), "rb", closefd=False) as reader:
            self._size = self._check(reader, plan)
        if file.seek(0, io.SEEK_END) > self._size:
            file.truncate(self._size)
        if self._size == 0:
            self._write(HEADER)

    def append(self, rows: list[tuple[Values, bytes]]) -> None:
        """Write the next points, each with the cells of its result."""
        self._write(b"".join(line_start(values) + cells + self._line_end for values, cells in rows))
        self.counts.update(_VERDICTS[cells.partition(b",")[0]] for _, cells in rows)

    def _write(self, data: bytes) -> None:
        try:
            written = 0
            while written < len(data):
                written += self._file.write(data[written:])
            self._size += written
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(self._size)  # leave whole rows for other readers
            raise OSError(error.errno, error.strerror, str(self._path)) from None

    def _check(self, reader: io.BufferedReader, plan: Plan) -> int:
        """Count this study's whole lines and return their size. Refuse any other content."""
        header = reader.readline(_MAX_LINE)
        if header.replace(b"\r", b"") != HEADER:
            if HEADER.startswith(header):
                return 0
            raise self._refusal("already exists and is not a study that this release can resume")
        size, points = len(header), plan.points()
        while line := reader.readline(_MAX_LINE):
            values = next(points, None)
            start = line_start(values) if values else b"\n"  # no line may follow the last point
            if not line.endswith(b"\n") and self._is_torn(line, start, reader):
                break
            row = line.replace(b"\r\n", b"\n")
            verdict = _VERDICTS.get(row.removeprefix(start).partition(b",")[0])
            if not (verdict and row.startswith(start) and row.endswith(self._line_end)):
                if not self.counts:
                    raise self._refusal("holds a different study (other points or refinement)")
                raise self._refusal(f"differs from this study at row {self.counts.total() + 2}")
            self.counts[verdict] += 1
            size += len(line)
        return size

    def _is_torn(self, line: bytes, start: bytes, reader: io.BufferedReader) -> bool:
        """Whether `line` is the last, and only what a write that was cut short left behind."""
        while rest := reader.read(_MAX_LINE):
            if rest.strip(b"\0"):  # a power cut may pad the file with zeros
                return False
        line = line.rstrip(b"\0")
        if self.counts:
            return not line or line[:1].isdigit()
        return start.startswith(line) or line.startswith(start)

    def _refusal(self, why: str) -> StudyError:
        return StudyError(f"{self._path} {why}. It was left as it is: choose another output file")


@contextmanager
def open_output(path: Path, plan: Plan) -> Iterator[Output]:
    """Create or resume `path`, and hold it against other runs."""
    if path.exists() and not path.is_file():
        raise StudyError(f"{path} is not a regular file: name a file such as results.csv")
    with io.FileIO(path, "a+") as file:
        if not try_lock(file):
            raise StudyError(f"{path} is being written by another run: wait for it, or stop it")
        yield Output(file, path, plan)
        os.fsync(file.fileno())
