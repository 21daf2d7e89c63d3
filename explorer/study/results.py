"""Reading a study's results."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

from explorer.core.analysis import Verdict
from explorer.core.formula.capital_e import warn_of
from explorer.core.models import MODELS
from explorer.core.parameters import Parameters
from explorer.study.output_format import HEADERS, V1_SOLVER
from explorer.table import Limits, Row, Table, TableError, TableWarning
from explorer.table.errors import shown
from explorer.table.numbers import is_missing, parse_number
from explorer.table.writing import StrPath, cell_text

LIMITS = Limits(bytes=500_000_000, rows=2_000_000)
# How a whole line ends under each header, where an editor has dropped the last line break.
_SOLVER = rb"(\+\w{8}|,,%s)" % V1_SOLVER.encode()
_ENDINGS = {
    1: rb",s\w+,1\Z",
    2: _SOLVER + rb"\Z",
    3: _SOLVER + rb',"[^"]*"\Z',
    4: _SOLVER + rb',"[^"]*","[^"]*",(%s)\Z' % "|".join(MODELS).encode(),
}


@dataclass(frozen=True, slots=True)
class Result:
    r"""One row of a study, as `read_results` reads it. What does not apply to the row is None.

    Attributes:
        parameters: The point.
        verdict: Its `Verdict`.
        winding: The number of unstable eigenvalues within the contour.
        radius: The contour's radius.
        eigenvalue: The leading unstable eigenvalue, with Im λ ≥ 0.
        reason: Why the point is unresolved or its eigenvalues are not located; or how near to λ = 0
            the verdict reaches, where it stops short, as at CJ. Otherwise it is empty.
        q_weak: The heat release that a weak wave found. `parameters.q` stays as it was given.
        solver: The release and a digest of the solver that wrote the row, as in `"0.2.0+1a2b3c4d"`.

    Examples:
        >>> from explorer.study import read_results
        >>> (row,) = read_results(b"q,verdict,winding\n0.1,stable,0\n")
        >>> print(row.parameters.q, row.verdict, row.winding, row.eigenvalue)
        0.1 stable 0 None
    """

    parameters: Parameters
    verdict: Verdict
    winding: int | None
    radius: float | None
    eigenvalue: complex | None
    reason: str
    q_weak: float | None = None
    solver: str = ""


def read_results(source: StrPath | bytes | memoryview) -> list[Result]:
    """Read the output of a study, finished or not, that any release has written.

    Args:
        source: The path of the CSV file, or its content as bytes. It may hold up to 2,000,000 rows
            and 500 MB.

    Returns:
        A `Result` for each whole row, in order. The list can be given to `run_study` as its points.

    Raises:
        TableError: If the file is too large, is not a study's output, or has an invalid cell. It
            names the row and column.
        OSError: If the file cannot be opened.

    Warns:
        TableWarning: Given a path, if a formula has a lone capital E, which is read as 2.718.

    Examples:
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> from explorer.study import grid, read_results, run_study
        >>> points = grid(q=0.499, E_A=44, k=[1e9, 3.6e9])
        >>> with ThreadPoolExecutor() as threads:
        ...     summary = run_study(points, "out.csv", executor=threads, progress=False)
        >>> stable, unstable = read_results("out.csv")
        >>> print(stable.verdict, unstable.verdict, f"{unstable.eigenvalue:.3f}")
        stable unstable 0.025+0.077j
    """
    if isinstance(source, bytes | bytearray | memoryview):
        return _results(bytes(source))
    path = Path(source).expanduser()
    LIMITS.check_size(path.stat().st_size)
    results = _results(path.read_bytes())
    warn_of((result.parameters.phi for result in results), TableWarning)
    return results


def _results(data: bytes) -> list[Result]:
    last = data.rfind(b"\n") + 1
    for version, ending in _ENDINGS.items():
        if data.startswith(HEADERS[version]) and not re.search(ending, data[last:]):
            data = data[:last]  # a run may be in the middle of its last line
    return [_result(row) for row in Table(io.BytesIO(data), LIMITS)]


def _result(row: Row) -> Result:
    if "verdict" not in row.cells:
        raise TableError("this is not the output of a study: it has no verdict column")
    try:
        verdict = Verdict(row.cells["verdict"].strip().lower())
    except ValueError:
        cause = f"{shown(row.cells['verdict'])} is not one of {', '.join(Verdict)}"
        raise TableError(cause, row.number, "verdict") from None
    winding, radius = _number(row, "winding"), _number(row, "radius")
    if winding is not None and not winding.is_integer():
        raise TableError(f"{winding} is not a whole number", row.number, "winding")
    real, imag = _number(row, "eigenvalue_real"), _number(row, "eigenvalue_imag")
    return Result(
        row.parameters,
        verdict,
        None if winding is None else int(winding),
        radius,
        None if real is None else complex(real, imag or 0),
        "" if is_missing(reason := row.cells.get("reason", "")) else cell_text(reason),
        _number(row, "q_weak"),
        row.cells.get("solver", V1_SOLVER if _number(row, "study_version") == 1 else "").strip(),
    )


def _number(row: Row, name: str) -> float | None:
    if is_missing(cell := row.cells.get(name, "").strip()):
        return None
    try:
        return float(cell)
    except ValueError:
        pass  # a spreadsheet may have saved it with a decimal comma
    try:
        return parse_number(cell).value
    except ValueError as error:
        raise TableError(f"{shown(cell)} {error}", row.number, name) from None
