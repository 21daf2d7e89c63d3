"""neutral_curves, against the separate solver, find_hopf and a curve that is known exactly."""

import csv
import io
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure
from reference import GALLOPING, LIMITS, REFERENCE

from explorer import Parameters, analyze, find_hopf, neutral_curves, weak_heat_release
from explorer.atlas import follow, hopf, survey, tracing
from explorer.core.analysis import Analysis, Verdict, analyze_polling
from explorer.core.kinds import solve_profile

NEUTRAL = LIMITS["neutral"]

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def window():
    (curve,) = neutral_curves(GALLOPING, ("E_A", 20, 45), ("k", 1e3, 1e15))
    return curve


def crossings(x, at, *columns):
    """Interpolate the columns wherever x passes `at`, by rising first column."""
    i = np.flatnonzero((x[:-1] - at) * (x[1:] - at) < 0)
    share = (at - x[i]) / (x[i + 1] - x[i])
    return sorted(zip(*(c[i] + share * (c[i + 1] - c[i]) for c in columns), strict=True))


@pytest.mark.oldest
def test_both_sides_of_the_window_are_one_curve(window):
    found = [
        c for E_A in (26, 30) for c in crossings(window.x, E_A, np.log(window.y), window.frequency)
    ]
    for (log_k, frequency), point in zip(found, NEUTRAL, strict=True):
        assert log_k == pytest.approx(math.log(point["parameters"]["k"]), abs=0.01)
        assert frequency == pytest.approx(point["frequency"], rel=3e-3)
    assert window.ends == ("box", "box")
    assert window[0].parameters.E_A == window[-1].parameters.E_A == 45


def test_points_are_neutral_and_chords_keep_to_the_curve_round_the_fold(window):
    tip = int(window.x.argmin())
    chords = list(pairwise(window))
    for a, b in chords[tip - 4 : tip + 4 : 2] + chords[10::25]:
        middle = follow.between(a.parameters, b.parameters, 0.5)
        below, above = (analyze(replace(middle, k=middle.k * math.exp(d))) for d in (-0.01, 0.01))
        # At the tip itself the whole window may lie between them.
        assert {below.winding, above.winding} == {0, 2} or analyze(
            middle
        ).winding == 2 != below.winding
    for p, frequency in window[5], window[-5]:
        hopf = find_hopf(p, "k", p.k / 1.05, p.k * 1.05)
        assert (hopf.parameters.k, hopf.frequency) == pytest.approx((p.k, frequency), rel=1e-4)


def test_reversed_ranges_swapped_axes_and_numpy_scalars():
    x, y = ("q", np.float32(0.499), np.float64(0.4)), [np.str_("E_A"), np.int64(50), 28]
    (curve,) = neutral_curves(Parameters(), x, y, scale_k=True, cells=np.int64(2))
    along_energy, along_heat = (point["parameters"] for point in REFERENCE["hopf"])
    assert curve.y.min() == pytest.approx(along_energy["E_A"], abs=1e-3)
    assert crossings(curve.y, 44, curve.x) == [pytest.approx((along_heat["q"],), abs=1e-4)]
    assert all(p.k == math.exp(p.E_A / 2) for p, _ in curve)


@pytest.mark.slow
def test_a_region_between_the_samples_is_found_by_climbing():
    """The window at E_A = 23.2 is 1.2 wide in ln k, and the grid's rows are 4.6 apart."""
    assert all(analyze(replace(GALLOPING, E_A=23.2, k=k)).winding == 0 for k in (1e5, 1e7))
    (curve,) = neutral_curves(GALLOPING, ("E_A", 20, 23.2), ("k", 1e3, 1e11), cells=4)
    assert curve.x.min() == pytest.approx(22.903, abs=2e-3)


@pytest.mark.slow
def test_a_tiny_window_has_one_curve():
    p = Parameters(0.499, 30)
    (curve,) = neutral_curves(p, ("E_A", 29.998, 30.002), ("k", 3.335e6, 3.343e6), cells=1)
    assert curve.ends == ("box", "box")
    ((k,),) = crossings(curve.x, 30, curve.y)
    assert k == pytest.approx(find_hopf(p, "k", 3e6, 4e6).parameters.k, abs=8e3 / 2000)


@pytest.mark.slow
def test_a_window_too_narrow_for_the_usual_accuracy_says_so():
    p = find_hopf(Parameters(q=0.08, E_A=0, D=0.01), "k", 2, 50).parameters
    x, y = (("D", p.D, p.D * (1 + 1e-7)), ("k", p.k * (1 - 2e-6), p.k * (1 + 2e-6)))
    with pytest.warns(UserWarning, match="so narrow .* within 0.1.% of it"):
        (curve,) = neutral_curves(p, x, y, cells=1)
    assert curve.ends == ("box", "box")


def test_a_curve_ends_at_the_edge_of_existence():
    p = Parameters(q=0.08, E_A=0, D=0.01)
    (curve,) = neutral_curves(p, ("q", 0.05, 0.15), ("k", 2, 50), cells=3)
    assert sorted(curve.ends) == ["box", "edge"]
    last = curve[-1 if curve.ends[1] == "edge" else 0].parameters
    assert 0 < weak_heat_release(last) - last.q < 1e-4


