import numpy as np
import pytest

from explorer import UnresolvedError
from explorer.core.count.roots import find_zeros
from explorer.core.count.winding import MAX_STEP, trace_contour


def with_zeros(zeros):
    """A real function with these zeros and their conjugates, and a trend over many decades."""
    zeros = np.array([*zeros, *(z.conjugate() for z in zeros if z.imag)], complex)

    def log_f(lam):
        with np.errstate(divide="ignore"):
            return np.log((lam[:, None] - zeros).prod(axis=1) * (lam + 1e-7) ** -1.3)

    return log_f, zeros[(zeros.real > 0) & (abs(zeros) < 4)]


@pytest.mark.parametrize(
    "zeros",
    [
        [],
        [-1e-4 + 1j, -1e-9, 5, 3 + 3j],
        [0.5],
        [1e-4 + 1j],
        [0.02 + 0.08j, 0.002 + 0.1j],
        [1e-8 + 3e-7j, 2 + 1j, 0.7, 3.99],
        [1e-3 + 0.5j, -1e-3 + 0.8j],
        [0.5, 0.502],
        [0.5 + 0.002j],
        [0.5 + 0.04j, 0.52],
        [0.01 * n + 0.3j * n for n in range(1, 7)],
    ],
)
def test_known_zeros_are_counted_and_located(zeros):
    log_f, inside = with_zeros([complex(z) for z in zeros])
    contour = trace_contour(log_f, radius=4, finest=1e-8)
    assert contour.winding == len(inside)
    assert abs(np.diff(contour.flattened)).max() < MAX_STEP
    found = find_zeros(log_f, contour)
    assert np.sort_complex(found) == pytest.approx(np.sort_complex(inside), rel=1e-6, abs=0)


@pytest.mark.parametrize("zero", [0.7j, 0j, 4 * np.exp(0.3j)])
def test_a_zero_on_the_contour_is_refused(zero):
    with pytest.raises(UnresolvedError):
        trace_contour(with_zeros([zero])[0], radius=4, finest=1e-3)


def test_noise_is_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(UnresolvedError):
        trace_contour(lambda lam: 1j * rng.uniform(-3, 3, len(lam)), radius=4, finest=1e-3)


@pytest.mark.parametrize("distance", [1e-3, 0.03, 0.15])
def test_close_pairs_do_not_hide_a_turn_in_one_step(distance):
    """Round the middle of a step, two zeros turn f once and leave its modulus the same."""
    for size in np.geomspace(0.5, 1, 150):
        log_f, inside = with_zeros([size * (distance + 1j), size * (0.6 * distance + 1.05j)])
        assert trace_contour(log_f, radius=4, finest=1e-3).winding == len(inside), size
