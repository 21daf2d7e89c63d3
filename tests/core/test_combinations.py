"""Every kind of wave beyond the reference values: against its equations, and against its limits."""

import math
from dataclasses import replace

import numpy as np
import pytest
from reference import log_distance
from scipy.integrate import solve_ivp

from explorer import Parameters, Profile, analyze, log_evans, solve_profile, weak_heat_release
from explorer.core.ignition import ignition_of
from explorer.core.systems import viscous

LAM = np.array([0.05j, 0.3, 1j, 2 + 3j])
CHANGES = {
    "D=0": dict(D=0),
    "step, D=0": dict(E_A=0, D=0, q=0.05),
    "bump, D=0": dict(u_off=2.2, D=0),
    "high bump": dict(u_off=2.2, u_ig=1.1),
    "q=0": dict(q=0),
    "q=0, D=0, step": dict(q=0, D=0, E_A=0),
    "CJ, D=0": dict(q=0.405, E_A=1.5, D=0),
    "CJ, bump": dict(q=0.405, E_A=1.5, u_off=2.4, k=9),
    "weak": dict(wave="weak", E_A=0.05),
    "weak, D=0": dict(wave="weak", E_A=0.05, D=0),
    "weak, bump": dict(wave="weak", E_A=0.05, u_off=1.9),
    "weak, step": dict(wave="weak", E_A=0),
    "ZND, bump": dict(wave="znd", u_off=2.2),
    "ZND, high bump": dict(wave="znd", u_off=2.2, u_ig=1.1),
    "ZND, step": dict(wave="znd", E_A=0),
    "ZND, q=0": dict(wave="znd", q=0),
    "ZND, CJ": dict(wave="znd", q=0.405),
}


def wave(name):
    """Away from every default, with a seeded k and D."""
    k, D = np.random.default_rng(list(CHANGES).index(name)).uniform(1.5, 3, 2)
    return Parameters(**dict(q=0.2, E_A=0.6, k=k, D=D / 4, u_plus=0.1, u_ig=0.3) | CHANGES[name])


def normalised(profile, lam=LAM, **options):
    values = log_evans(profile, [*lam, 1], **options)
    return values[:-1] - values[-1]


def rates(profile, u):
    return ignition_of(profile.parameters)(u - profile.parameters.u_ig)


@pytest.mark.parametrize("name", CHANGES)
def test_the_profile_solves_the_steady_equations(name):
    profile = solve_profile(wave(name))
    p, B, h = profile.parameters, profile.wave != "znd", 1e-4
    x = np.array([-40, -9.3, -4.1, -1.7, -0.4, -0.01, 0.3, 2.5])
    (u, z, y), (du, dz, dy) = profile(x), np.subtract(profile(x + h), profile(x - h)) / (2 * h)
    flux = ((u - 1) ** 2 - (1 - p.u_plus) ** 2) / 2 + p.q * (1 - z - B * p.D * y)
    assert B * du == pytest.approx(flux, abs=1e-6)
    assert dz == pytest.approx(y, abs=1e-6)
    assert B * p.D * dy + y == pytest.approx(rates(profile, u)[0] * z, abs=1e-5)
    ends = np.transpose(profile([-np.inf, np.inf]))
    burned = p.u_weak if profile.wave == "weak" else p.u_minus
    assert ends == pytest.approx(np.array([[burned, 0, 0], [p.u_plus, 1, 0]]))
    assert np.diff(profile.mesh).min() > 0
    assert abs(profile(-profile.tail_length)[0] - burned) < 1.01e-3


@pytest.mark.parametrize("name", CHANGES)
def test_neither_a_start_of_any_kind_nor_a_finer_mesh_changes_the_answer(name):
    p = wave(name)
    cold = analyze(p)
    assert cold.verdict == "stable"
    others = [analyze(p, start=analyze(wave(other))) for other in list(CHANGES)[1::3]]
    for other in [*others, analyze(p, refinement=2)]:
        assert (other.verdict, other.radius) == ("stable", pytest.approx(cold.radius, rel=1e-4))
        assert log_distance(normalised(other.profile), normalised(cold.profile)).max() < 2e-5
    assert analyze(p, radius=1e3 * cold.radius).winding == 0


@pytest.mark.parametrize("name", [name for name in CHANGES if "D=0" in name and "CJ" not in name])
def test_majdas_model_is_the_limit_of_small_diffusivity(name):
    p = wave(name)
    limit = normalised(solve_profile(p))
    gaps = [log_distance(normalised(solve_profile(replace(p, D=D))), limit) for D in (1e-3, 1e-5)]
    assert gaps[1].max() < min(gaps[0].max() / 50 + 1e-6, 1e-3)


def lopatinski(profile, lam):
    """Δ from its definition, with exp(λx) taken out."""
    p = profile.parameters

    def slopes(x, state):
        (W, z), (u, fuel, _) = state, profile(min(x, -1e-300))
        (rate, slope), b = rates(profile, u), u - 1
        return [
            -lam * W / b - p.q * (1 + 1 / b) * z - lam * W,
            rate * z + slope * fuel * (lam * W + p.q * z) / b,
        ]

    far = -16 / profile.decay_rate
    start = [0j, profile(far)[1]]
    W, z = solve_ivp(slopes, (far, 0), start, "DOP853", rtol=1e-7, atol=1e-14).y[:, -1]
    return np.log(rates(profile, p.u_spike)[0] * W + 2 * (1 - p.u_plus) * z)


