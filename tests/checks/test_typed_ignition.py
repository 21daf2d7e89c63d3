"""The two checks with a typed φ."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from explorer import Parameters, UnresolvedError, analyze, second_opinion, simulate, solve_profile
from explorer.core.bound import variation_radius

REFERENCE = json.loads((Path(__file__).parents[1] / "reference_ignition.json").read_text("utf-8"))
CASES = {case["name"]: case for case in REFERENCE["cases"]}
SPIKED = Parameters(0.499, 24, 0.5, phi="(u/2)^E_A + 10*exp(-((u - 1)/1e-4)^2)")


@pytest.mark.parametrize(
    ("name", "t_end"),
    [("power law, galloping", 200), pytest.param("a jump, fast, D=0", 3, marks=pytest.mark.slow)],
)
def test_both_checks_find_the_reference_eigenvalue(name, t_end):
    profile = solve_profile(Parameters(**CASES[name]["parameters"]))
    (expected,) = CASES[name]["eigenvalues"]
    lam = complex(*expected)
    assert second_opinion(profile).eigenvalues == pytest.approx([lam, lam.conjugate()], rel=1e-5)
    fitted = simulate(profile, t_end, bump=1e-8).fit()
    assert [fitted.real, fitted.imag] == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    "p",
    [Parameters(k=60, D=0.01, wave="weak", phi="sqrt(u - u_ig)"), SPIKED],
    ids=["infinite slope", "narrow spike"],
)
def test_finite_differences_confirm_the_evans_function_and_its_bound(p):
    analysis = analyze(p)
    assert analysis.verdict == "unstable"
    found = second_opinion(analysis.profile).eigenvalues
    assert found == pytest.approx(analysis.eigenvalues, rel=1e-5)
    assert found[0].real + found[0].imag < variation_radius(analysis.profile)


@pytest.mark.parametrize(
    ("p", "phi"),
    [(Parameters(0.499, 44, math.exp(22)), "exp(-E_A/(u - u_ig))"), (Parameters(0.1, 0), "1")],
)
def test_a_built_in_function_moves_alike_when_typed(p, phi):
    built_in, typed = (simulate(each, 10, bump=0.1) for each in (p, replace(p, phi=phi)))
    assert typed.front[-1] == pytest.approx(built_in.front[-1], rel=1e-4)


def test_a_run_stops_when_a_spike_leaves_its_fine_cells():
    with pytest.raises(UnresolvedError, match=r"detail of φ at u = (1|0\.9999)"):
        simulate(SPIKED, 50, bump=0.5)
