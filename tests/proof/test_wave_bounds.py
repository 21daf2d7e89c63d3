"""Lemmas 1 to 4 on crude input, where a bound that lacked a term would miss the true value."""

import math
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest
from flint import arb, arb_poly, arb_series, ctx
from reference import GALLOPING
from scipy.integrate import solve_ivp

from explorer import Parameters, UnresolvedError
from explorer.proof import existence
from explorer.proof import gas as gas_module
from explorer.proof.balls import TERMS, Fit, greatest, norm, size
from explorer.proof.existence import Errors, enclose_wave, implied_errors, trap_tail
from explorer.proof.gas import Gas
from explorer.proof.pieces import TUBE, Piece, PieceData
from explorer.proof.result import Checks

pytestmark = [
    pytest.mark.usefixtures("bits"),
    pytest.mark.filterwarnings("error::DeprecationWarning"),
]

ACCURATE = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-14, "dense_output": True}
NOISE = 1e-11  # of those solutions


def rate(p, b, derivative=0):
    """K or a derivative of it, from Arb's own series for the ignition function."""
    s = arb_series([arb(b) + 1 - arb(repr(p.u_ig)), 1], prec=3)
    return (Gas(p).k * (-p.E_A / s).exp())[derivative] * math.factorial(derivative)


def float_rate(p, b):
    excess = b + 1 - p.u_ig
    return p.k * math.exp(-p.E_A / excess) if excess > 0 else 0.0


def data(half, b, zeta=1.0, r=1.0):
    return PieceData(half, *(arb_poly(np.atleast_1d(f).tolist()) for f in (b, zeta, r)))


def errors(b=0.0, zeta=0.0, r=0.0):
    return Errors(arb(b), arb(zeta), arb(r))


def test_a_bound_takes_each_ball_at_its_worst():
    ball = arb(1, 0.5)
    assert greatest([ball, arb(1.25)]) >= 1.5 and size([ball, -ball]) >= 3
    assert norm([[ball, -ball], [arb(2), arb(0)]]) >= 3
    with pytest.raises(UnresolvedError):
        Checks().require("step", "claim", ball, 1.25)


def test_a_fit_holds_every_function_within_its_error():
    fit = Fit(arb_poly([1, 2, -1]), arb(0.25)).widened(arb(0.5))
    assert fit.at(1).contains(2.75) and fit.values().contains(-2.75)


def test_a_product_holds_that_of_the_furthest_functions():
    left, right = Fit(arb_poly([1, 2]), arb(0.5)), Fit(arb_poly([3, 1]), arb(0.25))
    assert left.times(right).at(1).contains(3.5 * 4.25)


def test_a_product_allows_for_the_terms_that_it_drops():
    power = Fit(arb_poly([0, 1]) ** (TERMS - 1), arb(0))
    assert power.times(power).at(1).contains(1)


@pytest.mark.parametrize("derivative", [0, 1, 2])
@pytest.mark.parametrize("E_A", [1, 44])
def test_the_greatest_rate_exceeds_the_rate_at_every_smaller_b(E_A, derivative):
    p = Parameters(E_A=E_A)
    bs = np.linspace(-0.89, 1, 100).tolist()
    most = np.maximum.accumulate([abs(float(rate(p, b, derivative))) for b in bs])
    bounds = [float(Gas(p).greatest_rate(arb(b - 0.01, 0.0101), derivative)) for b in bs]
    assert all(bounds >= most)


def test_the_bound_on_the_second_derivative_is_that_of_lemma_1():
    # No true value shows the second term, since the first one's peak covers it.
    bound = Gas(Parameters(E_A=1)).greatest_rate(arb(1), 2)
    assert float(bound) == pytest.approx(4**4 * math.exp(-4) + 2 * 3**3 * math.exp(-3))


def assert_fits_hold(p, b):
    b = arb_poly(b)
    for derivative, fit in enumerate(Gas(p).fit_rates(b)):
        for tau in -1, 0, 1:
            assert fit.at(tau).contains(rate(p, b(arb(tau)), derivative))


@pytest.mark.parametrize("b", [[0.1, 0.1], [0.1, 0.01], [0.1, 0, 0.05], [-0.8, 0.06]], ids=str)
@pytest.mark.parametrize("p", [GALLOPING, Parameters()], ids=["steep", "gentle"])
@pytest.mark.parametrize("terms", [1, 4, 6])
def test_a_short_fit_holds_the_rate_and_its_slope(monkeypatch, terms, p, b):
    monkeypatch.setattr(gas_module, "TERMS", terms)
    assert_fits_hold(p, b)
    monkeypatch.setattr(ctx, "cap", terms)  # the later terms are now not even computed
    assert_fits_hold(p, b)


