"""The output's format: a header, then one line a point."""

import csv
import io
import math
import re
from importlib.metadata import version
from typing import Any, NamedTuple

from explorer.core.analysis import Analysis, Verdict
from explorer.core.kinds import found_heat_release
from explorer.core.parameters import FIELDS, NAMES, Parameters
from explorer.numerics.sources import PACKAGE, fingerprint
from explorer.table.columns import EVIDENCE, FINDINGS, VERSIONS
from explorer.table.formulas import formula_cell
from explorer.table.writing import text_cell

# The release, and a digest of the mathematics, which may change between releases too.
SOLVER = f"{version('majda-explorer')}+{fingerprint((PACKAGE / 'core').rglob('*.py'))[:8]}"
V1_SOLVER = "0.1.0"  # the only release that wrote version 1, which has no such column

VERSION = VERSIONS["study_version"]
# Columns are only ever added on the right, so that no program's positions move.
_V1_COLUMNS = ",".join((*NAMES, *FINDINGS, "refinement", "study", "study_version"))
HEADERS = {
    1: f"{_V1_COLUMNS}\n".encode(),
    2: f"{_V1_COLUMNS},u_off,wave,q_weak,solver\n".encode(),
    3: f"{_V1_COLUMNS},u_off,wave,q_weak,solver,phi\n".encode(),
    4: f"{_V1_COLUMNS},u_off,wave,q_weak,solver,phi,flux,model\n".encode(),
}
# What each version's lines lack on the right, in the next. Version 1's waves are all strong.
_ADDED = {1: f",{math.inf},strong,,{V1_SOLVER}".encode(), 2: b',""', 3: b',"",majda'}
HEADER = HEADERS[VERSION]

_MAX_REASON = 400  # characters
_VERDICTS = {verdict.encode(): verdict for verdict in Verdict}
# Version 1 stored faults of the machine as unresolved rows, with these reasons.
_V1_FAULTS = (b"The analysis failed: ", b"The worker failed twice on this point: ")

Values = tuple[Any, ...]  # a point's, in the order of FIELDS


class Stamp(NamedTuple):
    """What all the lines that one run writes have in common."""

    refinement: int
    study: str  # a fingerprint of the points, their order and the refinement
    solver: str = SOLVER


class Stored(NamedTuple):
    """What resuming needs to know of a line."""

    verdict: Verdict
    solver: str
    is_fault: bool


def parameters_of(values: Values) -> Parameters:
    return Parameters(**dict(zip(FIELDS, values, strict=True)))


def line_start(values: Values) -> bytes:
    return "".join(f"{value!r}," for value in values[: len(NAMES)]).encode()


def _identity(values: Values, stamp: Stamp) -> bytes:
    u_off, wave, *_ = values[len(NAMES) :]
    return f",{stamp.refinement},{stamp.study},{VERSION},{u_off!r},{wave}".encode()


def _ending(values: Values) -> bytes:
    """Formulas are always in quotation marks, which show that the line was not cut short."""
    phi, flux, model = values[-3:]
    return f',"{formula_cell(phi)}","{formula_cell(flux)}",{model}\n'.encode()


def analysis_line(values: Values, analysis: Analysis, stamp: Stamp) -> bytes:
    """Return a point's whole line."""
    q_weak = found_heat_release(analysis.profile) or ""
    end = f",{q_weak},{stamp.solver}".encode() + _ending(values)
    return line_start(values) + _findings(analysis) + _identity(values, stamp) + end


def _findings(analysis: Analysis) -> bytes:
    cells: dict[str, object] = {"verdict": analysis.verdict.value, "winding": analysis.winding}
    if analysis.radius is not None:
        cells["radius"] = float(analysis.radius)
    if len(analysis.eigenvalues):
        leading = complex(analysis.eigenvalues[0])
        cells |= {"eigenvalue_real": leading.real, "eigenvalue_imag": leading.imag}
    for name in EVIDENCE:
        if (value := getattr(analysis.evidence, name, None)) is not None:
            cells[name] = value if name == "points" else f"{value:.3g}"
    unlocated = analysis.winding and not len(analysis.eigenvalues)
    stops_short = analysis.half_contour and analysis.half_contour.inner  # of λ = 0
    if analysis.verdict == Verdict.UNRESOLVED or unlocated or stops_short:
        # No line break in a reason: resuming relies on a line being a row.
        cells["reason"] = text_cell(" ".join(analysis.reason.split())[:_MAX_REASON])
    findings = io.StringIO()
    csv.writer(findings, lineterminator="").writerow(map(cells.get, FINDINGS))
    return findings.getvalue().encode(errors="replace")


def verdict_of(line: bytes) -> Verdict:
    """Return the verdict in a line that is known to be whole."""
    return _VERDICTS[line.split(b",", len(NAMES) + 1)[len(NAMES)]]


def read_line(line: bytes, values: Values, stamp: Stamp) -> Stored | None:
    """Return what `line` holds, or None unless it is this study's line for this point."""
    start = line_start(values)
    verdict = _VERDICTS.get(line.removeprefix(start).partition(b",")[0])
    if not (verdict and line.startswith(start) and line.endswith(b"\n")):
        return None
    # An editor may have changed the quotation marks and the line break.
    bare, ending = (text.replace(b'"', b"").rstrip() for text in (line, _ending(values)))
    rest, _, by = bare.removesuffix(ending).rpartition(b",")
    solver, identity = by.decode(errors="replace").strip(), rest.rpartition(b",")[0]
    if not (solver and bare.endswith(ending) and identity.endswith(_identity(values, stamp))):
        return None
    return Stored(verdict, solver, solver == V1_SOLVER and any(f in line for f in _V1_FAULTS))


def upgraded(line: bytes, version: int) -> bytes:
    """Return a whole line of `version` as the present one has it, or b"" if it is no such line."""
    if version == VERSION:
        return line
    whole = line.rstrip(b"\r\n") + b"".join(_ADDED[n] for n in range(version, VERSION))
    found = re.fullmatch(rb"(.*,)%d(,[^,]*,(?:strong|weak|znd),.*)" % version, whole)
    return b"%s%d%s\n" % (found[1], VERSION, found[2]) if found and line.endswith(b"\n") else b""
