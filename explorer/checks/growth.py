"""The growth rate and frequency of a trace: fitted to it, or forecast from an eigenvalue."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from explorer.core.errors import UnresolvedError

SAMPLES = 240
AGREEMENT = 0.005
SPAN = 3  # the least |λ|·t over which a rate counts as measured
# Parts of the trace to try. Its start holds the bump's transient, and its end is least linear.
STRETCHES = ((0.3, 0.85), (0.15, 0.7), (0.5, 1.0), (0.15, 1.0))


def fit_growth(t: NDArray, signal: NDArray) -> complex:
    """Return λ, with Im λ ≥ 0, of the term exp(λt) that comes to dominate `signal`.

    Raises:
        UnresolvedError: unless a stretch and its middle agree to 0.5% in both parts of λ.
    """
    if len(t) >= 20 and np.ptp(signal) > 0:
        curve, scale = CubicSpline(t / t[-1], signal / abs(signal).max()), t[-1]
        for start, stop in STRETCHES:
            trim = (stop - start) / 8
            whole, middle = (
                _rate(curve(np.linspace(a, b, SAMPLES))) / (b - a)
                for a, b in ((start, stop), (start + trim, stop - trim))
            )
            gap = whole - middle
            if (
                abs(gap.real) < AGREEMENT * abs(whole.real)
                and abs(gap.imag) <= AGREEMENT * whole.imag
                and abs(whole) * (stop - start) > SPAN
            ):
                return complex(whole / scale)
    raise UnresolvedError(
        f"the linear phase, up to t = {t[-1]:.4g}, shows no single growth rate: the run is too "
        "short, or the wave settles without one"
    )


def forecast(t: NDArray, speed: NDArray, lam: complex) -> tuple[NDArray, NDArray]:
    """Return times and 1 + Re(c·exp(λt)), until that outgrows the run.

    Only c is fitted, after the bump's own wake has passed. Both arrays are empty if the run is
    too short, or is by then too far from the steady wave to be linear.
    """
    change, period = speed - 1, 2 * np.pi / abs(lam)
    window = (t > 0.6 * period) & (t < 1.4 * period)
    if t[-1] < 1.4 * period or window.sum() < 4 or abs(change[window]).max() > 0.1:
        return np.empty(0), np.empty(0)
    mode = np.exp(lam * t[window])
    a, b = np.linalg.lstsq(np.column_stack([mode.real, mode.imag]), change[window])[0]
    outgrown = math.log(max(abs(change).max() / (math.hypot(a, b) + 1e-300), 1)) / lam.real
    times = np.linspace(0, min(t[-1], max(outgrown, 1.4 * period)), 400)
    return times, 1 + ((a - 1j * b) * np.exp(lam * times)).real


def _rate(values: NDArray) -> complex:
    """Return the dominant rate in values that are evenly spaced over one unit of time.

    The matrix pencil splits them into exponentials, so that transients do not bend the answer.
    """
    _, sizes, rows = np.linalg.svd(sliding_window_view(values, SAMPLES // 3), full_matrices=False)
    basis = rows[: np.clip((sizes > 1e-5 * sizes[0]).sum(), 1, 10)].T
    roots = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:])[0]).astype(complex)
    rates = np.log(np.where(roots == 0, 1e-9, roots)) * (SAMPLES - 1)
    # Each term is scaled to a largest modulus of 1, whichever end that is at.
    terms = np.exp(rates * (np.linspace(0, 1, SAMPLES)[:, None] - (rates.real > 0)))
    weights = np.linalg.lstsq(terms, values)[0]
    best = rates[abs(weights * terms[-SAMPLES // 4 :]).mean(axis=0).argmax()]
    return complex(best.real, abs(best.imag))
