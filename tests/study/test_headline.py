"""The finding: 65 of the paper's listed waves are unstable."""

from collections import Counter

import pytest

from explorer import analyze
from explorer.study import paper_points, run_study

LEAST_UNSTABLE_Q = {32: 0.49, 34: 0.48, 36: 0.46, 38: 0.45, 40: 0.44, 42: 0.44, 44: 0.425}


def test_65_waves_of_high_activation_energy_are_unstable():
    points = paper_points()[-575:]
    windings = {p: analyze(p).winding for p in points}
    assert Counter(windings.values()) == {0: 510, 2: 65}
    for p, winding in windings.items():
        assert bool(winding) == (p.q >= LEAST_UNSTABLE_Q.get(p.E_A, 1))


@pytest.mark.slow
def test_no_wave_of_the_main_grid_is(tmp_path):
    summary = run_study(paper_points()[:-575], tmp_path / "main.csv", workers=1, progress=False)
    assert +Counter(summary.counts) == {"stable": 30_860, "no-wave": 6_940}
