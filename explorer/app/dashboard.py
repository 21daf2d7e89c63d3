"""The explorer as a whole page, whose address carries its state."""

from explorer.app.browser.session import Session
from explorer.app.layout import Explorer


class _Dashboard(Explorer):
    _placeholder, _hurried = False, True

    def __init__(self) -> None:
        super().__init__()
        self.add_class("mx-dashboard")
        Session(self._state, self._bridge)


def dashboard() -> Explorer:
    """Return an explorer that fills the window, opens its link, and survives a reload.

    The browser reports its own address. A preheated kernel's environment can hold an earlier
    visitor's.
    """
    return _Dashboard()
