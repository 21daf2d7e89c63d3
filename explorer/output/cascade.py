"""The figure and the numbers of the road to chaos, in docs/instability.md."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from explorer.output.canvas import Figure, letter, new_figure, save_figures
from explorer.study.bifurcation import bifurcation_diagram
from explorer.study.cascade import SEARCHES, WAVE, Estimate, measure_cascade
from explorer.table.writing import StrPath, as_csv, write_atomically

VALUES = 141  # in each diagram
RUNS = tuple(product(SEARCHES, (1, 2)))  # each is a D and a refinement


def draw_all(folder: StrPath, kind: str = "pdf") -> Iterator[Path]:
    """Write the figure as "pdf" or "png", its data and the measurements, yielding their paths."""
    tables = [Path(folder, f"cascade-{part}.csv") for part in "ab"]

    def draw() -> Figure:
        figure, axes = new_figure(1, 2, height=3.8)
        for (D, search), table, ax in zip(SEARCHES.items(), tables, axes, strict=True):
            diagram = bifurcation_diagram(
                replace(WAVE, D=D), "k", np.linspace(*search.whole, VALUES)
            )
            write_atomically(table, diagram.to_csv())
            diagram.plot(ax)
        letter(axes)
        return figure

    yield from save_figures({"cascade": draw}, folder, kind)
    yield from tables
    rows = [
        [D, refinement, *estimate]
        for D, refinement in RUNS
        for estimate in measure_cascade(D, refinement)
    ]
    numbers = Path(folder, "cascade-numbers.csv")
    write_atomically(numbers, as_csv(["D", "refinement", *Estimate._fields], rows))
    yield numbers
