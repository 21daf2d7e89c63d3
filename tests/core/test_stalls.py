"""Hard waves get a verdict, with a bounded amount of work."""

import numpy as np
import pytest

from benchmarks import sweep
from explorer import Parameters, UnresolvedError, analyze, log_evans, second_opinion
from explorer.core.evans import budget, function
from explorer.output.image import evans_image
from explorer.output.picture import TAME, picture_of

FAST = Parameters(q=0.499, E_A=100, k=7.2045e22)


def test_real_zeros_under_a_steep_trend_are_located():
    analysis = analyze(FAST)
    assert (analysis.verdict, analysis.winding) == ("unstable", 2)
    assert analysis.eigenvalues == pytest.approx(
        second_opinion(analysis.profile).eigenvalues, rel=1e-3
    )


def test_a_confirmed_count_is_unstable_even_if_its_zeros_are_not_found(monkeypatch):
    def lost(*_, **__):
        raise UnresolvedError("lost")

    monkeypatch.setattr(function, "find_zeros", lost)
    analysis = analyze(FAST)
    assert (analysis.verdict, analysis.winding, len(analysis.eigenvalues)) == ("unstable", 2, 0)
    assert "could not be located" in analysis.reason
    assert "winding number          2" in repr(analysis)


def test_running_out_of_work_never_gives_stable(monkeypatch):
    seen = set()
    for allowance in np.geomspace(100, 40_000, 16):
        monkeypatch.setattr(budget, "ALLOWANCE", allowance)
        analysis = analyze(FAST)
        seen.add((analysis.verdict, len(analysis.eigenvalues), "run out" in analysis.reason))
    assert seen == {("unresolved", 0, True), ("unstable", 0, True), ("unstable", 2, False)}


@pytest.mark.parametrize(
    "p",
    [
        Parameters(q=0.4999, E_A=100, u_ig=0.9),
        Parameters(0.05, 1, 2, 2, u_ig=1, u_off=2),
        Parameters(E_A=30, u_off=2.01, wave="znd"),
    ],
)
def test_a_rate_that_underflows_gets_a_verdict_that_says_how_far_it_reaches(p):
    analysis = analyze(p)
    assert analysis.verdict == "stable"
    assert "1e-30 ≤ |λ|" in analysis.reason
    assert analysis.profile.tail_length > 1e100
    assert np.isfinite(log_evans(analysis.profile, [1e-20, 1j], normalisation="balanced")).all()
    if p.wave == "strong":
        with pytest.raises(UnresolvedError, match="growth of E over it is unknown"):
            log_evans(analysis.profile, 1)


def test_a_front_that_converges_slowly_ahead_of_a_long_tail():
    assert analyze(Parameters(0.499996, 43.66, 1.44e22, 7.35, u_ig=0.7845)).winding == 2


def test_the_fastest_flame_keeps_to_the_scaling_of_slower_ones():
    """Its eigenvalues tend to a multiple of k² and to a constant."""
    slow, fast = (analyze(Parameters(0.07, 0, k, 0)).eigenvalues / [k * k, 1] for k in (1e6, 1e24))
    assert fast == pytest.approx(slow, rel=1e-4)


@pytest.mark.parametrize("kind", sweep.KINDS)
def test_the_sliders_are_resolved_from_any_start_and_pictured_truly(kind):
    last = None
    for p in sweep.points(kind, sweep.sliders, 12):
        cold, last = analyze(p), analyze(p, start=last)
        assert cold.verdict == last.verdict != "unresolved"
        assert cold.winding == last.winding
        assert last.eigenvalues == pytest.approx(cold.eigenvalues, rel=1e-4, abs=0)
        if image := evans_image(cold):
            picture = picture_of(image)
            assert picture.turns[-1] == pytest.approx(cold.winding, abs=1e-6)
            assert picture.excursion < TAME


@pytest.mark.parametrize(
    "p",
    [Parameters(E_A=0.125, wave="weak"), Parameters(q=0.5), Parameters(0.499, 44, 3e9, wave="znd")],
)
def test_a_stable_picture_keeps_clear_of_zero(p):
    analysis = analyze(p)
    size = abs(picture_of(evans_image(analysis)).values)
    assert size.min() > size.max() / 8
    assert analysis.contour.turns[-1] == pytest.approx(0, abs=1e-6)


def test_the_papers_swelling_curves_keep_the_papers_form():
    assert picture_of(evans_image(analyze(Parameters(q=0.499, E_A=2)))).name == "half-height"