def test_a_curve_ends_where_the_parameters_do():
    (curve,) = neutral_curves(GALLOPING, ("u_plus", 0, 0.06), ("q", 0.41, 0.495), cells=3)
    assert sorted(curve.ends) == ["box", "edge"]
    assert min(p.q_max - p.q for p, _ in curve) < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("p", "x", "y"),
    [
        (Parameters(E_A=2, wave="weak"), ("D", 0.05, 0.2), ("k", 3e3, 3e4)),
        (Parameters(q=0.45, D=0, u_ig=0.5, u_off=2.5), ("E_A", 3, 4), ("k", 1e4, 1e7)),
        (Parameters(q=0.5), ("E_A", 26, 28), ("k", 1e7, 1e9)),
    ],
    ids=["weak", "bump", "CJ"],
)
def test_other_kinds_of_wave_have_curves(p, x, y):
    (curve,) = neutral_curves(p, x, y, cells=1)
    middle, frequency = curve[len(curve) // 2]
    sides = [analyze(replace(middle, k=middle.k * factor)).eigenvalues for factor in (0.99, 1.01)]
    assert np.concatenate(sides) == pytest.approx([1j * frequency, -1j * frequency], rel=0.01)


@pytest.mark.slow
def test_a_closed_curve_closes(monkeypatch):
    """The solver is given a k that falls with the distance from a point, so neutral is a circle."""
    rim = Parameters(**NEUTRAL[0]["parameters"])

    def radius(p):
        return math.hypot(p.q - 0.25, p.u_ig - 0.25) / 0.12

    def warped(p):
        return replace(rim, k=rim.k * math.exp(0.6 * math.tanh(1 - radius(p) ** 2)))

    for module in follow, hopf, survey, tracing:
        monkeypatch.setattr(
            module, "solve_profile", lambda p, *a, **k: solve_profile(warped(p), *a, **k)
        )
    for module in hopf, survey, tracing:
        monkeypatch.setattr(
            module,
            "analyze_polling",
            lambda p, *a: replace(analyze_polling(warped(p), *a), parameters=p),
        )
    (curve,) = neutral_curves(Parameters(), ("q", 0.05, 0.45), ("u_ig", 0.05, 0.45), cells=3)
    assert curve.ends == ("closed", "closed") and curve[0] == curve[-1]
    assert [radius(p) for p, _ in curve] == pytest.approx([1] * len(curve), abs=1e-4)
    turn = np.unwrap(np.angle(curve.line - (0.5 + 0.5j)))
    assert turn[-1] - turn[0] == pytest.approx(2 * np.pi)  # once, with unstable on the left


@pytest.mark.parametrize(
    ("p", "x", "y"),
    [
        (Parameters(), ("q", 0.1, 0.4), ("D", 0.5, 2)),
        (Parameters(), ("q", 0.3, 0.49), ("E_A", 0, 0.1)),
        (Parameters(wave="znd"), ("E_A", 0, 44), ("q", 0, 0.5)),
        (GALLOPING, ("E_A", 43, 44), ("k", 1e10, 1e11)),
    ],
    ids=["stable", "stable or no wave", "ZND", "unstable"],
)
def test_no_curve(p, x, y):
    assert neutral_curves(p, x, y, cells=2) == []


def test_unresolved_places_are_reported(monkeypatch):
    monkeypatch.setattr(
        survey, "analyze_polling", lambda p, *_: Analysis(p, Verdict.UNRESOLVED, "!")
    )
    with pytest.warns(UserWarning, match="may be incomplete, as 9 places are unresolved"):
        assert neutral_curves(GALLOPING, ("E_A", 20, 45), ("k", 1e3, 1e15), cells=2) == []


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (("B", 0, 1), {}, "choose one of q, E_A, k"),
        (("q", 0.1, 0.2), {}, "both axes are q"),
        (("k", 0, 1), {}, "from 1e-12 to 1e\\+24, as it is logarithmic"),
        (("E_A", 3, 3), {}, "two different ends"),
        (("E_A", 3, 300), {}, "from 0 to 100"),
        (("E_A", 3, math.nan), {}, "finite real number"),
        (("E_A", 3), {}, "an axis is \\(name, low, high\\)"),
        ("E_A", {}, "an axis is"),
        (("k", 1, 2), {"scale_k": True}, "cannot vary 'k'"),
        (("k", 1, 2), {"cells": 0}, "from 1 to 200"),
        (("u_plus", 0.5, 0.6), {}, "no valid parameters: u_plus = 0.5"),
    ],
)
def test_bad_input_is_named(x, options, message):
    with pytest.raises(ValueError, match=message):
        neutral_curves(Parameters(), x, ("q", 0.1, 0.3), **options)


def test_a_curve_plots_and_exports_itself(window):
    ax = Figure().subplots()
    assert window.plot(ax, c="green") is ax
    assert (ax.get_xscale(), ax.get_yscale(), ax.lines[0].get_color()) == ("linear", "log", "green")
    assert ax.lines[0].get_ydata().tolist() == [p.k for p, _ in window]
    rows = list(csv.DictReader(io.StringIO(window.to_csv())))
    assert [(float(r["k"]), float(r["frequency"])) for r in rows] == [(p.k, f) for p, f in window]
