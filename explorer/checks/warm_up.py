"""Compiling the simulation ahead of its use: python -m explorer.checks.warm_up."""

import numpy as np

from explorer.checks.stepping import GHOSTS, SIZE, Scheme, take_steps
from explorer.core.flux_law import BURGERS
from explorer.core.rate_law import TURNS


def warm_up() -> None:
    """Load the simulation's compiled code, or compile it into the cache.

    Only the arguments' types matter. A real wave would have to wait for the solver's compile.
    """
    n = 3
    base = np.linspace([1.0, 0.0], [0.0, 1.0], n + 2 * GHOSTS)
    scheme = Scheme(
        x=np.arange(n, dtype=float),
        width=np.ones(n),
        base=base,
        linear=np.zeros((3, 6, n + 1)),
        q=0.0,
        tau=1.0,
        law=np.zeros(TURNS),
        u_ig=2.0,
        flux=BURGERS,
        sonic=1.0,
        smoothing=0.0,
        level=0.5,
        home=0.0,
        longest_step=1.0,
    )
    take_steps(scheme, np.zeros(2 * n), np.zeros(SIZE + 1), 0.0, np.empty((1, SIZE + 1)))


if __name__ == "__main__":
    warm_up()
