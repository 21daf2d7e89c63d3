"""Lemmas 9, 10 and 12 on crude input, where a bound that lacked a term would miss the truth."""

import math

import numpy as np
import pytest
from flint import acb, acb_mat, arb, arb_poly
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm

from explorer import Parameters, UnresolvedError, solve_profile
from explorer.proof import settled
from explorer.proof.balls import Fit, identity, minors
from explorer.proof.existence import Errors, Stretch
from explorer.proof.gas import Gas
from explorer.proof.pieces import TUBE, Piece
from explorer.proof.result import Checks
from explorer.proof.stability import frequency_bound
from explorer.proof.system import conditions_ahead, entries

pytestmark = pytest.mark.usefixtures("bits")

WAVES = {
    "default": Parameters(),
    "D = 0": Parameters(D=0),
    "large D": Parameters(D=8),
    "b rises to a": Parameters(q=0.1, k=10),
    "u_ig > 1": Parameters(q=0.1, k=10, u_ig=1.2),
}
EACH_WAVE = pytest.mark.parametrize("p", WAVES.values(), ids=WAVES)
LAMBDAS = pytest.mark.parametrize("lam", [0, 0.7j, 0.5 + 0.25j, 2])


def rate(p, b):
    return p.k * math.exp(-p.E_A / (b + 1 - p.u_ig))


def coefficients(profile, x):
    p, (u, z, _) = profile.parameters, map(float, profile(x))
    return u - 1, rate(p, u - 1), rate(p, u - 1) * p.E_A / (u - p.u_ig) ** 2 * z


def drift_at(profile, x):
    p, (u, z, y) = profile.parameters, map(float, profile(x))
    return settled.tail_drift(Gas(p), arb(u - 1), arb(z + p.D * y))


def matrix(p, lam, *values):
    return np.array(acb_mat(entries(Gas(p), acb(lam), *values)).tolist(), complex)


def wedge(columns):
    return np.array(minors(columns.tolist()))


@EACH_WAVE
@pytest.mark.parametrize("depth", [6, 10])
def test_the_drift_exceeds_the_solvers(p, depth):
    profile = solve_profile(p, refinement=2)

    def distance(x):
        b, K, g = coefficients(profile, x)
        return abs(b - p.a) + abs(K - rate(p, p.a)) + g

    true = quad(distance, -200, -depth, epsrel=1e-4, limit=200)[0]
    assert 0.999 * true < drift_at(profile, -depth) < 10 * true


@pytest.mark.parametrize(
    ("b", "low", "high"), [(0.25, 0.25, 0.75), (0.625, 0.5, 0.75), (0.875, 0.5, 0.875)]
)
def test_the_drift_is_that_of_lemma_9(b, low, high):
    # The terms cover for one another on a true tail. Here a = 1/2, and √(a² + 2qζ) = 3/4.
    p, zeta = Parameters(q=0.375, E_A=4, k=3, D=2), 5 / 12
    distance = (abs(b - 0.5) + p.q * zeta * (1 / rate(p, low) + 2)) / ((low + 0.5) / 2)
    steepest = rate(p, high) * 4 / (high + 0.9) ** 2
    expected = distance * (1 + steepest) + 4 * zeta / (low + 0.9) ** 2
    assert float(settled.tail_drift(Gas(p), arb(b), arb(zeta))) == pytest.approx(expected)


def settle(p, b, zeta=0.0, errors=(0, 0), last_b=None):
    """The tail starts behind a piece that ends at b and ζ. The last piece lies at `last_b`."""
    gas, error = Gas(p), Errors(*map(arb, errors), arb(0))
    first = Piece(gas, 1.0, arb_poly([b + 0.01, 0.01]), arb_poly([2 * zeta, zeta]), arb_poly([1]))
    last = Piece(gas, 1.0, arb_poly([last_b or 1.0]), arb_poly([0]), arb_poly([1]))
    return settled.settle_tail(gas, [(first, error), (last, error)], Checks())


@pytest.mark.parametrize("errors", [(TUBE, 0), (0, 1e-3)])
def test_the_drift_allows_for_the_errors_where_the_tail_starts(errors):
    p = Parameters()
    furthest = settled.tail_drift(Gas(p), arb(0.7 + errors[0]), arb(0.01 + errors[1]))
    assert 0.9999 * furthest < settle(p, 0.7, 0.01, errors) < 1.01 * furthest


@pytest.mark.parametrize(
    ("p", "tail", "claim"),
    [
        (Parameters(), {"b": -0.01}, "û > 1"),
        (Parameters(), {"b": TUBE / 2, "errors": (TUBE, 0)}, "û > 1"),
        (Parameters(u_ig=1.2), {"b": 0.15}, "û > u_ig"),
        (Parameters(), {"b": 0.7, "last_b": 0.7 - 1.001 * TUBE}, "bound on K"),
        (Parameters(), {"b": 0.6, "zeta": 0.2, "last_b": 0.7}, "bound on K"),
    ],
)
def test_a_tail_that_lemma_9_does_not_cover_is_refused(p, tail, claim):
    with pytest.raises(UnresolvedError, match=f"“tail”.*{claim}"):
        settle(p, **tail)


