"""The record of a run, kept to a fixed size."""

import numpy as np
from numpy.typing import NDArray


class History:
    """Rows that start with a time, thinned evenly so that there are never more than `limit`.

    Thinning spares the highs and lows of the `guarded` columns. Without them, equal spikes would
    come to look irregular.
    """

    def __init__(self, first: NDArray, limit: int, guarded: tuple[int, ...] = ()) -> None:
        self._store, self._limit, self._guarded = np.empty((limit, len(first))), limit, guarded
        self._store[0], self.rows = first, self._store[:1]

    def add(self, new: NDArray) -> None:
        start = len(self.rows)
        if start + len(new) > self._limit:
            rows = np.concatenate([self.rows, new])
            slots = self._limit // (2 + 4 * len(self._guarded))
            slot = (rows[:, 0] / rows[-1, 0] * slots).astype(int)
            first = np.flatnonzero(np.diff(slot, prepend=-1))
            keep = [first, np.array([len(rows) - 1])]
            for column in self._guarded:
                keep += [np.lexsort((sign * rows[:, column], slot))[first] for sign in (1, -1)]
            start, new = 0, rows[np.unique(np.concatenate(keep))]
        self.rows = self._store[: start + len(new)]
        self.rows[start:] = new
