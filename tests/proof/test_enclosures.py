"""Each enclosure holds the true value, and the proof refuses what is false."""

import math
from copy import copy
from dataclasses import FrozenInstanceError, replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, acb_mat, arb, arb_poly, ctx
from reference import GALLOPING
from scipy.integrate import solve_ivp
from stated import stated_centre

from explorer import UnresolvedError, analyze, solve_profile
from explorer.proof import attempt, cone, evans, system, theorem
from explorer.proof.balls import Fit, complex_within, decimal, greatest, precision, within
from explorer.proof.existence import enclose_wave
from explorer.proof.gas import Gas
from explorer.proof.pieces import Piece, PieceData
from explorer.proof.result import Checks
from explorer.proof.theorem import check_theorem, find_zero

ORIGINAL = replace(GALLOPING, D=0)
SHIFTED = replace(GALLOPING, q=0.44, D=0.8, u_plus=0.05, u_ig=0.125)
ROOT = stated_centre(D=0)

pytestmark = [
    pytest.mark.usefixtures("bits"),
    pytest.mark.filterwarnings("error::DeprecationWarning"),
]


@cache
def approximate(p, depth):
    gas = Gas(p)
    return gas, *attempt.approximate_wave(gas, solve_profile(p, refinement=2), depth)


@cache
def enclosed(p, depth):
    gas, pieces, kept = approximate(p, depth)
    return gas, *enclose_wave(gas, pieces, kept, Checks())


def check(wave, centre=ROOT, radius=1e-4):
    return check_theorem(*wave, centre, radius, lambda text: None)


@pytest.mark.slow
def test_the_true_disc_passes():
    proof = check(approximate(ORIGINAL, 500))
    assert (proof.parameters, proof.centre, proof.radius) == (ORIGINAL, ROOT, 1e-4)
    assert all(item.margin > 0 for item in proof.checks)


@pytest.mark.slow
def test_a_disc_moved_off_the_true_one_is_refused():
    with pytest.raises(UnresolvedError, match=r"“zero”.*Harnack"):
        check(approximate(ORIGINAL, 500), ROOT + 1.01e-4)


@pytest.mark.parametrize(
    ("centre", "radius"),
    [(1e-4 + 0.07j, 1e-4), (ROOT, 0), (ROOT, -1e-4), (ROOT, math.nan), (complex(math.nan), 1e-4)],
)
def test_a_disc_that_is_empty_or_touches_the_axis_is_refused(centre, radius):
    with pytest.raises(UnresolvedError, match="“disc”"):
        check(approximate(ORIGINAL, 500), centre, radius)


@pytest.mark.parametrize(
    ("kept", "step"),
    [(3, "tail"), (50, "cone"), (0, "wave"), (-1, "wave"), (1000, "wave"), (80.0, "wave")],
)
def test_a_tail_that_starts_too_soon_or_nowhere_is_refused(kept, step):
    gas, pieces, _ = approximate(ORIGINAL, 500)
    with pytest.raises(UnresolvedError, match=f"“{step}”"):
        check((gas, pieces, kept))


def test_pieces_for_another_gas_do_not_prove_a_stable_wave_unstable():
    gas, pieces, kept = approximate(ORIGINAL, 500)
    stable = replace(ORIGINAL, k=ORIGINAL.k / 10)
    assert analyze(stable).verdict == "stable"
    for given in pieces, [Piece(gas, *piece) for piece in pieces]:
        with pytest.raises(UnresolvedError, match="“wave”"):
            check((Gas(stable), given, kept))


def test_a_gas_that_was_altered_does_not_prove_a_stable_wave_unstable():
    unstable, pieces, kept = approximate(ORIGINAL, 500)
    gas = Gas(replace(ORIGINAL, k=ORIGINAL.k / 10))
    with pytest.raises(FrozenInstanceError):
        gas.k = unstable.k
    vars(gas)["k"] = unstable.k
    with pytest.raises(UnresolvedError, match="“wave”"):
        check((gas, pieces, kept))


