"""Studies on real processes, which crash and are killed."""

import argparse
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from servers import free_port

from explorer.study import (
    ExecutorLostError,
    command,
    dask_cluster,
    dispatch,
    grid,
    read_results,
    run_study,
    runner,
)
from explorer.trail import Trail

POINTS = list(grid(E_A=[1, 2, 3, 4], q=[0.005 * i for i in range(1, 61)]))
# With no __main__ guard, on purpose.
SCRIPT = """
import argparse, os, sys, time
from explorer.study import command, run_study
if "HOLD" in os.environ:  # stay in mid-run until stopped, however fast the machine
    hold = {"progress": lambda done, total: time.sleep(180)}
    command.run_study = lambda *args, **options: run_study(*args, **options | hold)
parser = argparse.ArgumentParser()
command.add_arguments(parser)
sys.exit(command.run(parser.parse_args()))
"""
CLUSTER = """
import asyncio, sys
from distributed import Scheduler, Worker
async def main():
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Scheduler(host=sys.argv[1], port=int(sys.argv[1].split(":")[2]), **quiet) as boss:
        async with Worker(boss.address, host="127.0.0.1", nthreads=1, **quiet):
            await boss.finished()
asyncio.run(main())
"""


def study(*words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args(map(str, words)))


def until(condition):
    deadline = time.monotonic() + 180  # only so that a failure ends
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def rows(path):
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def assert_complete(out):
    results = read_results(out)
    assert [result.parameters for result in results] == POINTS
    assert {result.verdict for result in results} == {"stable"}


@pytest.fixture
def table(tmp_path):
    Trail(POINTS).save(tmp_path / "table.csv")
    return tmp_path / "table.csv"


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.slow
def test_ctrl_c_then_a_kill_then_the_same_command(tmp_path, table):
    out, script = tmp_path / "out.csv", tmp_path / "script.py"
    script.write_text(SCRIPT)
    words = [sys.executable, script, table, "--out", out, "--workers", "2"]
    held = {"env": os.environ | {"HOLD": "1"}, "stderr": subprocess.PIPE, "start_new_session": True}
    for stop, number in ((os.killpg, signal.SIGINT), (os.kill, signal.SIGKILL)):
        before = max(0, rows(out))
        with subprocess.Popen(words, **held) as process:
            until(lambda before=before: rows(out) > before or process.poll() is not None)
            children = psutil.Process(process.pid).children(recursive=True)
            stop(process.pid, number)
            until(lambda children=children: not any(map(alive, children)))
            message = process.stderr.read()
        assert len(children) >= 2
        assert rows(out) < len(POINTS)
        if number == signal.SIGINT:
            assert process.returncode == 130
            assert b"same command resumes" in message
    done = subprocess.run(words, capture_output=True, check=True)
    assert b"240 points" in done.stdout
    assert b"240/240" in done.stderr
    assert_complete(out)


@pytest.mark.slow
@pytest.mark.oldest
def test_a_dead_worker_is_never_a_points_result(tmp_path, monkeypatch):
    def fatal(batch, stamp):
        from threadpoolctl import threadpool_info

        from explorer.study.worker import solve_batch

        assert {pool["num_threads"] for pool in threadpool_info()} <= {1}
        if any(values[0] == 0.2 for values in batch):
            os._exit(9)
        return solve_batch(batch, stamp)

    monkeypatch.setattr(runner, "solve_batch", fatal)
    monkeypatch.setattr(dispatch, "_TRIES_ALONE", 1)
    with pytest.raises(ExecutorLostError, match=r"q=0\.2.*ended with EXIT\(9\)") as lost:
        run_study(grid(q=[0.1, 0.2, 0.3]), tmp_path / "out.csv", workers=1, progress=False)
    assert "memory" not in str(lost.value) and lost.value.__cause__ is None
    assert [result.verdict for result in read_results(tmp_path / "out.csv")] == ["stable"]


def test_the_callers_processes_do_not_keep_the_file_locked(tmp_path):
    with ProcessPoolExecutor(1) as executor:
        for resumed in (0, 2):
            summary = run_study(POINTS[:2], tmp_path / "out.csv", executor=executor, progress=False)
            assert (summary.resumed, summary.total) == (resumed, 2)


@pytest.mark.slow
def test_dask_with_a_worker_killed_midway(tmp_path, table, monkeypatch):
    distributed = pytest.importorskip("distributed")
    out, killed = tmp_path / "out.csv", []

    def kill_one(done, total):
        if not killed:
            killed.append(done)
            psutil.Process(cluster.workers[0].pid).kill()

    def with_a_kill(*args, **options):
        return run_study(*args, **options | {"progress": kill_one})

    monkeypatch.setattr(command, "run_study", with_a_kill)
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        assert study(table, "--out", out, "--scheduler", cluster.scheduler_address) == 0
    assert 0 < killed[0] < len(POINTS)
    assert_complete(out)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("fate", ["kill", "suspend"])
@pytest.mark.oldest
def test_a_lost_dask_scheduler_stops_the_study(tmp_path, table, monkeypatch, capsys, fate):
    pytest.importorskip("distributed")
    address = f"tcp://127.0.0.1:{free_port()}"
    out, cluster = tmp_path / "out.csv", psutil.Popen([sys.executable, "-c", CLUSTER, address])

    def strike(done, total):
        patch.setattr(dask_cluster, "_SILENCE_SECONDS", 0.1)
        getattr(cluster, fate)()

    with monkeypatch.context() as patch:
        patch.setattr(dask_cluster, "_SILENCE_SECONDS", 120)  # for a slow machine to start it
        patch.setattr(
            command, "run_study", lambda *a, **k: run_study(*a, **k | {"progress": strike})
        )
        try:
            assert study(table, "--out", out, "--scheduler", address) == 1
        finally:
            cluster.kill()
            cluster.wait()
    assert "Dask scheduler" in capsys.readouterr().err
    assert 0 < rows(out) < len(POINTS)
    with ThreadPoolExecutor(1) as executor:
        run_study(table, out, executor=executor, progress=False)
    assert_complete(out)


def test_the_command_explains_refusals(tmp_path, table, capsys, monkeypatch):
    out = tmp_path / "out.csv"
    (tmp_path / "bad.csv").write_text("q;k\n0,3;1\n0,3;fast\n")
    monkeypatch.setitem(sys.modules, "distributed", None)
    for words, expected in [
        ([tmp_path / "bad.csv"], "bad.csv: row 3, column k"),
        ([tmp_path / "absent.csv"], "cannot open"),
        ([table, "--workers", "0"], "workers must be"),
        ([table, "--scheduler", "tcp://127.0.0.1:0"], "dask[distributed]"),
    ]:
        assert study(*words, "--out", out) == 2
        assert expected in capsys.readouterr().err
        assert not out.exists()
