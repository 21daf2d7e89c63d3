"""Waves of typed ignition functions, of any shape."""

import math
from dataclasses import replace

import numpy as np
import pytest
from dense_scan import strong_mismatches
from scipy.integrate import solve_ivp

from benchmarks import sweep
from explorer import Parameters, analyze, log_evans, weak_heat_release

BUILT_IN = "exp(-E_A/(u - u_ig) - E_A/(u_off - u))"


@pytest.mark.parametrize("kind", sweep.KINDS)
def test_a_built_in_function_typed_out_gives_the_same_answers(kind):
    for p in sweep.points(kind, sweep.sliders, 8):
        built, typed = analyze(p), analyze(replace(p, phi=BUILT_IN))
        assert (typed.verdict, typed.winding) == (built.verdict, built.winding), p
        assert typed.eigenvalues == pytest.approx(built.eigenvalues, rel=1e-4), p
        if built.profile:
            x = np.linspace(-30, 3, 12)
            assert np.allclose(typed.profile(x), built.profile(x), 1e-5, 1e-6), p


def backward_orbit(p, phi, depth, longest):
    """With D = 0 the orbit from ignition is unique. Short steps make sure of every feature."""

    def slopes(_, y):
        u, log_z = y
        return p.q * math.exp(log_z) - ((u - 1) ** 2 - p.a**2) / 2, -p.k * phi(max(u, p.u_ig))

    def turns_round(_, y):
        return y[0] - p.u_ig + 1e-3

    turns_round.terminal = True
    options = dict(rtol=1e-10, atol=1e-10, max_step=longest, events=turns_round)
    return solve_ivp(slopes, (0, depth), [p.u_ig, 0], "DOP853", **options).y[:, -1]


@pytest.mark.parametrize(("place", "width"), [(0.1234, 1e-3), (0.777, 1e-5), (1.3456, 1e-7)])
@pytest.mark.parametrize("wave", ["strong", "weak"])
def test_a_narrow_spike_is_never_stepped_over(place, width, wave):
    """A spike of one area burns the same share of the fuel, however narrow it is."""

    def spiked(width):
        return Parameters(
            0.1, 0, 1, 0.5, wave=wave, phi=f"1 + {0.02 / width}exp(-((u - {place})/{width})^2)"
        )

    narrow, narrower, plain = map(
        analyze, (spiked(width), spiked(width / 3), Parameters(0.1, 0, 1, 0.5, wave=wave))
    )
    assert narrow.verdict == narrower.verdict == "stable"
    x = np.linspace(-8, 0, 9)
    z = [analysis.profile(x)[1] for analysis in (narrow, narrower, plain)]
    assert abs(z[0] - z[1]).max() < width + 1e-7
    if place < plain.profile.u_burned:
        assert abs(z[0] - z[2]).max() > 1e-3


def test_a_spike_on_a_hump_and_an_infinite_slope_match_plain_integration():
    text = "sqrt(u - u_ig)*(exp(-(u - 1)^2) + 5exp(-((u - 1)/0.002)^2))"

    def phi(u):
        return math.sqrt(u - 0.1) * (
            math.exp(-((u - 1) ** 2)) + 5 * math.exp(-(((u - 1) / 0.002) ** 2))
        )

    p = Parameters(q=0.2, D=0, phi=text)
    u, z, _ = analyze(p).profile(-6.0)
    assert (u, math.log(z)) == pytest.approx(backward_orbit(p, phi, 6, 2e-3), abs=1e-6)


def test_a_gas_that_burns_fast_only_when_cool_has_the_right_edge():
    p = Parameters(D=0, k=1, phi="0.01 + 6exp(-((u - 0.3)/0.05)^2)")

    def phi(u):
        return 0.01 + 6 * math.exp(-(((u - 0.3) / 0.05) ** 2))

    heats = np.linspace(0.05, 0.49, 12)
    exists = [backward_orbit(replace(p, q=q), phi, 60, 0.1)[0] > 1 for q in heats]
    assert [analyze(replace(p, q=q)).verdict != "no-wave" for q in heats] == exists
    assert weak_heat_release(p) == pytest.approx(heats[exists.index(False)], abs=0.04)


@pytest.mark.slow
@pytest.mark.parametrize(("q", "exists"), [(0.39, True), (0.47, False)])
def test_a_gas_with_several_weak_waves_has_strong_ones_beyond_the_first(q, exists):
    p = Parameters(q, k=0.031, D=12, u_ig=0.008, phi="1 + 62*exp(-((u - 0.33)/0.1)**2)")
    assert weak_heat_release(p) < q
    assert "other weak waves" in analyze(replace(p, wave="weak")).reason
    assert analyze(p).verdict == ("stable" if exists else "no-wave")
    assert (strong_mismatches(p).min() < 0) == exists


def test_what_cannot_be_settled_is_unresolved():
    for phi in "2 + sin(1e5u)", "exp(40u)":
        assert analyze(Parameters(phi=phi)).verdict == "unresolved"


@pytest.mark.parametrize("phi", ["1 + u", "u - u_ig", "3 - u", "0.2 + sin(4u)^2", "(u/2)^8"])
def test_a_far_larger_contour_finds_nothing_beyond_the_bound(phi):
    for q, k, D in (0.04, 30, 0), (0.07, 8, 0.01), (0.2, 0.5, 1):
        analysis = analyze(p := Parameters(q, 1, k, D, phi=phi))
        if analysis.profile:
            assert analyze(p, radius=100 * analysis.radius).winding == analysis.winding
            assert np.isfinite(log_evans(analysis.profile, 1j))
