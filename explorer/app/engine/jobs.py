"""Work that runs beside the page: one thread a job, and the newest job of a name wins."""

import atexit
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from weakref import WeakSet

from IPython import get_ipython

from explorer.app.engine.relay import Relay


class Superseded(Exception):
    """Raised inside a job that is no longer wanted."""


def in_kernel() -> bool:
    """Whether this is a Jupyter kernel, where blocking would freeze the page."""
    return getattr(get_ipython(), "kernel", None) is not None


class Jobs:
    """Starts jobs, and owns the lock that every change of the state or a widget holds.

    Without `threaded`, a job runs to its end inside `start`, so scripts need no event loop.
    """

    FOREGROUND = "solve"

    def __init__(self, on_error: Callable[[Exception], None], threaded: bool) -> None:
        self.lock = Relay()
        self.threaded = threaded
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
        """Stop every job, after any change of the page under way, which may start others."""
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
    """A running job's handle on the page."""

    def __init__(self, jobs: Jobs, name: object) -> None:
        self.name, self._jobs = name, jobs

    @property
    def wanted(self) -> bool:
        return self._jobs._running.get(self.name) is self

    def poll(self) -> None:
        """Raise Superseded if unwanted. A background job also waits here for the sliders."""
        jobs = self._jobs
        while self.wanted and jobs.threaded and self.name != Jobs.FOREGROUND:
            if not jobs.is_running(Jobs.FOREGROUND):
                break
            time.sleep(0.05)
        if not self.wanted:
            raise Superseded

    def pause(self, seconds: float) -> None:
        """Let the page breathe."""
        if self._jobs.threaded:
            time.sleep(max(seconds, 0))
        self.poll()

    @contextmanager
    def publishing(self) -> Iterator[None]:
        """Hold the lock for a change of the page, or raise Superseded."""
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
    """A kernel closes its sockets at exit. This was registered later, so it runs first."""
    for jobs in list(_all_jobs):
        jobs.stop_all()
