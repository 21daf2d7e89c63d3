from dataclasses import replace

import numpy as np
import pytest
from reference import GALLOPING, cases

from explorer import (
    Parameters,
    analyze,
    second_opinion,
    solve_profile,
    weak_heat_release,
)
from explorer.core.profile import sweeps
from explorer.core.systems import wedges
from explorer.study import paper_points


@pytest.mark.parametrize("case", cases("exists"))
def test_reference_verdicts(case):
    analysis = analyze(Parameters(**case["parameters"]))
    if not case["exists"]:
        assert (analysis.verdict, analysis.profile, analysis.winding) == ("no-wave", None, None)
        return
    winding = case.get("winding", case.get("winding_radius_10"))
    assert analysis.winding == len(analysis.eigenvalues) == winding
    assert analysis.verdict == ("unstable" if winding else "stable")
    assert analysis.radius == pytest.approx(case.get("radius", 10), rel=1e-3)
    assert analysis.evidence.largest_phase_step < 0.2
    assert analysis.evidence.residual < 1e-6
    if winding:
        expected = complex(*case["unstable_eigenvalue"])
        assert analysis.eigenvalues == pytest.approx([expected, expected.conjugate()], abs=1e-5)


@pytest.mark.parametrize("gap", [1e-6, 1e-8])
@pytest.mark.parametrize(
    "p",
    [
        Parameters(E_A=0),
        Parameters(E_A=0.125),
        Parameters(E_A=0.2),
        Parameters(E_A=4, k=0.125, D=4),
        Parameters(E_A=0.01, k=4, D=4, u_plus=0.1, u_ig=0.2),
    ],
)
def test_waves_at_either_edge_are_resolved(p, gap):
    assert analyze(replace(p, q=(weak_heat_release(p) or p.q_max) - gap)).verdict == "stable"


def test_the_whole_high_activation_study_gets_a_verdict():
    results = [analyze(p) for p in list(paper_points())[-575:]]
    assert {a.verdict for a in results} == {"stable", "unstable"}
    assert all(a.radius == a.bound.radius for a in results)
    assert min(a.parameters.E_A for a in results if a.winding) == 32


def test_a_quenched_front_is_retried_on_a_finer_profile():
    # E(0) is as small as the tail's rate here, so the usual profile's error changes its sign.
    p = Parameters(0.298379737, 21.8986689, 5.05725491e13, 0.00697337, 0.227497506, 0.613126407)
    assert analyze(p).eigenvalues == pytest.approx(
        second_opinion(solve_profile(p)).eigenvalues, abs=1e-4
    )
    assert analyze(p).winding == 2


def test_step_ignition_searches_as_far_as_its_jump_reaches():
    analysis = analyze(Parameters(0.0886476, 0, 3639588, 0.04446))
    assert (analysis.verdict, analysis.winding) == ("unstable", 2)
    assert abs(analysis.eigenvalues).max() > 4 * analysis.parameters.k
    assert "bound rules out larger ones" in analysis.reason


def test_a_short_radius_never_gives_stable():
    small = analyze(GALLOPING, radius=0.05)
    assert (small.verdict, small.winding) == ("unresolved", 0)
    assert "does not cover" in small.reason
    assert analyze(GALLOPING, radius=0.5).verdict == "unstable"
    assert analyze(Parameters(), radius=40_000).verdict == "stable"
    with pytest.raises(ValueError, match="radius = -1"):
        analyze(Parameters(), radius=-1)


def test_a_failing_profile_solver_gives_unresolved(monkeypatch):
    failure = sweeps.FAILED, np.ones(1), None, None, 1.0
    monkeypatch.setattr(sweeps, "sweep_fluid", lambda *_: failure)
    for p in Parameters(), Parameters(q=0.49, E_A=0.11):
        assert analyze(p).verdict == "unresolved"


@pytest.mark.parametrize("spoil", [lambda steps: np.nan, lambda steps: len(steps)])
def test_a_failing_evans_function_gives_unresolved(monkeypatch, spoil):
    integrate = wedges.integrate

    def spoiled(constants, steps, *rest):
        return integrate(constants, steps, *rest) * spoil(steps)

    monkeypatch.setattr(wedges, "integrate", spoiled)
    analysis = analyze(Parameters())
    assert (analysis.verdict, analysis.winding) == ("unresolved", None)


def test_an_analysis_prints_its_evidence():
    analysis = analyze(GALLOPING)
    for text in repr(analysis), analysis._repr_html_():
        assert all(word in text for word in ("unstable", "0.0248977 ± 0.0774165i", "residual"))