@pytest.mark.parametrize(
    "change",
    [
        {"wave": "znd"},
        {"wave": "weak"},
        {"phi": "u"},
        {"u_off": 2.5},
        {"E_A": 0.0},
        {"E_A": -1.0},
        {"q": 0.5},
        {"q": -0.499},
        {"k": 0.0},
        {"D": -1.0},
        {"u_plus": 2.0},
    ],
    ids=str,
)
def test_the_theorem_itself_refuses_what_the_lemmas_do_not_cover(change):
    _, pieces, kept = approximate(ORIGINAL, 500)
    p = copy(ORIGINAL)
    vars(p).update(change)  # Parameters would refuse some of these
    with pytest.raises(ValueError, match="does not cover"):
        check((SimpleNamespace(parameters=p), pieces, kept))


@pytest.mark.parametrize(
    "change",
    [{"half": half} for half in (0.0, math.nan, math.inf)]
    + [{name: arb_poly([arb.nan()])} for name in ("b", "zeta")]
    + [{name: arb_poly([arb(0.5, 1)])} for name in ("b", "zeta")],
    ids=str,
)
def test_a_piece_that_is_no_approximation_is_refused(change):
    gas, pieces, kept = approximate(ORIGINAL, 500)
    with pytest.raises(UnresolvedError, match="“wave”"):
        check((gas, [*pieces[:40], pieces[40]._replace(**change), *pieces[41:]], kept))


@pytest.mark.slow
def test_the_cone_must_hold_all_over_the_disc(monkeypatch):
    monkeypatch.setattr(theorem, "find_zero", lambda *arguments: None)
    wave = approximate(ORIGINAL, 500)
    assert check(wave, 0.05, 1e-4).checks[-1].step == "cone"
    for centre, radius in (1e-6, 1e-12), (0.05, 0.05 - 1e-7):  # the second holds the first
        with pytest.raises(UnresolvedError, match="“cone”"):
            check(wave, centre, radius)


def test_the_bound_on_e_is_taken_all_over_the_disc(monkeypatch):
    seen = []
    monkeypatch.setattr(theorem, "log_bound", lambda *arguments: seen.extend(arguments))
    monkeypatch.setattr(theorem, "find_zero", lambda *arguments: None)
    check(approximate(ORIGINAL, 500))
    gas, stretches, plane, disc = seen
    for direction in 1, 1j, -1, -1j:
        lam = acb(ROOT + 0.999e-4 * direction)
        frame = cone.coordinates(gas, lam, stretches[-1].b.at(-1).mid())[1]
        assert disc.contains(lam) and plane.frame.overlaps(frame)


def test_too_little_precision_is_refused():
    wave = approximate(ORIGINAL, 500)
    with precision(30), pytest.raises(UnresolvedError, match=r"“(wave|tail|zero)”"):
        check(wave)


def test_e_is_enclosed_with_the_plane_of_its_own_point(monkeypatch):
    # Otherwise the two values would belong to different functions.
    monkeypatch.setattr(theorem, "evans", lambda gas, stretches, plane, lam: plane.frame[0, 2])
    values, lam = [], acb(ROOT + 5e-5)
    monkeypatch.setattr(theorem, "find_zero", lambda value, *others: values.append(value(lam)))
    check(approximate(ORIGINAL, 500))
    assert values[0].overlaps(cone.slow_root(lam, enclosed(ORIGINAL, 500)[2].b))


@pytest.mark.slow
@pytest.mark.parametrize("entry", [(0, 2), (2, 0)])
def test_a_wrong_sign_in_the_eigenvalue_problem_is_caught(monkeypatch, entry):
    def wrong(*arguments):
        rows = system.entries(*arguments)
        rows[entry[0]][entry[1]] = -rows[entry[0]][entry[1]]
        return rows

    for module in cone, evans:
        monkeypatch.setattr(module, "entries", wrong)
    with pytest.raises(UnresolvedError, match=r"“(cone|zero)”"):
        check(approximate(ORIGINAL, 500))


def test_a_wrong_sign_in_the_profile_is_caught():
    gas, pieces, kept = approximate(ORIGINAL, 500)
    with pytest.raises(UnresolvedError, match="“wave”"):
        check((gas, [piece._replace(zeta=-piece.zeta) for piece in pieces], kept))


