"""A scene: all that is drawn for one point of parameters. Computing it touches no widget."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.analysis import Analysis, Verdict, analyze_polling
from explorer.core.errors import UnresolvedError
from explorer.core.kinds import edge_of, kind_of
from explorer.core.parameters import Parameters
from explorer.output.image import Image, evans_image


class Summary(NamedTuple):
    """What the trail keeps of every point. NaN marks what the point does not have.

    Attributes:
        tail: the length behind the front over which the fuel burns out.
        bench: the length of the flat shelf that û has when q is near the edge.
        nose: how near the Evans image comes to 0.
    """

    verdict: Verdict
    tail: float
    bench: float
    nose: float
    eigenvalues: NDArray


@dataclass(frozen=True, eq=False)
class Scene:
    """An analysis with its curves.

    Attributes:
        radius: the contour's radius, if the user chose one.
        edge: the q beyond which there is no wave, or None if that could not be resolved.
        image: the values of the Evans function along the contour.
    """

    analysis: Analysis
    radius: float | None
    edge: float | None = None
    image: Image | None = None

    @property
    def parameters(self) -> Parameters:
        return self.analysis.parameters

    @property
    def has_bench(self) -> bool:
        """Whether raising q would lead to a weak wave, rather than to Chapman–Jouguet."""
        p = self.parameters
        return not kind_of(p).finds_q and self.edge is not None and self.edge < p.q_max

    def summary(self) -> Summary:
        tail = bench = nose = np.nan
        if profile := self.analysis.profile:
            tail = profile.tail_length
            if self.has_bench:
                bench = profile.bench_length or np.nan
        if self.image and "half-height" in self.image.logs:
            nose = float(np.exp(self.image.logs["half-height"].real.min()))
        return Summary(self.analysis.verdict, tail, bench, nose, self.analysis.eigenvalues)


def compute_scene(
    p: Parameters, radius: float | None, start: Scene | None, poll: Callable[[], None]
) -> Scene:
    """Analyse a point and prepare its curves. `start` is a nearby scene, for a first guess."""
    analysis = analyze_polling(p, start.analysis if start else None, radius, 1, poll)
    edge = None
    with suppress(UnresolvedError):  # it only annotates the plots
        edge = edge_of(p)
    return Scene(analysis, radius, edge, evans_image(analysis))
