"""The eigenvalues: where they are, the leading eigenfunction, and a second opinion."""

import ipywidgets as w
import numpy as np
from numpy.typing import NDArray

from explorer.app.engine.jobs import Job
from explorer.app.parts.boxes import caption, check_box, row, side_column, styled
from explorer.app.parts.plot import GAP, Plot, put
from explorer.app.parts.words import explained, markup
from explorer.app.views.panel import Panel
from explorer.app.views.spectrum import SpectrumPlot, is_weighted, phase_portrait
from explorer.atlas.pair import rough_pair, settled_pair
from explorer.checks.scope import why_no_second_opinion
from explorer.checks.spectrum import eigenfunction, second_opinion
from explorer.core.analysis import Analysis, Verdict, check_radius
from explorer.core.errors import UnresolvedError
from explorer.core.evans.function import EvansFunction
from explorer.core.kinds import kind_of
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile
from explorer.output.palette import BLUE, VERDICTS, VERMILION
from explorer.output.tables import describe_eigenvalues
from explorer.trail.links import typed_number

_CAPTION = (
    "A wave gallops once a pair of eigenvalues has crossed to the right. Past the edge of the "
    "essential spectrum, a zero of the Evans function is an eigenvalue only in a weighted norm."
)


class EigenvalueView(Panel):
    """The *stable pair* is the pair of eigenvalues that is about to cross the imaginary axis.

    It is found here and not in the scene, so that it costs nothing while this panel is hidden.
    """

    css = "eigenvalues"

    def build(self) -> None:
        self.plane = SpectrumPlot()
        self.plane.plot.caption(_CAPTION)
        self._analysis: Analysis | None = None
        self._pair: complex | None = None
        self._refined_pairs: dict[Parameters, complex | None] = {}  # along the trail
        mode = self.mode = Plot("eigenfunction", "Leading eigenfunction", "position x")
        mode.limits("y", -1.1, 1.1)
        self.parts = [
            mode.line(BLUE, label="Re u"),
            mode.line(BLUE, "dotted", label="Im u"),
            mode.line(VERMILION, "dashed", label="Re z"),
        ]

        portrait = self.view_switch("portrait", check_box("phase portrait"))
        whole = self.view_switch("whole", check_box("show the whole contour"))
        self.radius = w.Text(description="radius", placeholder="the bound", continuous_update=False)
        self.on_change(styled(self.radius, "value-radius"), self._set_radius, self._draw_radius)
        self.first, self.second = styled(caption(), "found"), styled(caption(), "opinion")
        self.ask = self.button(
            "Get a second opinion", self._ask, "Solve by finite differences instead"
        )
        controls = row(portrait, whole), row(self.radius, self.ask)
        side = side_column(self.first, *controls, self.second)
        self.children = [self.plane.plot.card, side, mode.card]
        self.follow(self._draw, "scene")
        self.follow(self._draw_committed, "history.version", "view")

    def _set_radius(self, text: str) -> None:
        self.state.radius = check_radius(typed_number("radius", text)) if text.strip() else None
        self.state.go(self.state.parameters, scaled=self.state.scaled)

    def _draw_radius(self) -> None:
        self.radius.value = "" if self.state.radius is None else f"{self.state.radius:g}"

    def _draw(self) -> None:
        """Draw what is quick, and take down what belongs to the wave before."""
        if (scene := self.state.scene) is None:
            return
        a, before = scene.analysis, self._drawn()
        self.state.jobs.stop_those_of(self)
        self._analysis = a
        self._pair = self._refined_pairs.get(a.parameters) if a.winding == 0 else None
        self._pair = self._pair or rough_pair(a, complex(before[0]) if len(before) else None)
        self.plane.paint()
        self._draw_plane(committed=False)
        why = why_no_second_opinion(a.parameters)
        self.ask.disabled, self.second.value = bool(why), explained(why or "")
        absent = {Verdict.STABLE: "no unstable eigenvalue", Verdict.NO_WAVE: "no wave"}
        if len(a.eigenvalues):
            self._clear_mode(f"none for a {kind_of(a.parameters).label}" if why else "")
        else:
            self._clear_mode(absent.get(a.verdict, "could not resolve"))
        self._draw_radius()

    def _drawn(self) -> NDArray:
        """Return the eigenvalues that are drawn."""
        if self._pair or not self._analysis:
            return np.array([self._pair] if self._pair else [], complex)
        return self._analysis.eigenvalues

    def _draw_plane(self, committed: bool) -> None:
        a, pair = self._analysis, self._pair
        assert a
        self.plane.fit(a, self._drawn(), self.state.viewed("whole") == "1", committed)
        self.plane.draw(a, pair)
        self.plane.draw_legend(committed)
        if a.verdict in (Verdict.STABLE, Verdict.UNSTABLE):
            counted = f"{a.winding} unstable, but not located" if a.winding else "none unstable"
            found = describe_eigenvalues(a.eigenvalues, 7) or counted
        else:
            found = VERDICTS[a.verdict].words.lower()
        if pair:
            digits = 4 if self._refined_pairs.get(a.parameters) else 2
            norm = ", in a weighted norm" if is_weighted(a, pair) else ""
            found += f"; a stable pair at {describe_eigenvalues(np.array([pair]), digits)}{norm}"
        self.first.value = f"<b>Eigenvalues, by the Evans function:</b> {found}"

    def _clear_mode(self, message: str) -> None:
        for mark in self.parts:
            put(mark)
        self.mode.legend()
        self.mode.message(message)

    def _draw_committed(self) -> None:
        if (a := self._analysis) is None:
            return
        jobs, history, frame = self.state.jobs, self.state.history, self.plane.frame
        path: list[complex] = []
        for point in history.trail:
            summary = history.summaries.get(point.parameters)
            unstable = summary.eigenvalues[:1].tolist() if summary else []
            path += unstable or [self._refined_pairs.get(point.parameters) or GAP]
        self.plane.draw_path(np.array(path, complex), next(iter(self._drawn()), GAP))
        self._draw_plane(committed=True)
        coloured = self.state.viewed("portrait") == "1"
        if frame != self.plane.frame or not coloured:
            jobs.stop((self, "portrait"))
            self.plane.paint()
        if (profile := a.profile) is None:
            return
        if a.verdict == Verdict.STABLE and a.parameters not in self._refined_pairs:
            # That job calls this method again, which then goes on to the portrait.
            return jobs.start((self, "pair"), lambda job: self._refine_pair(job, a))
        if coloured and not self.plane.portrait.visible:
            jobs.start((self, "portrait"), lambda job: self._paint(job, profile))
        lacks_mode = len(a.eigenvalues) and not len(self.parts[0].x)
        if lacks_mode and not why_no_second_opinion(profile):
            jobs.start((self, "mode"), lambda job: self._find_mode(job, profile, a))

    def _refine_pair(self, job: Job, a: Analysis) -> None:
        pair = settled_pair(a, self._pair, job.poll)
        with job.publishing():
            self._pair = self._refined_pairs[a.parameters] = pair
            self.redraw(self._draw_committed)

    def _paint(self, job: Job, profile: Profile) -> None:
        portrait = phase_portrait(EvansFunction(profile, job.poll), self.plane.frame)
        with job.publishing():
            self.plane.paint(portrait, kind_of(profile).counted)

    def _find_mode(self, job: Job, profile: Profile, a: Analysis) -> None:
        try:
            x, u, z = eigenfunction(profile, a.eigenvalues[0])
        except (ValueError, UnresolvedError):
            with job.publishing():
                return self._clear_mode("the eigenfunction could not be resolved")
        seen = np.flatnonzero(abs(u) + abs(z) > 0.004 * (1 + abs(z).max()))
        keep = slice(seen[0], seen[-1] + 1, max(len(seen) // 400, 1))
        with job.publishing():
            size = max(1.0, abs(z.real).max())
            self.mode.limits("x", x[seen[0]], x[seen[-1]])
            self.mode.limits("y", -1.1 * size, 1.1 * size)
            for mark, values in zip(self.parts, (u.real, u.imag, z.real), strict=True):
                put(mark, x[keep], values[keep])
            self.mode.legend(*self.parts)
            self.mode.message("")

    def _ask(self) -> None:
        a = self.state.scheduler.solve_now().analysis
        if (profile := a.profile) is None:
            raise ValueError("There is no profile here to get an opinion on.")
        if why := why_no_second_opinion(profile):
            raise ValueError(why)
        self.second.value = "<b>Finite differences:</b> working…"

        def solve(job: Job) -> None:
            try:
                spectrum = second_opinion(profile, poll=job.poll)
                found = describe_eigenvalues(spectrum.eigenvalues, 7) or "none unstable"
                text = f"{found}. {spectrum.note}"
            except UnresolvedError as error:
                text = f"could not resolve: {error}"
            with job.publishing():
                self.second.value = f"<b>Finite differences:</b> {markup(text)}"

        self.state.jobs.start((self, "opinion"), solve)
