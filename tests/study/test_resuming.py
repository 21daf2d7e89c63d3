"""Resuming after an upgrade or a fault, and solving unresolved rows again."""

import csv
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from explorer import Parameters, analyze
from explorer.cli import main
from explorer.core.parameters import WAVES
from explorer.study import (
    ExecutorLostError,
    StudyError,
    StudyWarning,
    grid,
    read_results,
    run_study,
    worker,
)
from explorer.study.output_format import SOLVER
from explorer.trail import Trail

SAMPLES = Path(__file__).parents[1] / "samples"
POINTS = list(grid(E_A=[0, 1], q=[0.1, 0.2, 0.3]))
COUNTS = {"stable": 5, "unstable": 0, "no-wave": 1, "unresolved": 0}
# Version 0.1.0 wrote four rows of POINTS, the last two with a damaged cache.
UNFINISHED = (SAMPLES / "study-v1-unfinished.csv").read_bytes()


def run(out, points=POINTS, **options):
    with ThreadPoolExecutor(1) as executor:
        return run_study(points, out, **{"executor": executor, "progress": False} | options)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


def fail(monkeypatch, error, where=lambda p: p.q == 0.2):
    def analysis(p, refinement=1):
        if where(p):
            raise error
        return analyze(p)

    monkeypatch.setattr(worker, "analyze", analysis)
    monkeypatch.setattr("explorer.core.warm_up.analyze", analysis)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_version_1_resumes_aloud_and_loses_only_its_faults(out, line_end):
    out.write_bytes(UNFINISHED.replace(b"\n", line_end))
    assert [r.verdict for r in read_results(out)] == ["stable"] * 2 + ["unresolved"] * 2
    with pytest.warns(StudyWarning, match="4 rows from version 0.1.0"):
        summary = run(out)
    assert (summary.resumed, summary.counts["stable"], summary.total) == (2, 5, 6)
    assert summary.solvers == {"0.1.0": 2, SOLVER: 4}
    assert "2 rows from version 0.1.0" in repr(summary)
    results = read_results(out)
    assert [r.parameters for r in results] == POINTS
    assert [r.solver for r in results] == ["0.1.0"] * 2 + [SOLVER] * 4
    old, new = (
        csv.reader(data.decode().splitlines()[:3]) for data in (UNFINISHED, out.read_bytes())
    )
    assert all(a[:-1] == b[: len(a) - 1] for a, b in zip(old, new, strict=True))
    assert run(out).resumed == 6


def test_a_finished_version_1_study_is_not_touched(out):
    out.write_bytes(before := (SAMPLES / "study-v1.csv").read_bytes())
    assert run(out, read_results(out)).solvers == {"0.1.0": 4}
    assert out.read_bytes() == before


def test_the_command_names_both_solvers(out, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("explorer.study.runner.LocalPool", ThreadPoolExecutor)
    run(out)
    lines = out.read_bytes().replace(SOLVER.encode(), b"0.2.0+0123abcd").splitlines(keepends=True)
    out.write_bytes(b"".join(lines[:3]))
    Trail(POINTS).save(table := tmp_path / "table.csv")
    words = ["study", str(table), "--out", str(out), "--workers", "1", "--retry-unresolved"]
    assert main(words) == 0
    for text in capsys.readouterr():
        assert "2 rows from version 0.2.0+0123abcd" in text
        assert SOLVER in text


@pytest.mark.parametrize(
    "error", [MemoryError(), OSError(28, "full"), EOFError(), pickle.UnpicklingError("cut short")]
)
def test_a_fault_of_the_machine_stops_the_study(out, monkeypatch, error):
    fail(monkeypatch, error)
    with pytest.raises(ExecutorLostError, match=type(error).__name__):
        run(out)
    assert [r.verdict for r in read_results(out)] == ["stable"]
    monkeypatch.undo()
    assert run(out).counts == COUNTS


def test_a_point_is_not_blamed_for_what_fails_everywhere_or_only_once(out, monkeypatch):
    calls = iter(range(1000))
    fail(monkeypatch, RuntimeError("broken"), lambda p: next(calls) > len(WAVES))
    with pytest.raises(ExecutorLostError, match="broken"):
        run(out)
    calls = iter(range(1000))
    fail(monkeypatch, RuntimeError("a hiccup"), lambda p: next(calls) == len(WAVES) + 1)
    assert run(out).counts == COUNTS


def test_a_worker_with_another_solver_is_refused(out, monkeypatch):
    monkeypatch.setattr(worker, "SOLVER", "9.0+0123abcd")
    with pytest.raises(ExecutorLostError, match=r"solver 9\.0"):
        run(out)


def test_unresolved_rows_are_solved_again_on_request(out, tmp_path, monkeypatch):
    def interrupt(done, total):
        raise KeyboardInterrupt

    def intrude(done, total):
        with pytest.raises(StudyError, match="another run"):
            run(out)

    run(tmp_path / "clean.csv")
    fail(monkeypatch, ZeroDivisionError())
    run(out)
    monkeypatch.undo()
    assert "--retry-unresolved" in repr(run(out))
    with pytest.raises(KeyboardInterrupt):
        run(out, retry_unresolved=True, progress=interrupt)
    assert [r.verdict for r in read_results(out)].count("unresolved") == 1
    summary = run(out, retry_unresolved=True, progress=intrude)
    assert (summary.resumed, summary.counts["unresolved"], summary.solvers) == (5, 0, {SOLVER: 6})
    assert out.read_bytes() == (tmp_path / "clean.csv").read_bytes()


def test_numpy_scalars_serve_as_pythons_do(out):
    points = grid(q=np.array(0.25), k=np.float32(2), wave=np.array(["strong"]), u_off=np.inf)
    run(out, points, workers=np.int32(1), refinement=np.array(2), progress=np.False_)
    assert run(out, [Parameters(q=0.25, k=2)], refinement=2).resumed == 1
