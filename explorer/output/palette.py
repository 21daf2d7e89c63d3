"""Colours after Okabe and Ito, safe for colour-blind readers. A shape or dash goes with each."""

from typing import NamedTuple

from explorer.core.analysis import Verdict

BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#1f83c9", "#d55e00", "#009e73", "#cc79a7", "#e69f00"
GREY = "#8a8a8a"


class Style(NamedTuple):
    words: str
    symbol: str
    colour: str
    marker: str


VERDICTS = {
    Verdict.STABLE: Style("Stable", "●", BLUE, "circle"),
    Verdict.UNSTABLE: Style("Unstable", "▲", VERMILION, "triangle-up"),
    Verdict.NO_WAVE: Style("No wave exists", "■", GREY, "square"),
    Verdict.UNRESOLVED: Style("Could not resolve", "◆", PURPLE, "diamond"),
}
