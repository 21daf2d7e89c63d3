"""The explorer as a whole page, whose address carries its state."""

import os

from threadpoolctl import threadpool_limits

from explorer.app.browser.session import Session
from explorer.app.engine.comms import connect_comms, unsent_until_asked
from explorer.app.engine.loading import load_simulation, load_solver
from explorer.app.layout import Explorer


class _Dashboard(Explorer):
    _placeholder, _hurried = False, True

    def __init__(self) -> None:
        super().__init__()
        self.add_class("mx-dashboard")
        Session(self._state, self._bridge)

    def join_kernel(self) -> None:
        """Carry on in a kernel of the server's, having been built before that was forked."""
        self._state.jobs.threaded = True
        self._state.jobs.page_loaded.clear()
        connect_comms()


_prepared: list[_Dashboard] = []


def dashboard() -> Explorer:
    """Return an explorer that fills the window, opens its link, and survives a reload.

    The browser reports its own address. A preheated kernel's environment does not hold it.
    """
    if _prepared:
        page = _prepared.pop()
        page.join_kernel()
        return page
    if "VOILA_KERNEL_ID" not in os.environ:
        return _Dashboard()
    threadpool_limits(1)  # the matrices are tiny, and idle threads spin on cores that a class needs
    # Voilà reads each message before it writes the page, and drops the widget if that takes 4 s.
    with unsent_until_asked():
        return _Dashboard()


def prepare() -> None:
    """Load the compiled code and build a dashboard. Each fork of this process has its own copy."""
    load_solver().join()
    load_simulation().join()
    _prepared.append(_Dashboard())