def test_a_rate_that_is_not_analytic_on_the_piece_has_no_fit():
    for fit in Gas(Parameters()).fit_rates(arb_poly([-0.8, 0.2])):
        assert not fit.error.is_finite()


def test_a_fits_error_is_that_of_lemma_1(monkeypatch):
    # Cauchy's estimate is too generous for the true K′ to show s₀ − σ. Here s₀ = 1 and σ = 1/2.
    monkeypatch.setattr(ctx, "cap", 3)
    fits = Gas(Parameters(E_A=3)).fit_rates(arb_poly([0.1, 0.25]))
    assert [float(fit.error) for fit in fits] == pytest.approx([math.exp(-2) / 4, 3 * math.exp(-2)])


def test_a_stretch_holds_the_furthest_waves():
    p, front = GALLOPING, 0.5 + 2.0**-6
    piece = Piece(Gas(p), *data(1.0, [0.5, 2.0**-6], zeta=0.5, r=0.75))
    for b, zeta, r in (TUBE, 0, 0), (0, 0.01, 0), (0, 0, 0.01):
        stretch = existence._stretch(piece, errors(b, 1.0001 * zeta, 1.0001 * r))
        assert stretch.b.at(1).contains(front + b)
        assert stretch.rate.at(1).overlaps(rate(p, front + b))
        assert stretch.coupling.at(1).contains(rate(p, front + b, 1) * (0.5 + zeta) * (0.75 + r))


def test_without_diffusion_r_is_1_whatever_is_proposed():
    assert Piece(Gas(Parameters(D=0)), *data(1.0, 0.5, r=0.75)).at(0)[2] == 1


def test_a_piece_does_not_change_with_what_was_proposed():
    proposed = data(1.0, 0.5, zeta=0.25, r=0.75)
    piece = Piece(Gas(Parameters()), *proposed)
    for polynomial in proposed[1:]:
        polynomial[0] = 7
    assert piece.at(0) == (0.5, 0.25, 0.75)


# Hardly anything burns here, so b = ±1/2 with ζ = r = 1 is a solution.
COLD = Parameters(q=0.1, k=1e-12, u_plus=0.5, u_ig=0.51, E_A=10)
# With no heat release b = 1 is a solution, on which K is constant.
HOT = Parameters(q=0, D=0.01)
SLOW = Parameters(q=0, D=1)
OFF = 2.0**-12


def steady_r(p, b=1.0):
    return 2 / (1 + math.sqrt(1 + 4 * p.D * float_rate(p, b)))


def burning(p, half, r, front=0.0):
    """The exact solution on b = 1 with this r, on a piece that reaches forward to x = `front`."""
    slope = float_rate(p, 1) * r
    zeta = math.exp(slope * (front - half))
    return data(half, 1.0, [zeta * (slope * half) ** j / math.factorial(j) for j in range(16)], r)


class Case(NamedTuple):
    """Pieces that are wrong in one way. The true b starts from `b`, and burns with r̃ + `r`."""

    p: Parameters
    b: float
    pieces: list
    r: float = 0.0


def cold(*pieces, b=0.5):
    return Case(COLD, b, [data(0.25, **{"b": b} | piece) for piece in pieces])


# Exact solutions for COLD: Burgers' shock, and an r that returns to 1.
SHOCK = [0, -1 / 8, 0, 1 / 384, 0, -1 / 15360]
RETURNING = [(j == 0) + OFF * (-0.25) ** j / math.factorial(j) for j in range(8)]

CASES = {
    "b starts wrong, and changes sign": Case(COLD, sum(SHOCK) + OFF, [data(1.0, SHOCK)]),
    "b starts wrong, and is damped": cold({}, {})._replace(b=0.5 + OFF),
    "b starts wrong, and grows": cold({}, {}, b=-0.5)._replace(b=-0.5 - OFF),
    "b jumps": cold({}, {"b": 0.5 + OFF}),
    "b drifts": cold({"b": [0.5 + OFF, -OFF]}),
    "ζ starts wrong, and moves b": cold(*[{"zeta": 1 + OFF}] * 2, b=math.sqrt(0.25 + 0.2 * OFF)),
    "ζ jumps": cold({}, {"zeta": 1 + OFF}),
    "ζ drifts": cold({"zeta": [1 + OFF, -OFF]}),
    "r starts wrong, and is damped": cold({"r": RETURNING}),
    "r stays wrong": cold(*[{"r": 1 + OFF}] * 2),
    "r jumps": cold({"r": 1 + OFF}, {}),
    "r drifts": cold({}, {"r": [1 + OFF, OFF]}),
    "r is 1 at the far end": Case(SLOW, 1.0, [burning(SLOW, 0.05, 1.0)]),
    "r moves ζ": Case(HOT, 1.0, [burning(HOT, 0.25, 1.0)], r=OFF),
    "b moves ζ and r": Case(
        HOT, 1 + OFF, [burning(HOT, 0.25, steady_r(HOT), front) for front in (0, -0.5)]
    ),
}


