"""One run at a time on a file, by a lock that the system drops however the run ends."""

import io
import os
import sys
import weakref

_held: weakref.WeakSet[io.FileIO] = weakref.WeakSet()

if sys.platform == "win32":
    import msvcrt

    def _lock(file: io.FileIO) -> None:
        file.seek(2**31 - 2)  # Windows bars readers from a locked byte, so take one past any data
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: io.FileIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _close_copies() -> None:
        for file in _held:
            file.close()

    # A forked worker shares the lock, and would keep it after its parent was killed.
    os.register_at_fork(after_in_child=_close_copies)


def try_lock(file: io.FileIO) -> bool:
    """Lock `file` until it is closed. Return False if another run holds it."""
    try:
        _lock(file)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some cluster file systems have no locks; that is no reason to refuse to run
    _held.add(file)
    return True
