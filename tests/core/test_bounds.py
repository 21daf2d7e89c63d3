import math
from dataclasses import replace

import numpy as np
import pytest
from reference import GALLOPING, LIMITS

from explorer import Parameters, analyze, log_evans, solve_profile
from explorer.core import bound


@pytest.mark.parametrize(
    ("p", "expected"),
    [
        (Parameters(), 1.28),
        (GALLOPING, 2.44),
        (Parameters(q=0.2, E_A=0), 4.86),
        (Parameters(0.0847, 0, 63, 0.0089), 3120),
    ],
)
def test_the_viscous_bound_against_a_separate_evaluation(p, expected, monkeypatch):
    monkeypatch.setattr(bound, "LEAST_RADIUS", 0)
    monkeypatch.setattr(bound, "LEAST_STEP_RADIUS", 0)
    assert bound.viscous_bound(solve_profile(p)).radius == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize(
    "p",
    [
        *(Parameters(**case["parameters"]) for case in LIMITS["cases"] if case.get("winding")),
        Parameters(0.0847, 0, 63, 0.0089),
        Parameters(E_A=0.1, k=1e6, D=0, u_off=2, wave="weak"),
    ],
)
def test_a_far_larger_contour_finds_nothing_more(p):
    analysis = analyze(p)
    assert analysis.winding == analyze(p, radius=min(1e4 * analysis.radius, 1e12)).winding == 2
    assert abs(analysis.eigenvalues).max() < analysis.radius == analysis.bound.radius


@pytest.mark.parametrize(
    "p",
    [
        Parameters(0.5, 0, 1e3, wave="znd"),
        Parameters(0.499, 44, 1e14, wave="znd"),
        Parameters(0.45, 20, 1e20, u_ig=0.5, u_off=2.5, wave="znd"),
        Parameters(0.1, 0.01, 50, u_plus=0.5, u_ig=1.1, u_off=1.501, wave="znd"),
    ],
)
def test_past_its_bound_the_determinant_keeps_as_near_its_limit_as_the_proof_says(p):
    analysis = analyze(p)
    lam = analysis.radius * np.outer([1, 3, 100], np.exp(1j * np.linspace(0, math.pi / 2, 5)))
    assert analysis.radius > bound.LEAST_RADIUS
    assert abs(np.exp(log_evans(analysis.profile, lam)) / (2 - 2 * p.u_plus) - 1).max() < 0.72


def test_step_ignition_is_stable_only_as_far_as_its_bound():
    p = Parameters(q=0.05, E_A=0, k=20, D=0.5)
    analysis = analyze(p)
    assert (analysis.verdict, analysis.bound.L) == ("stable", math.inf)
    assert analyze(p, radius=0.99 * analysis.radius).verdict == "unresolved"
    assert analyze(replace(p, k=0.01)).radius == 10


@pytest.mark.parametrize(
    ("given", "viscous", "znd"),
    [
        (dict(E_A=0), True, True),
        (dict(phi="2"), True, True),
        (dict(phi="exp(-E_A/u)"), True, False),
        (dict(phi="u - u_ig"), True, False),
        (dict(phi="exp(-E_A/(u - u_ig))"), False, False),
        (dict(u_off=2.5), False, False),
    ],
)
def test_where_the_constants_are_infinite(given, viscous, znd):
    for wave, infinite in ("strong", viscous), ("weak", viscous), ("znd", znd):
        L, M, radius = analyze(Parameters(**dict(q=0.02, E_A=0.1, k=3) | given, wave=wave)).bound
        assert (math.inf == L, math.inf == M, math.isfinite(radius)) == (infinite, infinite, True)


def test_the_constants_of_a_znd_wave_leave_out_a_jump_that_its_shock_skips():
    # φ′ẑ is ẑ, which is largest at the shock; and (1 + q)ẑ − φ is negative throughout.
    assert analyze(Parameters(phi="1 + u", wave="znd")).bound[:2] == pytest.approx((1, 0))
