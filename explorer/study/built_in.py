"""The built-in studies: each kind of wave over the paper's ranges, and then beyond them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product

from explorer.core.gas import gas_with
from explorer.core.parameters import RANGES, Parameters, paper_rate, plain
from explorer.study.points import grid, paper_points
from explorer.table.errors import shown
from explorer.table.paper import HIGH_ENERGIES, PAPER_D, PAPER_E_A, PAPER_K, PAPER_Q, PAPER_STATES

_E_A, _D = (0, *PAPER_E_A), (0, *PAPER_D)
_BUMP_Q = PAPER_Q[::3]


def _over_states(q: Iterable[float], **axes: object) -> Iterator[Parameters]:
    """Yield a grid for each of the paper's pairs of states, with q scaled as there."""
    for u_plus, u_ig in PAPER_STATES:
        scaled = [2 * value * gas_with(None, u_plus).q_max for value in q]
        yield from grid(skip_invalid=False, u_plus=u_plus, u_ig=u_ig, **axes, q=scaled)


def _like_paper(q: Iterable[float], **axes: object) -> Iterator[Parameters]:
    """Yield the paper's main grid and its line of high activation energy, with `axes` changed."""
    yield from _over_states(q, **{"E_A": _E_A, "k": PAPER_K, "D": _D} | axes)
    for E_A in HIGH_ENERGIES:
        yield from grid(skip_invalid=False, **axes | {"E_A": E_A, "k": paper_rate(E_A), "q": q})


def _bumps() -> Iterator[Parameters]:
    yield from grid(u_ig=0.5, u_off=2.5, E_A=_E_A, k=PAPER_K, D=(0, 0.25, 1, 4), q=_BUMP_Q)
    yield from grid(u_ig=0.5, u_off=2.5, E_A=_E_A, q=PAPER_Q, wave="znd")


def _wide() -> Iterator[Parameters]:
    energies, decades = (16, 20, 24, 28, 36, 44), [10.0**n for n in range(-2, 5)]
    for p in grid(u_off=(math.inf, 10, 4), D=(0, 1), q=(0.3, 0.4, 0.499, 0.5), E_A=energies):
        # The second factor makes up for what a cut-off takes from the rate at the spike.
        rate = paper_rate(p.E_A) * math.exp(p.E_A / (p.u_off - p.u_spike))
        yield from (replace(p, k=n * rate) for n in decades if n * rate <= RANGES["k"][1])
    small = [n / 100 for n in range(1, 21)]
    yield from grid(E_A=(0, 0.125, 0.5), k=(10, 100, 1000), D=(0, 0.01, 0.1), q=small)
    fast = [10.0**n for n in range(9)]
    yield from grid(wave="weak", E_A=(0, 0.125, 0.5, 1, 2, 4, 8), D=(0, 0.01, 0.1, 1), k=fast)
    for u_ig, u_off, E_A in product((0.1, 0.5), (math.inf, 4, 2.5), (8, *energies, 60)):
        yield from grid(wave="znd", u_ig=u_ig, u_off=u_off, E_A=E_A, q=(0.1, 0.3, 0.499, 0.5))


STUDIES: dict[str, Callable[[], Iterable[Parameters]]] = {
    "paper": paper_points,
    "majda": lambda: _like_paper(PAPER_Q, D=0),
    "weak": lambda: _like_paper([0], wave="weak"),
    "znd": lambda: _like_paper(PAPER_Q, wave="znd", k=1, D=1),  # its k only scales x and λ
    "ends": lambda: _like_paper([0, 0.5]),
    "bump": _bumps,
    "square": lambda: grid(u_ig=1, u_off=2, E_A=PAPER_E_A, k=(0.125, 1, 4), D=(0, 1), q=_BUMP_Q),
    "wide": _wide,
}


def named_points(name: str) -> list[Parameters]:
    """List the points of a built-in study.

    The studies from `majda` to `ends` follow the paper's grid and its line of high activation
    energy, with E_A = 0 and D = 0 added to the grid.

    Args:
        name: `"paper"`, for `paper_points()`; `"majda"`, for D = 0; `"weak"`; `"znd"`; `"ends"`,
            for q = 0 and q = q_max; `"bump"`, for ignition between 0.5 and 2.5; `"square"`, for the
            paper's bump between 1 and 2; or `"wide"`, which goes beyond the paper's ranges.

    Returns:
        The points, in the order in which `majda-explorer study NAME` solves them.

    Raises:
        ValueError: If there is no such study.

    Examples:
        >>> from explorer.study import named_points
        >>> points = named_points("znd")
        >>> len(points), points[0].wave
        (1575, 'znd')
    """
    if (name := str(plain(name))) not in STUDIES:
        raise ValueError(f"there is no study {shown(name)}: choose one of {', '.join(STUDIES)}")
    return list(STUDIES[name]())