@pytest.mark.parametrize("name", ["ZND, bump", "ZND, q=0"])
def test_the_determinant_against_its_definition(name):
    profile = solve_profile(wave(name))
    direct = [lopatinski(profile, lam) for lam in (0j, 0.5 + 1j)]
    assert log_distance(log_evans(profile, [0, 0.5 + 1j]), direct).max() < 1e-5


def test_the_determinant_of_step_ignition_at_zero():
    p = wave("ZND, step")
    assert np.exp(log_evans(solve_profile(p), 0)) == pytest.approx(p.u_minus - p.u_plus - p.q)


@pytest.mark.parametrize("name", ["CJ, D=0", "CJ, bump", "ZND, CJ"])
def test_the_cj_wave_is_the_limit_of_its_neighbours(name):
    p = wave(name)
    analysis, near = analyze(p), solve_profile(replace(p, q=p.q_max - 1e-12))
    x = -np.geomspace(1e-2, 1e9, 30)
    assert abs(np.subtract(analysis.profile(x), near(x))).max() < 3e-6
    balanced = (normalised(one, normalisation="balanced") for one in (analysis.profile, near))
    assert log_distance(*balanced).max() < 1e-4
    inner = abs(analysis.contour.lam).min()
    assert 0 < inner < 1.1e-6
    assert f"{inner:.0e} ≤ |λ|" in analysis.reason
    with pytest.raises(ValueError, match="branch point"):
        log_evans(analysis.profile, [1, 0])


def test_the_cj_tail_is_algebraic():
    x = -np.geomspace(1e4, 1e9, 6)
    assert (solve_profile(Parameters(q=0.5))(x)[0] - 1) * -x == pytest.approx(2, rel=2e-3)


@pytest.mark.parametrize("name", [name for name in CHANGES if "weak" in name])
def test_the_weak_wave_is_the_edge_of_the_strong_ones(name):
    p, strong = wave(name), replace(wave(name), wave="strong")
    analysis, edge = analyze(p), weak_heat_release(strong)
    assert analysis.parameters == p
    assert analysis.profile.parameters == replace(p, q=edge)
    assert analyze(replace(p, q=7)).profile.parameters.q == edge
    below, above = (analyze(replace(strong, q=edge + gap)) for gap in (-1e-9, 1e-9))
    assert (below.verdict, above.verdict) == ("stable", "no-wave")
    x = np.linspace(-5, 3, 30)
    assert abs(np.subtract(analysis.profile(x), below.profile(x))).max() < 1e-5
    at_zero, tiny, small = log_evans(analysis.profile, [0, 1e-12, 1e-5]).real
    assert (at_zero, small - tiny) == (-np.inf, pytest.approx(math.log(1e7), abs=1e-3))


@pytest.mark.parametrize("p", [Parameters(wave="weak"), Parameters(u_ig=1.2, wave="weak")])
def test_no_weak_wave_is_a_verdict(p):
    assert (analyze(p).verdict, analyze(p).profile) == ("no-wave", None)


def test_a_znd_wave_ignores_the_diffusivity():
    p = wave("ZND, bump")
    first, second = (solve_profile(replace(p, D=D)) for D in (0, 900))
    assert isinstance(first, Profile)
    assert np.array_equal(first([-3, -1e-9, 0]), second([-3, -1e-9, 0]))
    assert first([-1e-12, 0])[0] == pytest.approx([p.u_spike, p.u_plus])


@pytest.mark.parametrize(
    ("p", "least"),
    [
        (Parameters(k=12, u_ig=1, u_off=2), 0),
        (Parameters(0.2875, 8, 4e13, 0.05, 0.2415, 0.95), 1e-6j),
    ],
    ids=["square", "quenched"],
)
def test_splitting_off_the_translation_changes_nothing_but_the_error(p, least, monkeypatch):
    profile, lam = solve_profile(p, refinement=2), [least, 1e-4j, 0.1, 2j]
    assert viscous.find_split(profile)
    split = log_evans(profile, lam, normalisation="balanced")
    monkeypatch.setattr(viscous, "find_split", lambda _: None)
    assert log_distance(split, log_evans(profile, lam, normalisation="balanced")).max() < 1e-4


def test_a_fire_is_the_same_however_far_behind_the_front_it_lies():
    """On the plateau the wave is inviscid, so its length is ZND's for the fuel that is left."""
    profile = solve_profile(Parameters(E_A=1, u_ig=1, u_off=2))
    p, (u, z, _) = profile.parameters, profile(-1e3)
    s = np.linspace(0, 0.1, 200_001)
    burning = rates(profile, 1 + np.sqrt(p.a**2 + 2 * p.q * z * np.exp(-s)))[0]
    assert profile.tail_length == pytest.approx(np.trapezoid(1 / burning, s), rel=1e-3)
    assert profile.tail_length > 1e40
    assert u > 1.98
