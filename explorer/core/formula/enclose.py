"""The range of a program and of its slope over intervals of v, by interval arithmetic.

Unlike samples, a range cannot miss a narrow feature. Rounding is not directed: this guides a mesh,
and proves nothing. A range is an array of shape (2, intervals), its lower ends first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.formula import program as op

_ANYTHING = np.array([[-np.inf], [np.inf]])


class Enclosure(NamedTuple):
    """`value` is NaN where it may be undefined. `positive` holds where it underflows, too."""

    value: NDArray
    slope: NDArray
    positive: NDArray


def enclose(program: op.Program, v: NDArray) -> Enclosure:
    """Return the enclosure over the ranges `v`."""
    stack: list[Enclosure] = []
    with np.errstate(all="ignore"):
        for operation, c in program:
            if operation == op.SHIFT:
                value, slope, positive = v + c, np.ones_like(v), v[0] + c > 0
            elif operation == op.CONSTANT:
                value, slope, positive = np.full_like(v, c), np.zeros_like(v), np.array(c > 0)
            elif operation == op.ADD:
                value, slope, positive = _sum(stack.pop(), stack.pop())
            elif operation == op.MULTIPLY:
                value, slope, positive = _product(stack.pop(), stack.pop())
            elif operation == op.OFFSET:
                value, slope, positive = stack.pop()
                value, positive = value + c, positive & (c >= 0)
            elif operation == op.SCALE:
                value, slope, positive = stack.pop()
                order = slice(None, None, 1 if c > 0 else -1)
                value, slope, positive = c * value[order], c * slope[order], positive & (c > 0)
            else:
                inner = stack.pop()
                value, outer, positive = _apply(operation, c, inner)
                slope = _times(outer, inner.slope)
            stack.append(Enclosure(value, slope, positive | (value[0] > 0)))
    return stack[0]


def _times(a: NDArray, b: NDArray) -> NDArray:
    """Multiply two ranges, with 0·∞ = 0."""
    ends = (a[:, None] * b).reshape(4, -1)
    ends[np.isnan(ends)] = 0
    return np.array([ends.min(axis=0), ends.max(axis=0)])


def _plus(a: NDArray, b: NDArray) -> NDArray:
    """Add two slopes, with ∞ − ∞ unknown."""
    total = a + b
    return np.where(np.isnan(total), _ANYTHING, total)


def _sum(a: Enclosure, b: Enclosure) -> Enclosure:
    positive = (a.positive | b.positive) & (a.value[0] >= 0) & (b.value[0] >= 0)
    return Enclosure(a.value + b.value, _plus(a.slope, b.slope), positive)


def _product(a: Enclosure, b: Enclosure) -> Enclosure:
    value, sizes = _times(a.value, b.value), (abs(a.value).max(axis=0), abs(b.value).max(axis=0))
    lost = (np.maximum(*sizes) > op.LARGEST_FACTOR) & (np.minimum(*sizes) == 0)
    lost &= a.positive & b.positive
    value[:, lost | np.isnan(sizes[0] + sizes[1])] = np.nan
    slope = _plus(_times(a.value, b.slope), _times(a.slope, b.value))
    return Enclosure(value, slope, a.positive & b.positive)


def _apply(operation: int, c: float, inner: Enclosure) -> Enclosure:
    """Return a function's range over `inner`, and that of its own derivative."""
    x, never = inner.value, np.array(False)
    if operation == op.EXP:
        return Enclosure(np.exp(x), np.exp(x), x[0] > -np.inf)
    if operation == op.LOG:
        return Enclosure(np.log(x), 1 / x[::-1], never)
    if operation == op.TANH:
        value = np.tanh(x).clip(-op.MOST_TANH, op.MOST_TANH)
        return Enclosure(value, np.cosh(_size(x)[::-1]) ** -2, never)
    if operation == op.SIN:
        return Enclosure(_sine(x), _sine(x + np.pi / 2), never)
    return Enclosure(_power(x, c), _ordered(c * _power(x, c - 1)), inner.positive)


def _ordered(ends: NDArray) -> NDArray:
    return np.array([np.minimum(*ends), np.maximum(*ends)])


def _size(x: NDArray) -> NDArray:
    """Return the range of |x|."""
    return np.array([np.maximum(np.maximum(x[0], -x[1]), 0), np.maximum(*abs(x))])


def _power(x: NDArray, c: float) -> NDArray:
    """A negative number has only whole powers, and 0 no negative one."""
    value = (_size(x) if c % 2 == 0 else x) ** c
    value = _ordered(value)
    if c < 0:
        value[:, (x[0] < 0) & (x[1] >= 0)] = np.nan
    return value


def _sine(x: NDArray) -> NDArray:
    ends, turns = _ordered(np.sin(x)), x / (2 * np.pi)
    troughs, crests = np.floor(turns - 0.75), np.floor(turns - 0.25)
    ends[0, troughs[1] > troughs[0]] = -1
    ends[1, crests[1] > crests[0]] = 1
    return ends
