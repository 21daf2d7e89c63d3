"""The verdict explained. Beside it λ travels round the contour, and E(λ) round its image."""

import ipywidgets as w

from explorer.app.engine.jobs import Job
from explorer.app.parts.boxes import caption, set_style, side_column, styled
from explorer.app.parts.words import explained, times
from explorer.app.views.contour import NOTCHES
from explorer.app.views.panel import Panel
from explorer.app.views.player import Player
from explorer.app.views.verdict import grounds
from explorer.core.analysis import Analysis, Verdict

_STRIDE, _INTERVAL = 2, 0.1  # notches and seconds from one frame to the next
_METHOD = (
    "A nudge is a mix of patterns that each grow or fade at a rate λ, and the contour encloses "
    "every rate that could grow. The Evans function is 0 only at this wave’s rates, so as λ goes "
    "round the contour, its image turns round 0 once for each rate inside."
)


def _finding(analysis: Analysis) -> str:
    if analysis.verdict == Verdict.STABLE:
        return "Here it makes no turn, so no rate is inside, and no small nudge grows."
    if analysis.verdict == Verdict.UNSTABLE:
        turns = times(analysis.winding) if analysis.winding else "at least once"
        return f"Here it turns {turns}, so a rate inside makes a small nudge grow."
    if analysis.verdict == Verdict.NO_WAVE:
        return "Here no wave exists, so there is nothing to nudge and no turn to count."
    return "Here the turns could not be counted for certain, so nothing follows for the wave."


class WhyView(Panel):
    def build(self) -> None:
        self.player = Player(self, "loop", self._toggle, self._seek)
        self.count, self.words = styled(w.HTML(), "count"), w.HTML()
        self.grounds = styled(caption(), "grounds")
        column = side_column(self.player.row, self.count, self.words, self.grounds)
        column.picture = "why"
        self.children = [styled(column, "reasons")]
        self.follow(self._draw, "scene", "busy")
        self.follow(self._draw_count, "scene", "busy", "scrub", "sweeping")
        self._play()

    def set_shown(self, shown: bool) -> None:
        was_shown = self.shown
        super().set_shown(shown)
        if shown and not was_shown:
            self._play()
        elif was_shown and not shown:
            self._seek(None)

    def _toggle(self) -> None:
        if self.state.sweeping:
            self.state.sweeping = False
        else:
            self._play(round(NOTCHES * (self.state.scrub or 0)) % NOTCHES, wait=0)

    def _seek(self, notch: int | None) -> None:
        self.state.sweeping = False
        self.state.scrub = None if notch is None else notch / NOTCHES

    def _play(self, first: int = 0, wait: float = 1) -> None:
        """Move the scrub to the end of the contour. `wait` gives new plots time to appear."""
        state = self.state

        def sweep(job: Job) -> None:
            job.pause(wait)
            for notch in range(first + _STRIDE, NOTCHES + _STRIDE, _STRIDE):
                state.scheduler.wait_until_drawn()
                with job.publishing():
                    if not state.sweeping:
                        return
                    state.scrub, state.sweeping = min(notch / NOTCHES, 1), notch < NOTCHES
                    state.scheduler.count_frame()
                job.pause(_INTERVAL)

        state.scrub, state.sweeping = first / NOTCHES, True
        state.jobs.start(self, sweep)

    def _draw(self) -> None:
        scene = None if self.state.busy else self.state.scene
        finding = _finding(scene.analysis) if scene else "This wave is still being computed."
        has_image = scene is None or scene.image
        self.words.value = f"{explained(_METHOD) if has_image else ''} <b>{finding}</b>"
        self.grounds.value = f"<b>The grounds.</b> {grounds(scene.analysis)}" if scene else ""

    def _draw_count(self) -> None:
        state, picture, scrub = self.state, self.state.picture, self.state.scrub or 0
        self.player.draw(round(NOTCHES * scrub), NOTCHES, state.sweeping)
        for part in self.player.row, self.count:
            set_style(part, "hidden", picture is None)
        if picture is None or state.scene is None or state.busy:
            self.count.value = "&nbsp;"
        elif scrub < 1:
            turns = f"{round(picture.at(scrub, picture.turns).real, 2) + 0:.2f}".replace("-", "−")
            self.count.value = f"Turns round 0 so far: <b>{turns}</b>"
        elif state.scene.analysis.verdict == Verdict.UNRESOLVED:
            self.count.value = "This count settles nothing."
        else:
            self.count.value = f"Turns round 0 in all: <b>{picture.winding}</b>"
