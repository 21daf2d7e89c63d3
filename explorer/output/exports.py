"""An analysis as text to take away: CSV of its curves, JSON, or the Python that repeats it."""

import json
import math
from dataclasses import asdict

import numpy as np
from numpy.typing import NDArray

from explorer import __version__
from explorer.checks.scope import front_length
from explorer.core.analysis import Analysis
from explorer.core.kinds import found_heat_release, kind_of
from explorer.core.parameters import NAMES, Parameters
from explorer.table.formulas import parameter_cells
from explorer.table.writing import as_csv

VERSION = 4


def _table(p: Parameters, columns: dict[str, NDArray]) -> str:
    """Every row repeats the parameters and versions, so that any reader of CSV keeps them."""
    repeated = {name: getattr(p, name) for name in NAMES}
    repeated |= {"majda_explorer_version": __version__, "export_version": VERSION}
    repeated |= parameter_cells(p)  # the others come last, so that no program's positions move
    rows = np.column_stack(list(columns.values())).tolist()
    return as_csv([*columns, *repeated], ([*row, *repeated.values()] for row in rows))


def profile_csv(analysis: Analysis) -> str:
    """Return the wave on its own mesh, or raise a ValueError if there is none."""
    if (profile := analysis.profile) is None:
        raise ValueError(f"there is no profile to export: {analysis.reason}")
    p = profile.parameters
    if kind_of(profile).viscous:
        ahead = np.geomspace(min(profile.diffusivity or 1, 1) / 20, 20 * front_length(profile), 120)
    else:  # the foot of the shock, and the constant state beyond it
        ahead = np.array([1e-9, 0.1]) * min(1, abs(profile.mesh[0]))
    x = np.append(profile.mesh + 0.0, ahead)
    return _table(p, dict(zip("xuzy", (x, *profile(x)), strict=True)))


def contour_csv(analysis: Analysis) -> str:
    """Return the whole contour with continuous logarithms, or raise a ValueError."""
    profile, whole, half = analysis.profile, analysis.contour, analysis.half_contour
    if profile is None or whole is None or half is None:
        raise ValueError(f"there is no contour to export: {analysis.reason}")
    balanced = half.log_f - half.log_f[0]
    balanced = np.append(balanced, balanced[-2::-1].conj() + 2j * balanced[-1].imag)
    columns = {"re_lambda": whole.lam.real, "im_lambda": whole.lam.imag}
    for name, log in ("E", whole.log_evans), ("balanced", balanced):
        columns |= {f"log_abs_{name}": log.real, f"arg_{name}": log.imag}
    return _table(profile.parameters, columns)


def as_json(analysis: Analysis) -> str:
    """Return the verdict and its evidence as strict JSON, which has no infinity."""
    evidence = analysis.evidence and {
        name: value if math.isfinite(value) else None
        for name, value in asdict(analysis.evidence).items()
    }
    document = {
        "parameters": analysis.parameters.stated(),
        **{name: getattr(analysis, name) for name in ("verdict", "reason", "winding", "radius")},
        "eigenvalues": [[z.real, z.imag] for z in analysis.eigenvalues.tolist()],
        "evidence": evidence,
        "majda_explorer_version": __version__,
        "export_version": VERSION,
        "q_weak": found_heat_release(analysis.profile),
    }
    return json.dumps(document, indent=1, allow_nan=False)


def as_python(p: Parameters, radius: float | None) -> str:
    """Return a script that repeats the analysis."""
    option = "" if radius is None else f", radius={float(radius)!r}"
    return (
        "from explorer import Parameters, analyze\n\n"
        f"p = {p!r}\nanalysis = analyze(p{option})\nprint(analysis)\n"
    )
