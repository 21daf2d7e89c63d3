"""What a researcher does with the core's results."""

import io
import pickle
import sys

import numpy as np
import pytest
from reference import GALLOPING, LIMITS
from scipy.optimize import newton, root

from explorer import (
    NoProfileError,
    Parameters,
    UnresolvedError,
    analyze,
    log_evans,
    solve_profile,
    solve_weak_profile,
    weak_heat_release,
)

WAVES = [
    GALLOPING,
    Parameters(E_A=0.125, wave="weak"),
    Parameters(wave="weak"),
    Parameters(wave="znd", u_off=2.5),
    Parameters(q=0.5, D=0),
    Parameters(u_ig=1e-12),
]


def balanced(p):
    profile = solve_profile(p)
    return lambda lam: np.exp(log_evans(profile, lam, normalisation="balanced"))


def test_general_root_finders_find_the_galloping_pair():
    f, expected = balanced(GALLOPING), 0.0248977 + 0.0774165j
    assert newton(f, 0.03 + 0.08j, tol=1e-9) == pytest.approx(expected, abs=1e-6)

    def parts(xy):
        return [(value := f(complex(*xy))).real, value.imag]

    assert complex(*root(parts, [0.02, -0.07]).x) == pytest.approx(expected.conjugate(), abs=1e-6)


@pytest.mark.parametrize("case", LIMITS["stable_pairs"])
def test_the_continuation_has_the_stable_pairs(case):
    f = balanced(Parameters(**case["parameters"]))
    assert newton(f, 0.095j, tol=1e-8) == pytest.approx(complex(*case["eigenvalue"]), abs=1e-5)


@pytest.mark.parametrize("p", [WAVES[1], WAVES[3], WAVES[4], Parameters(D=0), Parameters(q=0)])
def test_the_continuation_is_analytic_across_the_axis(p):
    f, centre = balanced(p), -0.02 + 0.3j
    ring = f(centre + 0.06 * np.exp(2j * np.pi * np.arange(16) / 16))
    assert ring.mean() == pytest.approx(f(centre), rel=2e-5)


def test_the_balanced_logarithm_is_as_accurate_as_stated():
    lam = [0, 1e-9j, 1e-4j, 0.02j, 0.3 + 1j, 40j]
    usual, fine = (solve_profile(GALLOPING, refinement=level) for level in (1, 4))
    values = [log_evans(one, lam, normalisation="balanced") for one in (usual, fine)]
    assert abs(np.exp(values[0] - values[1]) - 1).max() < 1e-4
    with pytest.raises(ValueError, match="'plain' or 'balanced'"):
        log_evans(usual, 1, normalisation="flat")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_everything_prints_in_any_encoding(encoding, monkeypatch):
    analyses, errors = [analyze(p) for p in WAVES], []
    for fail in (
        lambda: Parameters(q=0.6),
        lambda: Parameters.from_physical(s=2, B=1, q=9, E_A=1, k=1, D=1, u_plus=0, u_ig=0.1),
        lambda: solve_profile(Parameters(q=0.49, E_A=0)),
        lambda: solve_profile(Parameters(u_ig=1e-12)),
        lambda: log_evans(analyses[0].profile, -1),
    ):
        with pytest.raises((ValueError, NoProfileError, UnresolvedError)) as caught:
            fail()
        errors.append(caught.value)
    monkeypatch.setattr(sys, "stdout", out := io.TextIOWrapper(io.BytesIO(), encoding))
    print(*errors, errors, analyses, flush=True)
    for analysis in analyses:
        print(analysis, analysis.profile, analysis.parameters, analysis.bound, flush=True)
    assert "0 <= q <= 0.5" in out.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("p", WAVES)
def test_an_analysis_survives_pickling(p):
    analysis = analyze(p)
    copy = pickle.loads(pickle.dumps(analysis))
    assert repr(analyze(p, start=copy)).split("\n")[:3] == repr(copy).split("\n")[:3]
    if analysis.contour:
        assert np.array_equal(copy.contour, analysis.contour)


def test_a_display_names_the_wave_and_only_the_parameters_that_it_has():
    weak, znd, cj = (analyze(WAVES[i])._repr_html_() for i in (1, 3, 4))
    assert "weak detonation, at q_weak = 0.45636027" in weak
    assert "q = 0.3" not in weak
    assert ("u_off = 2.5" in znd, "D = " in znd) == (True, False)
    assert "at the CJ limit" in cj


@pytest.mark.parametrize("real", [np.float32, np.float64, np.longdouble, np.array])
@pytest.mark.parametrize("whole", [np.int8, np.int64, np.array])
def test_numpy_scalars_work_wherever_pythons_do(real, whole):
    plain = Parameters(0.25, 0.125, 2, u_off=3, wave="weak")
    p = Parameters(real(0.25), real(0.125), whole(2), u_off=whole(3), wave=np.str_("weak"))
    assert (p, repr(p)) == (plain, repr(plain))
    analysis = analyze(p, radius=real(64), refinement=whole(2))
    assert repr(analysis) == repr(analyze(plain, radius=64, refinement=2))
    profile = solve_profile(p, refinement=whole(1))
    assert profile(real(-1.5)) == solve_weak_profile(plain)(-1.5)
    assert weak_heat_release(p) == profile.parameters.q
    found = log_evans(profile, whole(2), origin=real(-1), normalisation=np.str_("balanced"))
    assert found == log_evans(profile, 2, origin=-1, normalisation="balanced")


def test_a_wrong_argument_is_named():
    p = Parameters()
    analysis = analyze(p)
    for function in analyze, solve_profile, solve_weak_profile, weak_heat_release:
        with pytest.raises(TypeError, match="p must be a Parameters"):
            function(analysis)
    for function, wrong_start in (analyze, analysis.profile), (solve_profile, analysis):
        with pytest.raises(TypeError, match="start must be"):
            function(p, wrong_start)
        with pytest.raises(ValueError, match="refinement = 5"):
            function(p, refinement=5)
    with pytest.raises(TypeError, match="profile must be a Profile"):
        log_evans(analysis, 1)
    with pytest.raises(ValueError, match="origin must be"):
        log_evans(analysis.profile, 1, origin=np.inf)
