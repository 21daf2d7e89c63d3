import dataclasses
import math
import subprocess
import sys

import numpy as np
import pytest

from explorer import Parameters, solve_profile


def test_defaults_and_end_states():
    p = Parameters()
    assert dataclasses.astuple(p) == (0.3, 1, 1, 1, 0, 0.1)
    assert (p.u_minus, p.u_weak) == pytest.approx((1 + math.sqrt(0.4), 1 - math.sqrt(0.4)))
    assert {p: "a cache key"}[Parameters(q=np.float64(0.3), E_A=1)]
    with pytest.raises(dataclasses.FrozenInstanceError):
        p.q = 0.2


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"q": 0}, "0 < q < 0.5"),
        ({"q": 0.5}, "Chapman–Jouguet"),
        ({"q": 0.45, "u_plus": 0.1, "u_ig": 0.2}, "0 < q < 0.405"),
        ({"E_A": -1}, "0, or from 1e-10 to 100"),
        ({"E_A": 101}, "E_A = 101"),
        ({"k": 0}, "k = 0.0 is out of range"),
        ({"D": 0}, "from 1e-06 to 1000"),
        ({"u_plus": -0.1}, "0 ≤ u_plus"),
        ({"u_plus": 0.1}, "u_plus < u_ig"),
        ({"u_ig": 1}, "u_ig < 1"),
        ({"q": math.nan}, "q must be a finite"),
        ({"k": 10**400}, "k must be a finite"),
        ({"D": "1"}, "D must be a finite"),
        ({"E_A": True}, "E_A must be a finite"),
    ],
)
def test_invalid_values_are_named_with_their_range(values, message):
    with pytest.raises(ValueError, match=message):
        Parameters(**values)


def test_physical_parameters_give_a_wave_of_the_unscaled_equations():
    s, B, q, E_A, k, D, u_plus, u_ig = 2.5, 0.4, 0.7, 1.5, 9.0, 0.3, 0.2, 0.45
    p = Parameters.from_physical(s=s, B=B, q=q, E_A=E_A, k=k, D=D, u_plus=u_plus, u_ig=u_ig)
    x, h = np.linspace(-6, 1.5, 7501, retstep=True)
    u, z, _ = solve_profile(p)(s * x / B)
    u = s * u

    def d(f):
        return np.gradient(f, h)

    burning = k * np.exp(-E_A / np.maximum(u - u_ig, 1e-9)) * z
    assert burning.max() > 0.5
    assert abs(d(u * u / 2 - s * u) - B * d(d(u)) - q * burning)[2:-2].max() < 1e-3
    assert abs(-s * d(z) - D * d(d(z)) + burning)[2:-2].max() < 1e-3
    assert u[-1] == pytest.approx(u_plus, abs=1e-3)


def test_physical_parameters_are_checked():
    given = dict(s=1, B=1, q=0.3, E_A=1, k=1, D=1, u_plus=0, u_ig=0.1)
    with pytest.raises(ValueError, match="B = 0"):
        Parameters.from_physical(**given | {"B": 0})
    with pytest.raises(ValueError, match=r"after scaling by s = 0\.5"):
        Parameters.from_physical(**given | {"s": 0.5})


def test_importing_the_package_loads_no_widget_library():
    code = "import sys, explorer; print({'ipywidgets', 'bqplot', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
