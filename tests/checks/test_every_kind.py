"""The two checks on the rest of the family, and the check that stands in for them with ZND."""

import contextlib
import io
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from explorer import (
    Parameters,
    UnresolvedError,
    analyze,
    eigenfunction,
    log_evans,
    second_opinion,
    simulate,
    solve_profile,
)
from explorer.checks.scope import why_no_second_opinion, why_no_simulation

LIMITS = json.loads((Path(__file__).parents[1] / "reference_limits.json").read_text("utf-8"))
CASES = {
    case["name"]: case
    for case in LIMITS["cases"]
    if case["exists"] and case["parameters"].get("wave") != "znd"
}
QUICK = {"D=0, galloping", "E_A=D=0, unstable", "weak", "weak, unstable", "bump", "CJ"}
BUMP_AREA = 2 * math.sqrt(math.pi)


def wave(name):
    return solve_profile(Parameters(**CASES[name]["parameters"]))


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in CASES]
)
def test_finite_differences_find_the_reference_eigenvalues(name):
    found = second_opinion(wave(name)).eigenvalues
    expected = [complex(*pair) for pair in CASES[name].get("eigenvalues", [])]
    assert list(found[found.imag >= 0]) == pytest.approx(expected, rel=1e-5, abs=1e-5)
    assert len(found) == CASES[name].get("winding", 0)


@pytest.mark.parametrize(
    ("name", "t_end"),
    [("D=0, galloping", 400), ("weak, unstable", 30), ("E_A=D=0, unstable", 0.3)],
)
def test_a_run_grows_at_the_reference_rate(name, t_end):
    fitted = simulate(wave(name), t_end, bump=1e-7).fit()
    assert [fitted.real, fitted.imag] == pytest.approx(CASES[name]["eigenvalues"][0], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "t_end"),
    [(Parameters(0.499, 24, 1e14, 0, u_off=4), 12), (Parameters(0.5, 44, math.exp(22)), 400)],
    ids=["bump", "CJ"],
)
def test_three_methods_agree_where_there_is_no_reference(p, t_end):
    analysis = analyze(p)
    assert analysis.verdict == "unstable"
    found = second_opinion(analysis.profile).eigenvalues
    assert found == pytest.approx(analysis.eigenvalues, rel=1e-5)
    fitted = simulate(analysis.profile, t_end, bump=1e-8).fit()
    assert [fitted.real, fitted.imag] == pytest.approx([found[0].real, found[0].imag], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "p",
    [
        Parameters(D=0),
        Parameters(q=0.1, E_A=0, D=0),
        Parameters(q=0),
        Parameters(k=54.6, u_ig=1, u_off=2),
        Parameters(q=0.02, E_A=0, u_ig=0.5, u_off=2),
    ],
    ids=["D=0", "E_A=D=0", "q=0", "bump", "step with a cut-off"],
)
def test_a_stable_wave_settles_to_the_shift_that_the_mass_predicts(p):
    run = simulate(p, 200, bump=0.2)
    shift = 0.2 * BUMP_AREA / (p.u_minus - p.u_plus - p.q)
    assert run.front[-1] == pytest.approx(shift, rel=1e-3)
    assert abs(run.u - run.profile(run.x - shift)[0]).max() < 1e-3
    assert run.imbalance < 1e-9


def test_a_bump_drifts_away_behind_a_weak_wave():
    run = simulate(wave("weak"), 400, bump=0.01)
    departure = run.u - run.profile(run.x - run.front[-1])[0]
    assert abs(departure[run.x > -10]).max() < 1e-5
    # Ripples travel at u, and the frame at 1.
    drift = 400 * (run.profile.u_burned - 1)
    assert run.x[departure.argmax()] == pytest.approx(drift, rel=0.1)
    assert run.imbalance < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("name", ["CJ", "square wave"])
def test_waves_with_long_tails_recover_their_speed(name):
    run = simulate(wave(name), 400, bump=0.01)
    assert abs(run.speed[-1] - 1) < 0.01 * abs(run.speed - 1).max()
    assert run.z[0] < 1e-3


@pytest.mark.parametrize("name", ["weak", "weak, E_A=D=0, unstable", "D=0", "CJ"])
def test_the_mode_at_zero_is_the_slope_of_the_wave(name):
    profile = wave(name)
    x, u, _ = eigenfunction(profile, 0)
    slope = profile(x + 1e-6)[0] - profile(x - 1e-6)[0]
    assert u == pytest.approx(slope / slope.min(), abs=1e-3)


@pytest.mark.parametrize(
    "p",
    [Parameters(), Parameters(q=0.2, E_A=0, D=0), Parameters(0.45, 3, 807, u_ig=0.5, u_off=2.5)],
    ids=["default", "E_A=D=0", "bump"],
)
def test_the_viscous_function_tends_to_that_of_znd_at_first_order(p):
    lam = np.array([0.05, 0.3j, 2j, 1 + 1j, 3, 1])

    def shape(p, scale):
        values = log_evans(solve_profile(p), scale * lam, normalisation="balanced")
        return np.exp(values - values[-1])

    limit = shape(replace(p, wave="znd"), 1)
    errors = [abs(shape(replace(p, k=B * p.k), B) - limit).max() for B in (1e-3, 1e-4, 1e-5)]
    assert -np.diff(np.log10(errors)) == pytest.approx([1, 1], abs=0.1)
    assert errors[-1] < 0.01 * abs(limit - 1).max()


def test_znd_is_refused_with_the_reason():
    p = Parameters(wave="znd")
    profile = solve_profile(p)
    for why, check in (
        (why_no_second_opinion, second_opinion),
        (why_no_second_opinion, lambda profile: eigenfunction(profile, 0)),
        (why_no_simulation, simulate),
    ):
        with pytest.raises(ValueError, match="sharp shock") as refusal:
            check(profile)
        assert str(refusal.value) == why(p) == why(profile)
        assert why(Parameters()) is why(Parameters(wave="weak")) is None


def test_numpy_scalars_are_taken_and_results_print_in_cp1252():
    profile = analyze(Parameters()).profile
    run = simulate(profile, np.int64(2), bump=np.float32(0.5), refinement=np.int8(1))
    run.advance(np.array(1.0))
    assert run.t == 3
    assert len(eigenfunction(profile, np.array(0j))[0]) == len(eigenfunction(profile, 0)[0])
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")) as out:
        print(run, second_opinion(profile), flush=True)
        assert b"Re lambda > 0" in out.buffer.getvalue()


@pytest.mark.parametrize(("q", "E_A", "k", "D"), [(0.3, 1, 1, 1), (0.45, 4, 1, 0)])
def test_a_fire_out_of_reach_is_refused_but_its_front_can_be_simulated(q, E_A, k, D):
    profile = solve_profile(Parameters(q, E_A, k, D, u_ig=1, u_off=2))
    with pytest.raises(UnresolvedError, match="behind the front"):
        second_opinion(profile)
    run = simulate(profile, 20, bump=0.01)
    assert run.x[0] > -1e5 and abs(run.speed[-1] - 1) < 1e-3


def test_a_distant_fire_too_slow_to_matter_is_left_out():
    profile = solve_profile(Parameters(0.025, 2, 0.125, u_ig=1, u_off=2))
    assert len(second_opinion(profile).eigenvalues) == 0
