import math

import numpy as np
import pytest
from scipy.signal import find_peaks

from explorer import Parameters, solve_profile
from explorer.checks.outcome import find_surges, judge
from explorer.checks.recording import FRAMES, Recording

T = np.linspace(0, 3000, 6001)


def judged(departure, upto=T[-1], grown=False):
    t, departure = T[upto >= T], departure[upto >= T]
    front = np.cumsum(departure) * T[1]
    return judge(t, 1 + departure, front, lag=40, may_recover=True, grown=grown)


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


def test_a_small_cycle_that_never_changed_gallops_only_once_its_mode_has_had_time():
    level = 0.05 * np.sin(0.09 * T)
    assert judged(level).name == "running" and judged(level, grown=True).surges == 1


def test_surges_are_the_prominent_peaks_that_scipy_finds():
    random = np.random.default_rng(0)
    for _ in range(20):
        rates, sizes = random.uniform(0.02, 0.3, 4), random.uniform(0, 1, 4)
        speed = np.sin(np.outer(T, rates)) @ sizes
        peaks = find_peaks(speed, prominence=0.5)[0]
        times, heights = find_surges(T, speed, 0.5)
        assert times == pytest.approx(T[peaks], abs=T[1])
        assert heights == pytest.approx(np.sin(np.outer(times, rates)) @ sizes, abs=1e-4)


def test_a_surges_height_depends_on_neither_the_steps_nor_one_that_was_cut_short():
    t = np.sort(np.append(T, 15.5 + 1e-9))  # beside the first maximum
    speed = np.sin(0.1 * t) + 1e-5 * (t == 15.5 + 1e-9)
    assert find_surges(t, speed, 0.1)[1] == pytest.approx(1, abs=1e-6)


def logistic(r, start=0.3, count=260):
    orbit = [start]
    for _ in range(count):
        orbit.append(r * orbit[-1] * (1 - orbit[-1]))
    return np.array(orbit)


def first_settled(orbit, timing=None):
    """Judge, as a run does, a surge for each of the orbit: the higher, the longer it lasts."""
    starts = np.append(0, np.cumsum(40 + 20 * (orbit if timing is None else timing)))
    t = np.interp(np.arange(100 * len(orbit)) / 100, range(len(orbit) + 1), starts)
    phase = np.interp(t, starts, range(len(orbit) + 1))
    speed = 0.9 + (0.2 + 0.3 * orbit[phase.astype(int)]) * np.sin(np.pi * phase) ** 4
    for end in np.geomspace(200, len(t), 100).astype(int):
        outcome = judge(t[:end], speed[:end], 0 * t[:end], lag=40, may_recover=False)
        if outcome.settled:
            break
    return outcome


@pytest.mark.parametrize(
    ("r", "surges"),
    [(2.8, 1), (3.2, 2), (3.5, 4), (3.555, 8), (3.63, 6), (3.835, 3), (3.7, None), (3.9, None)],
)
def test_the_periods_of_the_logistic_map_are_found(r, surges):
    outcome = first_settled(logistic(r))
    assert (outcome.name, outcome.surges) == ("galloping", surges)
    assert math.isnan(outcome.period) == (surges is None)
    if surges:
        assert len(outcome.maxima) % surges == 0
        cycle = 1.1 + 0.3 * logistic(r)[-surges:]
        assert sorted(outcome.maxima[-surges:]) == pytest.approx(sorted(cycle), abs=1e-3)


@pytest.mark.parametrize(
    ("r", "start", "surges"),
    [(2.995, 0.3, 1), (3.0, 0.3, 1), (3.447, 0.3, 2), (3.02, 1 - 1 / 3.02 + 1e-4, 2)],
    ids=["just short of a doubling", "at it", "short of the next", "beside an unstable cycle"],
)
def test_a_slow_transient_is_neither_another_period_nor_chaos(r, start, surges):
    outcome = first_settled(logistic(r, start))
    assert (outcome.name, outcome.surges) in [("running", None), ("galloping", surges)]


@pytest.mark.parametrize(
    ("orbit", "timing"),
    [
        (logistic(3.9, count=60), None),
        (logistic(3.9), np.ones(261)),
        (logistic(3.9), np.where(np.arange(261) % 10 > 1, logistic(3.9), -1.97)),
        (logistic(3.9) * np.linspace(4, 0, 261) ** 2 / 4, None),
    ],
    ids=["cut short", "only the heights jitter", "bursts", "fading"],
)
def test_what_is_not_shown_never_to_repeat_is_still_running(orbit, timing):
    outcome = first_settled(orbit, timing)
    assert (outcome.name, outcome.surges) == ("running", None)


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
