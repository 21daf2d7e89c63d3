"""The motion that waves settle into, along one parameter."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from tqdm import tqdm

from explorer.atlas.plane import check_variable, moved
from explorer.checks.outcome import Outcome
from explorer.checks.recording import SMALL_NUDGE, Recording
from explorer.checks.scope import why_no_simulation
from explorer.core.analysis import Verdict, analyze
from explorer.core.parameters import FIELDS, Parameters
from explorer.study.dispatch import solve_in_order
from explorer.study.local_pool import LocalPool, usable_cores
from explorer.study.output_format import Values, parameters_of
from explorer.study.runner import check_count
from explorer.study.worker import NUMERICAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class BifurcationDiagram:
    """The motion at each value of a parameter, as `bifurcation_diagram` returns it.

    A *surge* is a maximum of the front's speed that stands out by a tenth of that speed's range.

    Attributes:
        values: The parameter's values, in the order given. The three lists have an entry for each.
        maxima: Arrays of the speed at each surge after the transient, in order of time. Where the
            motion repeats they are whole periods. They are empty for a steady wave, and where there
            is no wave or the run failed. Where it was cut short, they are only its latest surges.
        surges: How many surges there are in a period; 0 if the wave is steady; None if no period
            was found, for any reason. The outcome gives the reason.
        outcomes: `"recovered"` if the nudge died away. `"galloping"` if the surges go on: they
            repeat, or else `surges` is None and about 50 of them fit no period. `"stalled"` if the
            front stalled at least once, whatever followed. `"running"` if the run was cut short
            before it settled, `"unresolved"` if it failed, and `"no-wave"` if no wave exists.
    """

    values: NDArray
    maxima: list[NDArray]
    surges: list[int | None]
    outcomes: list[str]
    points: list[Parameters]
    name: str
    scale_k: bool

    def __repr__(self) -> str:
        return f"<BifurcationDiagram along {self.name}: surges {self.surges}>"

    def to_csv(self) -> str:
        """Export the diagram.

        Returns:
            The text of a CSV file with a row for each of `maxima`, and one row for a value that has
                none. It has the parameters, the `outcome`, the `surges`, and the `maximum`.

        Examples:
            >>> import csv
            >>> from explorer import Parameters, bifurcation_diagram
            >>> diagram = bifurcation_diagram(Parameters(), "E_A", [0, 1])
            >>> for row in csv.DictReader(diagram.to_csv().splitlines()):
            ...     print([row[column] for column in ("E_A", "outcome", "surges")])
            ['0.0', 'no-wave', '']
            ['1.0', 'recovered', '0']
        """
        from explorer.output.bifurcation import diagram_csv

        return diagram_csv(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the maxima against the parameter, coloured by outcome, with matplotlib.

        A steady wave is drawn at speed 1. Any other value with no maxima is marked on the axis.

        Args:
            ax: The axes to draw on. By default, a new figure is made.

        Returns:
            The axes.

        Raises:
            ModuleNotFoundError: If matplotlib, the `figures` extra, is not installed.
            TypeError: If `ax` is not one matplotlib `Axes`.

        Examples:
            >>> from explorer import Parameters, bifurcation_diagram
            >>> ax = bifurcation_diagram(Parameters(), "E_A", [0, 1]).plot()
            >>> [text.get_text() for text in ax.get_legend().get_texts()]
            ['steady', 'no wave exists']
        """
        from explorer.output.bifurcation import plot_diagram

        return plot_diagram(self, ax)


