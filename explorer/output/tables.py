"""A result's rows, as a console or a notebook shows them."""

import html
from collections.abc import Iterable

from numpy.typing import NDArray

from explorer.core.kinds import ignored_by, kind_of
from explorer.core.models import MODELS
from explorer.core.parameters import NUMBERS, Parameters
from explorer.core.result import Analysis
from explorer.spelling import printable


def describe_eigenvalues(eigenvalues: NDArray, digits: int = 4) -> str:
    """Write each conjugate pair once, as a ± bi."""
    return ", ".join(
        f"{z.real:.{digits}g}" + (f" ± {z.imag:.{digits}g}i" if z.imag else "")
        for z in eigenvalues[eigenvalues.imag >= 0]
    )


def analysis_rows(analysis: Analysis) -> list[tuple[str, str]]:
    p, kind = analysis.parameters, kind_of(analysis.parameters)
    names = [name for name in p.stated() if name in NUMBERS and name not in ignored_by(p)]
    wave = kind.label
    if analysis.profile and "q" in kind.ignored:
        wave += f", at q_weak = {analysis.profile.parameters.q:.10g}"
    elif analysis.profile and p.is_cj:
        wave += ", at the CJ limit"
    rows = [
        ("verdict", f"{analysis.verdict}: {analysis.reason}"),
        ("wave", wave),
        ("parameters", ", ".join(f"{name} = {getattr(p, name):.10g}" for name in names)),
    ]
    if p.model != Parameters.model:
        rows.append(("model", MODELS[p.model].label))
    if p.flux:
        rows.append(("flux", p.flux))
    if p.phi:
        rows.append(("ignition function", p.phi))
    if evidence := analysis.evidence:
        rows += [("winding number", f"{analysis.winding}"), ("radius", f"{analysis.radius:.6g}")]
        if len(analysis.eigenvalues):
            rows.append(("eigenvalues", describe_eigenvalues(analysis.eigenvalues, digits=6)))
        rows += [
            ("profile residual", f"{evidence.residual:.1e}"),
            ("largest phase step", f"{evidence.largest_phase_step:.3f}"),
            ("contour points", f"{evidence.points}"),
            ("closest approach to 0", f"{evidence.closest_approach:.3g}"),
            ("change on a finer mesh", f"{evidence.mesh_error:.1e}"),
        ]
    return rows


def analysis_text(analysis: Analysis) -> str:
    return printable("\n".join(f"{name:<24}{value}" for name, value in analysis_rows(analysis)))


def html_table(rows: Iterable[tuple[str, str]]) -> str:
    """Return a table of names and values, which stay text."""
    left = 'style="text-align:left"'
    lines = (
        f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(value)}</td></tr>"
        for name, value in rows
    )
    return f"<table>{''.join(lines)}</table>"
