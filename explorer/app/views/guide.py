"""The way in: a few plain sentences with first moves, or a step of the tour."""

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.engine.tour import STEPS, take_step
from explorer.app.parts.boxes import row, styled
from explorer.app.parts.words import explained, markup
from explorer.app.views.maps import show_window
from explorer.app.views.panel import Panel

_WELCOME = (
    "A detonation is a shock that ignites the fuel it runs into, and is driven on by the heat. "
    "Here û is how hot and compressed the gas is, ẑ is the fuel left, and ŷ is the slope of ẑ. "
    "Nudge such a wave and it usually recovers, but some gallop for ever."
)


class Guide(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "guide")
        names = list(STEPS)

        def move(by: int) -> None:
            take_step(state, names[names.index(state.viewed("tour")) + by])

        def leave() -> None:
            state.jobs.stop(take_step)
            state.set_view("tour", "off")

        def watch() -> None:
            state.open_preset("galloping")
            state.set_view("tab", "simulation")

        def copy_step() -> None:
            bridge.copy_link(f"tour={state.viewed('tour')}", "this step of the tour")

        first_moves = row(
            styled(self.button("Take the tour", lambda: take_step(state, names[0])), "primary"),
            self.button("See a wave gallop", watch),
            self.button(
                "Map the galloping", lambda: show_window(state), "Activation energy against k"
            ),
            styled(self.button("Hide this", leave, "For good, in this browser"), "dismiss"),
        )
        welcome = w.HTML(f"{explained(_WELCOME)} <b>Drag q to begin.</b>")
        self.text = w.HTML()
        self.previous = self.button("Previous", lambda: move(-1))
        self.next = styled(self.button("Next", lambda: move(1)), "primary")
        link = self.button("Link", copy_step, "Copy a link to this step")
        end = styled(self.button("End the tour", leave, "And hide the introduction"), "dismiss")
        self.children = [
            styled(w.Box([welcome, first_moves]), "welcome"),
            styled(w.Box([self.text, row(self.previous, self.next, link, end)]), "tour"),
        ]
        self.follow(self._draw, "view")

    def _draw(self) -> None:
        if step := STEPS.get(name := self.state.viewed("tour")):
            place = list(STEPS).index(name) + 1
            title = markup(f"{place} of {len(STEPS)}. {step.title}.")
            self.text.value = f'<div aria-live="polite"><b>{title}</b> {explained(step.text)}</div>'
            self.previous.disabled, self.next.disabled = place == 1, place == len(STEPS)
