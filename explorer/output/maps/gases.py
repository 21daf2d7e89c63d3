"""The atlas's comparison of the three models, and of two other fluxes."""

from functools import cache

import numpy as np

from explorer.atlas.neutral import NeutralCurve, neutral_curves
from explorer.core.parameters import Parameters
from explorer.output.canvas import Axes
from explorer.output.maps.csv_text import curves_csv
from explorer.output.maps.shapes import at_spike
from explorer.output.palette import BLUE, GREEN, GREY, PURPLE, VERMILION

# Each gas's flux and model; and its name, colour and dashes.
_GASES = {
    (None, "majda"): ("Majda", VERMILION, "-"),
    (None, "larrouturou"): ("Larrouturou", BLUE, "-"),
    (None, "rosales-majda"): ("Rosales–Majda", GREEN, "-"),
    ("u^3/3", "majda"): ("Majda, $f = u^3/3$", PURPLE, "--"),
    ("exp(u - 1)", "majda"): ("Majda, $f = e^{u - 1}$", GREY, "-."),
}
_NEAR_CJ, _HIGHEST = 0.998, 50


@cache
def window(flux: str | None, model: str) -> list[NeutralCurve]:
    """Return the neutral curves in E_A and k, close to CJ."""
    q = _NEAR_CJ * Parameters(flux=flux).q_max
    p = Parameters(q, flux=flux, model=model)
    return list(neutral_curves(p, ("E_A", 12, _HIGHEST), ("k", 1e3, 1e20), cells=7))


def draw_gases(at_the_spike: bool, ax: Axes) -> str:
    """Draw the windows against E_A and k, or by what φ is like at the spike. Return the data."""
    for gas, (name, colour, dashes) in _GASES.items():
        for i, curve in enumerate(window(*gas)):
            x, y = curve.x, curve.y
            if at_the_spike:
                y, slope, _ = np.transpose([at_spike(p) for p, _ in curve])
                x = slope * curve[0].parameters.u_spike
            ax.semilogy(x, y, color=colour, linestyle=dashes, label=None if i else name)
    if at_the_spike:
        ax.set(xlabel=r"slope of $\ln\varphi$ at the spike, times its height", xlim=(10, 27))
        ax.set(ylabel=r"rate at the spike, $k\varphi$", ylim=(0.1, 1e5), title="the same windows")
        ax.text(24.5, 3, "unstable", ha="center")
    else:
        ax.set(xlabel="$E_A$", ylabel="$k$", xlim=(15, _HIGHEST), ylim=(1e4, 1e20))
        ax.set_title(r"neutral curves at $q = 0.998\,q_\mathrm{max}$, $D = 1$")
        ax.legend(fontsize="small", loc="upper left")
    return curves_csv([curve for gas in _GASES for curve in window(*gas)])
