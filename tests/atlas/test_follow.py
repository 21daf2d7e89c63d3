"""follow_eigenvalue, against the separate solver and against fresh counts."""

import math
from dataclasses import replace

import numpy as np
import pytest
from reference import GALLOPING, LIMITS

from explorer import (
    Parameters,
    UnresolvedError,
    analyze,
    follow_eigenvalue,
    solve_profile,
    weak_heat_release,
)
from explorer.atlas import follow, zeros
from explorer.atlas.continuation import continued_zeros
from explorer.core.evans.function import EvansFunction

PAIRS = [complex(*pair["eigenvalue"]) for pair in LIMITS["stable_pairs"]]
STEP = Parameters(q=0.0847, E_A=0, k=63, D=0.0089)

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.oldest
def test_the_pair_is_followed_across_the_axis():
    lam = follow_eigenvalue(GALLOPING, "E_A", [44, 28, 24], scale_k=True)
    assert lam.dtype == complex
    assert lam == pytest.approx([0.0248977 + 0.0774165j, *PAIRS[:2]], abs=1e-6)
    assert follow_eigenvalue(GALLOPING, "q", [0.4]) == pytest.approx(PAIRS[2:], abs=1e-6)


@pytest.mark.parametrize("pair", LIMITS["stable_pairs"])
def test_a_stable_wave_starts_from_its_pair(pair):
    p = Parameters(**pair["parameters"])
    assert follow_eigenvalue(p, "q", p.q) == pytest.approx(complex(*pair["eigenvalue"]), abs=1e-6)


def test_values_may_come_in_any_order_shape_and_type():
    values = np.array([[24, 46], [28, 24]], np.float32)
    lam = follow_eigenvalue(GALLOPING, np.str_("E_A"), values, scale_k=np.True_)
    ahead = analyze(replace(GALLOPING, E_A=46, k=math.exp(23))).eigenvalues[0]
    assert lam == pytest.approx(np.array([[PAIRS[1], ahead], PAIRS[:2]]), abs=1e-6)
    assert follow_eigenvalue(GALLOPING, "q", []).shape == (0,)


@pytest.mark.slow
def test_one_long_step_through_the_window_keeps_to_the_branch():
    """On the way the pair meets on the real axis, parts, and leaves it again."""
    rates = np.geomspace(GALLOPING.k, 1e16, 9)
    lam = follow_eigenvalue(GALLOPING, "k", rates)
    for k, found in zip(rates[:6], lam, strict=False):
        assert found == pytest.approx(analyze(replace(GALLOPING, k=k)).eigenvalues[0], rel=1e-4)
    assert (lam.imag == 0).any() and lam[-1].real < 0 < lam[-1].imag
    assert follow_eigenvalue(GALLOPING, "k", [1e16]) == pytest.approx(lam[-1:], rel=1e-4)


def test_the_larger_real_eigenvalue_of_step_ignition_becomes_a_stable_pair():
    real, pair, stable = follow_eigenvalue(STEP, "q", [0.06, 0.045, 0.03])
    assert real.imag == 0 and stable.real < 0
    for q, found in (0.06, real), (0.045, pair):
        assert found == pytest.approx(analyze(replace(STEP, q=q)).eigenvalues[0], rel=1e-4)


def test_other_kinds_of_wave_are_followed():
    pairs = {case["name"]: case.get("eigenvalues") for case in LIMITS["cases"]}
    (majda,) = follow_eigenvalue(GALLOPING, "D", [0])
    assert majda == pytest.approx(complex(*pairs["D=0, galloping"][0]), abs=1e-6)
    (weak,) = follow_eigenvalue(Parameters(E_A=2, k=1e3, D=0.1, wave="weak"), "k", [1e4])
    assert weak == pytest.approx(complex(*pairs["weak, unstable"][0]), abs=1e-5)
    for name, value in ("q", 0.5), ("u_off", 300):
        fresh = analyze(replace(GALLOPING, **{name: value})).eigenvalues[:1]
        assert follow_eigenvalue(GALLOPING, name, [value]) == pytest.approx(fresh, abs=1e-6)


def test_the_continuation_agrees_with_the_march_where_both_are_accurate():
    p = replace(GALLOPING, k=1e17)  # its tail is short
    evans = EvansFunction(solve_profile(p))
    marched, _ = zeros._by_series(evans, -1.9 + 1.1j, 0.5, 2.2)
    assert marched.real < -1.7 * marched.imag < 0
    assert min(abs(zero - marched) for zero in continued_zeros(evans, 2, 8)) < 1e-4


