"""The verdict in plain words."""

import html

import ipywidgets as w

from explorer.app.engine.screen import FIRST_SLIDERS
from explorer.app.parts import words
from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.words import describe_point, explained, markup
from explorer.app.views.panel import Panel
from explorer.core.analysis import Analysis, Verdict
from explorer.core.kinds import kind_of
from explorer.core.parameters import Parameters
from explorer.core.profile.fold import last_heat_release
from explorer.output.palette import GREY, VERDICTS
from explorer.output.tables import describe_eigenvalues
from explorer.trail.presets import PRESETS
from explorer.trail.walks import CLOSEST

_LONG_FORMULA = 60  # characters, past which the banner may show only its beginning
_USUAL = describe_point(Parameters()).split(", ")


def _banner(kind: str, colour: str, name: str, plain: str, details: str = "") -> str:
    """The plain words always show. The details show under More, in print and in a lone panel."""
    return (
        f'<div data-verdict="{kind}" style="--mx-verdict:{colour}"><strong>{name}</strong> '
        f'<span class="mx-meaning">{plain}</span> {details}</div>'
    )


def _phrase(text: str) -> str:
    if " = " not in text:  # a name may break across lines, as it can be wider than the banner
        return markup(text)
    if not text.startswith(("φ = ", "f = ")):
        return f"<span>{markup(text)}</span>"
    formula = html.escape(text.replace("“", "").replace("”", ""))
    if len(text) > _LONG_FORMULA:
        return f'<span class="mx-phi mx-long" title="{formula}">{formula}</span>'
    return f'<span class="mx-phi">{formula}</span>'


def _phrases(text: str) -> str:
    return ", ".join(map(_phrase, text.split(", ")))


def _unusual(p: Parameters) -> str:
    """Name what differs from the defaults and has no slider on the first screen."""
    phrases = (phrase for phrase in describe_point(p).split(", ") if phrase not in _USUAL)
    return ", ".join(x for x in phrases if x.partition(" = ")[0] not in FIRST_SLIDERS)


def grounds(a: Analysis) -> str:
    """Return HTML for an expert: the wave, the count and the verdict's reason."""
    figures = []
    if a.winding is not None:
        figures += [f"winding number {a.winding}", f"radius {a.radius:.4g}"]
    if len(a.eigenvalues):
        figures.append(f"λ = {describe_eigenvalues(a.eigenvalues[:4])}")
    wave, reason = _phrases(words.describe_wave(a)), explained(words.reason_sentence(a))
    lines = (f"<span>{line}</span> " for line in (wave, explained(" · ".join(figures)), reason))
    return f'<span class="mx-details">{"".join(lines)}</span>'


class VerdictBanner(Panel):
    css = "verdict"

    def build(self) -> None:
        self.text = styled(w.HTML(), "banner")
        self.back = self.button("Back to the edge", self._go_to_a_wave, "Go to where a wave exists")
        self.why = self.view_switch("why", styled(w.ToggleButton(description="Why?"), "why"))
        self.children = [self.text, styled(self.back, "primary"), self.why]
        self.follow(self._draw, "scene", "busy", "typed", "scaled")

    def _q_is_found(self) -> bool:
        return kind_of(self.state.parameters).finds_q

    def _go_to_a_wave(self) -> None:
        p = self.state.parameters
        if self._q_is_found() and (p.flux or p.model != Parameters.model):
            return self.state.go_to_nearest_wave(p)
        if self._q_is_found():
            return self.state.go(PRESETS["weak"].points[-1], PRESETS["weak"].look)
        edge = last_heat_release(p)
        self.state.set_value("q", edge - min(0.999 * CLOSEST, edge / 100))

    def _draw(self) -> None:
        scene, busy = self.state.scene, self.state.busy
        if busy or scene is None:
            stale = f"The plots are out of date. {markup(busy)}"
            self.text.value = _banner("busy", GREY, "Working", stale)
            return self._offer_way_back(False)
        a, style = scene.analysis, VERDICTS[scene.analysis.verdict]
        plain = markup(words.meaning(a))
        if self.state.typed_differs_from(a.parameters):
            plain = '<b class="mx-earlier">This is the wave of the earlier formula.</b>'
        if self.state.scaled:
            plain += f' <span class="mx-follows">{markup("k follows E_A.")}</span>'
        if unusual := _unusual(a.parameters):
            plain += f' <span class="mx-unusual">{_phrases(unusual)}</span>'
        name = f'<span aria-hidden="true">{style.symbol}</span> {style.words}'
        self.text.value = _banner(a.verdict, style.colour, name, plain, grounds(a))
        self.back.description = "Show a weak wave" if self._q_is_found() else "Back to the edge"
        self._offer_way_back(a.verdict == Verdict.NO_WAVE)

    def _offer_way_back(self, offered: bool) -> None:
        self.back.layout.display = None if offered else "none"
        set_style(self, "no-wave", offered)
