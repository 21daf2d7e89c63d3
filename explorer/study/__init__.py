"""Analyse many waves in parallel, into a CSV file that survives interruption.

Choose the points with `grid`, `paper_points` or `named_points`, or type them in a table.
`run_study` solves them, and the same call resumes it. `read_results` reads the file back. The
command `majda-explorer study` does the same from a shell.

Examples:
    >>> from explorer.study import grid, read_results, run_study
    >>> points = grid(E_A=[0, 1], q=0.3)
    >>> summary = run_study(points, "grid.csv", workers=1, progress=False)
    >>> for row in read_results("grid.csv"):
    ...     print(row.parameters.E_A, row.verdict)
    0.0 no-wave
    1.0 stable
"""

from explorer.study.built_in import named_points
from explorer.study.errors import ExecutorLostError, StudyError, StudyWarning
from explorer.study.points import grid, paper_points
from explorer.study.results import Result, read_results
from explorer.study.runner import Summary, run_study

__all__ = [
    "ExecutorLostError",
    "Result",
    "StudyError",
    "StudyWarning",
    "Summary",
    "grid",
    "named_points",
    "paper_points",
    "read_results",
    "run_study",
]
