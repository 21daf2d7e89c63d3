"""The finite-difference eigenvalues, against the reference values and the Evans function."""

import ast
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import brentq

from explorer import Parameters, UnresolvedError, analyze, solve_profile
from explorer.checks import spectrum
from explorer.checks.differences import Pencil, linearised_operator
from explorer.checks.spectrum import eigenfunction, second_opinion
from explorer.core.ignition import ignition_of

REFERENCE = json.loads((Path(__file__).parents[1] / "reference_values.json").read_text("utf-8"))
QUICK = {"q=0.3", "step ignition (a)", "just stable", "just unstable", "galloping"}
WAVES = [
    pytest.param(case, id=case["name"], marks=() if case["name"] in QUICK else pytest.mark.slow)
    for case in REFERENCE["cases"]
    if case["exists"]
]
GALLOPING = Parameters(q=0.499, E_A=44, k=math.exp(22))


@pytest.fixture(scope="module")
def galloping():
    profile = solve_profile(GALLOPING)
    return profile, second_opinion(profile).eigenvalues[0]


@pytest.mark.parametrize("case", WAVES)
def test_reference_eigenvalues(case):
    found = second_opinion(solve_profile(Parameters(**case["parameters"])))
    pair = case.get("unstable_eigenvalue")
    expected = [complex(*pair), complex(*pair).conjugate()] if pair else []
    assert list(found.eigenvalues) == pytest.approx(expected, abs=1e-6)
    assert found.error < 1e-6
    assert str(found.points) in found.note


@pytest.mark.slow
@pytest.mark.parametrize(
    "p",
    [
        Parameters(q=0.497, E_A=57, k=70 * math.exp(28.5), D=0.5, u_ig=0.02),
        Parameters(q=0.489, E_A=27, k=88 * math.exp(13.5), D=0.002),
        Parameters(q=0.39, E_A=31, k=34 * math.exp(15.5), D=12, u_plus=0.1, u_ig=0.2),
        Parameters(q=0.0726, E_A=0, k=171, D=0.016),
        Parameters(q=0.0231, E_A=1e-3, k=13.9, D=0.0128, u_ig=0.02),
    ],
    ids=["real pair", "small D", "warm upstream", "step ignition", "small E_A"],
)
def test_agrees_with_the_evans_function(p):
    analysis = analyze(p)
    assert analysis.verdict == "unstable"
    found = second_opinion(analysis.profile).eigenvalues
    assert found == pytest.approx(analysis.eigenvalues, rel=1e-6, abs=1e-6)


@pytest.mark.slow
def test_finds_both_pairs_of_two_uncoupled_waves(galloping, monkeypatch):
    profile, lam = galloping
    other = analyze(Parameters(q=0.499, E_A=46, k=math.exp(23)))

    def both(_, refinement):
        (x, first), (_, second) = (
            linearised_operator(wave, refinement) for wave in (profile, other.profile)
        )
        matrix = sparse.block_diag([first.matrix, second.matrix], format="csc")
        return x, Pencil(matrix, np.append(first.mass, second.mass))

    monkeypatch.setattr(spectrum, "linearised_operator", both)
    expected = [*other.eigenvalues, lam, lam.conjugate()]
    assert list(second_opinion(profile).eigenvalues) == pytest.approx(expected, abs=1e-6)


def test_converges_at_fifth_order(galloping):
    profile, lam = galloping
    coarse, middle, fine = (
        spectrum._follow(linearised_operator(profile, n)[1], np.array([lam]), lambda: None)[0]
        for n in (1, 2, 4)
    )
    assert math.log2(abs(coarse - middle) / abs(middle - fine)) == pytest.approx(5, abs=0.3)


def test_refuses_eigenvalues_that_do_not_settle(galloping, monkeypatch):
    monkeypatch.setattr(spectrum, "MESH_AGREEMENT", 1e-18)
    with pytest.raises(UnresolvedError, match="still move"):
        second_opinion(galloping[0])


def test_gives_no_verdict_on_the_hopf_boundary():
    def growth(E_A):
        matrix = linearised_operator(wave(E_A), 8)[1]
        return spectrum._follow(matrix, np.array([0.09j]), lambda: None)[0].real

    def wave(E_A):
        return solve_profile(Parameters(q=0.499, E_A=E_A, k=math.exp(E_A / 2)))

    crossing = brentq(growth, 30, 32, xtol=1e-7)
    assert crossing == pytest.approx(REFERENCE["hopf"][0]["parameters"]["E_A"], abs=1e-3)
    with pytest.raises(UnresolvedError, match="imaginary axis"):
        second_opinion(wave(crossing))


def test_says_when_an_eigenvalue_is_too_small_to_see():
    p = Parameters(q=0.4783, E_A=50.45, k=5.15e23, D=6.5, u_ig=0.9)
    found = second_opinion(solve_profile(p))
    assert len(found.eigenvalues) == 1
    assert "odd count" in found.note


def test_poll_can_abandon_the_work(galloping):
    calls = iter(range(2))
    with pytest.raises(StopIteration):
        second_opinion(galloping[0], poll=lambda: next(calls))


def test_the_checks_share_no_code_with_the_evans_function():
    imported = {
        node.module.removeprefix("explorer.")
        for path in Path(spectrum.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("explorer")
    }
    shared = {name for name in imported if not name.startswith("checks")}
    model = "errors", "flux_law", "kinds", "models", "parameters", "profile.wave", "rate_law"
    assert shared == {f"core.{name}" for name in model} | {"numerics.jit", "spelling"}


def test_eigenfunction_solves_the_equations(galloping):
    (profile, lam), p = galloping, GALLOPING
    x, u, z = eigenfunction(profile, lam)
    assert u[abs(u).argmax()] == pytest.approx(1)
    u_hat, z_hat, _ = profile(x)
    rate, slope = ignition_of(p)(u_hat - p.u_ig)
    reaction = slope * z_hat * u + rate * z
    du, dz = np.gradient(u, x), np.gradient(z, x)
    near = abs(x) < 20
    assert abs(np.gradient(du - (u_hat - 1) * u, x) + p.q * reaction - lam * u)[near].max() < 5e-3
    assert abs(np.gradient(p.D * dz + z, x) - reaction - lam * z)[near].max() < 5e-3
    # Conservation leaves a growing mode no mass.
    assert abs(np.trapezoid(u + p.q * z, x)) < 1e-3 * np.trapezoid(abs(u), x)


@pytest.mark.parametrize("lam", [0.05 + 0.08j, 3.0, 1e300, 10**400, -1.0, math.nan, "1", None])
def test_eigenfunction_refuses_what_is_not_an_eigenvalue(galloping, lam):
    with pytest.raises(ValueError, match="lam = "):
        eigenfunction(galloping[0], lam)


def test_needs_a_profile():
    with pytest.raises(TypeError, match="must be a Profile"):
        second_opinion(GALLOPING)
