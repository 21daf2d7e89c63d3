"""Lemmas 13 to 15 on crude input, and counts of zeros that were planted."""

import cmath
import math

import numpy as np
import pytest
from constants import constant, flow
from flint import acb, acb_mat, acb_poly, arb

from explorer import Parameters, UnresolvedError
from explorer.proof import interpolation, product, winding
from explorer.proof.balls import complex_within
from explorer.proof.gas import Gas
from explorer.proof.product import Product, exponential, shorten
from explorer.proof.result import Checks

pytestmark = pytest.mark.usefixtures("bits")

BOTH = pytest.mark.parametrize("p", [Parameters(D=0), Parameters()], ids=["D = 0", "D = 1"])
CIRCLE = [acb(0.9999 * cmath.exp(0.4j * j)) for j in range(16)]


def assert_interpolants_hold(gas, stretch, values, width):
    rows = interpolation.interpolate(gas, stretch, arb(2))
    for t in [acb(0), *CIRCLE]:
        found = acb_mat([[entry(t) for entry in row] for row in rows])
        assert found.contains(flow(gas, 2 * t, values, 2 * stretch.half))
        assert all(entry.rad() < width for entry in found.entries())


@BOTH
@pytest.mark.parametrize("aliasing", [1e-20, 1e-3, 10])
def test_few_nodes_still_enclose_the_transition(monkeypatch, p, aliasing):
    monkeypatch.setattr(interpolation, "_ALIASING", aliasing)
    assert_interpolants_hold(Gas(p), constant(0.5, (1, 1, 1)), (1, 1, 1), 2 * aliasing)


@pytest.mark.parametrize("error", (np.eye(3) / 1024).tolist(), ids=["b", "K", "g"])
def test_the_interpolants_allow_for_the_errors_at_the_nodes(error):
    stretch = constant(0.25, (1, 1, 1), error)
    assert_interpolants_hold(Gas(Parameters()), stretch, np.add(1, error).tolist(), 1)


def test_the_aliasing_is_that_of_lemma_13(monkeypatch):
    # Cauchy's estimate is too generous for a true error to show the constants. Only s = 4 will do.
    def greatest_entry(gas, stretch, radius):
        return arb(3 if radius == 8 else math.inf)

    monkeypatch.setattr(interpolation, "greatest_entry", greatest_entry)
    nodes, aliasing = interpolation._choose_nodes(None, None, arb(2))
    assert nodes % 2 == 0 and float(aliasing) * 4**nodes == pytest.approx(2 * 3 / (1 - 1 / 4))


def test_a_piece_that_is_too_long_for_its_frequencies_is_refused():
    with pytest.raises(UnresolvedError, match="“transition”"):
        interpolation.interpolate(Gas(Parameters(D=0)), constant(5, (1, 1, 1)), arb(1000))


@BOTH
@pytest.mark.parametrize(
    ("half", "known", "errors", "radius"),
    [
        (1, (0, 0, 0), (0, 0, 0), 100),
        (1, (20, 0, 0), (0, 0, 0), 0.01),
        (1, (0, 0, 0), (20, 0, 0), 1),
        (1, (0, 0, 0), (0, 100, 0), 1),
        (1, (0, 0, 0), (0, 0, -1000), 1),
        (5e-4, (0, 0, 0), (0, 0, 0), 1e3),
    ],
    ids=["λ", "b", "error in b", "error in K", "error in g", "short"],
)
def test_the_greatest_entry_exceeds_the_true_ones(p, half, known, errors, radius):
    gas, stretch = Gas(p), constant(half, known, np.abs(errors).tolist())
    bound = interpolation.greatest_entry(gas, stretch, arb(radius))
    for t in CIRCLE:
        true = flow(gas, radius * t, np.add(known, errors).tolist(), 2 * half)
        assert all(abs(entry) < bound for entry in true.entries())


def test_the_greatest_entry_allows_for_the_scaling():
    # The entry that takes w to u is √λ·sinh(2η√λ), which exceeds exp(2η‖Â‖).
    gas = Gas(Parameters(q=0))
    bound = interpolation.greatest_entry(gas, constant(0.01, (0, 0, 0)), arb(1e4))
    assert 300 < abs(flow(gas, acb(1e4), (0, 0, 0), 0.02)[0, 1]) < bound


def test_a_shortened_polynomial_holds_the_terms_that_it_dropped():
    polynomial = acb_poly([complex_within(arb(1)), 1, 0.01, 0.01j])
    short = shorten(polynomial)
    assert short.degree() == 1 and all(short(tau).contains(polynomial(tau)) for tau in (-1, 1))


@pytest.mark.parametrize("terms", [1, 4, 60])
@pytest.mark.parametrize("rate", [3, -1 + 2j, 0])
def test_a_short_series_holds_the_exponential(monkeypatch, terms, rate):
    monkeypatch.setattr(product, "_EXPONENTIAL_TERMS", terms)
    for tau in -1, 0.5, 1:
        assert exponential(acb(rate))(tau).overlaps((acb(rate) * tau).exp())


