"""Sets of points to study."""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from explorer.core.formula.capital_e import warn_of
from explorer.core.formula.parse import tidy
from explorer.core.parameters import FIELDS, Parameters, finite, paper_rate, plain
from explorer.table.paper import HIGH_ENERGIES, PAPER_D, PAPER_E_A, PAPER_K, PAPER_Q, PAPER_STATES


def paper_points() -> list[Parameters]:
    """Return the paper's 37,800 points, then its 575 at high activation energy."""
    main = [
        Parameters(q * (1 - u_plus) ** 2, E_A, k, D, u_plus, u_ig)
        for E_A, k, D, (u_plus, u_ig), q in product(
            PAPER_E_A, PAPER_K, PAPER_D, PAPER_STATES, PAPER_Q
        )
    ]
    high = [
        Parameters(q, E_A, paper_rate(E_A), 1, 0, 0.1) for E_A, q in product(HIGH_ENERGIES, PAPER_Q)
    ]
    return main + high


def grid(*, skip_invalid: bool = False, **axes: Any) -> Iterator[Parameters]:
    """Iterate over every combination of the given values, the last keyword varying fastest.

    For example, `grid(E_A=[1, 2], q=np.linspace(0.1, 0.4, 7), wave="znd")`. Other parameters take
    their defaults. A combination outside the model raises ValueError, unless `skip_invalid` is set.
    """
    columns = {}
    for name, axis in axes.items():
        if name not in FIELDS:
            raise ValueError(f"unknown parameter {name!r}: the parameters are {', '.join(FIELDS)}")
        axis = plain(axis)
        values = axis if isinstance(axis, Iterable) and not isinstance(axis, str) else [axis]
        columns[name] = [_checked(name, plain(value)) for value in values]
        if not columns[name]:
            raise ValueError(f"{name} has no values: give at least one")
    warn_of(phi for phi in columns.get("phi", ()) if isinstance(phi, str))
    return _combinations(columns, skip_invalid)


def _checked(name: str, value: Any) -> float | str | None:
    """Refuse what is no value at all, which `skip_invalid` would otherwise hide."""
    if name == "wave":
        return Parameters(wave=value).wave
    if name == "phi":
        if not isinstance(value, str):
            return Parameters(phi=value).phi
        return tidy(value)  # whether it is positive depends on the other axes
    return value if name == "u_off" and value == math.inf else finite(name, value)


def _combinations(columns: dict[str, list[Any]], skip_invalid: bool) -> Iterator[Parameters]:
    for values in product(*columns.values()):
        point = dict(zip(columns, values, strict=True))
        try:
            yield Parameters(**point)  # type: ignore[arg-type]
        except ValueError as error:
            if not skip_invalid:
                raise ValueError(f"{error}, at {point}; skip_invalid=True leaves it out") from None
