"""Branches, curves, maps and their pictures, with a formula for φ."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from drawing import clipped_texts
from matplotlib.figure import Figure

from explorer import (
    Parameters,
    analyze,
    find_hopf,
    follow_eigenvalue,
    neutral_curves,
    second_opinion,
    stability_map,
)
from explorer.output.maps.shapes import at_spike, draw_tips

STEP = Parameters(q=0.08, E_A=0, k=20, D=0)


def new_axes():
    return Figure((4, 5), layout="constrained").subplots()


@pytest.mark.parametrize("name", ["E_A", "u_off"])
def test_a_parameter_that_the_formula_lacks_cannot_vary(name):
    p = Parameters(phi="u^2")
    for function, *arguments in (
        (follow_eigenvalue, name, [3, 4]),
        (find_hopf, name, 3, 4),
        (neutral_curves, (name, 3, 4), ("k", 1, 2)),
        (stability_map, ("k", 1, 2), (name, 3, 4)),
    ):
        with pytest.raises(ValueError, match=r"'u\^2' does not use it: choose one of q, k, D, u_p"):
            function(p, *arguments)


@pytest.mark.parametrize("name", ["E_A", "u_off"])
def test_a_constant_formula_acts_as_a_factor_of_k(name):
    built_in = find_hopf(STEP, "k", 5, 20)
    typed = find_hopf(replace(STEP, k=1, E_A=5, u_off=5, phi=name), name, 5, 20)
    assert getattr(typed.parameters, name) == pytest.approx(built_in.parameters.k, rel=1e-5)
    assert typed.frequency == pytest.approx(built_in.frequency, rel=1e-5)


def test_a_branch_is_taken_up_beyond_a_gap_in_which_the_formula_is_invalid():
    p = replace(STEP, E_A=1, phi="0.99 + sqrt((E_A - 4)^2 - 8)/100")  # 1 at E_A = 1 and at 7
    with pytest.warns(UserWarning, match="lost at E_A.*must be finite and positive.*taken up"):
        found = follow_eigenvalue(p, "E_A", [1, 7])
    assert found == pytest.approx([analyze(STEP).eigenvalues[0]] * 2, rel=1e-4)


@pytest.mark.slow
def test_a_map_and_its_curve_end_where_the_formula_does():
    p = replace(STEP, E_A=1, phi="1 + sqrt(3 - E_A)/100")
    chart = stability_map(p, ("E_A", 1, 4), ("k", 5, 14), cells=2)
    for sample in chart.samples:
        assert (sample.region == "invalid") == (chart.plane.x.value(sample.at.real) > 3)
    (curve,) = chart.curves
    assert sorted(curve.ends) == ["box", "edge"] and curve.x.max() == pytest.approx(3, abs=0.01)
    rates = curve.y * (1 + np.sqrt(3 - curve.x) / 100)
    assert rates == pytest.approx(find_hopf(STEP, "k", 5, 20).parameters.k, rel=1e-3)
    ax = chart.plot(new_axes())
    assert ax.get_title().endswith(f"\nφ = {p.phi}")
    assert curve.plot(new_axes()).get_title() == ax.get_title()
    assert not any("exp" in text.get_text() for text in ax.get_legend().get_texts())


@pytest.mark.parametrize("phi", ["u^2", "1" + "+0.0125*u^2" * 18, "1" + " + u_ig/2" * 22])
def test_titles_give_the_whole_formula_as_text_and_no_unused_parameter(phi):
    analysis = analyze(Parameters(q=0.05, u_off=3, phi=phi))
    for ax in analysis.plot(new_axes()), analysis.profile.plot(new_axes()):
        before, formula = ax.get_title().split("\nφ = ")
        assert formula.replace("\n", "") == phi and not clipped_texts(ax.figure)
        assert "$k = 1$" in before and not any(word in before for word in ("E_A", "off", "bump"))


@pytest.mark.parametrize(
    ("phi", "expected"),
    [
        (None, (3 * np.exp(-8 / 1.9), 8 / 1.9**2, 2 / 1.9)),
        ("(u/2)^E_A", (3, 4, 0.5)),
        ("exp(E_A(u - 2))", (3, 8, 0)),
    ],
)
def test_the_atlas_measures_the_rate_slope_and_bend_at_the_spike(phi, expected):
    assert at_spike(Parameters(E_A=8, k=3, phi=phi)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("phi", "E_A", "k", "leading"),
    [
        ("exp(-E_A/u)", 40, 1.5e9, 0.29718),
        ("(u/2)^E_A", 20, 3, 0.12518 + 0.04123j),
        ("exp(E_A(u - 2))", 10, 3, 0.07912 + 0.11377j),
    ],
)
def test_other_ignition_functions_have_unstable_waves(phi, E_A, k, leading):
    analysis = analyze(Parameters(q=0.499, E_A=E_A, k=k, phi=phi))
    assert analysis.eigenvalues[0] == pytest.approx(leading, abs=1e-5)
    assert second_opinion(analysis.profile).eigenvalues == pytest.approx(analysis.eigenvalues, 1e-5)


@pytest.mark.slow
def test_the_atlas_finds_the_documented_tips():
    tips = list(csv.DictReader(draw_tips(new_axes()).splitlines()))
    assert [round(float(tip["slope"]), 2) for tip in tips] == [6.34, 6.43, 7.22, 8.08, 7.30, 6.65]
