"""The explorer as a whole page, whose address carries its state."""

import os

from threadpoolctl import threadpool_limits

from explorer.app.browser.session import Session
from explorer.app.engine.comms import connect_comms, unsent_until_asked
from explorer.app.engine.loading import load_simulation, load_solver
from explorer.app.widget import Explorer


class _Dashboard(Explorer):
    _has_placeholder, _defers_small_map = False, True

    def __init__(self) -> None:
        super().__init__()
        self.add_class("mx-dashboard")
        Session(self._state, self._bridge)

    def join_kernel(self) -> None:
        """Switch to threads and to this kernel's sockets. It was built before the kernel's fork."""
        self._state.jobs.threaded = True
        self._state.jobs.page_loaded.clear()
        connect_comms()


_prepared: list[_Dashboard] = []  # holds one after `prepare`, until `dashboard` takes it


def dashboard() -> Explorer:
    """Return an explorer that fills the window, opens its link, and survives a reload.

    It is the page that `majda-explorer` serves. Call it as the last line of a notebook that you
    serve with Voilà; in an ordinary notebook, use `Explorer`.

    It starts at the default parameters. Once a browser shows it under Voilà, it opens the link in
    that browser's address, keeps the address up to date, and stores its trail in the tab.
    Under Voilà it also limits NumPy's linear algebra to one thread.

    Returns:
        A new `Explorer`, which shares nothing with any other.

    Examples:
        >>> from explorer.app.dashboard import dashboard
        >>> page = dashboard()
        >>> page.parameters.q
        0.3
        >>> page.close()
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
