import dataclasses
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from explorer import Parameters, solve_profile


def test_defaults_and_end_states():
    p = Parameters()
    assert dataclasses.astuple(p) == (0.3, 1, 1, 1, 0, 0.1, math.inf, "strong", None, None, "majda")
    assert (p.u_minus, p.u_weak) == pytest.approx((1 + math.sqrt(0.4), 1 - math.sqrt(0.4)))
    assert {p: "a cache key"}[Parameters(q=np.float64(0.3), E_A=1)]
    with pytest.raises(dataclasses.FrozenInstanceError):
        p.q = 0.2


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"q": -1e-300}, "0 ≤ q ≤ 0.5"),
        ({"q": 0.5 + 1e-12}, "Chapman–Jouguet"),
        ({"q": -1, "wave": "weak"}, "at least 0"),
        ({"wave": "ZND"}, "'strong', 'weak' or 'znd'"),
        ({"wave": ["weak"]}, "'strong', 'weak' or 'znd'"),
        ({"u_off": 1.99}, "at least the spike 2 − u_plus = 2"),
        ({"u_off": 2, "wave": "znd"}, "above the spike"),
        ({"u_off": 2, "q": 0}, "above the spike"),
        ({"u_off": math.nan}, "u_off must be a real number, or inf"),
        ({"u_off": -math.inf}, "u_off must be a real number, or inf"),
        ({"u_plus": 1, "u_ig": 1.1}, "u_plus < 1"),
        ({"u_ig": 1, "q": 0.5}, "u_ig < 1, the burned state"),
        ({"q": 0.45, "u_plus": 0.1, "u_ig": 0.2}, "0 ≤ q ≤ 0.405"),
        ({"E_A": -1}, "0, or from 1e-10 to 100"),
        ({"E_A": 101}, "E_A = 101"),
        ({"k": 0}, "k = 0.0 is out of range"),
        ({"D": 1e-7}, "0, or from 1e-06 to 1000"),
        ({"u_plus": -0.1}, "0 ≤ u_plus"),
        ({"u_plus": 0.1}, "u_plus < u_ig"),
        ({"u_ig": 1.7}, "u_ig < 1.632"),
        ({"q": math.nan}, "q must be a finite"),
        ({"k": 10**400}, "k must be a finite"),
        ({"D": "1"}, "D must be a finite"),
        ({"E_A": True}, "E_A must be a finite"),
    ],
)
def test_invalid_values_are_named_with_their_range(values, message):
    with pytest.raises(ValueError, match=message):
        Parameters(**values)


@pytest.mark.parametrize("u_plus", [0, 0.1, 0.37, 0.9])
def test_a_q_within_rounding_of_q_max_is_the_cj_wave(u_plus):
    q_max = (1 - u_plus) ** 2 / 2
    for q in q_max, np.nextafter(q_max, 0), np.nextafter(q_max, 1), round(q_max, 6):
        p = Parameters(q=q, u_plus=u_plus, u_ig=0.95)
        assert (p.is_cj, p.a, p.q) == (True, 0, q)
    assert not dataclasses.replace(p, q=q_max - 1e-12).is_cj


def test_the_new_fields_are_keyword_only_and_optional_in_pickles():
    with pytest.raises(TypeError):
        Parameters(0.3, 1, 1, 1, 0, 0.1, 2.5)
    p = Parameters(q=0.2)
    for name in "u_off", "wave":
        del vars(p)[name]
    assert vars(pickle.loads(pickle.dumps(p))) == vars(Parameters(q=0.2))
    for p in Parameters(), Parameters(q=0.9, u_off=2.5, wave="weak"):
        assert eval(repr(p)) == pickle.loads(pickle.dumps(p)) == p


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
