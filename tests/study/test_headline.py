"""The finding: 65 of the paper's listed waves are unstable."""

import math
import random
from collections import Counter

import pytest
from reference import GALLOPING

from explorer import analyze
from explorer.core.parameters import NAMES
from explorer.proof import command
from explorer.study import paper_points

LEAST_UNSTABLE_Q = {32: 0.49, 34: 0.48, 36: 0.46, 38: 0.45, 40: 0.44, 42: 0.44, 44: 0.425}


@pytest.fixture(scope="module")
def points():
    return paper_points()


def test_the_papers_points(points):
    main, high = points[:37_800], points[37_800:]
    assert len(set(points)) == len(points) == 37_800 + 575
    assert [len({getattr(p, name) for p in main}) for name in NAMES[1:4]] == [9, 6, 7]
    assert {(p.u_plus, p.u_ig) for p in main} == {(0, 0.01), (0, 0.1), (0, 0.2), (0.1, 0.2)}
    assert max(p.q for p in main if p.u_plus) == pytest.approx(0.499 * 0.81)
    assert all(p.k == math.exp(p.E_A / 2) for p in high)
    assert high[-1] == GALLOPING


def test_65_waves_of_high_activation_energy_are_unstable_and_go_to_the_proof(points, monkeypatch):
    analyses = {p: analyze(p) for p in points[-575:]}
    assert Counter(analysis.winding for analysis in analyses.values()) == {0: 510, 2: 65}
    unstable = [p for p in analyses if analyses[p].winding]
    assert unstable == [p for p in analyses if p.q >= LEAST_UNSTABLE_Q.get(p.E_A, 1)]
    monkeypatch.setattr(command, "paper_points", lambda: points)
    monkeypatch.setattr(command, "analyze", analyses.get)
    assert command.paper_waves() == unstable


@pytest.mark.slow
def test_no_wave_in_a_sample_of_the_main_grid_is(points):
    sample = random.Random(0).sample(points[:-575], 4000)
    assert {analyze(p).verdict for p in sample} == {"stable", "no-wave"}
