"""The text of the tour's present step, and the buttons that lead to the others."""

import ipywidgets as w

from explorer.app.engine.tour import STEPS, take_step
from explorer.app.parts.boxes import row, styled
from explorer.app.parts.words import explained, markup
from explorer.app.views.panel import Panel


class Guide(Panel):
    css = "tour"

    def build(self) -> None:
        self.text = styled(w.HTML(), "live")
        self.previous = self.button("Previous", lambda: self._move(-1))
        self.next = styled(self.button("Next", lambda: self._move(1)), "primary")
        link = self.button("Link", self._copy_link, "Copy a link to this step")
        end = self.button("End the tour", self._leave)
        self.children = [self.text, row(self.previous, self.next, link, end)]
        self.follow(self._draw, "view")

    def _move(self, by: int) -> None:
        names = list(STEPS)
        take_step(self.state, names[names.index(self.state.viewed("tour")) + by])

    def _copy_link(self) -> None:
        self.bridge.copy_link(f"tour={self.state.viewed('tour')}", "this step of the tour")

    def _leave(self) -> None:
        self.state.set_view({"tour": "off", "tab": "wave"})

    def _draw(self) -> None:
        if step := STEPS.get(name := self.state.viewed("tour")):
            place = list(STEPS).index(name) + 1
            title = markup(f"{place} of {len(STEPS)}. {step.title}.")
            self.text.value = f"<b>{title}</b> {explained(step.text)}"
            self.previous.disabled, self.next.disabled = place == 1, place == len(STEPS)
