"""The output file, which only the study that began it resumes.

Lines are in the order of the points, so the file itself says how far a run got. New lines are
appended; to change an old one, the whole file is replaced atomically.
"""

import io
import os
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from explorer.core.analysis import Verdict
from explorer.study.errors import StudyError
from explorer.study.lock import try_lock
from explorer.study.output_format import (
    HEADER,
    HEADERS,
    VERSION,
    line_start,
    read_line,
    upgraded,
    verdict_of,
)
from explorer.study.plan import Plan
from explorer.table.writing import replacing

_SYNC_SECONDS = 5  # the most work that a power cut can cost
_MAX_LINE = 4096


class Output:
    """An output file, created or checked, and held against other runs until it is closed.

    Attributes:
        counts, solvers: how many of its rows have each verdict, and come from each solver.
        again: the index and solver of each row to solve again. These are the rows that hold a fault
            of the machine, and with `retry_unresolved` all that are unresolved.
    """

    def __init__(self, path: Path, plan: Plan, retry_unresolved: bool) -> None:
        if path.exists() and not path.is_file():
            raise StudyError(f"{path} is not a regular file: name a file such as results.csv")
        self._path, self._stamp = path, plan.stamp
        self._synced = time.monotonic()
        self._version = VERSION
        self.counts: Counter[Verdict] = Counter()
        self.solvers: Counter[str] = Counter()
        self.again: dict[int, str] = {}
        self._file = self._open()
        try:
            with self._reader() as reader:
                self._size = self._check(reader, plan, retry_unresolved)
            if self._file.seek(0, io.SEEK_END) > self._size:
                self._file.truncate(self._size)
            if self._size == 0:
                self._write(HEADER)
        except BaseException:
            self._file.close()
            raise

    def close(self) -> None:
        if not self._file.closed:
            with self._file:
                os.fsync(self._file.fileno())

    def append(self, lines: list[bytes]) -> None:
        """Write the lines of the next points."""
        if self._version != VERSION:
            self.replace({})
        self._write(b"".join(lines))
        self._count(lines)

    def replace(self, lines: dict[int, bytes]) -> None:
        """Put `lines` in the place of these unresolved rows, and bring the format up to date."""
        with replacing(self._path) as new:
            with self._reader() as reader:
                reader.readline()
                new.write(HEADER)
                for index, line in enumerate(reader):
                    new.write(lines.get(index) or upgraded(line, self._version))
            if sys.platform == "win32":  # which does not replace an open file
                self._file.close()
        with self._file:
            self._file = self._open()
        self._size, self._version = self._file.seek(0, io.SEEK_END), VERSION
        self.counts[Verdict.UNRESOLVED] -= len(lines)
        self.solvers -= Counter(self.again.pop(index) for index in lines)
        self._count(list(lines.values()))

    def _count(self, lines: list[bytes]) -> None:
        self.counts.update(map(verdict_of, lines))
        self.solvers += {self._stamp.solver: len(lines)}

    def _open(self) -> io.FileIO:
        file = io.FileIO(self._path, "a+")
        # Another run may have replaced the file between our opening and locking it.
        if not (try_lock(file) and os.path.samestat(os.fstat(file.fileno()), self._path.stat())):
            file.close()
            raise StudyError(
                f"{self._path} is being written by another run: wait for it, or stop it"
            )
        return file

    def _reader(self) -> io.BufferedReader:
        self._file.seek(0)
        return open(self._file.fileno(), "rb", closefd=False)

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

    def _check(self, reader: io.BufferedReader, plan: Plan, retry_unresolved: bool) -> int:
        """Count this study's whole lines and return their size. Refuse any other content."""
        header = reader.readline(_MAX_LINE)
        versions = [n for n, known in HEADERS.items() if header.replace(b"\r", b"") == known]
        if not versions:
            if HEADER.startswith(header):
                return 0
            raise self._refusal("already exists and is not a study that this release can resume")
        self._version = versions[0]
        size, points = len(header), plan.points()
        # A line that is too long to be a study's is cut.
        for index, line in enumerate(iter(lambda: reader.readline(_MAX_LINE), b"")):
            values = next(points, None)
            start = line_start(values) if values else b"\n"  # no line may follow the last point
            if not line.endswith(b"\n") and self._is_torn(line, start, reader):
                break
            current = upgraded(line, self._version)
            stored = read_line(current, values, self._stamp) if values else None
            if stored is None:
                if not index:
                    raise self._refusal("holds a different study (other points or refinement)")
                raise self._refusal(f"differs from this study at row {index + 2}")
            self.counts[stored.verdict] += 1
            self.solvers[stored.solver] += 1
            if stored.verdict == Verdict.UNRESOLVED and (retry_unresolved or stored.is_fault):
                self.again[index] = sys.intern(stored.solver)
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
