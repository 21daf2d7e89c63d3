"""The `study` command."""

import argparse
import sys
import warnings
from contextlib import ExitStack
from pathlib import Path

from explorer.core.parameters import Parameters
from explorer.study.built_in import STUDIES, named_points
from explorer.study.dask_cluster import dask_executor
from explorer.study.errors import ExecutorLostError, StudyWarning
from explorer.study.runner import run_study
from explorer.table import TableError

_RESUME = "Rows already written are kept, and the same command resumes."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="NAME|TABLE.csv", help=f"your own table, or one of {', '.join(STUDIES)}")
    add("--out", required=True, metavar="FILE", help="the CSV file to write, or to resume")
    add("--workers", type=int, metavar="N", help="how many processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--refinement", type=int, default=1, metavar="N", help="solve on meshes N times as fine")
    add("--retry-unresolved", action="store_true", help="solve FILE's unresolved rows again")
    add("--quiet", action="store_true", help="draw no progress bar")


def run(args: argparse.Namespace) -> int:
    """Return 0 when every point has its row, 2 if refused, 1 if stopped, and 130 after Ctrl-C."""
    try:
        with ExitStack() as stack:
            stack.enter_context(warnings.catch_warnings(action="always", category=StudyWarning))
            warnings.showwarning = lambda message, *_, **__: _say(str(message))
            executor, workers = None, None
            if args.scheduler is not None:
                executor, workers = stack.enter_context(dask_executor(args.scheduler))
            summary = run_study(
                _points(args.table),
                args.out,
                executor=executor,
                workers=workers if args.workers is None else args.workers,
                refinement=args.refinement,
                progress=not args.quiet,
                retry_unresolved=args.retry_unresolved,
            )
    except KeyboardInterrupt:
        return _fail(130, f"interrupted. {_RESUME}")
    except TableError as error:
        return _fail(2, f"{args.table}: {error}")
    except ValueError as error:
        return _fail(2, str(error))
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        return _fail(2, f"cannot open {error.filename}: {error.strerror}")
    except (OSError, ExecutorLostError) as error:
        return _fail(1, f"{error}. {_RESUME}")
    except MemoryError:
        return _fail(1, f"out of memory. {_RESUME}")
    print(summary)
    return 0


def _points(word: str) -> list[Parameters] | str:
    """A file wins over any built-in name but "paper", which has always meant the paper's."""
    if word == "paper" or (word in STUDIES and not Path(word).is_file()):
        return named_points(word)
    if word.isalpha() and not Path(word).exists():
        raise ValueError(f"cannot open {word}: it is no file, nor one of {', '.join(STUDIES)}")
    return word


def _say(message: str) -> None:
    print(f"majda-explorer study: {message}", file=sys.stderr)


def _fail(status: int, message: str) -> int:
    _say(message)
    return status
