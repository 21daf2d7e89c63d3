"""Steep, humped and falling ignition functions: which waves exist, and how many zeros they have."""

import re
from dataclasses import replace

import numpy as np
import pytest
from dense_scan import changes_of_sign, seeded_gas, strong_mismatches, weak_mismatches

from explorer import Parameters, UnresolvedError, analyze, solve_profile, weak_heat_release
from explorer.core.kinds import edge_of
from explorer.core.profile import scan, strong

STEEP = Parameters(q=0.3, k=2.2, D=75, u_ig=0.04, phi="1+25*(1+tanh((u-0.3)/0.014))")
HUMPED = "1+100*(1+tanh((u-0.36)/0.04))+3*exp(-((u-0.07)/0.03)^2)"
# Its dip is 5·10⁻⁷ deep, and the orbits on either side of it have almost the same n.
SHALLOW = (
    "1+63.43*exp(-((u-0.514)/0.09778)^2)+3.055*(1-tanh((u-0.586)/0.08159))"
    "+245.2*exp(-((u-0.127)/0.03101)^2)"
)


def strong_waves(analysis):
    """How many there are, as the verdict and its reason tell."""
    if analysis.verdict == "no-wave":
        return 0
    assert analysis.verdict in ("stable", "unstable") and "ruled out, as" not in analysis.reason
    others = re.search(r"(\d+) others", analysis.reason)
    return 1 + (int(others[1]) if others else "a second, unstable wave" in analysis.reason)


def weak_waves(p):
    analysis = analyze(replace(p, wave="weak"))
    if analysis.verdict == "no-wave":
        return []
    others = re.findall(r"0\.\d+", analysis.reason.partition("other weak waves")[2])
    return [analysis.profile.parameters.q, *map(float, others)]


def assert_same_from_anywhere(p, first):
    starts = [analyze(replace(p, q=q)) for q in (0.02, 0.83 * p.q, min(1.01 * p.q, p.q_max))]
    for other in [analyze(p, start) for start in starts] + [analyze(p, refinement=3)]:
        assert (other.verdict, other.winding) == (first.verdict, first.winding), p
        assert strong_waves(other) == strong_waves(first)
        if first.profile:
            assert other.profile(-5.0) == pytest.approx(first.profile(-5.0), abs=1e-5), p


@pytest.mark.parametrize(
    "p",
    [
        STEEP,
        Parameters(q=0.08694, k=0.45, D=16, u_ig=0.01, phi=HUMPED),
        Parameters(q=0.41991655188, k=0.002001, D=3.631, u_ig=0.06104, phi=SHALLOW),
    ],
)
def test_waves_in_a_narrow_dip_are_found(p):
    analysis = analyze(p)
    assert (analysis.verdict, strong_waves(analysis)) == ("stable", 2)
    assert_same_from_anywhere(p, analysis)


def test_the_edge_of_a_steep_gas_is_where_its_waves_end():
    edge = edge_of(STEEP)
    assert weak_heat_release(STEEP) < STEEP.q < edge
    assert analyze(replace(STEEP, q=edge - 1e-6)).verdict == "stable"
    assert analyze(replace(STEEP, q=edge + 1e-5)).verdict == "no-wave"


def test_the_least_of_several_weak_waves_is_taken_and_the_others_named():
    p = Parameters(k=0.29, D=93, u_ig=0.02, phi="1+200*(1+tanh((u-0.59)/0.04))")
    assert weak_waves(p) == pytest.approx([0.396618, 0.477379, 0.499703], abs=1e-6)
    assert weak_heat_release(p) == pytest.approx(0.396618, abs=1e-6)


