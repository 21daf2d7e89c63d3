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
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from loky import cpu_count

from explorer.atlas.chart import StabilityMap
from explorer.atlas.zeros import Poll

FOLDER = "MAJDA_EXPLORER_SHARED"  # the variable by which the server names it
_CORES = cpu_count()  # those that a container may use, not all of its host's
MAPS_AT_ONCE = max(_CORES // 2, 1)
CROWDED = 1 / _CORES  # seconds: kernels that want to rest closer together than this are a crowd
LONGEST_TURN = 10  # seconds
KEPT = 200  # finished maps


def _folder() -> Path | None:
    name = os.environ.get(FOLDER)
    return Path(name) if name and sys.platform != "win32" else None


def take_turn_to_rest() -> bool:
    """Return whether to come to rest now, which costs two slider steps. In a crowd nobody does."""
    crowded = False
    if folder := _folder():
        last, mine = folder / "last-rest", str(os.getpid())
        with suppress(OSError):
            recent = last.exists() and abs(time.time() - last.stat().st_mtime) < CROWDED
            crowded = recent and last.read_text() != mine
            last.write_text(mine)
    return not crowded


class Turn:
    """A turn at a map is a lock on a file, which the system frees if its holder dies."""

    def __init__(self) -> None:
        self._lock: IO[bytes] | None = None
        self._ends = 0.0

    def hold(self, folder: Path, poll: Poll) -> None:
        """Call `poll`, and return with the turn."""
        if time.monotonic() > self._ends:
            self.give_up()
        poll()
        while not self._lock:
            time.sleep(0.05)  # also first, so that one who was waiting gets in
            poll()
            self._take(folder)

    def _take(self, folder: Path) -> None:
        import fcntl

        for turn in range(MAPS_AT_ONCE):
            lock = (folder / f"{turn}.lock").open("wb")
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.close()
            else:
                self._lock, self._ends = lock, time.monotonic() + LONGEST_TURN
                return

    def give_up(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None


def in_turn(
    drafts: Callable[[Poll], Iterator[StabilityMap]], name: str, poll: Poll, turn: Turn
) -> Iterator[StabilityMap]:
    """Yield what `drafts(poll)` does, or only the finished map if a kernel has made it already.

    Args:
        name: all that the map depends on.
        poll: must give up the `turn` before it waits for anything.
    """
    if not (folder := _folder()):
        yield from drafts(poll)
        return
    path = folder / f"{hashlib.sha256(name.encode()).hexdigest()}.map"
    hold = partial(turn.hold, folder, poll)
    try:
        if not path.exists():
            hold()
        with suppress(FileNotFoundError):
            yield pickle.loads(path.read_bytes())
            return
        for chart in drafts(hold):
            yield chart
        with suppress(OSError):  # with a full disk, each computes its own
            _keep(chart, path)
    finally:
        turn.give_up()


def _keep(chart: StabilityMap, path: Path) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}")
    unfinished.write_bytes(pickle.dumps(chart))
    unfinished.replace(path)
    for old in sorted(path.parent.glob("*.map"), key=os.path.getmtime)[:-KEPT]:
        old.unlink()