def true_errors(case):
    """Each piece's greatest errors in b, ζ and r, by integrating the equations as Lemma 3 does."""
    p, taus = case.p, np.linspace(-1, 1, 9)
    state, waves, found = [case.b, 1.0], [], []

    def backward(tau, state, piece):
        b, zeta = state
        r = float(piece.r(arb(tau))) + case.r
        return piece.half * np.array(
            [(b * b - p.a**2) / 2 - p.q * zeta, float_rate(p, b) * r * zeta]
        )

    def forward(tau, r, piece, wave):
        return piece.half * ((1 - r) / p.D - float_rate(p, wave(tau)[0]) * r * r)

    for piece in case.pieces:
        waves.append(solve_ivp(backward, (1, -1), state, args=(piece,), **ACCURATE).sol)
        state = waves[-1](-1)
    state = [steady_r(p, state[0])]
    for piece, wave in zip(case.pieces[::-1], waves[::-1], strict=True):
        r = solve_ivp(forward, (-1, 1), state, args=(piece, wave), **ACCURATE).sol
        state = r(1)
        given = [[float(f(arb(tau))) for tau in taus] for f in piece[1:]]
        found.append(abs(np.vstack([wave(taus), r(taus)]) - given).max(axis=1))
    return np.array(found[::-1])


def assert_implied_errors_hold(case):
    gas, true = Gas(case.p), true_errors(case)
    assert true.max() > OFF / 10 and true[:, 0].max() < TUBE
    pieces = [Piece(gas, *piece) for piece in case.pieces]
    # The march may start from any b, and the fits of K would fail if ignition were really there.
    start = SimpleNamespace(**vars(gas) | {"b_ig": arb(case.b)})
    implied = implied_errors(start, pieces, [errors(b, zeta, case.r) for b, zeta, _ in true])
    assert (true <= np.array(implied, float) + NOISE).all()


@pytest.mark.parametrize("name", CASES)
def test_the_implied_errors_exceed_the_true_ones(name):
    assert_implied_errors_hold(CASES[name])


def test_the_implied_errors_allow_for_a_rate_that_is_fitted_by_0(monkeypatch):
    monkeypatch.setattr(gas_module, "_NEGLIGIBLE", 1.0)
    assert_implied_errors_hold(Case(HOT, 1.0, [data(0.25, 1.0)] * 2))


def test_the_implied_errors_are_those_of_lemma_3():
    # No true error shows the products RΔ and Rδ, since K's own bound covers them.
    piece = Piece(Gas(SLOW), *data(0.5, 1.0, zeta=2.0, r=3.0))
    piece.rate, piece.most, piece.defects = Fit(arb_poly(), arb(5)), [arb(7), arb(11)], [0, 0, 0]
    [implied] = implied_errors(Gas(SLOW), [piece], [errors(b=0.125, r=0.25)])
    delta, decay = 5 + 11 * 0.125, math.exp(-1)
    assert implied.zeta == 1 + 2 * ((3 + 0.25) * delta + (7 + 5) * 0.25)
    assert float(implied.r) == pytest.approx((7 + 2) * decay + 9 * delta * (1 - decay))


@pytest.mark.parametrize("zeta", [2.0, 2.0**-7], ids=["ζ's error rises", "ζ's error falls"])
def test_the_damping_is_that_of_lemma_3(zeta):
    # Here Δ = 1, so K₀ = 4; and r̃ runs from 2 to 4, with R = 1/4. The piece's length is 1.
    gas = Gas(Parameters(q=0.25))
    piece = Piece(gas, *data(0.5, 1.0, zeta, r=[3.0, 1.0]))
    piece.rate, piece.most, piece.defects = Fit(arb_poly([6, 1]), arb(0.5)), [7, 4], [0, 0, 0]
    start = SimpleNamespace(**vars(gas) | {"b_ig": arb(1)})
    implied, _ = implied_errors(start, [piece, piece], [errors(b=0.125, r=0.25)] * 2)

    def relaxed(start, force, damping):
        return force / damping + (start - force / damping) * math.exp(-damping)

    e_zeta = max(abs(zeta - 1), relaxed(abs(zeta - 1), zeta * (4.25 + 7.5 * 0.25), 4 * 1.75))
    e_r = relaxed(7 + 1, 16, 1 + 4 * 2) + 2
    expected = relaxed(0, 0.25 * e_zeta, 1 - TUBE), e_zeta, e_r
    assert list(map(float, implied)) == pytest.approx(expected)


