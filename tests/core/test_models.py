"""Waves of other fluxes and of the sister models, against what is known of them exactly."""

from dataclasses import replace

import numpy as np
import pytest
from reference import MODELS, log_distance
from scipy.integrate import solve_ivp

from benchmarks import sweep
from explorer import Parameters, analyze, log_evans, solve_profile
from explorer.core import bound

X, LAM = np.linspace(-30, 8, 20), np.array([0.02j, 0.3 + 1j, 3, 1])


def assert_alike(one, other, scale=1):
    """`other` is `one` with u multiplied by `scale`."""
    p = one.parameters
    assert (other.verdict, other.winding) == (one.verdict, one.winding), p
    assert other.eigenvalues == pytest.approx(one.eigenvalues, rel=1e-4), p
    if one.profile:
        u, *fuel = other.profile(X)
        assert np.allclose([u / scale, *fuel], one.profile(X), 1e-5, 1e-6), p
        logs = [log_evans(a.profile, LAM, normalisation="balanced") for a in (one, other)]
        assert log_distance(*(log - log[-1] for log in logs)).max() < 2e-4, p


@pytest.mark.parametrize("kind", sweep.KINDS)
def test_burgers_flux_typed_out_gives_the_built_in_answers(kind):
    for p in sweep.points(kind, sweep.sliders, 6):
        assert_alike(analyze(p), analyze(replace(p, flux="u^2/2")))


@pytest.mark.parametrize("scale", [0.01, 0.5, 1.6])
@pytest.mark.parametrize("model", ["majda", "larrouturou", "rosales-majda"])
def test_burgers_flux_in_other_units_gives_the_same_waves(model, scale):
    for kind in sweep.KINDS:
        (p,) = sweep.points(kind, sweep.sliders, 1, model=model)
        values = {
            name: scale * getattr(p, name) for name in ("q", "E_A", "u_plus", "u_ig", "u_off")
        }
        assert_alike(analyze(p), analyze(replace(p, **values, flux=f"u^2/{2 * scale}")), scale)


@pytest.mark.parametrize("kind", sweep.KINDS)
def test_without_diffusion_larrouturous_model_is_majdas(kind):
    for p in sweep.points(kind, sweep.sliders, 4):
        p = p if p.wave == "znd" else replace(p, D=0)
        assert_alike(analyze(p), analyze(replace(p, model="larrouturou")))


def test_larrouturous_model_tends_to_majdas_as_diffusion_falls():
    p = Parameters(0.499, 44, 1.1e10, 0)
    limit = analyze(p).eigenvalues[0]
    near = (analyze(replace(p, D=D, model="larrouturou")).eigenvalues[0] for D in (1e-2, 1e-3))
    assert np.divide(*(abs(lam - limit) for lam in near)) == pytest.approx(10, rel=0.05)


def test_rosales_and_majdas_waves_are_those_without_diffusion_but_not_their_eigenvalues():
    p = Parameters(0.499, 44, 3.6e10, 0)
    majdas, theirs = analyze(p), analyze(replace(p, D=7, model="rosales-majda"))
    assert np.array_equal(theirs.profile(X), majdas.profile(X))
    assert abs(theirs.eigenvalues[0] - majdas.eigenvalues[0]) > 0.01
    assert "D = 7" not in repr(theirs) and "Rosales and Majda" in repr(theirs)


def test_a_linear_term_in_the_flux_only_changes_the_speed_of_rosales_and_majdas_waves():
    p = Parameters(0.499, 44, 3.6e10, u_plus=0, model="rosales-majda")
    shifted = analyze(replace(p, u_plus=3, u_ig=3.1, flux="u^2/2 - 3u"))
    assert shifted.eigenvalues == pytest.approx(analyze(p).eigenvalues, rel=1e-5)


@pytest.mark.parametrize("D", [0.01, 0.5, 4, 16, 500])
@pytest.mark.parametrize(("flux", "power"), [(None, 2), ("u^3/3", 3)])
def test_the_gas_ahead_of_ignition_is_preheated(D, flux, power):
    profile = solve_profile(p := Parameters(D=D, u_ig=0.4, flux=flux, model="larrouturou"))
    used = 1 - profile(0)[1]

    def slope(x, u):
        return u**power / power - u + p.q * used * np.exp(-x / D)

    x = np.linspace(0, 8 * max(D, 1), 30)
    exact = solve_ivp(slope, x[[0, -1]], [p.u_ig], "Radau", x, rtol=1e-10, atol=1e-12).y[0]
    assert profile(x)[0] == pytest.approx(exact, abs=1e-7)
    assert profile([1e9, np.inf])[0].tolist() == [0, 0]
    assert profile(profile.half_height)[0] == pytest.approx(p.u_minus / 2)


@pytest.mark.parametrize("D", [3, 8, 16])
def test_a_preheated_wave_is_the_same_by_sweeps_and_by_shooting(D):
    p = Parameters(0.5, 1, 2, D, flux="u^3/3", model="larrouturou")
    cold, warm = analyze(p), analyze(p, analyze(replace(p, q=0.4999)))
    assert cold.verdict == "stable"
    assert_alike(cold, warm)