# Seeds 2, 10, 14, 24, 41, 57 and 114 have folds; in Larrouturou's model, 17 and 63.
@pytest.mark.parametrize(
    ("seed", "gas"),
    [
        *((seed, {}) for seed in range(4)),
        *(pytest.param(n, {}, marks=pytest.mark.slow) for n in (8, 10, 14, 24, 41, 57, 114)),
        *(
            pytest.param(seed, gas, marks=pytest.mark.slow if seed else ())
            for gas, seeds in (
                ({"flux": "u^3/3"}, (0, 2, 10)),
                ({"model": "larrouturou"}, (0, 17, 63)),
            )
            for seed in seeds
        ),
    ],
    ids=str,
)
def test_a_dense_scan_finds_the_same_waves(seed, gas):
    p = Parameters(**seeded_gas(seed), **gas)
    heats, mismatches = weak_mismatches(p)
    weak = [q for q in weak_waves(p) if heats[0] < q < heats[-1]]
    assert weak == pytest.approx(heats[changes_of_sign(mismatches)], abs=3e-3), p
    # The delicate q are those round the end of the waves.
    edge = edge_of(p)
    delicate = (
        [(weak[0] + edge) / 2 if edge > weak[0] else 0.99 * edge, 1.01 * edge] if weak else []
    )
    for q in [q for q in delicate if q < 0.98 * p.q_max] or [p.q]:
        analysis = analyze(at := replace(p, q=q))
        assert strong_waves(analysis) == len(changes_of_sign(strong_mismatches(at))), at
        assert_same_from_anywhere(at, analysis)


def test_a_scan_that_is_cut_short_never_says_no_wave(monkeypatch):
    monkeypatch.setattr(scan, "_MOST_ORBITS", 4)
    strong.bracket_waves.cache_clear()
    assert analyze(replace(STEEP, q=0.44)).verdict == "unresolved"
    found = analyze(replace(STEEP, q=0.1))
    assert found.verdict == "stable" and "could not be ruled out" in found.reason
    with pytest.raises(UnresolvedError):
        weak_heat_release(replace(STEEP, k=2.3))


@pytest.mark.parametrize("width", [1e-4, 1e-5, 1e-7, 1e-9, 1e-12, 1e-20])
def test_a_weak_waves_march_sees_any_step(width):
    phi = f"1e-9+0.5*(1+tanh((u-0.42)/{width}))"
    analysis = analyze(Parameters(k=15, D=0.04, wave="weak", phi=phi))
    if width >= 1e-7 or analysis.verdict != "unresolved":
        assert analysis.eigenvalues == pytest.approx([12.650, 0.879], abs=1e-3)


@pytest.mark.parametrize("wave", ["strong", "weak", "znd"])
def test_the_mesh_sees_the_whole_rise_of_phi(wave):
    rng = np.random.default_rng(0)
    for place in rng.uniform(0.12, 0.5, 12) + (1.3 if wave == "znd" else 0):
        p = Parameters(0.45 if wave == "znd" else 0.05, k=3, D=0.1, wave=wave)
        profile = solve_profile(replace(p, phi=f"0.01+0.5*(1+tanh((u-{place})/1e-6))"))
        u = profile(profile.mesh)[0]
        if u.min() < place < u.max():
            assert (abs(u - place) < 1e-6).any(), place


def test_a_step_that_only_the_top_of_the_spike_reaches_is_seen():
    p = Parameters(0.3, k=0.05, phi="1")
    top = solve_profile(p)(np.linspace(-30, 0, 300_001))[0].max()
    analysis = analyze(replace(p, phi=f"1+100*(1+tanh((u-{top - 1e-6:.9f})/1e-7))"))
    assert analysis.verdict == "unstable"


def test_a_refinement_that_rounding_forbids_gives_the_same_answer_and_says_so():
    p = Parameters(0.427, k=0.05392, D=0, phi="0.3184+7738*exp(-((u-0.523)/1e-05)^2)")
    finest = analyze(p, refinement=4)
    assert finest.verdict == analyze(p).verdict == "stable"
    assert "refinement 4 could not be reached" in finest.reason


def test_two_close_pairs_are_both_counted():
    phi = "0.01+91.3*exp(-((u-0.2)/0.00023)^2)+143*exp(-((u-0.6)/0.000442)^2)"
    found = analyze(Parameters(q=0.45, D=0, phi=phi)).eigenvalues
    assert found[found.imag > 0] == pytest.approx([105.6 + 481.2j, 63.8 + 518.5j], abs=0.1)


def test_a_typed_wave_with_no_heat_and_a_low_threshold_needs_no_scan():
    assert analyze(Parameters(q=0, u_ig=1e-8, phi="1+u")).verdict == "stable"