@pytest.mark.parametrize(("p", "depth"), [(ORIGINAL, 500), (SHIFTED, 30)])
def test_the_wave_holds_the_solvers_and_burgers_shock(p, depth):
    gas, stretches, tail = enclosed(p, depth)
    profile = solve_profile(p, refinement=2)
    x = 0.0
    for stretch in stretches:
        x -= 2 * float(stretch.half)
        u, z, _ = (float(value) for value in profile(x))
        rate = p.k * math.exp(-p.E_A / (u - p.u_ig))
        coupling = rate * p.E_A / (u - p.u_ig) ** 2 * z
        for fit, value in zip(stretch[1:], (u - 1, rate, coupling), strict=True):
            assert fit.error < 1e-20 and (fit.at(-1) + within(arb(1e-7))).contains(value)
    assert tail.b.overlaps(stretches[-1].b.at(-1)) and z <= tail.zeta + 1e-7
    assert 0 < (profile(x)[0] - profile(x - 1)[0]) < tail.slope
    if p.D == 0:  # next to ignition the rate is far below the enclosure's width
        shock = gas.c * ((gas.b_ig / gas.c).atanh() + gas.c * stretches[0].half).tanh()
        assert stretches[0].b.at(-1).overlaps(shock)


def test_the_error_bounds_hold_a_wave_that_was_spoiled_on_purpose():
    gas, pieces, kept = approximate(SHIFTED, 30)
    rng = np.random.default_rng(0)
    for part in range(3):
        spoiled = []
        for piece in pieces:
            parts = [piece.b, piece.zeta, piece.r]
            parts[part] += arb_poly((1e-12 * rng.random(2)).tolist())
            spoiled.append(PieceData(piece.half, *parts))
        rough, _ = enclose_wave(gas, spoiled, kept, Checks())
        for loose, tight in zip(rough, enclosed(SHIFTED, 30)[1], strict=True):
            for wide, narrow in zip(loose[1:], tight[1:], strict=True):
                assert wide.at(0.3).overlaps(narrow.at(0.3))


@pytest.mark.parametrize("b", [[-0.85, 0.04], [-0.2, 0.05, 0.01], [0.9, -0.2], [0.0, 0.44]])
def test_a_fit_holds_the_rate_and_its_slope(b):
    gas, b = Gas(GALLOPING), arb_poly(b)
    rate, slope = gas.fit_rates(b)
    for tau in -1, 0.25, 1:
        excess = b(arb(tau)) + arb(9) / 10
        exact = (22 - 44 / excess).exp()
        assert rate.at(tau).overlaps(exact) and slope.at(tau).overlaps(exact * 44 / excess**2)
        assert rate.times(slope).at(tau).overlaps(exact**2 * 44 / excess**2)
        bend = exact * (44**2 / excess**4 - 88 / excess**3)
        assert abs(bend) < gas.greatest_rate(b(arb(tau)), 2)


def test_the_numbers_are_the_decimals_and_not_their_doubles():
    gas = Gas(GALLOPING)
    for ball, exact in (gas.q, arb(499) / 1000), (gas.b_ig, arb(-9) / 10), (gas.k, arb(22).exp()):
        assert ball.overlaps(exact) and not ball.contains(float(exact))
    assert Gas(replace(GALLOPING, k=3.5e9)).k == 3_500_000_000


def test_a_nan_passes_no_check():
    for values in [arb(0), arb.nan()], [arb.nan(), arb(0)], [arb(1) / arb(0)]:
        with pytest.raises(UnresolvedError):
            Checks().require("step", "claim", greatest(values), 1)


