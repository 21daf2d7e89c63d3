"""Why a study did not start, or stopped."""


class StudyError(ValueError):
    """The study was refused, and its output file left as it was."""


class ExecutorLostError(RuntimeError):
    """The executor no longer runs tasks. The rows written so far are kept."""
