"""How galloping sets in at the side of its window."""

import math

import numpy as np
import pytest

from explorer import Parameters
from explorer.checks.onset import Onset, measure_onset

LOWER_SIDE = Parameters(q=0.499, E_A=30, k=3339625.0), 0.091998


def test_the_lower_side_is_supercritical():
    onset = measure_onset(*LOWER_SIDE, side=1, distances=(-0.2, 0.1, 0.2))
    assert onset.supercritical
    assert 0 == onset.rising[0] < onset.rising[1] < onset.rising[2]


@pytest.mark.parametrize(
    ("rising", "falling", "kicked"),
    [
        ([0, 0.30, 0.31], [0, 0.30, 0.31], 0),
        ([0, 0.1, 0.14], [0.05, 0.1, 0.14], 0),
        ([0, 0.1, 0.14], [0, 0.3, 0.14], 0),
        ([0, 0.1, 0.14], [0, 0.1, 0.14], 0.3),
        ([0, 0, 0], [0, 0, 0], 0),
    ],
    ids=["a jump", "hysteresis", "two cycles", "a cycle after a kick", "no cycle"],
)
def test_other_onsets_are_not_called_supercritical(rising, falling, kicked):
    columns = [-0.1, 0.1, 0.2], rising, falling, [kicked, math.nan, math.nan]
    assert not Onset(*map(np.array, columns)).supercritical


@pytest.mark.parametrize(
    ("name", "options"),
    [("side", dict(side=0)), ("distances", dict(side=1, distances=(0.1, 0.2, 0.3)))],
)
def test_bad_input_is_named(name, options):
    with pytest.raises(ValueError, match=name):
        measure_onset(*LOWER_SIDE, **options)