@pytest.mark.parametrize("error", [0, 1e-9])
def test_a_product_holds_its_factors_in_order_as_the_segment_shrinks(error):
    rng = np.random.default_rng(0)
    terms = rng.uniform(0, 1, (7, 2, 2, 4)) * [1, 2, 1, 0.5]
    factors = [[[acb_poly(entry) for entry in row] for row in factor] for factor in terms.tolist()]
    rough = [[[f + complex_within(arb(error)) for f in row] for row in rows] for rows in factors]
    whole, line = Product(acb_poly([0.5, 1j]), rough), acb_poly([0, 1])
    for part in [acb_poly([0.5j, 0.5]), *[acb_poly([0.5, 0.5]), acb_poly([-0.5, 0.5])] * 3]:
        whole, line = whole.along(part), line(part)
        for tau in -1, 0.25, 1:
            t, found = line(tau), whole.exponent(tau).exp()
            true = (0.5 + 1j * t).exp()
            for rows in factors:
                true *= acb_mat([[f(t) + error for f in row] for row in rows])
            for rows in whole.factors:
                found *= acb_mat([[f(tau) for f in row] for row in rows])
            assert found.overlaps(true) and found[0, 0].rad() < 1e-3 * abs(true[0, 0])
    assert len(whole.factors) == 1 and whole.exponent[1] != 1j * line[1]


def count(factors, ends=lambda lam: ([1], [1]), R=2):
    """`factors` are polynomials in λ."""
    rows = [[[factor(acb_poly([0, R])) + complex_within(arb(1e-25))]] for factor in factors]
    return winding.count_zeros(rows, ends, arb(R), Checks(), lambda share: None)


def planted(*zeros):
    """A real polynomial with these zeros, and their conjugates."""
    mirrored = [zero.conjugate() for zero in zeros if isinstance(zero, complex)]
    return acb_poly.from_roots([acb(zero) for zero in (*zeros, *mirrored)])


PLANTED = [
    ((-1,), 0),
    ((0.5,), 1),
    ((1e-9,), 1),
    ((-1e-9,), 0),
    ((1.999,), 1),
    ((2.001,), 0),
    ((0.3, 0.3), 2),
    ((1e-9 + 0.7j,), 2),
    ((-1e-9 + 0.7j,), 0),
    ((0.999 + 1j,), 2),
    ((1.001 + 1j,), 0),
    ((1e-6 + 0.5j, 1e-6 + 0.50001j, 1, -0.1), 5),
]


@pytest.mark.parametrize(("zeros", "inside"), PLANTED, ids=str)
@pytest.mark.parametrize("place", ["factor", "row", "column"])
def test_the_count_finds_the_zeros_that_were_planted(zeros, inside, place):
    def ends(lam):
        value = math.prod(lam - zero for zero in zeros)
        value *= math.prod(lam - zero.conjugate() for zero in zeros if isinstance(zero, complex))
        return [value if place == "row" else 1], [value if place == "column" else -1]

    assert count([planted(*zeros) if place == "factor" else acb_poly([1])], ends) == inside


@pytest.mark.parametrize(("zeros", "inside"), [((-1,), 0), ((1e-6 + 1j, 0.5), 3)])
def test_a_zero_is_found_among_factors_that_turn_many_times(zeros, inside):
    spinning = [planted(-2.5, -3, -1 + 3j)] * 100
    assert count([*spinning, planted(*zeros), *spinning]) == inside


def test_the_count_agrees_with_random_zeros():
    rng = np.random.default_rng(0)
    for zeros in (rng.uniform(-1, 2, (10, 3)) + 1j * rng.uniform(0, 2, (10, 3))).tolist():
        inside = sum(zero.real > 0 and zero.real + zero.imag < 2 for zero in zeros)
        assert count([planted(zero) for zero in zeros]) == 2 * inside


@pytest.mark.parametrize("zero", [0, 2, 0.7j, 2j, 1.25 + 0.75j], ids=str)
def test_a_zero_on_the_contour_is_refused_and_named(zero):
    with pytest.raises(UnresolvedError, match=r"“count”.*near λ") as refusal:
        count([planted(zero)])
    assert complex(refusal.value.message.rpartition("= ")[2]) == pytest.approx(zero, abs=1e-6)


@pytest.mark.parametrize("vague", [acb(arb(1, 2)), acb(arb.nan()), acb(0)], ids=str)
def test_a_function_that_may_be_0_is_refused(vague):
    with pytest.raises(UnresolvedError, match="“count”"):
        count([acb_poly([vague])])
    with pytest.raises(UnresolvedError, match="“count”"):
        count([acb_poly([1])], lambda lam: ([1], [vague]))


def test_the_counts_work_is_limited(monkeypatch):
    monkeypatch.setattr(winding, "_MOST_SEGMENTS", 5)
    with pytest.raises(UnresolvedError, match="“count”"):
        count([planted(1e-9 + 0.7j)])


def test_an_argument_holds_those_all_along_its_segment():
    factor = acb_poly([-2, 1j])
    angle, spread = winding.enclose_argument([[[factor]]], lambda lam: ([1], [1]), acb_poly([0, 1]))
    assert float(spread) == pytest.approx(0.5)
    assert (float(angle.mid()), float(angle.rad())) == pytest.approx((math.pi, math.pi / 6))


@pytest.mark.parametrize("turns", [arb(0.5, 0.25), arb(0.5, 0.75), arb.nan()], ids=str)
def test_turns_that_are_not_one_whole_number_are_refused(turns):
    with pytest.raises(UnresolvedError, match="whole number"):
        winding._integer(turns)
