"""Why a study did not start, or stopped, and what it warns of."""


class StudyError(ValueError):
    """A study was refused, and its output file was left as it was. It is a `ValueError`.

    The cause is a bad point or option, or an output file that holds anything but this study or is
    being written by another run.

    Examples:
        >>> from explorer.study import StudyError, run_study
        >>> try:
        ...     run_study([], "out.csv")
        ... except StudyError as error:
        ...     print(error)
        there are no points to study (an iterator can be used only once)
    """


class ExecutorLostError(RuntimeError):
    """A study stopped because its workers cannot compute. It is a `RuntimeError`.

    The executor broke or was shut down, a Dask scheduler was lost, or workers died three times at
    one point. The rows that were written are kept, and the same call resumes.

    Examples:
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> from explorer.study import ExecutorLostError, grid, run_study
        >>> executor = ThreadPoolExecutor()
        >>> executor.shutdown()
        >>> try:
        ...     run_study(grid(q=0.1), "out.csv", executor=executor, progress=False)
        ... except ExecutorLostError as error:
        ...     print(str(error).partition(":")[0])
        the workers cannot compute
    """


class StudyWarning(UserWarning):
    r"""A study goes on despite a doubt. It is a `UserWarning`.

    It is adding to rows that another release or solver wrote; or a formula in its table has a lone
    capital E; or it would not notice the loss of its Dask scheduler.

    Examples:
        Make it an error, to stop the study instead:

        >>> import warnings
        >>> from pathlib import Path
        >>> from explorer.study import StudyWarning, run_study
        >>> _ = Path("table.csv").write_text("phi\nexp(-E/u)\n")
        >>> try:
        ...     with warnings.catch_warnings(action="error", category=StudyWarning):
        ...         run_study("table.csv", "out.csv")
        ... except StudyWarning as warning:
        ...     print(str(warning).partition(". ")[0])
        in phi = 'exp(-E/u)', E is read as the number e = 2.718
    """
