"""The lock that a thread holds while it changes the state or a widget."""

import threading
from collections.abc import Callable


class PageLock:
    """A re-entrant lock. It calls `on_release` just before its outermost `with` block ends."""

    def __init__(self, on_release: Callable[[], None]) -> None:
        self._on_release = on_release
        self._lock, self._owner, self._depth = threading.RLock(), 0, 0

    @property
    def is_held(self) -> bool:
        """Whether the calling thread holds it."""
        return self._owner == threading.get_ident()

    def __enter__(self) -> None:
        self._lock.acquire()
        self._owner, self._depth = threading.get_ident(), self._depth + 1

    def __exit__(self, *_: object) -> None:
        try:
            self._depth -= 1
            if not self._depth:
                self._owner = 0
                self._on_release()
        finally:
            self._lock.release()
