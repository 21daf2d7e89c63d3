"""Reading a study's results."""

import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from explorer.core.analysis import Verdict
from explorer.core.formula.capital_e import warn_of
from explorer.core.parameters import Parameters
from explorer.study.output_format import HEADERS, V1_SOLVER
from explorer.table import Limits, Row, Table, TableError, TableWarning
from explorer.table.errors import shown
from explorer.table.numbers import is_missing, parse_number
from explorer.table.writing import StrPath, cell_text

LIMITS = Limits(bytes=500_000_000, rows=2_000_000)
# How a whole line ends under each header, where an editor has dropped the last line break.
_SOLVER = rb"(\+\w{8}|,,%s)" % V1_SOLVER.encode()
_ENDINGS = {1: rb",s\w+,1\Z", 2: _SOLVER + rb"\Z", 3: _SOLVER + rb',"[^"]*"\Z'}


@dataclass(frozen=True, slots=True)
class Result:
    """One row of a study, as it was stored."""

    parameters: Parameters
    verdict: Verdict
    winding: int | None
    radius: float | None
    eigenvalue: complex | None  # the leading unstable one
    reason: str  # only where the other columns leave something unsaid
    q_weak: float | None = None  # a weak wave's own heat release
    solver: str = ""  # the release and the digest of the solver that wrote the row


def read_results(source: StrPath | bytes | memoryview) -> list[Result]:
    """Read a study's output, finished or not, from a path or from the file's content.

    Given a path, it warns with a TableWarning if a formula has a lone capital E.

    Raises:
        TableError: a ValueError with the row and column of what is invalid.
    """
    file: BinaryIO
    if isinstance(source, bytes | bytearray | memoryview):
        file = io.BytesIO(source)
    else:
        file = Path(source).expanduser().open("rb")
    with file:
        LIMITS.check_size(file.seek(0, io.SEEK_END))
        file.seek(0)
        data = file.read()
    last = data.rfind(b"\n") + 1
    for version, ending in _ENDINGS.items():
        if data.startswith(HEADERS[version]) and not re.search(ending, data[last:]):
            data = data[:last]  # a run may be in the middle of its last line
    results = [_result(row) for row in Table(io.BytesIO(data), LIMITS)]
    if not isinstance(file, io.BytesIO):
        warn_of((result.parameters.phi for result in results), TableWarning)
    return results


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
