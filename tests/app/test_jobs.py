"""Background work must be over before the page or the kernel that it draws on is gone."""

import threading

import pytest
from jupyter_client.manager import start_new_kernel

from explorer.app.engine.jobs import Jobs
from explorer.app.engine.lock import PageLock

# A job that is nearly always in the middle of a redraw. The kernel's own closing waits for its
# thread, so that any message sent too late is seen. IPython empties the globals at exit.
DRAWS_FOREVER = """
def main():
    import pathlib, threading, time
    from explorer import Explorer

    app, drawing, threads = Explorer(), threading.Event(), []
    channel = get_ipython().kernel.iopub_thread
    close = channel.close

    def close_after_the_job():
        before = app._bridge.frame
        threads[0].join(20)
        pathlib.Path("record").write_text(f"{app._bridge.frame - before} late messages")
        close()

    def draw(job):
        threads.append(threading.current_thread())
        while True:
            with job.publishing():
                drawing.set()
                time.sleep(0.4)
                app._bridge.frame += 1
            job.pause(0.001)

    channel.close = close_after_the_job
    app._state.jobs.start("draw", draw)
    drawing.wait()

main()
"""


@pytest.mark.slow
def test_nothing_is_drawn_once_the_kernel_closes_its_sockets(tmp_path, monkeypatch):
    for name in "IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR":
        monkeypatch.setenv(name, str(tmp_path))
    with (tmp_path / "log").open("wb") as log:
        manager, client = start_new_kernel(cwd=tmp_path, stderr=log)
    manager.shutdown_wait_time = 120  # it must end by itself, however busy the machine
    try:
        reply = client.execute_interactive(DRAWS_FOREVER, timeout=120, output_hook=lambda _: None)
        assert reply["content"]["status"] == "ok", reply["content"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel()
    assert (tmp_path / "record").read_text() == "0 late messages"
    assert "unexpected error" not in (tmp_path / "log").read_text()


def test_stopping_all_ends_a_job_that_a_redraw_under_way_starts():
    class ReportingLock(PageLock):
        def __enter__(self):
            if drawing.is_set():
                stopping.set()
            super().__enter__()

    errors, drawing, stopping, finished = [], *(threading.Event() for _ in range(3))
    jobs = Jobs(ReportingLock(on_release=lambda: None), errors.append, threaded=True)
    jobs.page_loaded.set()

    def idle(job):
        while True:
            job.pause(0.01)

    def draw(job):
        with job.publishing():
            drawing.set()
            assert stopping.wait(30)
            jobs.start("idle", idle)
        finished.set()

    jobs.start("draw", draw)
    assert drawing.wait(30)
    jobs.stop_all()
    stopping.set()  # in case it has not asked for the lock
    assert finished.wait(30)
    assert not jobs.is_running("idle")
    assert not errors
