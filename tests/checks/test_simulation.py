"""The nonlinear runs: growth against the eigenvalues, conservation, and the motion at large."""

import math

import numpy as np
import pytest
from scipy.signal import find_peaks

from explorer import Parameters, UnresolvedError, analyze, solve_profile
from explorer.checks import simulation
from explorer.checks.growth import SPAN, fit_growth
from explorer.checks.simulation import Simulation, simulate

GALLOPING = Parameters(q=0.499, E_A=44, k=math.exp(22))
BUMP_AREA = 2 * math.sqrt(math.pi)
SLOW = pytest.mark.slow


@pytest.fixture(scope="module")
def gallop():
    return simulate(GALLOPING, 1200)


def cycle(run, start):
    """Return the times and heights of the spikes of u after `start`."""
    spikes = find_peaks(run.peak, prominence=0.1)[0]
    spikes = spikes[run.times[spikes] > start]
    return run.times[spikes], run.peak[spikes]


@pytest.mark.parametrize(
    ("p", "t_end"),
    [
        (GALLOPING, 400),
        pytest.param(Parameters(q=0.499, E_A=32, k=math.exp(16)), 500, marks=SLOW),
        pytest.param(Parameters(q=0.45, E_A=44, k=math.exp(22)), 400, marks=SLOW),
        pytest.param(Parameters(q=0.499, E_A=60, k=math.exp(30), D=8), 300, marks=SLOW),
        pytest.param(Parameters(q=0.489, E_A=27, k=88 * math.exp(13.5), D=0.002), 80, marks=SLOW),
        (Parameters(q=0.497, E_A=54, k=32 * math.exp(27), D=0.1), 20),
        pytest.param(Parameters(q=0.0847, E_A=0, k=63, D=0.0089), 0.12, marks=SLOW),
    ],
    ids=["galloping", "past Hopf", "q=0.45", "large D", "small D", "real", "step ignition"],
)
def test_fit_is_within_three_percent_of_the_eigenvalue(p, t_end):
    analysis = analyze(p)
    lam = analysis.eigenvalues[0]
    # The fit after the larger bump is to a second run, so the first need only be long enough.
    for bump, time in (-1e-7, t_end), (1e-3, 1.1 * SPAN / abs(lam)):
        fitted = simulate(analysis.profile, time, bump=bump).fit()
        assert fitted.real == pytest.approx(lam.real, rel=0.03)
        assert fitted.imag == pytest.approx(lam.imag, rel=0.03)


def test_fit_sees_decay_before_the_hopf_point():
    assert simulate(Parameters(q=0.499, E_A=30, k=math.exp(15)), 300, bump=1e-7).fit().real < 0


@pytest.mark.parametrize(("t_end", "bump"), [(0, 1e-3), (10, 1e-3), (10, 1e-7), (300, 0)])
def test_fit_refuses_too_little(gallop, t_end, bump):
    with pytest.raises(UnresolvedError, match=r"too short|too little"):
        simulate(gallop.profile, t_end, bump=bump).fit()


def test_fit_growth_on_known_signals():
    t = np.linspace(0, 10, 500) ** 2
    signal = np.exp(0.03 * t) * np.cos(0.2 * t + 1) + 5 * np.exp(-0.05 * t)
    assert fit_growth(t, signal) == pytest.approx(0.03 + 0.2j, rel=1e-5)
    with pytest.raises(UnresolvedError):
        fit_growth(t, np.random.default_rng(0).standard_normal(len(t)))


@pytest.mark.parametrize(
    "p",
    [
        Parameters(),
        Parameters(q=0.2, E_A=0),
        Parameters(D=1e-3),
        pytest.param(Parameters(q=0.05, k=1e8), marks=SLOW),
        Parameters(q=0.2, E_A=0.5, k=2, D=2, u_plus=0.1, u_ig=0.2),
    ],
    ids=["default", "step ignition", "small D", "stiff", "warm upstream"],
)
def test_stable_wave_settles_to_the_shift_that_the_mass_predicts(p):
    run = simulate(p, 600, bump=0.2)
    shift = 0.2 * BUMP_AREA / (p.u_minus - p.u_plus - p.q)
    assert run.front[-1] == pytest.approx(shift, rel=1e-3)
    u, z, _ = run.profile(run.x - shift)
    assert abs(run.u - u).max() < 1e-3
    assert abs(run.z - z).max() < 1e-3
    assert run.imbalance < 1e-9


def test_no_bump_leaves_even_an_unstable_wave_alone(gallop):
    run = simulate(gallop.profile, 1000, bump=0)
    assert abs(run.speed - 1).max() < 1e-9
    assert run.imbalance < 1e-9


