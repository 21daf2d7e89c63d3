"""Sharing the cores among one server's kernels, so that a class's sliders stay quick.

They take turns at maps and at coming to rest, and none repeats another's map. They agree through
files in a folder that the server names. Without that, as in a notebook, nothing here waits.
"""

import hashlib
import os
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import IO

from explorer.atlas.chart import StabilityMap
from explorer.atlas.zeros import Poll

FOLDER = "MAJDA_EXPLORER_SHARED"  # the variable by which the server names it
_CORES = os.cpu_count() or 1
MAPS_AT_ONCE = max(_CORES // 2, 1)
RESTS_A_SECOND = _CORES
LONGEST_TURN = 10  # seconds
KEPT = 200  # finished maps


def _folder() -> Path | None:
    name = os.environ.get(FOLDER)
    return Path(name) if name and sys.platform != "win32" else None


def take_turn_to_rest() -> bool:
    """Return whether this kernel may come to rest now, which costs about two slider steps."""
    if folder := _folder():
        last, mine = folder / "last-rest", str(os.getpid())
        with suppress(OSError):
            recent = last.exists() and abs(time.time() - last.stat().st_mtime) < 1 / RESTS_A_SECOND
            if recent and last.read_text() != mine:
                return False
            last.write_text(mine)
    return True


class _Turn:
    """A turn at a map is a lock on a file, which the system frees if its holder dies."""

    def __init__(self, folder: Path, poll: Poll, must_wait: Callable[[], bool]) -> None:
        self._folder, self._poll, self._must_wait = folder, poll, must_wait
        self._lock: IO[bytes] | None = None
        self._ends = 0.0

    def poll(self) -> None:
        """Return with the turn. It is given up while the job itself has to wait."""
        if self._must_wait() or time.monotonic() > self._ends:
            self.close()
        self._poll()
        while not self._lock:
            time.sleep(0.05)  # also first, so that one who was waiting gets in
            self._poll()
            self._take()

    def _take(self) -> None:
        import fcntl

        for turn in range(MAPS_AT_ONCE):
            lock = (self._folder / f"{turn}.lock").open("wb")
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.close()
            else:
                self._lock, self._ends = lock, time.monotonic() + LONGEST_TURN
                return

    def close(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None


def in_turn(
    drafts: Callable[[Poll], Iterator[StabilityMap]],
    name: str,
    poll: Poll,
    must_wait: Callable[[], bool],
) -> Iterator[StabilityMap]:
    """Yield what `drafts(poll)` does, or only the finished map if a kernel has made it already.

    Args:
        name: all that the map depends on.
        must_wait: whether `poll` would block just now.
    """
    if not (folder := _folder()):
        yield from drafts(poll)
        return
    path = folder / f"{hashlib.sha256(name.encode()).hexdigest()}.map"
    with closing(_Turn(folder, poll, must_wait)) as turn:
        if not path.exists():
            turn.poll()
        with suppress(FileNotFoundError):
            yield pickle.loads(path.read_bytes())
            return
        for chart in drafts(turn.poll):
            yield chart
        with suppress(OSError):  # with a full disk, each computes its own
            _keep(chart, path)


def _keep(chart: StabilityMap, path: Path) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}")
    unfinished.write_bytes(pickle.dumps(chart))
    unfinished.replace(path)
    for old in sorted(path.parent.glob("*.map"), key=os.path.getmtime)[:-KEPT]:
        old.unlink()
