"""Analysing many points: in parallel, into a CSV file that survives interruption."""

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
