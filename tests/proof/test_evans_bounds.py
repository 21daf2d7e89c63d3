"""Lemmas 6 and 7 on crude input, where a bound that lacked a term would miss the true value."""

import math

import numpy as np
import pytest
from constants import constant, flow
from flint import acb, acb_mat, acb_poly, arb

from explorer import Parameters, UnresolvedError
from explorer.proof import cone, evans, taylor
from explorer.proof.balls import complex_within
from explorer.proof.cone import Plane
from explorer.proof.existence import Tail
from explorer.proof.gas import Gas
from explorer.proof.result import Checks
from explorer.proof.system import conditions_ahead, entries

pytestmark = [
    pytest.mark.usefixtures("bits"),
    pytest.mark.filterwarnings("error::DeprecationWarning"),
]

LAMBDA = acb(0.5, 0.25)
GENTLE = Parameters(k=0.05, D=0)
BOTH = pytest.mark.parametrize("p", [GENTLE, Parameters(k=0.05)], ids=["D = 0", "D = 1"])


def true_tail_matrices(p, tail, lam):
    """H at the extremes of what the tail allows, with S′ from a difference quotient."""
    gas, step = Gas(p), arb(2) ** -80
    for b in np.linspace(p.a + 1e-9, float(tail.b.upper()) - 1e-9, 3).tolist():
        s = b + 1 - p.u_ig
        rate = p.k * math.exp(-p.E_A / s)
        for share in 1e-6, 1 - 1e-6:
            S = cone.coordinates(gas, lam, arb(b))[0]
            later = cone.coordinates(gas, lam, b + step * share * tail.slope)[0]
            A = acb_mat(entries(gas, lam, b, rate, share * rate * p.E_A / s**2 * tail.zeta))
            yield (S * A + (later - S) * (1 / step)) * S.inv()


@BOTH
def test_the_tails_balls_hold_h(p):
    tail = Tail(arb(0.9, 0.01), arb(0.5), arb(0.1))
    balls = list(cone._tail_matrices(Gas(p), tail, LAMBDA))
    for H in true_tail_matrices(p, tail, LAMBDA):
        assert any(ball.overlaps(H) for ball in balls)


@BOTH
def test_the_cones_margin_is_no_more_than_the_true_one(p):
    tail, checks = Tail(arb(0.9), arb(0.5), arb(0.1)), Checks()
    weights = cone.find_cone(Gas(p), tail, LAMBDA + complex_within(arb(0.01)), checks)
    weights = np.array(weights, float)
    for shift in 0.01, 0.01j, -0.01, -0.01j:
        for H in true_tail_matrices(p, tail, LAMBDA + shift):
            H = np.array(H.tolist(), complex)
            growth = H.diagonal().real * [1, 1, -1, -1][: len(H)]
            rest = abs(H - np.diag(H.diagonal())) @ weights / weights
            assert (growth - rest >= checks[-1].margin).all()


def test_a_table_takes_each_ball_at_its_worst():
    H = acb_mat([[acb(arb(sign * 2, 0.5))] * 3 for sign in (1, 1, -1)])
    worst = np.where(np.eye(3), 1.5, -2.5)
    assert np.array(cone._table(H), float) == pytest.approx(worst)


def test_a_plane_holds_every_graph_in_the_cone():
    tail, weights = Tail(arb(0.9), arb(0.5), arb(0.1)), [arb(w) for w in (1, 2, 4, 8)]
    graph = cone.decaying_plane(Gas(Parameters()), tail, weights, LAMBDA).graph
    for direction in 1, -1, 1j, -1j:
        edge = [[1, 0], [0, 1], [4 * direction, 2 * direction], [8 * direction, 4 * direction]]
        assert graph.contains(acb_mat(edge))


def plane(frame=1, graph=0):
    return Plane(acb_mat(np.eye(3).tolist()) * frame, acb_mat([[1, 0], [0, 1], [graph, graph]]))


def true_evans(gas, lam, values, length, plane):
    carried = flow(gas, lam, values, length) * plane.frame * plane.graph
    return (conditions_ahead(gas, lam) * carried).det()


@pytest.mark.parametrize(
    ("half", "known", "errors", "lam", "ends"),
    [
        (1, (20, 20, 0), (0, 0, 0), 1, {"graph": 1}),
        (1, (0, 20, 0), (40, 0, 0), 1, {"graph": 1}),
        (1, (20, 0, 0), (0, 40, 0), 1, {"graph": 1}),
        (1, (0, 0, 0), (0, 0, -1000), 1, {"graph": 1}),
        (1, (0, 0, 0), (0, 0, 0), 10, {"graph": 1}),
        (1e-3, (0, 0, 0), (0, 0, 0), 1, {"graph": 1, "frame": 1e6}),
        (1e-3, (0, 0, 0), (0, 0, 0), 1, {"graph": 1e6}),
        (1e-9, (0, 0, 0), (0, 0, 0), 1e6, {"graph": 1}),
    ],
    ids=["growth", "error in b", "error in K", "error in g", "λ", "frame", "graph", "ahead"],
)
def test_the_log_bound_exceeds_e_for_constant_coefficients(half, known, errors, lam, ends):
    gas, lam = Gas(GENTLE), acb(lam)
    true = true_evans(gas, lam, np.add(known, errors).tolist(), 4 * half, plane(**ends))
    stretches = [constant(half, known, np.abs(errors).tolist())] * 2
    assert abs(true).log() < evans.log_bound(gas, stretches, plane(**ends), lam)


