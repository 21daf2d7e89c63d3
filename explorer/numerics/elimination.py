"""Gaussian elimination for one sparsity pattern, planned once as a list of operations."""

import numpy as np
from numpy.typing import NDArray

INVERT, SCALE, SUBTRACT = 0, 1, 2


def plan(slots: dict[tuple[int, int], int], wanted: list[int]) -> NDArray:
    """Plan the solution of [matrix | right-hand side], pivoting down the diagonal in order.

    Args:
        slots: where each nonzero (row, column) is stored; the last column is the right-hand side.
            Fill-in is added to it.
        wanted: the unknowns needed. Each ends up in its row's right-hand side.

    Returns:
        Rows (operation, target, a, b), for target = 1/target, target *= a and target −= a·b.
    """
    size = 1 + max(row for row, _ in slots)
    steps = []
    for k in range(size):
        columns = [j for j in range(k + 1, size + 1) if (k, j) in slots]
        steps.append((INVERT, slots[k, k], slots[k, k], slots[k, k]))
        steps += [(SCALE, slots[k, j], slots[k, k], slots[k, k]) for j in columns]
        for i in (i for i in range(k + 1, size) if (i, k) in slots):
            for j in columns:
                target = slots.setdefault((i, j), len(slots))
                steps.append((SUBTRACT, target, slots[i, k], slots[k, j]))
    for i in reversed(range(size)):
        later = (j for j in range(i + 1, size) if (i, j) in slots)
        steps += [(SUBTRACT, slots[i, size], slots[i, j], slots[j, size]) for j in later]

    live, kept = {slots[i, size] for i in wanted}, []
    for step in reversed(steps):
        if step[1] in live:
            live.update(step[2:])
            kept.append(step)
    return np.array(kept[::-1], np.int32)
