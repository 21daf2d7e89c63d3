"""The verdict in plain words."""

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.words import describe_wave, explained, markup
from explorer.app.views.panel import Panel
from explorer.core.analysis import Verdict, describe_eigenvalues
from explorer.core.kinds import kind_of
from explorer.core.profile.fold import last_heat_release
from explorer.output.palette import GREY, VERDICTS
from explorer.trail.presets import PRESETS
from explorer.trail.walks import CLOSEST

_MEANINGS = {
    Verdict.STABLE: "No small disturbance grows",
    Verdict.UNSTABLE: "A small disturbance grows",
    Verdict.NO_WAVE: "There is nothing to be stable or unstable",
    Verdict.UNRESOLVED: "This says nothing about the wave",
}


def _banner(kind: str, colour: str, words: str, figures: str, point: str, reason: str) -> str:
    return (
        f'<div role="status" data-verdict="{kind}" style="--mx-verdict:{colour}">'
        f'<strong>{words}</strong> <b class="mx-figures">{figures}</b> '
        f'<span class="mx-point">{point}</span> <span class="mx-reason">{reason}</span></div>'
    )


class VerdictBanner(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "verdict")
        self.text = styled(w.HTML(), "banner")
        self.back = self.button("Back to the edge", self._back, "Go to where a wave exists")
        # A small screen has no room for the reason until it is asked for.
        self.why = styled(w.ToggleButton(description="Why?"), "why")
        self.on_change(self.why, lambda asked: set_style(self, "asked", asked))
        self.children = [self.text, self.back, self.why]
        self.follow(self._draw, "scene", "busy")

    def _q_is_found(self) -> bool:
        return kind_of(self.state.parameters).finds_q

    def _back(self) -> None:
        if self._q_is_found():
            return self.state.go(PRESETS["weak"].points[-1], PRESETS["weak"].look)
        edge = last_heat_release(self.state.parameters)
        self.state.set_value("q", edge - min(0.999 * CLOSEST, edge / 100))

    def _draw(self) -> None:
        scene, busy = self.state.scene, self.state.busy
        if busy or scene is None:
            stale = "The plots are out of date."
            self.text.value = _banner("busy", GREY, "Working", stale, markup(busy), "")
            self.back.layout.display = "none"
            return
        a, style = scene.analysis, VERDICTS[scene.analysis.verdict]
        figures = []
        if a.winding is not None:
            figures.append(explained(f"winding number {a.winding}"))
            figures.append(f'<span class="mx-roomy">radius {a.radius:.4g}</span>')
        if len(a.eigenvalues):
            figures.append(f"λ = {describe_eigenvalues(a.eigenvalues[:4])}")
        capital = a.reason[:1] if a.reason.startswith("q ") else a.reason[:1].upper()
        phrases = markup(describe_wave(a)).split(", ")
        self.text.value = _banner(
            a.verdict,
            style.colour,
            f"{style.symbol} {style.words}",
            " ".join(
                [f'<span class="mx-roomy">{_MEANINGS[a.verdict]}</span>']
                + [f if f.startswith("<span") else f"<span>{f}</span>" for f in figures]
            ),
            ", ".join(f"<span>{phrase}</span>" for phrase in phrases),
            explained(f"{capital}{a.reason[1:]}."),
        )
        self.back.description = "Show a weak wave" if self._q_is_found() else "Back to the edge"
        self.back.layout.display = None if a.verdict == Verdict.NO_WAVE else "none"
