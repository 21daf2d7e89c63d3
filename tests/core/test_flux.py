"""A typed flux: which are accepted, and the states that each fixes."""

import math
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest

from explorer import Parameters, analyze
from explorer.core.gas import gas_of

# Each flux in Python too, with its derivative and a u₊ from which it is valid.
FLUXES = {
    "u^3/3": (lambda u: u**3 / 3, lambda u: u**2, 0),
    "exp(u - 1)": (lambda u: np.exp(u - 1), lambda u: np.exp(u - 1), 0.3),
    "u*sqrt(u)": (lambda u: u**1.5, lambda u: 1.5 * u**0.5, 0),
    "u ln(u)": (lambda u: u * np.log(u), lambda u: np.log(u) + 1, 0.05),
    "u^u": (lambda u: u**u, lambda u: u**u * (np.log(u) + 1), 0.1),
    "1/(3 - u)": (lambda u: 1 / (3 - u), lambda u: (3 - u) ** -2.0, 0),
    "u^2/2 + 1e12": (lambda u: u**2 / 2, lambda u: u, 0),
    "100u^2": (lambda u: 100 * u**2, lambda u: 200 * u, 0),
    "u^2/50": (lambda u: u**2 / 50, lambda u: u / 25, 3),
    "u^3/3 - u^2/10": (lambda u: u**3 / 3 - u**2 / 10, lambda u: u**2 - u / 5, 0.12),
    "u^2 + (sin(u) + cos(u) + tanh(u))/9": (
        lambda u: u**2 + (np.sin(u) + np.cos(u) + np.tanh(u)) / 9,
        lambda u: 2 * u + (np.cos(u) - np.sin(u) + np.cosh(u) ** -2) / 9,
        0,
    ),
}


@pytest.mark.parametrize("flux", FLUXES)
def test_the_states_solve_their_equations(flux):
    f, slope, u_plus = FLUXES[flux]
    p = Parameters(0, u_plus=u_plus, u_ig=u_plus + 1e-3, flux=flux)
    gas = gas_of(p)

    def F(u):
        return f(u) - f(u_plus) - (u - u_plus)

    assert (slope(gas.sonic), -F(gas.sonic), F(p.u_spike)) == pytest.approx((1, p.q_max, 0), 1e-12)
    for share in 0.3, 1 - 1e-9:
        at = replace(p, q=share * p.q_max)
        assert u_plus < at.u_weak < gas.sonic < at.u_minus < p.u_spike
        assert (F(at.u_weak), F(at.u_minus)) == pytest.approx((-at.q, -at.q), 1e-12)
    for u in np.linspace(u_plus, p.u_spike, 23):
        height, b, _ = gas.at(u - gas.sonic)
        assert (height - p.q_max, b) == pytest.approx((F(u), slope(u) - 1), abs=1e-11)


def test_the_cubic_has_its_exact_limits():
    p = Parameters(2 / 3, flux="f(u) = u³/3")
    assert (p.is_cj, p.u_minus, p.u_weak) == (True, 1, 1)
    assert p.u_spike == pytest.approx(math.sqrt(3), abs=1e-14)
    assert Parameters(4 / 27, flux="u^1.5").is_cj
    assert Parameters(flux="u^3/3", u_off=math.sqrt(3)).u_off == math.sqrt(3)
    with pytest.raises(ValueError, match=r"0 ≤ q ≤ 0\.666666666667"):
        Parameters(0.667, flux="u^3/3")


@pytest.mark.parametrize(
    ("flux", "why", "where"),
    [
        ("-u^2", "not convex", 0),
        ("u^2/2 - u^4/20", "not convex", 1.29),
        ("u^2/2 + 1e-4*exp(-((u - 0.7)/0.001)^2)", "not convex", 0.7),
        ("u^2/2 + 1e-12*exp(-((u - 0.7123)/1e-7)^2)", "not convex", 0.712),
        ("u^3/3 - u^2/10", "not convex", 0),
        ("2u + u^2", "no sonic state", 0),
        ("u/2", "no sonic state", 100),
        ("-log(u + 0.1)", "no sonic state", 100),
        ("u ln(u)", "not finite", 0),
        ("u^2/2 + 1e-9*sqrt(1.5 - u)", "not convex|not finite", 1.5),
        ("u^2/2 + sqrt((u - 0.5)^2)/4", "not smooth", 0.5),
        ("u^2/2 + sqrt((u - 0.5)^2 + 1e-10)/4", "too sharply", 0.5),
        ("(u - 1)^4 + u", "flat at its sonic state", 1),
    ],
)
def test_a_refusal_says_where_and_why(flux, why, where):
    with pytest.raises(ValueError, match=rf"^flux = .*(?:{why})") as refusal:
        Parameters(0.01, flux=flux)
    place = re.search(r"u = ([\d.e-]*\d)", str(refusal.value))[1]
    assert float(place) == pytest.approx(where, abs=6e-3)


def test_only_the_way_from_the_unburned_state_to_the_spike_matters():
    assert analyze(Parameters(flux="u^2/2 + 1e-4*exp(-((u - 2.01)/0.001)^2)")).verdict == "stable"
    assert Parameters(flux="u^2/2 - 1e-12*sqrt(2.001 - u)").u_spike == pytest.approx(2)
    assert Parameters(0.1, u_plus=1.2, u_ig=1.3, flux="u^2/4").u_spike == pytest.approx(2.8)
    with pytest.raises(ValueError, match=r"no sonic state above u = 1\.2"):
        Parameters(0, u_plus=1.2, u_ig=1.3, flux="u^2/2")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (dict(flux="E_A*u^2"), "flux = .* 'E_A' is unknown; a formula may use u, pi"),
        (dict(flux="__import__('os')"), "flux = .* cannot be read"),
        (dict(flux="phi = u^2"), "flux = .* cannot be read"),
        (dict(flux=" "), "flux is empty"),
        (dict(flux="u" * 201), "flux is too long"),
        (dict(flux=math.sin), "flux must be text"),
        (dict(model="Majda"), "model = 'Majda' is unknown.*'larrouturou' or 'rosales-majda'"),
        (dict(model=None), "model = None is unknown"),
    ],
)
def test_other_refusals_name_the_field(given, message):
    with pytest.raises(ValueError, match=f"^{message}"):
        Parameters(**given)


def test_the_new_fields_are_keywords_and_an_old_pickle_lacks_them():
    with pytest.raises(TypeError):
        Parameters(0.3, 1, 1, 1, 0, 0.1, "u^3/3")
    old = Parameters(q=0.2)
    del vars(old)["flux"], vars(old)["model"]
    assert vars(pickle.loads(pickle.dumps(old))) == vars(Parameters(q=0.2))
    p = Parameters(flux=np.str_(" u^3/3 "), model=np.str_("larrouturou"))
    assert repr(p).endswith("flux='u^3/3', model='larrouturou')")
