"""Jobs: work that runs in threads, so that the kernel can go on answering the page.

A job has a name, and starting another of that name supersedes it. A thread cannot be killed, so
a job calls `poll` often, which raises `Superseded` once it should end.
"""

import atexit
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from weakref import WeakSet

from IPython import get_ipython

from explorer.app.engine.lock import PageLock


class Superseded(Exception):
    """Raised inside a job that is no longer wanted."""


def in_kernel() -> bool:
    """Whether this is a Jupyter kernel, where blocking would freeze the page."""
    return getattr(get_ipython(), "kernel", None) is not None


class Jobs:
    """Starts and stops one explorer's jobs.

    Attributes:
        threaded: if False, a job runs to its end inside `start`, so scripts need no event loop.
        page_loaded: set once the browser can receive updates. No job publishes before that.
    """

    FOREGROUND = "solve"  # the name of the job that follows the sliders, for which all others wait

    def __init__(self, lock: PageLock, on_error: Callable[[Exception], None], threaded: bool):
        self.lock, self.threaded = lock, threaded
        self.page_loaded = threading.Event()
        self._on_error = on_error
        self._running: dict[object, Job] = {}
        self._threads: WeakSet[threading.Thread] = WeakSet()
        self._closed = False
        _all_jobs.add(self)

    def start(self, name: object, work: Callable[["Job"], None]) -> None:
        """Run `work`, in place of any job of this name."""
        if self._closed:
            return
        job = self._running[name] = Job(self, name)
        if self.threaded:
            thread = threading.Thread(target=self._run, args=(job, work), daemon=True)
            thread.start()
            self._threads.add(thread)
        else:
            self._run(job, work)

    def stop(self, name: object) -> None:
        """Make the job of this name end at its next poll, and publish nothing more."""
        self._running.pop(name, None)

    def stop_those_of(self, owner: object) -> None:
        """Stop the jobs that are named `owner` or `(owner, …)`."""
        for name in list(self._running):
            if name is owner or (isinstance(name, tuple) and name[0] is owner):
                self.stop(name)

    def stop_all(self) -> None:
        """Stop every job. It waits for the lock, since the holder may be about to start one."""
        with self.lock:
            self._running.clear()

    def close(self) -> None:
        """Stop every job for good, and wait for their threads to end."""
        with self.lock:
            self._closed, threads = True, list(self._threads)
            self.stop_all()
        for thread in threads:
            if thread is not threading.current_thread():
                thread.join(10)

    def is_running(self, name: object) -> bool:
        return name in self._running

    @property
    def foreground_is_busy(self) -> bool:
        """Whether the foreground job is running, and not pausing between the frames of a walk."""
        job = self._running.get(self.FOREGROUND)
        return job is not None and not job.is_pausing

    def _run(self, job: "Job", work: Callable[["Job"], None]) -> None:
        try:
            job.poll()
            work(job)
        except Superseded:
            pass
        except Exception as error:  # in Voilà it would otherwise show nowhere
            if not self.threaded:
                raise
            with self.lock:
                self._on_error(error)
        finally:
            with self.lock:
                if job.wanted:
                    self.stop(job.name)


class Job:
    """What a job's function is given, to wait, to learn that it should end, and to publish."""

    def __init__(self, jobs: Jobs, name: object) -> None:
        self.name, self._jobs = name, jobs
        self.is_pausing = False

    @property
    def wanted(self) -> bool:
        return self._jobs._running.get(self.name) is self

    def poll(self, before_waiting: Callable[[], None] = lambda: None) -> None:
        """Raise Superseded if unwanted. A background job first waits for the foreground one."""
        in_background = self._jobs.threaded and self.name != Jobs.FOREGROUND
        while in_background and self.wanted and self._jobs.foreground_is_busy:
            before_waiting()
            time.sleep(0.05)
        if not self.wanted:
            raise Superseded

    def pause(self, seconds: float) -> None:
        """Sleep, if this is a thread, and then poll."""
        if self._jobs.threaded:
            self.is_pausing = True
            time.sleep(max(seconds, 0))
            self.is_pausing = False
        self.poll()

    @contextmanager
    def publishing(self) -> Iterator[None]:
        """Hold the lock, in order to change the state or a widget; or raise Superseded."""
        # Voilà drops messages that arrive while it is still building the widgets.
        while self._jobs.threaded and not self._jobs.page_loaded.wait(0.5):
            self.poll()
        with self._jobs.lock:
            if not self.wanted:
                raise Superseded
            yield


_all_jobs: WeakSet[Jobs] = WeakSet()


@atexit.register
def _stop_at_exit() -> None:
    """Stop all sending before the kernel's own, earlier exit handler closes its sockets."""
    for jobs in list(_all_jobs):
        jobs.stop_all()
