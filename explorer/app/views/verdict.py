"""The verdict in plain words."""

import ipywidgets as w

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, markup, row, styled
from explorer.app.state import State
from explorer.core.analysis import Verdict, describe_eigenvalues
from explorer.core.profile.edge import last_heat_release
from explorer.output.palette import GREY, VERDICTS
from explorer.trail.walks import CLOSEST


def _banner(kind: str, colour: str, words: str, figures: str, reason: str) -> str:
    return (
        f'<div role="status" data-verdict="{kind}" style="--mx-verdict:{colour}">'
        f"<strong>{words}</strong><div><b>{markup(figures)}</b><br>{markup(reason)}</div></div>"
    )


class VerdictBanner(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "verdict")
        self.text = styled(w.HTML(), "banner")
        self.back = self.button("Back to the edge", self._back, "Set q just below q_weak")
        self.children = [row(self.text, self.back)]
        self.follow(self._draw, "scene", "busy")

    def _back(self) -> None:
        edge = last_heat_release(self.state.parameters)
        self.state.set_value("q", edge - min(0.999 * CLOSEST, edge / 100))

    def _draw(self) -> None:
        scene, busy = self.state.scene, self.state.busy
        if busy or scene is None:
            self.text.value = _banner("busy", GREY, "Working", busy, "The plots are out of date.")
            self.back.layout.display = "none"
            return
        a, style = scene.analysis, VERDICTS[scene.analysis.verdict]
        figures = []
        if a.winding is not None:
            figures += [f"winding number {a.winding}", f"radius {a.radius:.4g}"]
        if a.winding:
            figures.append(f"λ = {describe_eigenvalues(a.eigenvalues)}")
        figures.append(f"at q = {a.parameters.q:.9g}, E_A = {a.parameters.E_A:.6g}")
        capital = a.reason[:1] if a.reason.startswith("q ") else a.reason[:1].upper()
        self.text.value = _banner(
            a.verdict,
            style.colour,
            f"{style.symbol} {style.words}",
            "  ·  ".join(figures),
            f"{capital}{a.reason[1:]}.",
        )
        self.back.layout.display = None if a.verdict == Verdict.NO_WAVE else "none"
