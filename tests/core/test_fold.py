"""Strong waves past q_weak, and "no wave" against plain forward shooting."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from shooting import least_mismatch

from explorer import Parameters, Profile, analyze, log_evans, stability_map, weak_heat_release
from explorer.core.kinds import edge_of
from explorer.core.profile.strong import bracket_waves, wave_between
from explorer.trail.walks import CLOSEST, WALKS

FOLDED = Parameters(q=0.20082, E_A=0.02, k=0.59, D=10, u_ig=0.01)
DIFFUSIVE = Parameters(q=0.1513, E_A=0.05, k=140, D=1000, u_ig=0.001)


@pytest.mark.parametrize(
    ("p", "q_weak", "end"), [(FOLDED, 0.20079148, 0.20084738), (DIFFUSIVE, 0.15135338, 0.15153037)]
)
def test_the_branch_runs_on_to_its_fold(p, q_weak, end):
    assert weak_heat_release(p) == pytest.approx(q_weak, abs=1e-8)
    assert edge_of(p) == pytest.approx(end, abs=1e-8)
    starts = [None, *(analyze(replace(p, q=q)) for q in (0.01, q_weak - 8e-4, end - 1e-8, 0.4))]
    for q in p.q, q_weak - 1e-6, q_weak + 1e-6, end - 1e-8:
        first, *others = (analyze(replace(p, q=q), start) for start in starts)
        assert first.verdict == "stable"
        assert ("a second, unstable wave" in first.reason) == (q > q_weak)
        for other in others:
            assert other.verdict == "stable"
            assert other.profile(-10.0) == pytest.approx(first.profile(-10.0), abs=1e-6)
    for start in starts:
        beyond = analyze(replace(p, q=end + 2e-8), start)
        assert (beyond.verdict, "folds back" in beyond.reason) == ("no-wave", True)
    assert analyze(replace(p, q=edge_of(p))).verdict == "unresolved"


@pytest.mark.slow
@pytest.mark.parametrize("p", [FOLDED, DIFFUSIVE])
def test_shooting_finds_the_same_fold(p):
    before, after = (replace(p, q=edge_of(p) + step) for step in (-1e-7, 1e-7))
    assert least_mismatch(before) < 0 < least_mismatch(after)


def test_the_second_wave_has_a_real_unstable_eigenvalue():
    _, bracket = bracket_waves(FOLDED)
    second = Profile(FOLDED, wave_between(FOLDED, bracket, 1e-9)).checked()
    lam = brentq(lambda lam: np.exp(log_evans(second, lam)).real, 1e-6, 1e-2)
    assert lam == pytest.approx(4.6e-5, abs=1e-6)


def test_a_branch_that_overshoots_near_cj_reaches_it():
    p = Parameters(q=0.4999, E_A=0.0276, k=3.092, D=525, u_ig=0.0048)
    assert weak_heat_release(p) < p.q < edge_of(p) == p.q_max
    assert analyze(p).verdict == analyze(replace(p, q=p.q_max)).verdict == "stable"


def gas(seed):
    """Return one with a weak wave, from round the region where folds are."""
    rng = np.random.default_rng(seed)
    while True:
        u_ig, E_A, D, n = np.exp(rng.uniform(*np.log([[1e-3, 3e-3, 1, 0.2], [0.2, 0.3, 1e3, 0.6]])))
        p = Parameters(0.01, E_A, D * n * n + n, D, u_ig=u_ig)
        if weak_heat_release(p):
            return p


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (0, 2, 3))])
def test_no_wave_means_that_no_orbit_arrives(seed):
    p = gas(seed)
    before, after = (replace(p, q=edge_of(p) + step) for step in (-1e-6, 1e-6))
    assert (analyze(before).verdict, analyze(after).verdict) == ("stable", "no-wave")
    assert least_mismatch(before) < 0 < least_mismatch(after)


def test_walks_and_maps_reach_the_fold():
    *_, last = WALKS["bench"](replace(FOLDED, q=0.19), False)
    assert 0 < edge_of(FOLDED) - last.parameters.q <= CLOSEST
    chart = stability_map(FOLDED, ("q", 0.2007, 0.2009), ("u_plus", 0, 1e-9), cells=2)
    (edge,) = chart.regions.edges
    assert 0.2007 + 2e-4 * edge.real == pytest.approx(edge_of(FOLDED), abs=1e-6)


@pytest.mark.parametrize(
    "p",
    [
        Parameters(0.45, 2.64, 163, 58, u_ig=0.045, u_off=2.124),
        Parameters(0.197, 1.5, 162, 72, u_ig=0.94, u_off=2.067),
        Parameters(0.424, 3.4, 1.88e6, 723, u_ig=0.8, u_off=2),
    ],
)
def test_a_bump_whose_sweeps_swing_is_resolved(p):
    cold, warm = analyze(p), analyze(p, analyze(replace(p, D=1)))
    assert cold.verdict == warm.verdict == "stable"
    assert cold.profile.residual < 1e-6
    assert warm.profile(-3.0) == pytest.approx(cold.profile(-3.0), abs=1e-6)
