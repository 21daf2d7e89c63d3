"""The output's format: a header, then one line a point."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from explorer.core.analysis import Analysis, Verdict
from explorer.core.parameters import NAMES, Parameters
from explorer.table import Limits, Row, Table, TableError
from explorer.table.columns import EVIDENCE, RESULTS, VERSIONS
from explorer.table.errors import shown
from explorer.table.numbers import parse_number
from explorer.table.writing import StrPath, cell_text, text_cell

LIMITS = Limits(bytes=500_000_000, rows=2_000_000)
VERSION = VERSIONS["study_version"]
HEADER = ",".join((*NAMES, *RESULTS, "study_version")).encode() + b"\n"
_MAX_REASON = 400  # characters

# A point's six values, in the order of NAMES.
Values = tuple[float, ...]


def line_start(values: Values) -> bytes:
    """Return the cells that say which point a line is for."""
    return "".join(f"{value!r}," for value in values).encode()


def line_end(refinement: int, study: str) -> bytes:
    """Return the cells that say which study a line belongs to."""
    return f",{refinement},{study},{VERSION}\n".encode()


def analysis_cells(analysis: Analysis) -> bytes:
    """Return the middle of a line, from the verdict to the reason."""
    cells: dict[str, object] = {"verdict": analysis.verdict.value, "winding": analysis.winding}
    if analysis.radius is not None:
        cells["radius"] = float(analysis.radius)
    if len(analysis.eigenvalues):
        leading = complex(analysis.eigenvalues[0])
        cells |= {"eigenvalue_real": leading.real, "eigenvalue_imag": leading.imag}
    for name in EVIDENCE:
        if (value := getattr(analysis.evidence, name, None)) is not None:
            cells[name] = value if name == "points" else f"{value:.3g}"
    return _middle(cells, analysis.reason if analysis.verdict == Verdict.UNRESOLVED else "")


def failure_cells(what: str, error: BaseException) -> bytes:
    """Return the middle of the line for a point whose analysis did not return."""
    return _middle({"verdict": "unresolved"}, f"{what}: {type(error).__name__}: {error}")


def _middle(cells: dict[str, object], reason: str) -> bytes:
    # No line break in a reason: resuming relies on a line being a row.
    cells["reason"] = text_cell(" ".join(reason.split())[:_MAX_REASON])
    text = io.StringIO()
    names = RESULTS[: RESULTS.index("reason") + 1]
    csv.writer(text, lineterminator="").writerow(map(cells.get, names))
    return text.getvalue().encode(errors="replace")


@dataclass(frozen=True, slots=True)
class Result:
    """One row of a study, as it was stored."""

    parameters: Parameters
    verdict: Verdict
    winding: int | None
    radius: float | None
    eigenvalue: complex | None  # the leading unstable one
    reason: str  # only for an unresolved point


def read_results(source: StrPath | bytes | memoryview) -> list[Result]:
    """Read a study's output, finished or not, from a path or from the file's content.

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
    if data.startswith(HEADER) and not data.endswith(b",%d" % VERSION):
        data = data[: data.rfind(b"\n") + 1]  # a run may be in the middle of its last line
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
        cell_text(row.cells.get("reason", "")),
    )


def _number(row: Row, name: str) -> float | None:
    if not (cell := row.cells.get(name, "").strip()):
        return None
    try:
        return float(cell)
    except ValueError:
        pass  # a spreadsheet may have saved it with a decimal comma
    try:
        return parse_number(cell).value
    except ValueError as error:
        raise TableError(f"{shown(cell)} {error}", row.number, name) from None
