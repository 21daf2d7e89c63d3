"""The explorer as a whole page, whose address carries its state."""

import os

from explorer.app.browser.session import Session
from explorer.app.engine.comms import unsent_until_asked
from explorer.app.engine.loading import load_simulation, load_solver
from explorer.app.layout import Explorer


class _Dashboard(Explorer):
    _placeholder, _hurried = False, True

    def __init__(self) -> None:
        super().__init__()
        self.add_class("mx-dashboard")
        Session(self._state, self._bridge)


def dashboard() -> Explorer:
    """Return an explorer that fills the window, opens its link, and survives a reload.

    The browser reports its own address. A preheated kernel's environment does not hold it.
    """
    if "VOILA_KERNEL_ID" not in os.environ:
        return _Dashboard()
    # Voilà reads each message before it writes the page, and drops the widget if that takes 4 s.
    with unsent_until_asked():
        return _Dashboard()


def prepare() -> None:
    """Load and run all that a first page needs, so that a fork of this process has it already."""
    load_solver().join()
    load_simulation().join()
    _Dashboard().close()
