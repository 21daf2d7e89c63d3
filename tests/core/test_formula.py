"""Reading a typed ignition function, and refusing a bad one."""

import math
import pickle
import re

import numpy as np
import pytest

from explorer import Parameters
from explorer.core.formula.parse import MAX_LENGTH, MAX_NESTING
from explorer.core.ignition import ignition_of

U = np.linspace(0.15, 1.95, 10)


def phi(text, u=U, **given):
    p = Parameters(**{"E_A": 1.5, "u_off": 3} | given, phi=text)
    return ignition_of(p)(u - p.u_ig)


@pytest.mark.filterwarnings("ignore:.*E is read as")
@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("EXP(−e_a/U)", lambda u: np.exp(-1.5 / u)),
        ("e^-u + E**(–2u)", lambda u: np.exp(-u) + np.exp(-2 * u)),
        ("2u(u_off − u)pi", lambda u: 2 * u * (3 - u) * np.pi),
        ("(u - u_ig)²/[1 + u²]", lambda u: (u - 0.1) ** 2 / (1 + u * u)),
        ("5 - u^2 + -u^-1/100", lambda u: 5 - u * u - 0.01 / u),
        ("2^u^2", lambda u: 2 ** (u**2)),
        ("u^u", lambda u: u**u),
        ("8/u/2", lambda u: 4 / u),
        ("3 - u - .5", lambda u: 2.5 - u),
        ("2e-1 + 2e × u", lambda u: 0.2 + 2 * np.e * u),
        ("Ln(1+u) log(3·u_off) √(u)", lambda u: np.log1p(u) * np.log(9) * np.sqrt(u)),
        (
            "3 + sin(2π u) cos(u) + tanh(u - 1)",
            lambda u: 3 + np.sin(2 * np.pi * u) * np.cos(u) + np.tanh(u - 1),
        ),
        ("2 + (u - 1)^3", lambda u: 2 + (u - 1) ** 3),
        ("1/(1 + exp(-900(u - 1)))", lambda u: (1 + np.tanh(450 * (u - 1))) / 2),
        ("(1 + tanh(90(u - 1)))/2", lambda u: (1 + np.tanh(90 * (u - 1))) / 2),
        ("1 - exp(-(u - u_ig)^4)", lambda u: -np.expm1(-((u - 0.1) ** 4))),
        ("u^2 - 2u + 1.0001", lambda u: (u - 1) ** 2 + 1e-4),
        ("sin(u)^2 + cos(u)^2", lambda u: 1 + 0 * u),
        (" 0.5\n", lambda u: 0.5 + 0 * u),
    ],
)
def test_it_is_read_as_people_type_it(text, function):
    value, slope = phi(text)
    assert value == pytest.approx(function(U), rel=1e-7, abs=1e-12)
    assert slope == pytest.approx(function(U + 1e-20j).imag / 1e-20, rel=1e-6, abs=1e-8)
    assert phi(text, np.array([0.05])).tolist() == [[0], [0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("exp(-Q/u)", "at character 6: the name 'Q' is unknown; a formula may use u, E_A"),
        ("__import__('os')", "at character 1"),
        ("u.real", "at character 2"),
        ("exp(-1/u", "at its end: ')', to close the bracket at character 4"),
        ("u +* 2", "at character 4: '*' stands where a number"),
        ("u)", "at character 2: ')' stands where an operator"),
        ("0,5", "write a decimal with a point"),
        ("2 3", "at character 3"),
        ("exp u", "as in exp(u)"),
        ("E_A/2u", "could mean two things"),
        ("e^2u", "could mean two things"),
        ("1e999", "too large"),
        (" ", "is empty"),
        (2, "must be text"),
        ("u" + "+u" * 10**6, f"the limit is {MAX_LENGTH}"),
        ("(" * 21 + "u" + ")" * 21, f"may nest {MAX_NESTING} deep"),
        ("-" * 150 + "u", "may nest"),
        ("u^" * 90 + "u", "may nest"),
        ("0", "is 0 at u = 0.1"),
        ("1/0", "is not finite"),
        ("2 - u", "is 0 at u = 2:"),
        ("u - 0.2", "is -0.1 at u = 0.1:"),
        ("log(u - 1)", "is not finite at u = 0.1:"),
        ("1/(u - u_ig)", "is not finite at u = 0.1:"),
        ("5 - log(u - u_ig)", "is not finite at u = 0.1:"),
        ("(u - 1.2345)^2", "is 0 at u = 1.2345:"),
        ("1 + sin(5u)", "is 0 at u = 0.942478:"),
        ("1/(u - 1.2345)^2", "is not finite at u = 1.2345:"),
        ("1 - 2exp(-((u - 1.2345)/1e-7)^2)", "at u = 1.2345:"),
        ("9^9^9^9", "is not finite"),
        ("u_off - u", "u_off is inf unless it is given"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_text_is_refused_with_its_place(text, message):
    with pytest.raises(ValueError, match=f"^phi .*{re.escape(message)}"):
        Parameters(phi=text)


def test_the_limits_themselves_are_allowed():
    Parameters(phi="(" * MAX_NESTING + "u" + ")" * MAX_NESTING)
    assert phi("u" + "+u" * 99)[0] == pytest.approx(100 * U)


def test_a_point_stays_a_value():
    p = Parameters(phi=np.str_("exp(-E_A/u)"))
    assert type(p.phi) is str and p != Parameters()
    assert {p} == {pickle.loads(pickle.dumps(p)), eval(repr(p))}


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(["u", "u", "u", "E_A", "u_ig", "pi", "2.0", "0.3", "40.0"])
    a, b = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    if rng.random() < 0.4:
        return f"{rng.choice(['exp', 'log', 'sqrt', 'tanh', 'sin', 'cos', '-'])}({a})"
    return f"({a}{rng.choice(['+', '-', '*', '/', '**'])}{b})"


def test_fuzzed_formulas_agree_with_python_or_are_refused():
    rng, accepted = np.random.default_rng(0), 0
    names = {name: getattr(np, name) for name in ("exp", "log", "sqrt", "tanh", "sin", "cos", "pi")}
    names |= dict(u=U, E_A=np.float64(1.5), u_ig=np.float64(0.1))
    for _ in range(300):
        text = random_formula(rng, 3)
        try:
            found = phi(text)[0]
        except ValueError as error:
            assert "finite and positive" in str(error), text
            continue
        with np.errstate(all="ignore"):
            assert found == pytest.approx(eval(text, names) + 0 * U, rel=1e-5, abs=1e-14), text
        accepted += 1
    assert accepted > 100


def test_fuzzed_text_is_read_or_refused_and_nothing_else():
    rng, outcomes = np.random.default_rng(1), set()
    pieces = [*"uuue12.+-*/^()() ,=<'\\\x00\ud800²⁻−½İπ√٣", "**", "exp(", "E_A", "1e", "ln", "u_ig"]
    for _ in range(2000):
        text = "".join(pieces[i] for i in rng.integers(len(pieces), size=rng.integers(1, 9)))
        try:
            outcomes.add(math.isfinite(ignition_of(Parameters(phi=text)).fastest))
        except ValueError as error:
            outcomes.add(str(error)[:3])
    assert outcomes == {True, "phi"}
