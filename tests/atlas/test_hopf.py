"""find_hopf, against the separate solver and against counts on both sides."""

import math
from dataclasses import replace

import numpy as np
import pytest
from reference import GALLOPING, LIMITS, REFERENCE

from explorer import NoProfileError, Parameters, UnresolvedError, analyze, find_hopf

ALONG_ENERGY, ALONG_HEAT = REFERENCE["hopf"]


@pytest.mark.parametrize("ends", [(10, 44), (44, 30.3677), (30.3677, 30.3679)])
def test_the_crossing_on_the_papers_line(ends):
    p, frequency = find_hopf(GALLOPING, "E_A", *ends, scale_k=True)
    assert abs(p.E_A - ALONG_ENERGY["parameters"]["E_A"]) < 1e-5
    assert p.k == math.exp(p.E_A / 2)
    assert frequency == pytest.approx(ALONG_ENERGY["frequency"], abs=1e-6)


def test_the_crossing_between_the_ends_of_q():
    p, frequency = find_hopf(GALLOPING, "q", 0.5, 0)
    assert p.q == pytest.approx(ALONG_HEAT["parameters"]["q"], abs=1e-5)
    assert frequency == pytest.approx(ALONG_HEAT["frequency"], abs=1e-6)


@pytest.mark.parametrize(
    ("point", "stable"), list(zip(LIMITS["neutral"], [1e-12, 1e15] * 2, strict=True))
)
def test_both_sides_of_the_window_from_far_away(point, stable):
    neutral = Parameters(**point["parameters"])
    p, frequency = find_hopf(neutral, "k", stable, 1e7)
    assert p.k == pytest.approx(neutral.k, rel=1e-6)
    assert frequency == pytest.approx(point["frequency"], abs=1e-6)


@pytest.mark.parametrize(
    ("p", "name", "ends"),
    [
        (GALLOPING, "u_off", (2, math.inf)),
        (Parameters(E_A=0, k=63, D=0.0089), "q", (0, 0.0968)),
        (Parameters(E_A=2, k=1e4, wave="weak"), "D", (0, 10)),
    ],
    ids=["cut-off", "from two real eigenvalues", "weak"],
)
def test_counts_on_both_sides_agree(p, name, ends):
    p, frequency = find_hopf(p, name, *ends)
    sides = [analyze(replace(p, **{name: getattr(p, name) * f})) for f in (0.999, 1.001)]
    found = np.concatenate([side.eigenvalues for side in sides])
    assert found == pytest.approx([1j * frequency, -1j * frequency], rel=0.01)


def test_it_needs_a_crossing():
    with pytest.raises(ValueError, match="stable at both"):
        find_hopf(Parameters(), "q", 0.1, 0.4)
    with pytest.raises(ValueError, match="cannot vary 'B'"):
        find_hopf(Parameters(), "B", 0.1, 0.4)
    with pytest.raises(NoProfileError):
        find_hopf(Parameters(E_A=0), "q", 0.1, 0.4)
    with pytest.raises(UnresolvedError):
        find_hopf(Parameters(u_ig=1e-12), "E_A", 1, 100)
