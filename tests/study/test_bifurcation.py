"""The diagram of settled motions. The counts and heights of u are from two other computations."""

import csv
import io
import math
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest
from drawing import clipped_texts
from matplotlib.figure import Figure

from explorer import Parameters, UnresolvedError, analyze, bifurcation_diagram, simulate
from explorer.checks import recording
from explorer.checks.outcome import find_surges
from explorer.study import bifurcation
from explorer.study.bifurcation import BifurcationDiagram, settle

WAVE = Parameters(q=0.499, E_A=30, k=1.35e7)
SLOW = pytest.mark.slow


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("E_A", "k", "surges"),
    [
        (30, 1e7, 1),
        (30, 1.48e7, 4),
        (26, 8.62e5, 1),  # small, and at its full size almost at once
        *(
            pytest.param(30, k, surges, marks=SLOW)
            for k, surges in [(1.2e7, 1), (1.44e7, 2), (1.51e7, 8), (1.7e7, None), (1.85e7, 6)]
        ),
        *(pytest.param(30, k, n, marks=SLOW) for k, n in [(2.5e7, 2), (4e7, 3), (1e8, 1)]),
        pytest.param(36, 5e9, 1, marks=SLOW),
    ],
)
def test_the_surges_in_a_period(E_A, k, surges):
    outcome = settle(replace(WAVE, E_A=E_A, k=k))
    assert (outcome.name, outcome.surges) == ("galloping", surges)


@SLOW
@pytest.mark.parametrize(
    ("k", "expected"),
    [(1e7, [2.198]), (1.35e7, [2.105, 2.226]), (1.48e7, [2.06, 2.097, 2.224, 2.231])],
)
def test_the_peaks_of_u_are_those_of_an_explicit_code_on_an_even_mesh(k, expected):
    """That code's cells are 0.25 wide. A wrong count of surges would be out by 0.03 or more."""
    run = simulate(replace(WAVE, k=k), 2400, bump=0.02)
    heights = find_surges(run.times, run.peak, 0.05)[1]
    assert sorted(heights[-len(expected) :]) == pytest.approx(expected, abs=0.01)


@SLOW
def test_a_run_that_lands_beside_an_unstable_cycle_is_not_given_its_period():
    outcome = settle(replace(WAVE, D=0, k=1.15e7))
    assert (outcome.name, outcome.surges) in [("galloping", 4), ("running", None)]


@SLOW
@pytest.mark.parametrize("refinement", [1, 2])
def test_a_front_that_surges_to_15_times_its_speed_has_no_surges_from_the_mesh(refinement):
    outcome = settle(Parameters(E_A=2, k=3e5, D=0.1, wave="weak"), refinement)
    assert outcome.surges == 3 and outcome.maxima.max() == pytest.approx(14.75, abs=0.1)


@SLOW
def test_the_jitter_of_step_ignition_is_not_taken_for_chaos():
    assert settle(Parameters(E_A=0, k=1e3, D=0.5, wave="weak")).name in ("running", "unresolved")


@SLOW
def test_a_run_goes_on_past_a_stall():
    outcome = settle(Parameters(q=0.499, E_A=44, k=1.668e12))
    assert (outcome.name, outcome.surges) == ("stalled", 1)


def test_a_run_that_is_cut_short_is_not_taken_for_chaos(monkeypatch):
    monkeypatch.setattr(recording, "WORK", 2e6)
    outcome = settle(replace(WAVE, k=1.66e7))
    assert (outcome.name, outcome.surges) == ("running", None)


@pytest.mark.parametrize("error", [UnresolvedError, FloatingPointError])
def test_a_run_that_fails_is_tried_on_a_finer_mesh_and_is_then_unresolved(error, monkeypatch):
    tried = []

    def fail(*_, refinement, **__):
        tried.append(refinement)
        raise error("too thin")

    monkeypatch.setattr(bifurcation, "Recording", fail)
    outcome = settle(WAVE)
    assert (outcome.name, outcome.surges, len(outcome.maxima)) == ("unresolved", None, 0)
    assert tried == [1, 2]


def test_an_unstable_wave_is_never_steady_nor_an_unresolved_one_absent(monkeypatch):
    stable = analyze(Parameters())
    for lie in {"verdict": "unstable"}, {"verdict": "unresolved", "profile": None}:
        monkeypatch.setattr(bifurcation, "analyze", lambda _, lie=lie: replace(stable, **lie))
        assert settle(Parameters()).name == "unresolved"


@pytest.fixture(scope="module")
def diagram():
    return bifurcation_diagram(WAVE, "E_A", iter([30, 0, np.int64(45)]), workers=1)


def test_a_value_with_no_wave_is_marked_and_loses_none_of_the_others(diagram):
    assert diagram.values.tolist() == [30, 0, 45]
    assert diagram.outcomes == ["galloping", "no-wave", "recovered"]
    assert diagram.surges == [2, None, 0]
    assert np.array_equal(diagram.maxima[0], settle(WAVE).maxima)
    assert [len(maxima) for maxima in diagram.maxima[1:]] == [0, 0]


