"""The background of a parameter map: its regions and curves, filled in by a job."""

import time
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from explorer.app.jobs import Job
from explorer.app.plot import INK, Plot, put, put_complex
from explorer.app.scales import SCALES, adjust
from explorer.atlas.columns import (
    Column,
    boundary,
    existence_column,
    fill,
    patches,
    stability_column,
)
from explorer.core.analysis import Verdict
from explorer.core.parameters import Parameters, cj_heat_release
from explorer.output.palette import VERDICTS, VERMILION

_COLUMNS = {"E_A": 20, "u_plus": 8}
_NAME_WIDTH, _NAME_HEIGHT = 0.2, 0.04  # as a share of the map's width, and in q


class Shading:
    """Marks on `plot` for the slice along the parameter `name` and q."""

    def __init__(self, plot: Plot, name: str) -> None:
        self.name, self.width = name, SCALES[name].high
        self.regions = {
            verdict: plot.line(
                style.colour,
                width=0,
                fill="inside",
                fill_colors=[style.colour],
                fill_opacities=[0.14 if verdict == Verdict.STABLE else 0.35],
            )
            for verdict, style in VERDICTS.items()
        }
        self.cj, self.weak = plot.line(INK, width=1.5), plot.line(INK, "dashed", 1.5)
        self.hopf = plot.line(VERMILION, "dash_dotted", 2)
        self.names = plot.text(align="middle")

    def fill(self, job: Job, p: Parameters, scaled: bool) -> None:
        """Compute the slice through `p`, drawing it as it comes."""

        def at(x: float) -> Parameters:
            job.poll()
            return adjust(replace(p, q=1e-300), self.name, SCALES[self.name].value(x), scaled)[0]

        grid = np.linspace(0, self.width, _COLUMNS[self.name] + 1)
        *_, edges = fill(lambda x: existence_column(x, at(x)), grid, splits=3)
        drawn = 0.0
        for columns in fill(lambda x: stability_column(x, at(x), 0.004, job.poll), grid, splits=3):
            if time.monotonic() > drawn + 0.4:
                with job.publishing():
                    self.draw(p, edges, columns)
                drawn = time.monotonic()
        with job.publishing():
            self.draw(p, edges, columns)

    def draw(self, p: Parameters, edges: list[Column], columns: list[Column]) -> None:
        """Draw existence from `edges` and stability from `columns`. Either may be empty."""
        x = np.linspace(0, self.width, 41)
        cj = x + 1j * np.array(
            [cj_heat_release(u if self.name == "u_plus" else p.u_plus) for u in x]
        )
        put_complex(self.cj, cj)
        names = {"CJ boundary": cj[20] + 0.03j + (0.14 + 0.02j) * (self.name == "u_plus")}
        for mark, name, offset, line in (
            (self.weak, "q_weak", 0.06, boundary(edges, Verdict.NO_WAVE)),
            (self.hopf, "Hopf", -0.06, boundary(columns, Verdict.UNSTABLE)),
        ):
            put(mark, *line.T)
            curve = line[np.isfinite(line[:, 1])] @ [1, 1j]
            if len(curve) and self.name == "E_A":  # the narrow map beside it has no room
                self._name(names, name, curve[len(curve) // 4] + offset * self.width - 0.045j)
        for verdict, mark in self.regions.items():
            known = edges if verdict == Verdict.NO_WAVE else columns
            shapes = [patch @ [1, 1j] for patch in patches(known, verdict)]
            # One path, returning to 0 between patches, leaves no seams.
            put_complex(mark, [z for shape in shapes for z in (0, *shape, shape[0])])
            if shapes:
                self._name(names, verdict.replace("-", " "), _centroid(shapes))
        put_complex(self.names, list(names.values()), text=list(names))

    def _name(self, names: dict[str, complex], name: str, at: complex) -> None:
        """Add a name, inside the frame and below any that it would overlap."""
        x = float(np.clip(at.real, 0.4 * _NAME_WIDTH * self.width, 0.92 * self.width))
        q = at.imag
        for other in sorted(names.values(), key=lambda z: -z.imag):
            if (
                abs(other.real - x) < _NAME_WIDTH * self.width
                and abs(other.imag - q) < _NAME_HEIGHT
            ):
                q = other.imag - _NAME_HEIGHT
        names[name] = complex(x, q)


def _centroid(shapes: list[NDArray]) -> complex:
    areas = [abs((s[1] - s[0]).real * (s[2] + s[3] - s[0] - s[1]).imag) + 1e-12 for s in shapes]
    return complex(np.average([shape.mean() for shape in shapes], weights=areas))
