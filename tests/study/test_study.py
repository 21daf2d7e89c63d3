"""A study's points, its output, and resuming."""

import csv
import itertools
import math
import tracemalloc
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from explorer.core.analysis import analyze
from explorer.core.parameters import NAMES, Parameters
from explorer.study import (
    ExecutorLostError,
    StudyError,
    grid,
    read_results,
    run_study,
    worker,
)
from explorer.table import TableError
from explorer.trail import Trail

SAMPLE = Path(__file__).parents[1] / "samples" / "study-v1.csv"
GALLOPING = Parameters(q=0.499, E_A=44, k=math.exp(22))
POINTS = [Parameters(), Parameters(q=0.45, E_A=0.01), GALLOPING, Parameters()]


class Inline(Executor):
    """Runs each task at once, and breaks for good after `lifetime` of them."""

    def __init__(self, lifetime=math.inf):
        self.lifetime, self.submitted = lifetime, 0

    def submit(self, fn, /, *args):
        self.submitted += 1
        future = Future()
        if self.submitted > self.lifetime:
            future.set_exception(BrokenExecutor("gone"))
        else:
            future.set_result(fn(*args))
        return future


def run(points, out, **options):
    return run_study(points, out, **{"executor": Inline(), "progress": False} | options)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("study") / "out.csv"
    run(POINTS, out)
    return out.read_bytes()


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


@pytest.fixture
def instant(monkeypatch):
    """Take the solver's cost out of tests that are about the bookkeeping."""
    analysis = analyze(Parameters())
    monkeypatch.setattr(worker, "analyze", lambda p, refinement: analysis)


def test_grid():
    points = grid(E_A=range(1, 3), k=2, q=np.array([0.1, 0.2]))
    assert list(points) == [Parameters(q, E_A, 2) for E_A in (1, 2) for q in (0.1, 0.2)]
    assert list(grid(q=[0.1, 0.7], skip_invalid=True)) == [Parameters(q=0.1)]
    for axes, words in [
        ({"q": [0.7]}, "skip_invalid"),
        ({"EA": 1}, "EA"),
        ({"k": []}, "no values"),
    ]:
        with pytest.raises(ValueError, match=words):
            list(grid(**axes))


def test_rows_hold_the_analyses_in_order(finished):
    rows = list(csv.DictReader(finished.decode().splitlines()))
    assert [Parameters(*(float(row[name]) for name in NAMES)) for row in rows] == POINTS
    assert [row["verdict"] for row in rows] == ["stable", "no-wave", "unstable", "stable"]
    assert [row["winding"] for row in rows] == ["0", "", "2", "0"]
    assert 0 < float(rows[2]["largest_phase_step"]) < 1
    result, analysis = read_results(finished)[2], analyze(GALLOPING)
    assert (result.radius, result.eigenvalue) == (analysis.radius, analysis.eigenvalues[0])
    assert [point.parameters for point in Trail.from_bytes(finished)] == POINTS


@pytest.mark.filterwarnings("ignore::explorer.study.StudyWarning")
def test_version_1_still_opens_and_resumes(out):
    results = read_results(SAMPLE)
    assert [(r.verdict, r.winding) for r in results[1:3]] == [("no-wave", None), ("unstable", 2)]
    assert results[2].eigenvalue == pytest.approx(0.0248976 + 0.0774163j, abs=1e-5)
    out.write_bytes(SAMPLE.read_bytes()[:-9])
    assert len(read_results(out)) == 3
    summary = run(results, out)
    assert (summary.resumed, summary.total) == (3, 4)
    assert summary.counts == {"stable": 2, "unstable": 1, "no-wave": 1, "unresolved": 0}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (SAMPLE.read_bytes().replace(b",1\n", b",5\n"), "newer"),
        (b"q\n0.3\n", "no verdict column"),
        (b"q,verdict\n0.3,fine\n", "row 2, column verdict"),
        (b"q,verdict,winding\n0.3,stable,two\n", "row 2, column winding"),
    ],
    ids=range(4),
)
def test_bad_results_are_refused(data, words):
    with pytest.raises(TableError, match=words):
        read_results(data)


def test_a_file_cut_anywhere_resumes_to_the_same_bytes(out, instant):
    run(POINTS, out)
    whole = out.read_bytes()
    ends = [i + step for i, byte in enumerate(whole) if byte == ord("\n") for step in (0, 1)]
    for cut in [*range(0, len(whole), 29), *ends]:
        out.write_bytes(whole[:cut] + b"\0" * (5000 if cut > ends[0] and cut % 2 else 0))
        assert run(POINTS, out).resumed == max(0, whole[:cut].count(b"\n") - 1)
        assert out.read_bytes() == whole


