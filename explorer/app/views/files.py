"""The trail's points and notes, and the buttons that open and save files."""

from collections import Counter
from collections.abc import Callable

import ipywidgets as w

from explorer.app.browser.bridge import FilePicker
from explorer.app.engine.jobs import Job
from explorer.app.parts.boxes import caption, heading, row, side_column, styled
from explorer.app.parts.words import model_name, short_number, unmarked
from explorer.app.views.panel import Panel
from explorer.core.analysis import Analysis
from explorer.core.kinds import ignored_by, kind_of
from explorer.core.parameters import NUMBERS, Parameters
from explorer.output.exports import as_python, contour_csv, profile_csv
from explorer.output.palette import VERDICTS
from explorer.study.results import read_results
from explorer.table.formulas import typed_formulas
from explorer.trail import MAX_BYTES, MAX_POINTS, Trail

MAX_STUDY_BYTES = 8_000_000  # a websocket message may have 10 MB
_LIMITS = f"up to {MAX_POINTS:,} rows and {MAX_BYTES / 1e6:g} MB"
_LISTED = 200  # points on either side of the cursor


def _brief(p: Parameters) -> str:
    """Name a point by q and by what differs from the defaults, less what its kind ignores."""
    kind = kind_of(p)
    words = [] if p.wave == Parameters.wave else [kind.label]
    words += [] if p.model == Parameters.model else [model_name(p)]
    for name in NUMBERS:
        value = getattr(p, name)
        if name not in ignored_by(p) and (name == "q" or value != getattr(Parameters, name)):
            words.append(f"{name} = {short_number(name, value)}")
    return ", ".join([*map(unmarked, words), *map(" = ".join, typed_formulas(p))])


class FilesView(Panel):
    css = "files"

    def build(self) -> None:
        state, history = self.state, self.state.history
        self.points = styled(w.Select(description="Points of the trail"), "bare", "points")
        self.on_change(self.points, state.revisit)
        self.note = w.Textarea(description="Note", placeholder="A note on this point", rows=2)
        self.note.continuous_update = False
        self.on_change(styled(self.note, "bare", "note"), history.annotate)
        files = side_column(
            heading("Files"),
            row(
                self._export("Save trail as JSON", "trail.json", lambda: history.trail.to_json()),
                self._export("Save trail as CSV", "trail.csv", lambda: history.trail.to_csv()),
                FilePicker("Open a trail or table…", MAX_BYTES, state, self._open_trail),
            ),
            caption(f"A table needs a header such as q, E_A, k; {_LIMITS}."),
            row(
                FilePicker("Open a study on the map…", MAX_STUDY_BYTES, state, self._open_study),
                self.button("Close the study", lambda: setattr(state, "study", ())),
            ),
            heading("Take this wave away"),
            row(
                self._export("Profile CSV", "profile.csv", lambda: profile_csv(self._analysis())),
                self._export("Contour CSV", "contour.csv", lambda: contour_csv(self._analysis())),
                self.button("Copy as Python", self._copy_python),
            ),
            caption("Each plot has a button that saves it as a slide, in PNG or SVG."),
        )
        self.children = [side_column(heading("The trail"), self.points, self.note), files]
        self.follow(self._draw, "history.version")

    def _export(self, label: str, name: str, content: Callable[[], str]) -> w.Button:
        return self.button(label, lambda: self.bridge.download(name, content()))

    def _analysis(self) -> Analysis:
        return self.state.scheduler.current().analysis

    def _draw(self) -> None:
        history, options = self.state.history, []
        cursor = min(history.cursor, len(history.trail) - 1)
        first = max(cursor - _LISTED, 0)
        for i, point in enumerate(history.trail[first : cursor + _LISTED], first):
            summary = history.summaries.get(point.parameters)
            verdict = f"{VERDICTS[summary.verdict].symbol} {summary.verdict}" if summary else "…"
            note = f"  “{point.note[:60]}”" if point.note else ""
            options.append((f"{i + 1}. {verdict}: {_brief(point.parameters)}{note}", i))
        self.points.options = options
        if options:
            self.points.value, self.note.value = cursor, history.trail[cursor].note

    def _open_trail(self, name: str, data: bytes) -> None:
        try:
            trail = Trail.from_bytes(data, name)
        except ValueError as error:
            raise ValueError(
                f"{name} was not opened, and the trail is as it was: {error}"
            ) from None
        self.state.open_trail(trail, f"Opened {name}: {len(trail):,} points. {trail.notice or ''}")

    def _open_study(self, name: str, data: bytes) -> None:
        self.state.notify(f"Reading {name}…")

        def read(job: Job) -> None:
            try:
                rows = tuple(read_results(data))
            except ValueError as error:
                raise ValueError(f"{name} was not opened: {error}") from None
            counts = ", ".join(f"{n:,} {v}" for v, n in Counter(r.verdict for r in rows).items())
            with job.publishing():
                self.state.study = rows
                self.state.notify(
                    f"{name} is on the map, as stored: {counts or 'no rows'}. "
                    "Click one of its points to compute it afresh."
                )

        self.state.jobs.start(self, read)

    def _copy_python(self) -> None:
        self.bridge.copy(as_python(self.state.parameters, self.state.radius))
        self.state.notify("Python for this wave is on the clipboard.")
