import math
from dataclasses import replace

import numpy as np
import pytest
from reference import GALLOPING, REFERENCE, cases
from scipy.optimize import brentq
from scipy.special import iv, ivp

from explorer import (
    NoProfileError,
    Parameters,
    UnresolvedError,
    solve_profile,
    solve_weak_profile,
    weak_heat_release,
)


@pytest.mark.parametrize("case", cases("profile"))
def test_reference_profiles(case):
    profile, expected = solve_profile(Parameters(**case["parameters"])), case["profile"]
    assert abs(np.array(profile(expected["x"])) - [expected[name] for name in "uzy"]).max() < 1e-5
    x = np.concatenate([profile.mesh, np.linspace(-60, 0, 60_001)])
    assert profile(x)[0].max() == pytest.approx(case["u_max"], abs=1e-5)


@pytest.mark.parametrize("case", [c for c in REFERENCE["cases"] if not c["exists"]])
def test_no_wave_past_the_edge(case):
    with pytest.raises(NoProfileError, match="q_weak"):
        solve_profile(Parameters(**case["parameters"]))


@pytest.mark.parametrize("case", REFERENCE["weak"])
def test_reference_edges(case):
    for q in 0.01, 0.49:
        found = weak_heat_release(Parameters(q=q, **case["parameters"]))
        assert found == (case["q_weak"] and pytest.approx(case["q_weak"], abs=1e-7))


@pytest.mark.parametrize(
    ("k", "D", "u_plus", "u_ig"), [(1, 1, 0, 0.1), (4, 1 / 16, 0.1, 0.2), (0.125, 4, 0, 0.01)]
)
def test_step_ignition_edge_solves_the_bessel_equation(k, D, u_plus, u_ig):
    mu, c = (math.sqrt(1 + 4 * D * k) - 1) / (2 * D), 1 - u_plus

    def bessel(q):
        order, argument = math.sqrt(c * c - 2 * q) / mu, math.sqrt(2 * q) / mu
        return math.sqrt(2 * q) * ivp(order, argument) / iv(order, argument) - (1 - u_ig)

    p = Parameters(0.01, 0, k, D, u_plus, u_ig)
    assert weak_heat_release(p) == pytest.approx(brentq(bessel, 1e-3, c * c / 2), abs=1e-9)


def test_small_activation_energy_converges_to_step_ignition():
    x = np.linspace(-15, 3, 50)
    limit = np.array(solve_profile(Parameters(0.15, 0))(x))
    energies = np.array([1e-3, 1e-5, 1e-7])
    gaps = np.array([abs(solve_profile(Parameters(0.15, E))(x) - limit).max() for E in energies])
    # 1 − φ is about E_A/(û − u_ig), whose integral gives the logarithm.
    constants = gaps / (energies * np.log(1 / energies))
    assert constants.max() < min(1.5 * constants.min(), 10)


@pytest.mark.parametrize(
    "p", [Parameters(E_A=0), Parameters(E_A=0.125), Parameters(E_A=10, k=1e13, D=16)]
)
def test_the_edge_separates_existence_to_nine_digits(p):
    edge = weak_heat_release(p)
    assert solve_profile(replace(p, q=edge - 1e-9)).residual < 1e-6
    with pytest.raises(NoProfileError):
        solve_profile(replace(p, q=edge + 1e-9))
    with pytest.raises(UnresolvedError, match="too close"):
        solve_profile(replace(p, q=edge))


def test_the_bench_grows_with_the_logarithm_of_the_gap():
    p = Parameters(E_A=0.125)
    near, nearer = (replace(p, q=weak_heat_release(p) - gap) for gap in (1e-5, 1e-7))
    growth = solve_profile(nearer).bench_length - solve_profile(near).bench_length
    assert growth == pytest.approx(math.log(100) / near.a, rel=0.01)


@pytest.mark.parametrize(
    "p",
    [Parameters(E_A=0), Parameters(E_A=0.125), Parameters(E_A=0.01, k=0.125, D=1e-3, u_ig=0.01)],
)
def test_the_bench_is_a_stretch_of_the_weak_wave(p):
    weak = solve_weak_profile(p)
    assert weak.parameters.q == weak_heat_release(p)
    strong, x = solve_profile(replace(p, q=weak.parameters.q - 1e-9)), np.linspace(-6, 3, 40)
    assert abs(np.array(weak(x)) - strong(x)).max() < 1e-5
    assert weak(-1e6) == pytest.approx((weak.parameters.u_weak, 0, 0), abs=1e-8)


def test_no_weak_wave_where_strong_ones_reach_cj():
    with pytest.raises(NoProfileError, match="reach q_max"):
        solve_weak_profile(Parameters())


def test_a_profile_takes_any_array():
    profile, p = solve_profile(GALLOPING), GALLOPING
    assert [part.shape for part in profile(np.zeros((2, 3), int))] == [(2, 3)] * 3
    assert [part.shape for part in profile([])] == [(0,)] * 3
    assert profile(0)[0] == pytest.approx(p.u_ig)
    ends = np.array(profile([-np.inf, -1e300, 1e300, np.inf]))
    assert pytest.approx(np.array([[p.u_minus, 0, 0]] * 2 + [[0, 1, 0]] * 2)) == ends.T
    assert np.isnan(profile(np.nan)).all()
    assert profile.mesh[0] < -1e11


@pytest.mark.parametrize("p", [Parameters(), Parameters(0.01, u_plus=0.5, u_ig=0.99, E_A=0.1)])
def test_half_height(p):
    profile = solve_profile(p)
    assert profile(profile.half_height)[0] == pytest.approx((p.u_plus + p.u_minus) / 2)


def test_a_flame_thinner_than_the_first_step_is_found():
    p = Parameters(q=0.09, E_A=0, k=1e9, D=4)
    profile = solve_profile(p)
    assert profile(-1e-4)[1] / profile(0)[1] == pytest.approx(math.exp(-1e-4 * profile.decay_rate))
    assert profile.residual < 1e-6


def test_a_wave_outside_the_supported_range_is_refused():
    with pytest.raises(UnresolvedError, match="least supported"):
        solve_profile(Parameters(u_ig=1e-300))
