import math

import numpy as np
import pytest

from explorer import Parameters, solve_profile
from explorer.checks.outcome import judge
from explorer.checks.recording import FRAMES, Recording

T = np.linspace(0, 3000, 6001)


def judged(departure, upto=T[-1], last=False):
    t, departure = T[upto >= T], departure[upto >= T]
    front = np.cumsum(departure) * T[1]
    return judge(t, 1 + departure, front, lag=40, may_recover=True, last=last)


def all_along(departure):
    return {judged(departure, upto).name for upto in np.geomspace(300, T[-1], 25)}


def hopf(growth, start):
    """The normal form A′ = growth·A − A³, after the bump's own wake."""
    inverse = (start**-2 - 1 / growth) * np.exp(-2 * growth * T) + 1 / growth
    return 0.1 * np.exp(-T / 3) + np.sin(0.09 * T) / np.sqrt(inverse)


@pytest.mark.parametrize("start", [1e-4, 1e-2, 0.15])
@pytest.mark.parametrize("rate", [1e-6, 1e-4, 1e-3])
def test_slow_growth_is_never_recovery_nor_slow_decay_galloping(rate, start):
    assert "galloping" not in all_along(hopf(-rate, start))
    assert "recovered" not in all_along(hopf(rate, start))


def test_growth_is_seen_under_a_fading_drift():
    drift = 0.1 / (1 + T) ** 1.5
    assert judged(drift).name == "recovered"
    assert judged(drift + 1e-8 * np.exp(T / 1000) * np.sin(0.09 * T)).name == "running"


def test_a_cycle_has_its_shortest_period():
    assert judged(hopf(4e-3, 0.01)).period == pytest.approx(2 * math.pi / 0.09, rel=1e-3)
    doubled = (0.2 + 0.03 * np.sin(0.05 * T)) * np.sin(0.1 * T)
    assert judged(doubled).period == pytest.approx(2 * math.pi / 0.05, rel=1e-3)


def test_irregular_motion_gallops_only_once_the_run_is_over():
    irregular = 0.2 * np.sin(0.1 * T + 3 * np.sin(0.0137 * T) + 2 * np.sin(0.0059 * T))
    assert judged(irregular).name == "running"
    outcome = judged(irregular, last=True)
    assert outcome.name == "galloping" and math.isnan(outcome.period)


@pytest.mark.parametrize(
    ("E_A", "name"), [pytest.param(29, "recovered", marks=pytest.mark.slow), (31, "galloping")]
)
def test_either_side_of_the_neutral_point_with_no_eigenvalue_to_go_by(E_A, name):
    run = Recording(solve_profile(Parameters(q=0.499, E_A=E_A, k=math.exp(E_A / 2))), 0.05)
    while not run.finished:
        run.proceed()
    assert run.outcome.name == name and len(run.frames) <= FRAMES
    if name == "galloping":
        assert run.outcome.period == pytest.approx(70.5, rel=0.01)
