"""The explorer as a whole page, whose address carries its state."""

from explorer.app.layout import Explorer
from explorer.app.tour import take_step
from explorer.trail import Trail
from explorer.trail.links import from_query, names_a_place, to_query


def dashboard() -> Explorer:
    """Return an explorer that fills the window, opens its link, and keeps the link up to date.

    The browser reports its own address. A preheated kernel's environment can hold an earlier
    visitor's.
    """
    app = Explorer()
    app.add_class("mx-dashboard")
    state, bridge = app._state, app._bridge

    def show_address(_: object) -> None:
        bridge.show_address(f"?{to_query(state.link())}".removesuffix("?"))

    def arrive(query: str) -> None:
        bridge.on_ready.remove(arrive)
        try:
            link = from_query(query)
        except ValueError as error:
            link = state.link()
            state.say(
                f"The link was not understood, so these are the defaults: {error}.", error=True
            )
        if "tour" in link.view and not names_a_place(query):
            state.history.replace(Trail())
            take_step(state, link.view["tour"])
            state.show(state.view | dict(link.view))
        elif link != state.link():
            state.history.replace(Trail())
            state.open_link(link)
            if not state.busy:  # so that the defaults are never shown in its place
                state.settle()
        state.history.observe(show_address, "version")
        state.observe(show_address, "view")

    bridge.on_ready.insert(0, arrive)
    return app
