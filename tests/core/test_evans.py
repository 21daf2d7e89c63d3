import os
import subprocess
import sys

import numpy as np
import pytest
from reference import GALLOPING, cases, log_distance
from scipy.integrate import solve_ivp

from explorer import Parameters, log_evans, solve_profile
from explorer.core.bound import high_frequency_bound
from explorer.core.evans.function import EvansFunction


def normalised(profile, lam, **options):
    values = log_evans(profile, [*lam, 1], **options)
    return values[:-1] - values[-1]


@pytest.mark.parametrize("case", cases("log_evans"))
@pytest.mark.oldest
def test_reference_values(case):
    lam = [complex(*point["lam"]) for point in case["log_evans"]]
    expected = np.array([complex(point["log_abs"], point["arg"]) for point in case["log_evans"]])
    found = normalised(solve_profile(Parameters(**case["parameters"])), lam)
    assert (log_distance(found, expected) < 1e-4 * np.maximum(1, abs(expected))).all()


@pytest.mark.parametrize("case", cases("radius"))
def test_reference_bounds(case):
    bound = high_frequency_bound(solve_profile(Parameters(**case["parameters"])))
    assert bound == pytest.approx((case["L"], case["M"], case["radius"]), rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("q", "expected"),
    [
        (0.1, [1.02650255, 0.99679215, 0.98560368 - 0.00958743j, 0.99466115 + 0.00449075j]),
        (0.3, [1.04550007, 0.98079307, 0.98632476 - 0.03062782j, 0.97463509 - 0.01214272j]),
    ],
)
def test_stablab_values(q, expected):
    profile = solve_profile(Parameters(q=q))
    found = np.exp(normalised(profile, [0.1, 4, 1j, 4j], origin=profile.half_height))
    assert found == pytest.approx(expected, abs=1e-6)


def direct_log_evans(profile, lam):
    """The definition: the 4×4 system's wedges by an adaptive integrator, Kato-scaled."""
    p = profile.parameters

    def matrix(x):
        u, z, _ = profile(x)
        v = max(u - p.u_ig, 1e-9)
        rate = p.k * np.exp(-p.E_A / v)
        last = np.array([rate * p.E_A / v**2 * z, 0, lam + rate, -1]) / p.D
        return np.array([[u - 1, lam, -p.q, -p.q * p.D], [1, 0, p.q, 0], [0, 0, 0, 1], last])

    def wedge(far):
        B = matrix(1e6 * far)
        values, vectors = np.linalg.eig(B)
        keep = np.argsort(values.real * far)[:2]
        W = np.outer(*vectors[:, keep].T) - np.outer(*vectors[:, keep].T).T
        W /= W[1, 2] * (B[0, 0] ** 2 + 4 * lam) ** 0.25 * (1 + 4 * p.D**2 * B[3, 2]) ** 0.25

        def slope(x, y):
            BW = matrix(x) @ y.reshape(4, 4)
            return (BW - BW.T).ravel() - values[keep].sum() * y

        return solve_ivp(slope, (far, 0), W.ravel(), "DOP853", rtol=1e-8, atol=1e-10).y[:, -1]

    a, b = wedge(-50).reshape(4, 4), wedge(25).reshape(4, 4)
    pairs = [(0, 1, 2, 3), (2, 0, 1, 3), (1, 2, 0, 3)]
    return np.log(sum(a[i, j] * b[k, m] + b[i, j] * a[k, m] for i, j, k, m in pairs))


def test_against_the_definition_away_from_the_defaults():
    profile = solve_profile(Parameters(q=0.17, E_A=0.7, k=3, D=0.45, u_plus=0.23, u_ig=0.41))
    direct = np.array([direct_log_evans(profile, lam) for lam in (0.3j, 2 + 3j, 1 + 0j)])
    assert log_distance(normalised(profile, [0.3j, 2 + 3j]), direct[:-1] - direct[-1]).max() < 1e-5


def test_the_march_has_order_five():
    evans = EvansFunction(solve_profile(Parameters(q=0.45, E_A=0.125), refinement=2))
    lam = np.array([0, 0.05j])
    coarse, middle, fine = (evans.balanced(lam, parts) for parts in (1, 2, 4))
    assert np.log2(abs(coarse - middle) / abs(middle - fine)) == pytest.approx(5, abs=0.3)


def test_small_activation_energy_converges_to_the_jump_condition():
    lam = [0, 1j, 3 + 2j]
    limit, *near = (normalised(solve_profile(Parameters(0.15, E)), lam) for E in (0, 1e-4, 1e-7))
    gaps = [log_distance(values, limit).max() for values in near]
    assert gaps[1] < min(gaps[0] / 100, 5e-5)


def test_long_tails_stay_finite_and_symmetric():
    values = log_evans(solve_profile(GALLOPING), [[0, 1], [0.3 + 2j, 0.3 - 2j]])
    assert values.shape == (2, 2)
    assert np.isfinite(values).all()
    assert (values[0, 0] - values[0, 1]).real > 1e7
    assert values[1, 0] == pytest.approx(values[1, 1].conjugate())


def test_arguments_are_checked():
    profile = solve_profile(Parameters())
    assert log_evans(profile, []).shape == (0,)
    assert log_evans(profile, 1).shape == ()
    assert np.isfinite(log_evans(profile, 4 * np.exp(1j * np.nextafter(np.pi / 2, 2))))
    for lam in -0.1, np.nan, np.inf:
        with pytest.raises(ValueError, match="Re λ ≥ 0"):
            log_evans(profile, [1, lam])


def test_the_compiled_loops_agree_with_their_python_source():
    waves = Parameters(D=0.5), Parameters(E_A=0.125, D=0, wave="weak"), Parameters(wave="znd")
    code = (
        "from explorer import Parameters, log_evans, solve_profile; "
        f"print(*(complex(log_evans(solve_profile(p), 0.5 + 1j)) for p in {waves}))"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    interpreted = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    compiled = [complex(log_evans(solve_profile(p), 0.5 + 1j)) for p in waves]
    assert [*map(complex, interpreted.split())] == pytest.approx(compiled, abs=1e-8)