def test_a_transition_holds_that_of_the_papers_own_equations():
    p, lam = SHIFTED, 0.03 + 0.08j
    gas, stretches, _ = enclosed(p, 30)
    stretch = max(stretches, key=lambda stretch: float(stretch.coupling.at(0)))
    half = float(stretch.half)

    def slopes(x, Y):  # of u, u′, z and z′, unintegrated
        b, K, g = (float(fit.at(x / half)) for fit in stretch[1:])
        db = float(stretch.b.polynomial.derivative()(arb(x / half))) / half
        u, du, z, dz = Y
        burning = g * u + K * z
        return [du, (lam + db) * u + b * du - p.q * burning, dz, (lam * z - dz + burning) / p.D]

    def ours(tau, u, du, z, dz):
        chi = z + p.D * dz
        return np.array([u, (du - float(stretch.b.at(tau)) * u + p.q * chi) / lam, chi, z])

    start = np.array([1, 2j, -1, 0.5])
    end = solve_ivp(slopes, (-half, half), start, "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
    T = np.array(evans.transition(gas, stretch, acb(lam)).tolist(), complex)
    assert T @ ours(-1, *start) == pytest.approx(ours(1, *end), rel=1e-9)


def test_a_transition_allows_for_the_error_in_its_coefficients():
    gas, stretches, _ = enclosed(SHIFTED, 30)
    stretch, lam = stretches[-1], acb(0.03, 0.08)
    exact = evans.transition(gas, stretch, lam)
    for name in "b", "rate", "coupling":
        off = Fit(getattr(stretch, name).polynomial + arb(1e-15), arb(2e-15))
        rough = evans.transition(gas, stretch._replace(**{name: off}), lam)
        assert rough.contains(exact) and all(entry.is_finite() for entry in rough.entries())


@pytest.mark.parametrize("p", [ORIGINAL, SHIFTED])
def test_the_closed_forms_solve_their_equations(p):
    gas, lam, n = Gas(p), acb(0.03, 0.08), 4 if p.D else 3
    there, back = cone.coordinates(gas, lam, arb(0.5))
    assert (there * back).contains(acb_mat(np.eye(n).tolist()))
    # Ahead, C′ + CA must be a combination of C's rows: so what C annuls stays annulled.
    step, b = arb(2) ** -60, gas.b_ig
    C = system.conditions_ahead(gas, lam)
    vars(gas)["b_ig"] += step * (b * b - gas.c**2) / 2
    change = (system.conditions_ahead(gas, lam) - C) * (1 / step)
    change += C * acb_mat(system.entries(gas, lam, b, 0, 0))
    sizes = np.linalg.svd(np.array(C.tolist() + change.tolist(), complex), compute_uv=False)
    assert sizes[2] < 1e-14 < 0.1 < sizes[1]


def test_the_cone_holds_the_plane_that_comes_up_the_tail():
    gas, stretches, far = enclosed(ORIGINAL, 500)
    _, pieces, _ = approximate(ORIGINAL, 500)
    _, near = enclose_wave(gas, pieces, len(stretches) - 10, Checks())
    lam = acb(ROOT)
    weights = cone.find_cone(gas, near, lam + complex_within(decimal(1e-4)), Checks())
    plane = cone.coordinates(gas, lam, far.b)[1] * acb_mat([[1, 0], [0, 1], [0, 0]])
    area = evans._minors(plane)  # the columns themselves would soon be all but parallel
    for stretch in stretches[:-11:-1]:
        area = evans._minors(evans.transition(gas, stretch, lam)) * area
    m12, m13, m23 = (evans._minors(cone.coordinates(gas, lam, near.b)[0]) * area).entries()
    bounds = cone.decaying_plane(gas, near, weights, lam).graph
    assert bounds[2, 0].contains(-m23 / m12) and bounds[2, 1].contains(m13 / m12)


@pytest.mark.parametrize(
    ("function", "has_zero"),
    [
        (lambda z: z - 1e-6, True),
        (lambda z: z - 1.001, False),
        (lambda z: (400 * (z - 1)).exp(), False),
        (lambda z: (-30 * (1 - z) / (1 + z)).exp(), False),  # Harnack's extreme case
        (lambda z: z + complex_within(arb(1)), False),
        # Loose enclosures of a constant, 10⁻⁴.
        (lambda z: acb(1e-4) if z == 0 else acb(arb(1e-4).union(1)), False),
        (lambda z: acb(1e-4) if z != 0 else acb(arb(0, 1e-4)), False),
        # With h < 0 at the centre, the second point would be outside the disc.
        (lambda z: (-z).exp() + (complex_within(arb(5)) if z == 0 else 0), False),
    ],
)
def test_two_values_find_a_zero_only_where_there_is_one(function, has_zero):
    try:
        find_zero(function, acb(0), arb(1), arb(2), Checks())
    except UnresolvedError:
        assert not has_zero
    else:
        assert has_zero


def test_flints_settings_are_put_back():
    before = ctx.prec, ctx.cap
    with pytest.raises(KeyboardInterrupt), precision(64):
        raise KeyboardInterrupt
    assert (ctx.prec, ctx.cap) == before
