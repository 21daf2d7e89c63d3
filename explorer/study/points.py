"""Sets of points to study."""

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from explorer.core.formula.capital_e import warn_of
from explorer.core.formula.parse import tidy
from explorer.core.parameters import FIELDS, NUMBERS, Parameters, finite, paper_rate, plain
from explorer.table.formulas import FORMULAS
from explorer.table.paper import HIGH_ENERGIES, PAPER_D, PAPER_E_A, PAPER_K, PAPER_Q, PAPER_STATES


def paper_points() -> list[Parameters]:
    """List the 38,375 strong waves of the paper's Appendix B.

    Returns:
        The 37,800 points of its main grid, in which E_A ≤ 4. Then come the 575 on its line of high
            activation energy, which has E_A up to 44, k = exp(E_A/2) and D = 1.

    Examples:
        >>> from explorer.study import paper_points
        >>> points = paper_points()
        >>> len(points), points[-1].q, points[-1].E_A
        (38375, 0.499, 44.0)
    """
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
    """Make every combination of the given values of the parameters.

    Args:
        skip_invalid: If true, leave out a combination that `Parameters` refuses, such as a q above
            q_max, or a formula that is not valid between these states. A formula that cannot be
            read is always an error.
        **axes: One value or an iterable of values, for any fields of `Parameters`. That includes
            `u_off`, `wave`, `phi`, `flux` and `model`, as in `phi=[None, "u^E_A"]`. Other fields
            take their defaults.

    Returns:
        An iterator of `Parameters`, in which the last keyword varies fastest. It can be used once.

    Raises:
        ValueError: At once, for an unknown name, an empty axis, or a value of the wrong type. While
            iterating, for an invalid combination, unless `skip_invalid` is true.

    Warns:
        UserWarning: If a formula has a lone capital E, which is read as 2.718 and not as E_A.

    Examples:
        >>> from explorer.study import grid
        >>> [(p.E_A, p.q) for p in grid(E_A=[1, 2], q=[0.1, 0.2], D=0.5)]
        [(1.0, 0.1), (1.0, 0.2), (2.0, 0.1), (2.0, 0.2)]
        >>> [p.q for p in grid(q=[0.4, 0.5, 0.6], skip_invalid=True)]
        [0.4, 0.5]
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
    if name in FORMULAS and isinstance(value, str):
        return tidy(value, name)  # whether it is positive or convex depends on the other axes
    if name not in NUMBERS:
        return getattr(Parameters(**{name: value}), name)
    return value if name == "u_off" and value == math.inf else finite(name, value)


def _combinations(columns: dict[str, list[Any]], skip_invalid: bool) -> Iterator[Parameters]:
    for values in product(*columns.values()):
        point = dict(zip(columns, values, strict=True))
        try:
            yield Parameters(**point)  # type: ignore[arg-type]
        except ValueError as error:
            if not skip_invalid:
                raise ValueError(f"{error}, at {point}; skip_invalid=True leaves it out") from None
