"""A formula with its parameters put in, as a list of operations on a stack.

It is data for an interpreter that is compiled once, so a new formula compiles nothing. Its variable
is v = u − u_ig, which keeps its relative accuracy at the threshold.
"""

import math
from collections.abc import Mapping

import numpy as np

from explorer.core.formula.parse import Tree

# Each operation has one constant c. SHIFT pushes v + c, and CONSTANT pushes c. OFFSET adds c to the
# top of the stack, SCALE multiplies it by c, and POWER raises it to c.
SHIFT, CONSTANT, ADD, MULTIPLY, OFFSET, SCALE, POWER, EXP, LOG, TANH, SIN = range(11)
Program = tuple[tuple[int, float], ...]

# The longer of two operands is worked out first, so a stack of n entries takes 2ⁿ − 1 operations.
# No formula of 200 characters needs more than this.
DEEPEST = 8

# tanh never reaches ±1, so that 1 + tanh stays positive.
MOST_TANH = math.nextafter(1, 0)
# A larger factor could make something of what has underflowed.
LARGEST_FACTOR = 1e150
_CALLS = {"exp": (EXP, np.exp), "log": (LOG, np.log), "tanh": (TANH, np.tanh), "sin": (SIN, np.sin)}
_MINUS_ONE: Program = ((CONSTANT, -1.0),)


def assemble(tree: Tree, values: Mapping[str, float]) -> Program:
    """Return the program, with all that does not depend on u worked out."""
    with np.errstate(all="ignore"):  # a NaN is refused later, with the place where it matters
        return _assemble(tree, values)


def _assemble(tree: Tree, values: Mapping[str, float]) -> Program:
    if tree == "u":
        return ((SHIFT, values["u_ig"]),)
    if not isinstance(tree, tuple):
        return _constant(values[tree] if isinstance(tree, str) else tree)
    first, *rest = (_assemble(operand, values) for operand in tree[1:])
    match tree[0]:
        case "+":
            return _add(first, rest[0])
        case "-" if _is(first, CONSTANT) and _is(rest[0], SHIFT):
            return _multiply(_MINUS_ONE, _add(rest[0], _multiply(_MINUS_ONE, first)))
        case "-":
            return _add(first, _multiply(_MINUS_ONE, rest[0]))
        case "*":
            return _multiply(first, rest[0])
        case "/":
            return _multiply(first, _power(rest[0], -1.0))
        case "^" if _is(rest[0], CONSTANT):
            return _power(first, rest[0][0][1])
        case "^":
            return _call("exp", _multiply(rest[0], _call("log", first)))
        case "sqrt":
            return _power(first, 0.5)
        case "cos":
            return _call("sin", _add(first, _constant(math.pi / 2)))
    return _call(tree[0], first)


def _constant(value: float) -> Program:
    return ((CONSTANT, float(value)),)


def _is(program: Program, operation: int) -> bool:
    return len(program) == 1 and program[0][0] == operation


def _add(a: Program, b: Program) -> Program:
    for one, other in (a, b), (b, a):
        if _is(one, CONSTANT) and len(other) == 1:  # a constant, or v + c
            return ((other[0][0], other[0][1] + one[0][1]),)
        if _is(one, CONSTANT):
            return (*other, (OFFSET, one[0][1]))
    return _combine(a, b, ADD)


def _multiply(a: Program, b: Program) -> Program:
    if _is(a, CONSTANT) and _is(b, CONSTANT):
        return _constant(a[0][1] * b[0][1])
    for one, other in (a, b), (b, a):
        if _is(one, CONSTANT) and 0 < abs(one[0][1]) < LARGEST_FACTOR:
            return (*other, (SCALE, one[0][1]))
    return _combine(a, b, MULTIPLY)


def _combine(a: Program, b: Program, operation: int) -> Program:
    first, second = (a, b) if len(a) >= len(b) else (b, a)
    return (*first, *second, (operation, 0.0))


def _power(base: Program, exponent: float) -> Program:
    if _is(base, CONSTANT) or exponent == 0:
        return _constant(np.power(base[0][1], exponent))
    return (*base, (POWER, exponent))


def _call(name: str, argument: Program) -> Program:
    operation, function = _CALLS[name]
    # A constant exp is left to the interpreters, which know that it is positive if it underflows.
    if _is(argument, CONSTANT) and (value := function(argument[0][1])) != 0:
        return _constant(value)
    return (*argument, (operation, 0.0))
