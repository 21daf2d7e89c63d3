"""Three-stage Radau steps of a sparse linear system, for eight values of λ at once.

A step of m unknowns is one sparse 3m × 3m solve, in a work array small enough for the first-level
cache. Its slots hold the system's entries, stage by stage; then the right-hand side, the rest of
Radau's blocks and the fill-in; then the unknowns, and whatever else the caller keeps.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.typing import NDArray

from explorer.numerics.elimination import SCALE, SUBTRACT, plan
from explorer.numerics.jit import helper
from explorer.numerics.lanes import WIDTH, inverse, load, store
from explorer.numerics.radau import radau

STAGES, _INTEGRATE, _DIFFERENTIATE = radau(3)
WEIGHTS = _INTEGRATE[-1].copy()


def lay_out(pattern: dict[int, tuple[int, ...]]) -> tuple[NDArray, int, NDArray, NDArray, int]:
    """Plan the steps, given what each unknown's derivative depends on, itself included.

    Returns:
        The slot of each entry [row, column] at the first stage; the number of entries, which is the
        offset from one stage to the next; the slots of each unknown's own 3 × 3 block; the plan of
        the elimination; and the slot of the first unknown.
    """
    rows = range(len(pattern))
    entries = [(row, column) for row, columns in pattern.items() for column in columns]
    blocks = [(3 * row + i, 3 * row + j) for row, i, j in product(rows, range(3), range(3))]
    order = [
        *((3 * row + i, 3 * column + i) for i in range(3) for row, column in entries),
        *((unknown, 3 * len(rows)) for unknown in range(3 * len(rows))),
        *((i, j) for i, j in blocks if i != j),
    ]
    slots = {key: slot for slot, key in enumerate(order)}
    at = np.array([[slots.get((3 * i, 3 * j), -1) for j in rows] for i in rows])
    own = np.array([slots[key] for key in blocks]).reshape(-1, 3, 3)
    operations = plan(slots, wanted=[3 * row + 2 for row in rows])
    return at, len(entries), own, operations, len(slots)


@helper
def step(
    work: NDArray, blocks: NDArray, plan: NDArray, entries: int, state: int, per_length: float
) -> None:
    """Complete the stored entries' collocation system, solve it, and move the unknowns on."""
    right = 3 * entries
    for slot in range(right + 3 * len(blocks), state):
        store(work, slot, 0.0)
    for row in range(len(blocks)):
        for i in range(3):
            total = 0.0
            for j in range(3):
                slot, entry = blocks[row, i, j], _DIFFERENTIATE[i, j] * per_length
                store(work, slot, load(work, slot) - entry)
                total -= entry
            store(work, right + 3 * row + i, total * load(work, state + row))
    for i in range(len(plan)):
        operation, target, a, b = plan[i, 0], plan[i, 1], plan[i, 2], plan[i, 3]
        if operation == SUBTRACT:
            store(work, target, load(work, target) - load(work, a) * load(work, b))
        elif operation == SCALE:
            store(work, target, load(work, target) * load(work, a))
        else:
            store(work, target, inverse(load(work, target)))
    for row in range(len(blocks)):
        store(work, state + row, load(work, right + 3 * row + 2))


def in_batches(advance: Callable, rows: NDArray, first: int, slots: int, *rest: object) -> NDArray:
    """Call `advance(work, *rest)` on every eight columns of a table, and return the table after it.

    Args:
        rows: the table, which goes into the slots from `first` on.
        slots: the length of the work array.
    """
    # Slots start on a cache line: a vector that straddles two costs double.
    padded = np.empty((slots + 1) * 2 * WIDTH)
    skip = -padded.__array_interface__["data"][0] // 8 % 8
    work = padded[skip : skip - 2 * WIDTH].reshape(-1, 2, WIDTH)
    count, columns = rows.shape
    table = np.ones((count, -(-columns // WIDTH) * WIDTH), complex)
    table[:, :columns] = rows
    mine = work[first : first + count]
    for batch in table.view(float).reshape(count, -1, WIDTH, 2).transpose(1, 0, 3, 2):
        mine[:] = batch
        advance(work, *rest)
        batch[:] = mine
    return table[:, :columns]