def test_the_tail_is_given_the_pieces_from_the_last_stretch_to_the_far_end():
    pieces = [data(1e-6 * n, -0.49) for n in (1, 2, 3, 4)]
    stretches, last = existence.enclose_pieces(Gas(COLD), pieces, 2, Checks())
    assert [stretch.half for stretch in stretches] == [piece.half for piece in pieces[:2]]
    assert [piece.half for piece, _ in last] == [piece.half for piece in pieces[1:]]


@pytest.mark.parametrize(
    ("pieces", "claim"),
    [
        ([data(-0.25, -0.49)], "each piece has a length"),
        ([data(1e-6, -0.49), data(math.inf, -0.49)], "length is not finite"),
        ([data(1e-6, -0.49, r=[0.5, 1.0])], "r is positive"),
        ([data(1e-6, -0.49 + 2 * TUBE)], "do not settle"),
    ],
)
def test_pieces_that_lemma_3_does_not_cover_are_refused(pieces, claim):
    with pytest.raises(UnresolvedError, match=claim):
        enclose_wave(Gas(COLD), pieces, 1, Checks())


@pytest.mark.parametrize(
    ("change", "claim"),
    [
        ({"a_squared": arb(0, 1e-9)}, "q <"),
        ({"b_ig": arb(-0.5)}, "u_plus < u_ig"),
        ({"b_ig": arb(0.25)}, "u_ig < the burned state"),
    ],
)
def test_end_states_that_lemma_4_does_not_cover_are_refused(change, claim):
    gas = Gas(COLD)
    vars(gas).update(change)
    with pytest.raises(UnresolvedError, match=claim):
        enclose_wave(gas, [data(1e-6, -0.49)], 1, Checks())


@pytest.mark.parametrize(
    ("assumed", "claim"),
    [
        (errors(1e-6, 0.1, 0.1), "implied error"),
        (errors(TUBE / 2, 1e-6, 0.1), "implied error"),
        (errors(TUBE / 2, 0.1, 1e-6), "implied error"),
        (errors(2 * TUBE, 0.1, 0.1), "error in b"),
    ],
)
def test_errors_that_lemma_4_does_not_cover_are_refused(monkeypatch, assumed, claim):
    monkeypatch.setattr(existence, "_find_errors", lambda gas, pieces: [assumed])
    with pytest.raises(UnresolvedError, match=claim):
        enclose_wave(Gas(COLD), [data(1e-6, -0.49 + OFF, 1 + OFF, 1 + OFF)], 1, Checks())


@pytest.mark.parametrize(
    ("k", "zeta"), [(1e-3, 0.1), (1.0, 0.7)], ids=["b′ is greatest at the start", "b′ rises"]
)
def test_the_tail_holds_the_waves_that_start_within_the_errors(k, zeta):
    p = Parameters(k=k, D=0)
    gas = Gas(p)
    tail = trap_tail(gas, Piece(gas, *data(1.0, 0.92, zeta)), errors(TUBE, 0.01), Checks())

    def slopes(x, state):
        b, zeta = state
        return [(b * b - p.a**2) / 2 - p.q * zeta, float_rate(p, b) * zeta]

    for side in -0.999, 0.999:
        start = [0.92 + side * TUBE, zeta - side * 0.01]
        states = solve_ivp(slopes, (0, -10), start, **ACCURATE).y
        assert tail.b.contains(start[0]) and states[1].max() < tail.zeta
        assert max(slopes(0, state)[0] for state in states.T) < tail.slope


@pytest.mark.parametrize(
    ("b", "error", "claim"),
    [
        (-0.85, errors(), "b > 0"),
        (0.8, errors(b=TUBE), "b′ > 0"),
        (0.8, errors(zeta=0.01), "b′ > 0"),
    ],
)
def test_a_tail_that_might_not_be_trapped_is_refused(b, error, claim):
    gas = Gas(Parameters())  # b′ = 0 at b = 0.8 and ζ = 0.4
    with pytest.raises(UnresolvedError, match=claim):
        trap_tail(gas, Piece(gas, *data(1.0, b, 0.399)), error, Checks())
