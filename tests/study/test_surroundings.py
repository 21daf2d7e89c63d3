"""A study among the user's own files, and with a Dask that has changed."""

import subprocess
import sys
import threading
from concurrent.futures import Executor
from pathlib import Path
from types import SimpleNamespace

import pytest

from explorer.study import ExecutorLostError, StudyWarning, dask_cluster, read_results

WORDS = ["study", "table.csv", "--out", "out.csv", "--workers", "1", "--quiet"]
# As in a notebook, the folder is searched, but this process has its libraries already.
NOTEBOOK = """
import os, sys
from explorer.study import run_study
import loky.backend.popen_loky_posix, loky.backend.fork_exec, loky.backend.synchronize
sys.path.insert(0, "")
before = list(sys.path), dict(os.environ)
run_study("table.csv", "out.csv", workers=1, progress=False)
assert (sys.path, os.environ) == before
"""
ROUTES = {
    "module": ["-m", "explorer", *WORDS],
    "command": [Path(sys.executable).with_name("majda-explorer"), *WORDS],
    "notebook": ["-P", "-c", NOTEBOOK],
}


@pytest.mark.skipif(sys.platform == "win32", reason="names POSIX files")
@pytest.mark.slow
@pytest.mark.parametrize("route", ROUTES)
def test_the_users_files_are_not_taken_for_libraries(tmp_path, route):
    for name in "random", "signal", "tempfile", "numpy", "psutil", "loky":
        (tmp_path / f"{name}.py").write_text("open('ran', 'w').close(); raise SystemExit(3)")
    (tmp_path / "table.csv").write_text("q\n0.2\n")
    done = subprocess.run([sys.executable, *ROUTES[route]], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert not (tmp_path / "ran").exists()
    assert [row.verdict for row in read_results(tmp_path / "out.csv")] == ["stable"]


class DaskExecutor(Executor):
    __module__ = "distributed.cfexecutor"


def test_an_executor_that_hides_its_client_is_used_with_one_warning():
    executor = DaskExecutor()
    with pytest.warns(StudyWarning, match="if the scheduler is lost") as seen:
        dask_cluster.check_scheduler(executor)
        dask_cluster.check_scheduler(executor)
    assert len(seen) == 1


def test_the_command_notices_a_lost_scheduler_with_only_dasks_public_names(monkeypatch):
    answering = threading.Event()
    client = SimpleNamespace(
        get_executor=lambda pure: DaskExecutor(),
        nthreads=lambda: answering.wait() and {"worker": 12},
        close=lambda timeout: answering.set(),
    )
    monkeypatch.setitem(sys.modules, "distributed", SimpleNamespace(Client=lambda *_, **__: client))
    answering.set()
    with dask_cluster.dask_executor("nowhere") as (executor, threads):
        assert threads == 12
        dask_cluster.check_scheduler(executor)
        answering.clear()
        monkeypatch.setattr(dask_cluster, "_SILENCE_SECONDS", 0.1)
        with pytest.raises(ExecutorLostError, match="has not answered"):
            dask_cluster.check_scheduler(executor)
