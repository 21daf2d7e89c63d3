"""The growth rate and frequency of a trace, measured with no knowledge of the eigenvalues."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from explorer.core.errors import UnresolvedError

SAMPLES = 240
AGREEMENT = 0.01


def fit_growth(t: NDArray, signal: NDArray) -> complex:
    """Return λ, with Im λ ≥ 0, of the term exp(λt) that comes to dominate `signal`.

    Raises:
        UnresolvedError: unless fits to two different stretches agree to 1% in both parts of λ.
    """
    if len(t) >= 20 and np.ptp(signal) > 0:
        curve = CubicSpline(t, signal)
        # The start holds the bump's transient and the end the first nonlinear effects.
        for start, stop in ((0.4, 1.0), (0.2, 1.0), (0.4, 0.8), (0.1, 0.8), (0.1, 0.5)):
            trim = (stop - start) / 8
            whole = _dominant(curve, t[-1] * start, t[-1] * stop)
            part = _dominant(curve, t[-1] * (start + trim), t[-1] * (stop - trim))
            gap = whole - part
            if (
                abs(gap.real) < AGREEMENT * abs(whole.real)
                and abs(gap.imag) <= AGREEMENT * whole.imag
                and abs(whole) * t[-1] * (stop - start) > 2
            ):
                return whole
    raise UnresolvedError(
        f"the linear phase, up to t = {t[-1]:.4g}, shows no single growth rate: run for longer or "
        "start from a smaller bump. A wave that simply settles may have none"
    )


def _dominant(curve: CubicSpline, start: float, stop: float) -> complex:
    """Split a stretch into exponentials by the matrix pencil, and return the largest at its end."""
    t, dt = np.linspace(start, stop, SAMPLES, retstep=True)
    values = curve(t)
    _, sizes, rows = np.linalg.svd(sliding_window_view(values, SAMPLES // 3), full_matrices=False)
    basis = rows[: min(int((sizes > 1e-5 * sizes[0]).sum()), 10)].T
    roots = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:])[0]).astype(complex)
    rates = np.log(roots[abs(roots) > 1e-9]) / dt
    # Each term is scaled to be at most 1, whichever end that is at.
    terms = np.exp(rates * (t[:, None] - np.where(rates.real > 0, stop, start)))
    weights = np.linalg.lstsq(terms, values)[0]
    if not len(rates):
        return 0j
    best = rates[abs(weights * terms[-SAMPLES // 4 :]).mean(axis=0).argmax()]
    return complex(best.real, abs(best.imag))
