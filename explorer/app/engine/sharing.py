"""Sharing the cores among one server's kernels, so that a class's sliders stay quick.

Only a few compute maps at once, none repeats another's map, and in a crowd they delay their
commits. They agree through files in a folder that the server names. Without that folder, as in a
notebook, nothing here waits.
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

FOLDER_VARIABLE = "MAJDA_EXPLORER_SHARED"
_CORES = cpu_count()  # those that a container may use, not all of its host's
MAPS_AT_ONCE = max(_CORES // 2, 1)
CROWD_INTERVAL = 1 / _CORES  # seconds: two kernels' commits closer than this mean a crowd
SLOT_SECONDS = 10  # after which a kernel releases its slot, and queues again
MAPS_KEPT = 200


def _folder() -> Path | None:
    name = os.environ.get(FOLDER_VARIABLE)
    return Path(name) if name and sys.platform != "win32" else None


def server_is_crowded() -> bool:
    """Record that this kernel wants to commit, and return whether another just did too.

    A commit costs as much as two slider steps.
    """
    crowded = False
    if folder := _folder():
        last, mine = folder / "last-commit", str(os.getpid())
        with suppress(OSError):
            recent = last.exists() and abs(time.time() - last.stat().st_mtime) < CROWD_INTERVAL
            crowded = recent and last.read_text() != mine
            last.write_text(mine)
    return crowded


class MapSlot:
    """A permit to compute a map. It is a file's lock, which the system frees if its holder dies."""

    def __init__(self) -> None:
        self._lock: IO[bytes] | None = None
        self._ends = 0.0

    def acquire(self, folder: Path, poll: Poll) -> None:
        """Call `poll`, and go on calling it until this kernel has a slot."""
        if time.monotonic() > self._ends:
            self.release()
        poll()
        while not self._lock:
            time.sleep(0.05)  # before the first try too, so that a waiting kernel gets in
            poll()
            self._try_to_lock(folder)

    def _try_to_lock(self, folder: Path) -> None:
        import fcntl

        for slot in range(MAPS_AT_ONCE):
            lock = (folder / f"{slot}.lock").open("wb")
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                lock.close()
            else:
                self._lock, self._ends = lock, time.monotonic() + SLOT_SECONDS
                return

    def release(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None


def shared_drafts(
    drafts: Callable[[Poll], Iterator[StabilityMap]], name: str, poll: Poll, slot: MapSlot
) -> Iterator[StabilityMap]:
    """Yield what `drafts(poll)` does, or only the finished map if a kernel has made it already.

    Args:
        name: all that the map depends on.
        poll: must release the `slot` before it waits for anything.
    """
    if not (folder := _folder()):
        yield from drafts(poll)
        return
    path = folder / f"{hashlib.sha256(name.encode()).hexdigest()}.map"
    acquire = partial(slot.acquire, folder, poll)
    try:
        if not path.exists():
            acquire()
        with suppress(FileNotFoundError):
            yield pickle.loads(path.read_bytes())
            return
        for chart in drafts(acquire):
            yield chart
        with suppress(OSError):  # with a full disk, each computes its own
            _store(chart, path)
    finally:
        slot.release()


def _store(chart: StabilityMap, path: Path) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}")
    unfinished.write_bytes(pickle.dumps(chart))
    unfinished.replace(path)
    for old in sorted(path.parent.glob("*.map"), key=os.path.getmtime)[:-MAPS_KEPT]:
        old.unlink()
