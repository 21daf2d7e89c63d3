"""The explorer as a whole page, whose address carries its state."""

from explorer.app.browser.session import Session
from explorer.app.layout import Explorer


def dashboard() -> Explorer:
    """Return an explorer that fills the window, opens its link, and survives a reload.

    The browser reports its own address. A preheated kernel's environment can hold an earlier
    visitor's.
    """
    app = Explorer()
    app.add_class("mx-dashboard")
    Session(app._state, app._bridge)
    return app
