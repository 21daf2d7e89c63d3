"""A button that plays or pauses something, and a slider that scrubs through it."""

from collections.abc import Callable

import ipywidgets as w

from explorer.app.parts.boxes import styled
from explorer.app.views.panel import Panel


class Player:
    """The two controls, in a `row` for `panel` to show.

    Args:
        noun: what is played, for the names of the controls.
        seek: is given the notch to which the user moves the slider.
    """

    def __init__(
        self, panel: Panel, noun: str, toggle: Callable[[], None], seek: Callable[[int], None]
    ) -> None:
        self._noun = noun
        self.button = panel.button(f"Play {noun}", toggle)
        self.slider = w.IntSlider(readout=False, description=f"scrub the {noun}")
        panel.on_change(styled(self.slider, "bare"), seek)
        self.row = styled(w.HBox([self.button, self.slider]), "player")

    def draw(self, notch: int, last: int, playing: bool) -> None:
        self.slider.max, self.slider.value = last, notch
        verb = "Pause" if playing else "Replay" if notch == last else "Play"
        self.button.description = self.button.tooltip = f"{verb} {self._noun}"