def test_the_log_bound_is_strict_and_holds_all_over_the_disc():
    # Lemma 8 needs |E| < M, and Lemma 7 gives only ≤, so no true value shows the factor e.
    # At λ = 2 we have ‖V‖ = 1, ‖C‖ = 1 + |m₊| = 2.95 and ‖A‖ = 2.
    gas, disc = Gas(Parameters(q=0, D=0)), acb(arb(1.9, 0.1))
    bound = evans.log_bound(gas, [constant(0.5, (0, 0, 0))], plane(), disc)
    assert bound > 0.999 + 2 * (math.log(2.95) + 2)


def propose(monkeypatch, change):
    """Change each entry of the approximate solutions."""
    accurate = taylor.fundamental
    monkeypatch.setattr(
        taylor, "fundamental", lambda A: [[change(entry) for entry in row] for row in accurate(A)]
    )


def assert_ends_hold(gas, stretch, values):
    for end, tau in zip(evans.fundamental_at_ends(gas, stretch, LAMBDA), (1, -1), strict=True):
        assert end.overlaps(flow(gas, LAMBDA, values, tau * stretch.half))
        assert all(entry.is_finite() for entry in end.entries())


@BOTH
@pytest.mark.parametrize(
    "change",
    [
        lambda entry: entry.truncate(1),
        lambda entry: entry.truncate(6),
        lambda entry: entry * 1.001,
        lambda entry: entry * 0,
        lambda entry: entry + acb_poly([complex_within(arb(1))]),
    ],
    ids=["one term", "six terms", "a wrong start", "zero", "wide balls"],
)
def test_crude_solutions_still_enclose_the_true_ones(monkeypatch, p, change):
    propose(monkeypatch, change)
    assert_ends_hold(Gas(p), constant(1, (3, 1, 1)), (3, 1, 1))


@pytest.mark.parametrize("error", (np.eye(3) / 128).tolist(), ids=["b", "K", "g"])
def test_the_solutions_allow_for_each_coefficients_error(error):
    assert_ends_hold(Gas(GENTLE), constant(1 / 8, (1, 1, 1), error), np.add(1, error).tolist())


def test_the_solutions_error_is_that_of_lemma_7():
    # No true error shows sup ‖Φ̃‖, since Grönwall's factor covers it. Here ‖A‖ = 3 + 1/4, and
    # Φ̃'s greatest row is (e^(3ητ), 0, 0) but for terms of the size of λ.
    stretch = constant(2, (3, 0, 0), (0.25, 0, 0))
    front, _ = evans.fundamental_at_ends(Gas(Parameters(q=0, D=0)), stretch, acb(1e-12))
    assert float(front[0, 0].real.rad()) == pytest.approx(2 * 0.25 * math.exp(6) * math.exp(6.5))


def test_e_holds_its_true_value_when_the_solutions_are_short(monkeypatch):
    propose(monkeypatch, lambda entry: entry.truncate(6))
    gas, values = Gas(GENTLE), (1, 0.5, 0.25)
    value = evans.evans(gas, [constant(1 / 8, values)] * 3, plane(2, arb(0, 0.01)), LAMBDA)
    for graph in -0.01, 0.01:
        assert value.contains(true_evans(gas, LAMBDA, values, 0.75, plane(2, graph)))
    assert not value.contains(0)


def test_a_proposal_cannot_change_the_equations(monkeypatch):
    accurate = taylor.fundamental

    def careless(A):
        A[0][0][0] = 0
        return accurate(A)

    monkeypatch.setattr(taylor, "fundamental", careless)
    assert_ends_hold(Gas(GENTLE), constant(1, (3, 1, 1)), (3, 1, 1))


def test_a_proposal_with_a_nan_encloses_nothing(monkeypatch):
    propose(monkeypatch, lambda entry: entry + acb_poly([0, arb.nan()]))
    value = evans.evans(Gas(GENTLE), [constant(1, (3, 1, 1))], plane(), LAMBDA)
    assert not value.is_finite()


@pytest.mark.parametrize(("rows", "columns"), [(2, 2), (4, 4), (3, 4), (4, 3), (0, 0)])
def test_a_proposal_of_the_wrong_shape_is_refused(monkeypatch, rows, columns):
    monkeypatch.setattr(taylor, "fundamental", lambda A: [[acb_poly([1])] * columns] * rows)
    with pytest.raises(UnresolvedError, match="shape"):
        evans.transition(Gas(GENTLE), constant(1, (3, 1, 1)), LAMBDA)
