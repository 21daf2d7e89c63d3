"""Compiling all of the solver ahead of its use: python -m explorer.core.warm_up."""

from explorer.core.analysis import analyze
from explorer.core.parameters import WAVES, Parameters

# Between them, these reach all its compiled code.
SAMPLES = (*(Parameters(q=0.25, E_A=0.125, wave=wave) for wave in WAVES), Parameters(phi="u"))


def warm_up() -> None:
    """Load the compiled code of every kind of wave, or compile it into the cache."""
    for p in SAMPLES:
        analyze(p)


if __name__ == "__main__":
    warm_up()
