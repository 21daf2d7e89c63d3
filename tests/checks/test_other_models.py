"""Finite differences and the simulation, for other fluxes and the sister models."""

import numpy as np
import pytest
from reference import MODELS
from scipy.integrate import cumulative_trapezoid

from benchmarks import sweep
from explorer import Parameters, analyze, eigenfunction, second_opinion, simulate

GALLOPING = [
    pytest.param(Parameters(**case["parameters"]), id=case["name"])
    for case in MODELS["cases"]
    if case["name"].endswith("galloping")
]


@pytest.mark.parametrize("p", GALLOPING)
def test_both_checks_find_the_galloping_pair(p):
    analysis = analyze(p)
    assert second_opinion(analysis.profile).eigenvalues == pytest.approx(analysis.eigenvalues, 1e-5)
    assert simulate(analysis.profile, 250, bump=1e-8).fit() == pytest.approx(
        analysis.eigenvalues[0], rel=2e-3
    )


def test_finite_differences_confirm_a_lone_real_eigenvalue():
    analysis = analyze(Parameters(2.2, flux="(u - 1)^2"))
    spectrum = second_opinion(analysis.profile)
    assert spectrum.eigenvalues == pytest.approx(analysis.eigenvalues, 1e-5)
    assert analysis.winding == 1 and "one more" not in spectrum.note


@pytest.mark.slow
@pytest.mark.parametrize(
    "gas",
    [dict(flux="u^1.5"), dict(model="larrouturou"), dict(flux="u^3/3", model="rosales-majda")],
    ids=str,
)
def test_finite_differences_agree_with_the_count_on_a_seeded_sample(gas):
    kinds = "strong", "step", "weak"
    analyses = [analyze(p) for kind in kinds for p in sweep.points(kind, sweep.sliders, 150, **gas)]
    stable = [a for a in analyses if a.verdict == "stable"]
    unstable = [a for a in analyses if a.winding and 1e-4 < abs(a.eigenvalues).max() < 1e3]
    assert stable and unstable
    for a in [*stable[:: len(stable) // 3 + 1], *unstable[:: len(unstable) // 4 + 1]]:
        found = second_opinion(a.profile).eigenvalues
        assert found == pytest.approx(a.eigenvalues, rel=1e-4, abs=1e-6), a.parameters


@pytest.mark.parametrize("model", ["majda", "larrouturou", "rosales-majda"])
def test_a_stable_wave_ends_shifted_by_what_conservation_demands(model):
    p = Parameters(0.3, 1, 2, 0.5, flux="u^3/3", model=model)
    run = simulate(p, 120, bump=0.2)
    jump = p.u_minus - (0 if model == "rosales-majda" else p.q)
    assert run.front[-1] == pytest.approx(0.2 * 2 * np.sqrt(np.pi) / jump, rel=2e-3)
    assert run.imbalance < 1e-9


def test_in_rosales_and_majdas_model_the_fuel_follows_u_at_once():
    p = Parameters(k=2, model="rosales-majda")
    run = simulate(p, 0.5, bump=0.5, refinement=2)
    x, rate = run.x[::-1], p.k * np.exp(-p.E_A / np.maximum(run.u - p.u_ig, 1e-9))[::-1]
    assert run.z[::-1] == pytest.approx(np.exp(cumulative_trapezoid(rate, x, initial=0)), abs=1e-3)
    assert abs(run.z - run.profile(run.x)[1]).max() > 0.05


def test_the_mode_of_translation_is_the_slope_of_a_preheated_wave():
    profile = analyze(Parameters(D=3, model="larrouturou")).profile
    x, u, _ = eigenfunction(profile, 0)
    slope = profile(x + 1e-5)[0] - profile(x - 1e-5)[0]
    assert u == pytest.approx(slope / slope.min(), abs=1e-4)
