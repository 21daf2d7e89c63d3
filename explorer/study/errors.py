"""Why a study did not start, or stopped, and what it warns of."""


class StudyError(ValueError):
    """The study was refused, and its output file left as it was."""


class ExecutorLostError(RuntimeError):
    """The executor or its machine cannot compute. The rows written so far are kept."""


class StudyWarning(UserWarning):
    """A study goes on despite a doubt about its solver, its cluster or a formula in its table."""