def bifurcation_diagram(
    p: Parameters,
    name: str,
    values: ArrayLike,
    *,
    scale_k: bool = False,
    workers: int | None = None,
) -> BifurcationDiagram:
    """Simulate the wave at each value of one parameter, until its motion has settled.

    Each run starts from its own steady wave plus a bump of 0.05, so no value depends on another,
    and is judged as the page judges a nudge. It takes up to about 5 s of one core. The runs share
    the cores as a study's points do, with a progress bar. Ctrl-C ends all of them.

    Args:
        p: The other parameters, and the kind of wave: strong or weak.
        name: The parameter that varies: `"q"`, `"E_A"`, `"k"`, `"D"`, `"u_plus"`, `"u_ig"` or
            `"u_off"`. With a formula for φ, `E_A` and `u_off` can vary only if the formula uses
            them.
        values: Its values, in any order. All are checked before any is run.
        scale_k: If true, k is kept at exp(E_A/2), the paper's scaling, and `p.k` is ignored.
        workers: How many processes to start, from 1 to 1,024; by default, one for each usable core.

    Returns:
        The diagram, with `values`, `maxima`, `surges`, `outcomes`, `plot()` and `to_csv()`. A value
            with no wave, or whose run fails, is marked in `outcomes`.

    Raises:
        TypeError: If `p` is not a `Parameters`.
        ValueError: For a ZND wave, which has a shock; if `name` cannot vary; if there are no
            values; or if one of them or `workers` is out of range.
        ExecutorLostError: If the workers cannot compute.

    Examples:
        As k rises, a steady wave begins to gallop, and then its period doubles twice.

        >>> from explorer import Parameters, bifurcation_diagram
        >>> p = Parameters(q=0.499, E_A=30)
        >>> bifurcation_diagram(p, "k", [2e6, 1e7, 1.35e7, 1.48e7]).surges
        [0, 1, 2, 4]
    """
    name = check_variable(p, name, scale_k)
    if reason := why_no_simulation(p):
        raise ValueError(reason)
    given = np.asarray(list(values) if isinstance(values, Iterator) else values, object)
    points = [moved(p, {name: value}, scale_k) for value in given.flat]
    if not points:
        raise ValueError(f"there are no values of {name}: give at least one")
    return diagram_of(points, name, bool(scale_k), workers)


def diagram_of(
    points: Sequence[Parameters],
    name: str,
    scale_k: bool = False,
    workers: int | None = None,
    refinement: int = 1,
) -> BifurcationDiagram:
    """Run valid points that differ in `name`."""
    workers = usable_cores() if workers is None else check_count("workers", workers, 1024)
    workers, task = min(workers, len(points)), partial(_settle_batch, refinement=refinement)
    fields = map(attrgetter(*FIELDS), points)
    with (
        LocalPool(workers) as pool,
        closing(solve_in_order(pool, workers, fields, task, size=1)) as batches,
        tqdm(chain.from_iterable(batches), total=len(points), unit="value") as bar,
    ):
        found = list(bar)
    return BifurcationDiagram(
        values=np.array([getattr(p, name) for p in points]),
        maxima=[outcome.maxima for outcome in found],
        surges=[outcome.surges for outcome in found],
        outcomes=[outcome.name for outcome in found],
        points=list(points),
        name=name,
        scale_k=scale_k,
    )


def _settle_batch(batch: list[Values], refinement: int) -> list[Outcome]:
    return [settle(parameters_of(values), refinement) for values in batch]


def settle(p: Parameters, refinement: int = 1) -> Outcome:
    """Return what a nudged wave ends by doing. A run that fails is tried on a finer mesh too."""
    for mesh in refinement, 2 * refinement:
        try:
            analysis = analyze(p)
            if analysis.verdict == Verdict.NO_WAVE:
                return Outcome(Verdict.NO_WAVE.value)
            if analysis.profile is None:
                break
            growth = analysis.eigenvalues.real.max(initial=0)
            run = Recording(
                analysis.profile, SMALL_NUDGE, refinement=mesh, growth=growth, past_stall=True
            )
            while not run.finished:
                run.proceed()
        except NUMERICAL:
            continue
        # An unstable wave that seems steady has a mode that the mesh misses.
        is_missed = analysis.verdict == Verdict.UNSTABLE and run.outcome.surges == 0
        if run.outcome.name != "unresolved" and not is_missed:
            return run.outcome
    return Outcome("unresolved")
