"""How maps look, on the page and on paper."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.geometry import chain, hatching
from explorer.atlas.plane import Plane
from explorer.atlas.regions import QUANTITIES, Regions
from explorer.atlas.survey import INVALID
from explorer.core.analysis import Verdict
from explorer.core.gas import gas_with
from explorer.core.parameters import paper_rate
from explorer.output.palette import VERDICTS

# Each region's name, colour and opacity.
REGIONS: dict[str, tuple[str, str, float]] = {
    Verdict.STABLE: ("stable", VERDICTS[Verdict.STABLE].colour, 0.2),
    Verdict.UNSTABLE: ("unstable", VERDICTS[Verdict.UNSTABLE].colour, 0.35),
    Verdict.NO_WAVE: ("no wave", VERDICTS[Verdict.NO_WAVE].colour, 0.4),
    Verdict.UNRESOLVED: ("unresolved", VERDICTS[Verdict.UNRESOLVED].colour, 0.55),
    INVALID: ("not allowed", "#a39400", 0.16),
}
# All warm, so that none can be taken for another region's colour.
SHADES = ["#fee0b0", "#fdc583", "#fca55d", "#f7853a", "#e8661c", "#cf4c0a", "#ad3803", "#852904"]
REAL = "real eigenvalues"


def real_lines(regions: Regions) -> list[NDArray]:
    """Return the outline and the hatching of where the leading eigenvalue is unstable and real."""
    return [*chain(regions.real), *hatching(regions.real, 0.03)]


def scale_name(quantity: str, levels: NDArray) -> str:
    """Return a colour bar's label."""
    name, steps = QUANTITIES[quantity], np.diff(levels)
    return f"{name} (log scale)" if steps[-1] > 1.01 * steps[0] else name


def paper_line(plane: Plane) -> NDArray:
    """Return what the box holds of k = exp(E_A/2), for the paper's φ with axes E_A and k."""
    axes = {axis.name: axis for axis in (plane.x, plane.y)}
    if plane.p.phi or axes.keys() != {"E_A", "k"}:
        return np.empty(0, complex)
    E_A, k = axes["E_A"], axes["k"]
    low, high = max(E_A.low, 2 * np.log(k.low)), min(E_A.high, 2 * np.log(k.high))
    if low >= high:
        return np.empty(0, complex)
    values = np.linspace(low, high, 40)
    line = np.array([complex(E_A.share(value), k.share(paper_rate(value))) for value in values])
    return line if plane.x.name == "E_A" else 1j * line.conj()


def cj_line(plane: Plane) -> NDArray:
    """Return the Chapman–Jouguet boundary, if q is an axis. It may run outside the box."""
    heat, other = (plane.y, plane.x) if plane.y.name == "q" else (plane.x, plane.y)
    if heat.name != "q":
        return np.empty(0, complex)
    points = []
    for at in np.linspace(0, 1, 30 if other.name == "u_plus" else 2):
        with suppress(ValueError):  # a typed flux need not be valid from every u₊
            u_plus = other.value(at) if other.name == "u_plus" else plane.p.u_plus
            points.append(complex(at, heat.share(gas_with(plane.p.flux, u_plus).q_max)))
    line = np.array(points, complex)
    return line if heat is plane.y else 1j * line.conj()