@pytest.mark.parametrize(
    "change",
    [
        {"points": POINTS[:3]},
        {"points": [*POINTS, Parameters(q=0.1)]},
        {"points": POINTS[::-1]},
        {"refinement": 2},
    ],
)
@pytest.mark.parametrize("lines", [2, 5])
def test_a_different_study_is_left_alone(out, finished, change, lines):
    content = b"".join(finished.splitlines(keepends=True)[:lines])
    out.write_bytes(content)
    with pytest.raises(StudyError, match="different study"):
        run(**{"points": POINTS, "out": out} | change)
    assert out.read_bytes() == content


def test_other_files_are_left_alone(out, finished):
    lines = finished.splitlines(keepends=True)
    for content in (b"thesis", b"q\n0.3\n", b"".join(lines[:2] + lines[3:]), finished + b"mine"):
        out.write_bytes(content)
        with pytest.raises(StudyError, match="left as it is"):
            run(POINTS, out)
        assert out.read_bytes() == content
    with pytest.raises(StudyError, match="input table"):
        run(out, out)
    with pytest.raises(StudyError, match="regular file"):
        run(POINTS, out.parent)


@pytest.mark.parametrize(
    "change",
    [{"workers": 0}, {"refinement": 5}, {"refinement": 1.5}, {"points": []}, {"points": [0.3]}],
)
def test_bad_input_writes_nothing(out, change):
    with pytest.raises(StudyError):
        run(**{"points": POINTS, "out": out} | change)
    assert not out.exists()


def test_a_second_run_at_once_is_refused(out, instant):
    def intrude(done, total):
        with pytest.raises(StudyError, match="another run"):
            run(POINTS, out)
        seen.append((done, total))

    seen = []
    run(POINTS, out, progress=intrude)
    assert seen[-1] == (4, 4)


def test_a_failed_point_becomes_an_unresolved_row(out, monkeypatch):
    def flaky(p, refinement):
        if p == GALLOPING:
            raise ZeroDivisionError('on two\nlines, "λ"')
        return analyze(p)

    monkeypatch.setattr(worker, "analyze", flaky)
    with ThreadPoolExecutor(2) as executor:
        run(POINTS, out, executor=executor)
        assert executor.submit(abs, -1).result() == 1  # still the caller's to use
    results = read_results(out)
    assert [r.verdict for r in results] == ["stable", "no-wave", "unresolved", "stable"]
    assert 'ZeroDivisionError: on two lines, "λ"' in results[2].reason
    assert run(POINTS, out).resumed == 4


def test_a_lost_executor_is_not_blamed_on_points(out, finished):
    with pytest.raises(ExecutorLostError, match="gone"):
        run(POINTS, out, executor=Inline(lifetime=3))
    assert len(read_results(out)) == 2
    run(POINTS, out)
    assert out.read_bytes() == finished


def test_a_full_disk_loses_nothing(out, finished):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(finished) - 20, before[1]))
    try:
        with pytest.raises(OSError, match=r"out\.csv"):
            run(POINTS, out)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert out.read_bytes() == b"".join(finished.splitlines(keepends=True)[:-1])
    run(POINTS, out)
    assert out.read_bytes() == finished


@pytest.mark.slow
def test_memory_and_work_in_flight_are_bounded(tmp_path, instant, monkeypatch):
    def peak(count):
        executor, batches, ahead = Inline(), itertools.count(1), set()

        def watch(done, total):
            ahead.add(executor.submitted - next(batches))

        points = (Parameters() for _ in range(count))
        tracemalloc.start()
        try:
            run(points, tmp_path / f"{count}.csv", executor=executor, workers=1, progress=watch)
            assert max(ahead) <= 8
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr("explorer.study.plan._IN_MEMORY", 1000)
    assert peak(300) + 44_000 > peak(2300)


def test_a_trails_json_file_is_a_table_of_points(tmp_path, out, finished):
    path = tmp_path / "trail.JSON"
    path.write_text(Trail(POINTS).to_json(), encoding="utf-16")
    out.write_bytes(finished)
    assert run(path, out).resumed == len(POINTS)
    path.write_text(Trail(POINTS).to_json().replace('"note": ""', '"note": 1'))
    with pytest.raises(ValueError, match="row 1, column note: a note must be text"):
        run(path, out)
