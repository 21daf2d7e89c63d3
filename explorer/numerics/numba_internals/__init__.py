"""All that we use of Numba beyond its public API. Each use is probed, and can be done without."""

import warnings

import numba


def warn_of_fallback(consequence: str, error: Exception) -> None:
    """Say once what is slower, and why."""
    warnings.warn(
        f"{consequence}, as Numba {numba.__version__} has changed ({error}). "
        "The results are the same.",
        stacklevel=1,
    )