def test_the_csv_has_every_maximum_and_the_released_columns(diagram):
    rows = table(diagram.to_csv())
    assert [float(row["maximum"]) for row in rows[:-2]] == diagram.maxima[0].tolist()
    stored = table((Path(__file__).parents[1] / "samples/diagram-v1.csv").read_text())
    assert list(rows[0])[: len(stored[0])] == list(stored[0])
    for name in stored[0].keys() - {"maximum", "majda_explorer_version", "diagram_version"}:
        assert [row[name] for row in rows[-3:]] == [row[name] for row in stored[-3:]]
    newest = table((Path(__file__).parents[1] / "samples/diagram-v2.csv").read_text())
    assert list(rows[0]) == list(newest[0])
    assert rows[0]["diagram_version"] == newest[0]["diagram_version"]


def made_up(outcomes, surges, maxima, p=WAVE):
    points = [replace(p, k=10.0**n) for n in range(len(outcomes))]
    values, maxima = np.array([p.k for p in points]), list(map(np.array, maxima))
    return BifurcationDiagram(values, maxima, surges, outcomes, points, "k", False)


def test_a_formula_stays_text_in_the_csv():
    diagram = made_up(["no-wave"], [None], [[]], replace(WAVE, phi="-u + 3"))
    assert table(diagram.to_csv())[0]["phi"] == "'-u + 3"


def test_the_plot_tells_every_outcome_apart_and_has_each_value_in_view():
    outcomes = ["no-wave", "recovered", "galloping", "galloping", "running", "unresolved"]
    maxima = [[], [], [1.2, 1.3], [1.1, 1.25, 1.35], [1.15], []]
    figure = Figure(layout="constrained")
    ax = figure.subplots()
    assert made_up(outcomes, [None, 0, 2, None, None, None], maxima).plot(ax) is ax
    drawn = {dots.get_label(): dots.get_offsets().tolist() for dots in ax.collections}
    assert drawn["steady"] == [[10, 1]] and drawn["repeats"] == [[100, 1.2], [100, 1.3]]
    assert {k for k, _ in drawn["never repeats"]} == {1e3} and drawn["not settled"] == [[1e4, 1.15]]
    assert [text.get_text() for text in ax.get_legend().get_texts()][-2:] == [
        *("could not resolve", "no wave exists")
    ]
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    assert left < 1 and right > 1e5 and ax.get_xscale() == "log" and 0.9 < low < 1 < 1.35 < high
    assert "$E_A = 30$" in ax.get_title() and not clipped_texts(figure)


def test_equal_surges_do_not_fill_the_plot():
    ax = made_up(["galloping"], [1], [[1.3, 1.3001]]).plot(Figure().subplots())
    assert np.ptp(ax.get_ylim()) > 0.05


@SLOW
def test_k_can_follow_the_papers_scaling(capsys):
    diagram = bifurcation_diagram(WAVE, "E_A", [20, 44], scale_k=True)
    assert diagram.surges == [0, 1] and "2/2" in capsys.readouterr().err
    row = table(diagram.to_csv())[-1]
    assert (float(row["k"]), row["k_follows"]) == (math.exp(22), "exp(E_A/2)")


@pytest.mark.parametrize(
    ("p", "name", "values", "options", "cause"),
    [
        (WAVE, "speed", [1], {}, "choose one of q, E_A"),
        (WAVE, "k", [1], {"scale_k": True}, "cannot vary 'k'"),
        (WAVE, "k", [], {}, "at least one"),
        (WAVE, "k", [1e7, -1], {}, "k = -1.* from"),
        (WAVE, "k", [1e7, math.nan], {}, "k"),
        (WAVE, "k", ["1e7"], {}, "k"),
        (WAVE, "k", [1e7], {"workers": 0}, "workers .* from 1 to 1,024"),
        (Parameters(wave="znd"), "q", [0.1], {}, "shock"),
    ],
)
def test_bad_input_is_named_before_any_run(p, name, values, options, cause, monkeypatch):
    monkeypatch.setattr(bifurcation, "LocalPool", None)
    with pytest.raises(ValueError, match=cause):
        bifurcation_diagram(p, name, values, **options)


# With no __main__ guard, on purpose.
ENDLESS = """
from explorer import Parameters, bifurcation_diagram
try:
    bifurcation_diagram(Parameters(q=0.499, E_A=30), "k", [1e7] * 10_000, workers=2)
except KeyboardInterrupt:
    print("stopped", flush=True)
    input()
"""


@SLOW
@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
def test_ctrl_c_ends_the_workers_and_leaves_the_caller_running(tmp_path):
    (script := tmp_path / "script.py").write_text(ENDLESS)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with psutil.Popen([sys.executable, script], start_new_session=True, **pipes) as process:
        try:
            bar = b""
            while b"value/s" not in bar.replace(b"?value/s", b"") and b"s/value" not in bar:
                bar += (more := process.stderr.read1())
                assert more, bar
            workers = [p for p in process.children() if "LokyProcess" in " ".join(p.cmdline())]
            os.killpg(process.pid, signal.SIGINT)
            assert process.stdout.readline() == b"stopped\n"
            assert len(workers) == 2 and not any(worker.is_running() for worker in workers)
            assert b"Traceback" not in process.communicate(b"\n")[1] and process.wait() == 0
        finally:
            if process.poll() is None:
                process.kill()