@pytest.mark.parametrize(
    "gas",
    [
        dict(flux="u^3/3"),
        dict(flux="exp(u - 1)", model="larrouturou"),
        dict(model="rosales-majda"),
        dict(flux="u^4/4", model="rosales-majda", u_ig=0.5, u_off=2.2),
        dict(flux="(u - 1)^2", q=2.2),
    ],
    ids=str,
)
def test_the_viscous_function_tends_to_that_of_znd_as_k_falls(gas):
    p, lam = Parameters(**gas), np.array([0.05, 0.3j, 2j, 1 + 1j, 3, 1])

    def shape(p, scale):
        values = log_evans(solve_profile(p), scale * lam, normalisation="balanced")
        return np.exp(values - values[-1])

    limit = shape(replace(p, wave="znd"), 1)
    errors = [abs(shape(replace(p, k=B), B) - limit).max() for B in (1e-3, 1e-4, 1e-5)]
    assert -np.diff(np.log10(errors)) == pytest.approx([1, 1], abs=0.1)
    assert errors[-1] < 0.01 * abs(limit - 1).max()


@pytest.mark.parametrize("wave", ["strong", "znd"])
def test_a_flux_that_falls_gives_one_real_eigenvalue(wave):
    """f(u₋) = f(u₊) at q = 2, where the shift of a wave stops changing ∫(u + qz)."""
    before, after = (analyze(Parameters(q, flux="(u - 1)^2", wave=wave)) for q in (1.99, 2.01))
    assert (before.verdict, after.verdict, after.winding) == ("stable", "unstable", 1)
    assert 0 < after.eigenvalues[0] < 0.02


@pytest.mark.parametrize(
    "p",
    [
        *(Parameters(**case["parameters"]) for case in MODELS["cases"] if case.get("winding")),
        Parameters(0.09, 0, 20, 0.01, model="larrouturou"),
        Parameters(E_A=2, k=1e4, D=0.1, wave="weak", flux="u^10/10"),
    ],
)
def test_a_far_larger_contour_finds_nothing_more(p):
    analysis = analyze(p)
    assert analysis.winding == analyze(p, radius=1e4 * analysis.radius).winding == 2


@pytest.mark.parametrize("E_A", [0, 0.3])
def test_the_bounds_with_preheating_against_a_separate_evaluation(E_A, monkeypatch):
    monkeypatch.setattr(bound, "LEAST_RADIUS", 0)
    p = Parameters(0.1, E_A, 1.5, 3, flux="u^3/3", model="larrouturou")
    profile, x = solve_profile(p), np.linspace(-60, 0, 60_001)[:-1]
    (u, z, _), t = profile(x), np.linspace(0, 400, 400_001)
    rate = p.k * np.exp(-E_A / (u - p.u_ig))
    g, c = rate * E_A / (u - p.u_ig) ** 2 * z, 2  # b at the spike, √3

    def greatest(root, linear, G):
        terms = root * t**0.5 + (c + linear) * t + p.q * G * p.D**0.5 * t**1.5
        return (np.sqrt(2) * terms - t**2).max()

    if E_A:
        S, G = (g / np.sqrt(rate + 1e-300)).max(), g.sum() * (x[1] - x[0])
        expected = (c + p.q * S * p.D**0.5 / 2) ** 2 / 2
        expected += np.sqrt(2) * p.q * (g.max() + S * rate.max() ** 0.5)
        # Its integral is an upper sum.
        assert 1 <= bound.variation_radius(profile) / greatest(0, 2 * p.q * G, G) < 1.1
        assert bound.viscous_bound(profile).radius == pytest.approx(expected, 1e-3)
    else:
        (u, z, y), step = profile([-1e-6, 0]), 1e-6
        G = p.k * z[1] / ((u[0] - u[1]) / step)
        root = p.q * p.k * G / np.sqrt(2 * y[0] / z[0])
        assert bound.step_radius(profile) == pytest.approx(greatest(root, p.q * G, G), 1e-3)


@pytest.mark.parametrize("gas", [dict(flux="u^10/10"), dict(model="rosales-majda")], ids=str)
@pytest.mark.parametrize("share", [0.5, 1])
def test_past_its_bound_the_determinant_keeps_near_its_limit(gas, share):
    p = Parameters(share * Parameters(**gas).q_max, 10, 1e6, wave="znd", **gas)
    analysis = analyze(p)
    lam = analysis.radius * np.outer([1, 3, 100], np.exp(1j * np.linspace(0, np.pi / 2, 5)))
    assert analysis.radius > bound.LEAST_RADIUS
    assert abs(np.exp(log_evans(analysis.profile, lam)) / p.u_spike - 1).max() < 0.72


@pytest.mark.parametrize("phi", ["exp(-E_A/u)", "(u/2)^E_A", "1 + sin(6u)^2"])
def test_any_flux_goes_with_any_model_and_any_ignition_function(phi):
    for model in "majda", "larrouturou", "rosales-majda":
        for wave in "strong", "znd":
            p = Parameters(0.1, phi=phi, flux="u^3/3", model=model, wave=wave)
            assert analyze(p).verdict == "stable", p


@pytest.mark.slow
@pytest.mark.parametrize("kind", sweep.KINDS)
def test_the_sliders_ranges_are_resolved(kind):
    for gas in dict(flux="u^3/3"), dict(model="larrouturou"), dict(model="rosales-majda"):
        for p in sweep.points(kind, sweep.sliders, 25, **gas):
            assert analyze(p).verdict != "unresolved", p


@pytest.mark.parametrize(
    ("q", "E_A", "k"),
    [(0.2553, 4.2636, 1.1e10), (0.17957, 1.96916, 1.1e10), (0.499, 34.16015625, 2.277308541e17)],
)
def test_a_fast_preheated_flame_near_the_edge_is_resolved(q, E_A, k):
    analysis = analyze(Parameters(q, E_A, k, model="larrouturou"))
    assert analysis.winding == 2 and "could not" not in analysis.reason