def test_a_pair_far_past_the_essential_spectrum_leads_back_to_galloping():
    deep, back = follow_eigenvalue(Parameters(q=0.499, E_A=10), "E_A", [10, 44], scale_k=True)
    assert deep.real < -2 * deep.imag < 0
    assert back == pytest.approx(0.0248977 + 0.0774165j, abs=1e-6)


def test_the_branch_ends_with_the_waves():
    edge = weak_heat_release(STEP)
    with pytest.warns(UserWarning, match="lost at q = 0.0968.*no wave") as caught:
        lam = follow_eigenvalue(STEP, "q", [0.08, edge - 1e-6, edge + 1e-4, 0.2])
    assert np.isnan(lam).tolist() == [False, False, True, True]
    assert [warning.filename for warning in caught] == [__file__]


def test_the_branch_ends_at_a_cut():
    with pytest.warns(UserWarning, match="branch cut"):
        lam = follow_eigenvalue(GALLOPING, "E_A", [24, 2, 1], scale_k=True)
    assert np.isnan(lam).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("p", "why"), [(Parameters(q=0.499), "no zero"), (Parameters(q=0.49, E_A=0.125), "no-wave")]
)
def test_there_may_be_nothing_to_start_from(p, why):
    with pytest.warns(UserWarning, match=f"no eigenvalue to start from.*{why}.*2 of the 2 values"):
        assert np.isnan(follow_eigenvalue(p, "q", [p.q, 0.495])).all()


@pytest.mark.slow
def test_the_pair_is_taken_up_where_it_first_can_be():
    with pytest.warns(UserWarning, match="start from.*taken up at k = 2e.09.*lost.*2 of the 5"):
        lam = follow_eigenvalue(replace(GALLOPING, k=1e6), "k", [1e6, 1e8, 2e9, GALLOPING.k, 1e12])
    assert np.isnan(lam[:2]).all() and lam[2].real < 0
    fresh = [analyze(replace(GALLOPING, k=k)).eigenvalues[0] for k in (GALLOPING.k, 1e12)]
    assert lam[3:] == pytest.approx(fresh, rel=1e-4)


def test_values_that_were_passed_over_are_filled_backwards(monkeypatch):
    monkeypatch.setattr(zeros, "stable_guesses", lambda *_: [])
    with pytest.warns(UserWarning, match="taken up at E_A = 32,.*0 of the 3"):
        lam = follow_eigenvalue(replace(GALLOPING, E_A=26), "E_A", [28, 24, 32], scale_k=True)
    assert lam[:2] == pytest.approx(PAIRS[:2], abs=1e-6)


def test_a_start_beyond_the_edge_is_taken_up_among_the_waves():
    with pytest.warns(UserWarning, match="no-wave.*taken up at q = 0.06,.*1 of the 3"):
        lam = follow_eigenvalue(replace(STEP, q=0.2), "q", [0.045, 0.06, 0.15])
    assert lam[:2] == pytest.approx(follow_eigenvalue(STEP, "q", [0.045, 0.06]), rel=1e-4)


def test_a_branch_taken_up_beyond_a_gap_is_not_passed_off_as_the_same(monkeypatch):
    def with_gap(p, start):
        if 33 < p.E_A < 39:
            raise UnresolvedError("a gap")
        return solve_profile(p, start)

    monkeypatch.setattr(follow, "solve_profile", with_gap)
    with pytest.warns(UserWarning, match="lost at E_A = 39.*up at E_A = 28,.*another branch"):
        lam = follow_eigenvalue(GALLOPING, "E_A", [44, 28, 24], scale_k=True)
    assert lam[1:] == pytest.approx(PAIRS[:2], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("B", [1], "choose one of q, E_A, D"),
        ("k", [1], "cannot vary 'k'"),
        ("q", [0.3, 0.7], "q = 0.7 is out of range"),
        ("q", [math.nan], "finite real number"),
        ("q", ["0.3"], "finite real number"),
        ("q", [0.3j], "finite real number"),
    ],
)
def test_bad_input_is_named(name, values, message):
    with pytest.raises(ValueError, match=message):
        follow_eigenvalue(GALLOPING, name, values, scale_k=True)
