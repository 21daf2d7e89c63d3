"""An analysis as text to take away: CSV of its curves, or the Python that repeats it."""

import csv
import io
from dataclasses import astuple

import numpy as np
from numpy.typing import NDArray

from explorer import __version__
from explorer.core.analysis import Analysis
from explorer.core.evans.function import log_evans
from explorer.core.parameters import NAMES, Parameters
from explorer.output.image import mirrored

VERSION = 1


def _table(p: Parameters, columns: dict[str, NDArray]) -> str:
    """Every row repeats the parameters and versions, so that any reader of CSV keeps them."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*columns, *NAMES, "majda_explorer_version", "export_version"])
    for row in np.column_stack(list(columns.values())).tolist():
        writer.writerow([*row, *astuple(p)[: len(NAMES)], __version__, VERSION])
    return text.getvalue()


def profile_csv(analysis: Analysis) -> str:
    """Return the wave on its own mesh, or raise a ValueError if there is none."""
    if (profile := analysis.profile) is None:
        raise ValueError(f"there is no profile to export: {analysis.reason}")
    p = profile.parameters
    ahead = np.geomspace(min(p.D, 1) / 20, 20 * max(p.D, 1 / (1 - p.u_plus)), 120)
    x = np.append(profile.mesh + 0.0, ahead)
    return _table(p, dict(zip("xuzy", (x, *profile(x)), strict=True)))


def contour_csv(analysis: Analysis) -> str:
    """Return the whole contour with continuous logarithms, or raise a ValueError."""
    profile, contour = analysis.profile, analysis.half_contour
    if profile is None or contour is None or analysis.growth is None:
        raise ValueError(f"there is no contour to export: {analysis.reason}")
    values = log_evans(profile, np.append(contour.lam, 1))
    # log_evans is the more accurate; the contour knows how many turns the phase has made.
    log_e, rough = values[:-1] - values[-1], contour.log_f + analysis.growth
    log_e += 2j * np.pi * np.round((rough - rough[0] - log_e).imag / (2 * np.pi))
    lam, columns = mirrored(contour.lam), {}
    for name, half in ("E", log_e), ("balanced", contour.log_f - contour.log_f[0]):
        columns[f"log_abs_{name}"] = mirrored(half).real
        columns[f"arg_{name}"] = np.append(half.imag, 2 * half.imag[-1] - half.imag[-2::-1])
    return _table(profile.parameters, {"re_lambda": lam.real, "im_lambda": lam.imag, **columns})


def as_python(p: Parameters, radius: float | None) -> str:
    """Return a script that repeats the analysis."""
    option = "" if radius is None else f", radius={radius!r}"
    return (
        "from explorer import Parameters, analyze\n\n"
        f"p = {p!r}\nanalysis = analyze(p{option})\nprint(analysis)\n"
    )
