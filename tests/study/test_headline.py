"""The finding: 65 of the paper's listed waves are unstable."""

import random
from collections import Counter

import pytest

from explorer import analyze
from explorer.study import paper_points

LEAST_UNSTABLE_Q = {32: 0.49, 34: 0.48, 36: 0.46, 38: 0.45, 40: 0.44, 42: 0.44, 44: 0.425}


def test_65_waves_of_high_activation_energy_are_unstable():
    points = paper_points()[-575:]
    windings = {p: analyze(p).winding for p in points}
    assert Counter(windings.values()) == {0: 510, 2: 65}
    for p, winding in windings.items():
        assert bool(winding) == (p.q >= LEAST_UNSTABLE_Q.get(p.E_A, 1))


@pytest.mark.slow
def test_no_wave_in_a_sample_of_the_main_grid_is():
    points = random.Random(0).sample(paper_points()[:-575], 4000)
    assert {analyze(p).verdict for p in points} == {"stable", "no-wave"}