@pytest.mark.parametrize("n", [3, 4])
def test_the_compound_system_carries_the_minors(n):
    A = np.random.default_rng(n).normal(size=(n, n))
    compound = np.array(settled._compound(A.tolist()).tolist(), complex)
    assert expm(compound) == pytest.approx(wedge(expm(A)))


def limits(p, lam):
    """B and its eigenvalues other than 0, from NumPy; and V."""
    A = matrix(p, lam, p.a, rate(p, p.a), 0)
    compound = np.array(settled._compound(A.tolist()).tolist(), complex)
    *others, sigma = sorted(np.linalg.eigvals(compound), key=np.real)
    V = np.array(settled.decaying_minors(Gas(p), arb(0), acb(lam)), complex)
    return compound - sigma * np.eye(len(V)), np.array(others) - sigma, V


@EACH_WAVE
@LAMBDAS
def test_the_limit_is_the_plane_that_grows_fastest(monkeypatch, p, lam):
    seen = []
    monkeypatch.setattr(settled, "_greatest_flow", lambda *given: seen.extend(given) or arb(1))
    B, gaps, V = limits(p, lam)
    assert abs(B @ V).max() < 1e-12 and V[4 if p.D else 2] == 1
    assert np.array(seen[0].tolist(), complex) == pytest.approx(B, abs=1e-12)
    assert np.poly(np.array(seen[1], complex)) == pytest.approx(np.poly(gaps))


@EACH_WAVE
@LAMBDAS
def test_the_error_exceeds_that_of_the_true_flow(p, lam):
    B, _, V = limits(p, lam)
    flow = max(np.linalg.norm(expm(B * t), np.inf) for t in np.geomspace(0.01, 100, 30))
    for minor in settled.decaying_minors(Gas(p), arb(0.5), acb(lam)):
        assert min(minor.real.rad(), minor.imag.rad()) > abs(V).max() * math.expm1(flow / 2)


def test_the_error_is_that_of_lemma_10(monkeypatch):
    monkeypatch.setattr(settled, "_greatest_flow", lambda B, gaps: arb(3))
    largest = abs(limits(Parameters(), 2)[2]).max()
    for minor in settled.decaying_minors(Gas(Parameters()), arb(0.5), acb(2)):
        assert float(minor.real.rad()) == pytest.approx(largest * math.expm1(1.5))


def test_the_flows_bound_is_that_of_lemma_10():
    B = acb_mat([[0, 3, 2], [0, -2 + 3j, 0], [0, 0, -2]])
    second = np.array((B * (B - acb(-2, 3) * identity(3))).tolist(), complex)
    expected = 1 + 5 / 2 + np.linalg.norm(second, np.inf) / 4
    assert float(settled._greatest_flow(B, [acb(-2, 3), acb(-2)])) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["default", "D = 0", "b rises to a"])
@LAMBDAS
def test_the_minors_hold_those_that_come_up_the_tail(name, lam):
    p, depth = WAVES[name], 12 if name == "b rises to a" else 23
    profile, (B, _, V) = solve_profile(p, refinement=2), limits(p, lam)
    far = matrix(p, lam, p.a, rate(p, p.a), 0)

    def slopes(x, W):
        change = matrix(p, lam, *coefficients(profile, x)) - far
        return (B + np.array(settled._compound(change.tolist()).tolist(), complex)) @ W

    true = solve_ivp(slopes, (-60, -depth), V, rtol=1e-8, atol=1e-10).y[:, -1]
    balls = settled.decaying_minors(Gas(p), drift_at(profile, -depth), acb(lam))
    assert abs(true - V).max() > 1e-6
    for ball, minor in zip(balls, true.tolist(), strict=True):
        assert ball.contains(acb(minor)) and ball.rad() < abs(V).max()


@pytest.mark.parametrize("p", [Parameters(), Parameters(D=0), Parameters(D=3, u_plus=0.05)])
@LAMBDAS
def test_the_conditions_ahead_annul_the_solutions_that_decay(p, lam):
    profile = solve_profile(p)
    values, vectors = np.linalg.eig(matrix(p, lam + 1e-9, p.u_plus - 1, 0, 0))
    decaying = vectors[:, np.argsort(values.real)[:-2]]

    def slopes(x, Y):
        return matrix(p, lam, float(profile(x)[0]) - 1, 0, 0) @ Y

    C = np.array(conditions_ahead(Gas(p), acb(lam)).tolist(), complex)
    for start in decaying.T:
        Y = solve_ivp(slopes, (25, 0), start, "DOP853", rtol=1e-9, atol=1e-12).y[:, -1]
        assert abs(C @ Y).max() < 1e-6 * abs(Y).max()


def test_the_bound_on_high_frequencies_is_that_of_lemma_12():
    # ∫g is at most 2·(2 + 2/3 + 2·0.25) on each stretch, and 0.5 in the tail.
    gas, none = Gas(Parameters(q=0.25, u_plus=0.05)), Fit(arb_poly(), arb(0))
    stretch = Stretch(arb(2), none, none, Fit(arb_poly([1, 5, 1]), arb(0.25)))
    expected = (0.95 + 0.5 * (2 * 2 * (2 + 2 / 3 + 0.5) + 0.5)) ** 2 / 2
    assert float(frequency_bound(gas, [stretch] * 2, arb(0.5))) == pytest.approx(expected)
