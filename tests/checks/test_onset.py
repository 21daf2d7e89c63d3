"""How galloping sets in at the side of its window. `measure_onset`'s example is a test too."""

import math

import numpy as np
import pytest

from explorer import Parameters, Simulation, analyze, simulate
from explorer.checks.onset import Onset, final_amplitude, measure_onset


@pytest.mark.slow
def test_at_larger_energy_a_stable_wave_can_gallop():
    inside, outside = (analyze(Parameters(0.499, 40, k)) for k in (3.7e8, 3.55e8))
    assert (inside.verdict, outside.verdict) == ("unstable", "stable")
    run = simulate(inside.profile, 800, bump=0.3).carried_to(outside.profile)
    assert final_amplitude(run, 80) > 0.14
    small = Simulation(outside.profile, 1e-7)
    small.advance(500)
    assert small.fit().real < 0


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
    onset = Onset(*map(np.array, columns))
    assert not onset.supercritical
    assert onset.subcritical == bool(falling[0] or kicked)


@pytest.mark.parametrize("bad", [{"side": 0}, {"frequency": 0}, {"distances": (0.1, 0.2, 0.3)}])
def test_bad_input_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        measure_onset(Parameters(), **{"frequency": 0.1, "side": 1} | bad)
