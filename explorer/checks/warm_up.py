"""Compiling the simulation ahead of its use: python -m explorer.checks.warm_up."""

from explorer.checks.simulation import simulate
from explorer.core.parameters import Parameters


def warm_up() -> None:
    """Load the simulation's compiled code, or compile it into the cache."""
    simulate(Parameters(), 0)


if __name__ == "__main__":
    warm_up()