@pytest.mark.slow
def test_long_steps_do_not_hide_an_instability_after_a_large_bump():
    # The bump overdrives the wave, which is then stable and calm for some fifty periods.
    run = simulate(Parameters(q=0.499, E_A=30, k=9.7e8), 1100, bump=1)
    assert np.ptp(run.speed[run.times > 1000]) > 0.05


def test_galloping_conserves_u_plus_qz(gallop):
    assert gallop.imbalance < 1e-8
    # Again from the public state alone, between two points that the motion has not reached,
    # where the steady wave's fluxes cancel.
    u, z, _ = gallop.profile(gallop.x)
    inside = gallop.x > -5000
    excess = np.trapezoid((gallop.u - u + GALLOPING.q * (gallop.z - z))[inside], gallop.x[inside])
    assert excess == pytest.approx(1e-3 * BUMP_AREA, abs=1e-4)


def test_galloping_is_a_limit_cycle_that_survives_a_finer_mesh_and_another_start(gallop):
    times, heights = cycle(gallop, 400)
    assert len(times) == 10
    assert np.ptp(np.diff(times)) < 0.5
    assert np.ptp(heights) < 2e-3
    assert heights.min() > gallop.peak[0] + 0.4
    fine_times, fine_heights = cycle(simulate(gallop.profile, 500, bump=0.3, refinement=2), 200)
    assert np.diff(fine_times).mean() == pytest.approx(np.diff(times).mean(), rel=3e-3)
    assert fine_heights.mean() == pytest.approx(heights.mean(), rel=1e-3)


def test_speed_is_the_rate_of_change_of_the_front(gallop):
    mean = (gallop.speed[1:] + gallop.speed[:-1]) / 2
    assert 1 + np.diff(gallop.front) / np.diff(gallop.times) == pytest.approx(mean, abs=5e-3)


def test_slices_give_the_same_run(gallop):
    run = Simulation(gallop.profile)
    for _ in range(400):
        run.advance(0.75)
    assert run.t == run.times[-1] == 300
    assert run.front[-1] == pytest.approx(np.interp(300, gallop.times, gallop.front), abs=5e-3)


def test_long_run_keeps_its_spikes_in_bounded_memory(gallop, monkeypatch):
    monkeypatch.setattr(simulation, "TRACE_ROWS", 270)
    monkeypatch.setattr(simulation, "PICTURE_SHAPE", (50, 300))
    run = simulate(gallop.profile, 800)
    assert len(run.times) <= 270 < (gallop.times < 800).sum() / 4
    assert len(run._frames.rows) <= 100
    assert (run.times[0], run.times[-1]) == (0, 800)
    assert np.all(np.diff(run.times) > 0)
    assert np.ptp(cycle(run, 400)[1]) < 2e-3


@pytest.mark.parametrize("t_end", [0, 300])
def test_picture_ends_with_the_current_state(gallop, t_end):
    run = simulate(gallop.profile, t_end)
    t, x, u = run.picture()
    assert u.shape == (len(t), len(x)) == (400, 300)
    assert t[-1] == t_end
    assert u[-1] == pytest.approx(np.interp(x, run.x, run.u))
    assert u[0] == pytest.approx(run.profile(x)[0], abs=2e-3)


def test_refuses_a_reaction_zone_too_thin_for_any_mesh():
    with pytest.raises(UnresolvedError, match="lower k"):
        simulate(Parameters(q=0.01, E_A=0, k=1e8, D=0.01))


@pytest.mark.parametrize(
    ("p", "bump", "cause"),
    [
        (Parameters(q=0.0847, E_A=0, k=63, D=0.0089), 1e-3, "too fast"),
        (Parameters(q=0.499, E_A=60, k=100 * math.exp(30), D=1e-4), 1, "thinner than the mesh"),
    ],
)
def test_stops_when_the_motion_cannot_be_followed(p, bump, cause, monkeypatch):
    monkeypatch.setattr(simulation, "STEPS_AT_FIRST", 500)
    run = Simulation(solve_profile(p), bump)
    with pytest.raises(UnresolvedError, match=cause):
        run.advance(100)
    assert 0 < run.t == run.times[-1] < 100


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("t_end", value) for value in (-1, math.inf, 1e6, "1")),
        *(("bump", value) for value in (2, 1e-12, math.nan)),
        *(("refinement", value) for value in (0, 1.5)),
    ],
)
def test_bad_input_is_named(gallop, name, value):
    with pytest.raises(ValueError, match=name):
        simulate(gallop.profile, **{name: value})


def test_needs_a_wave():
    with pytest.raises(TypeError, match="Parameters or a Profile"):
        simulate(0.3)
