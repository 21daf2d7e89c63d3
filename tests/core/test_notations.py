"""A formula pasted from another notation is read as meant, or refused at the true cause."""

import re
import sys
import unicodedata

import pytest

from explorer import Parameters
from explorer.core.formula.parse import parse, tidy
from explorer.core.formula.program import assemble

APPLIED, TIMES, ZERO_WIDTH = "\u2061", "\u2062", "\u200b"
# Each plain formula, and other ways to write it.
SAME = {
    "exp(-E_A/u)": [
        "exp(−Eₐ/u)",
        "exp(-Eᴬ/u)",
        f"exp{APPLIED}(−𝐸_𝐴/𝑢)",
        f"exp{APPLIED}〖(−E_(A)⁄u)〗",
        f"\ufeff\u200ee\xadxp(-E_A{ZERO_WIDTH}/\u2060u\ufe0f)\u202c",
        "phi = @(u) exp(-E_A./u);",
        r"$\varphi(u) = \exp\left(\frac{-E_{A}}{u}\right)$",
        r"φ(u) = \(\exp\Bigl[ -E_\mathrm{a} / u \Bigr]\)",
        r"\[\operatorname{exp}\!\left\{ -{E}_{\text{A}}/u \right\}\]",
        r"{\displaystyle \phi = \exp \dfrac {-\mathrm{E\_A}} u}",
        "\\exp\big(\tfrac{-E_A}{u}\right)",  # not a raw string
    ],
    "e^(-2u)": [
        "e⁻²ᵘ",
        f"e⁻²{TIMES}ᵘ",
        "e⁻²·ᵘ",
        r"\mathrm{e}^{-2\,u}",
        r"{\rm e}^{-2u}",
        "ⅇ^〖-2𝑢〗",
    ],
    "e^(-1/u)": ["e⁻¹/ᵘ", "e⁻¹ᐟᵘ", r"e^\frac{-1}u"],
    "e^(u - 1)": ["e⁽ᵘ⁻¹⁾", "eᵘ ⁻ ¹"],
    "e^(u^2)": ["e^u²", "e^u^2", "e^{u}^2"],
    "2^u": ["2ᵘ", "2.^u", "2 .^ u"],
    "u^0.5": ["u⁰·⁵", "u⁰˙⁵", "u⁰.⁵", "u¹ᐟ²", "u¹⁄²", "√u", r"\sqrt u", r"u^\frac12", "u.^.5"],
    "u^10": ["u¹⁰", "u⁺¹⁰", "$u^{10}$", f"u^1{ZERO_WIDTH}0"],
    "u^(1/3)": [r"\sqrt[3]{u}", r"\sqrt[3]u", "sqrt[3]{u}"],
    "u^2*u": ["u²u", "u^{2}u", "u.^2.*u", r"u^2\cdot u", "u^2\times u"],
    "u^2*e^-u": ["$u^2e^{-u}$", f"u^2{TIMES}e^-u"],
    "u^-2/u": ["u.^-2./u", "u⁻²/u"],
    "u*e^-u": ["ue^{-u}", f"u{TIMES}e⁻ᵘ"],
    "6u": [f"2{TIMES}3{TIMES}u", r"2\times3~u"],
    "u/2": [r"\frac u2", r"$\frac{u}{2}$.", r"\frac12u", r"\frac{1}{2}u", "\frac{u}2"],
    "(u/2)^2": [r"\frac{u}{2}^2", r"{\left(u/2\right)}^2", "〖(u/2)〗^2"],
    "3/(u/2)": [r"3/\frac{u}{2}"],
    "u_off - u_ig": [
        "uₒff - uᵢg",
        "uᵒᶠᶠ - uᵢᵍ",
        "u_(off) - 〖u〗_ig",
        r"u_{\text{off}}-u_{\rm ig}",
    ],
    "ln(u)/ln(10)": [r"\log_{10} u", r"\log_{10}(u)", "log₁₀(u)", "log10(u)"],
    "sin(u)^2": [
        r"\sin^2(u)",
        r"\sin^2 u",
        "sin²(u)",
        r"\sin^{2}{\left(u \right)}",
        "〖sin〗^2 (u)",
    ],
    "sin(2pi u) + 2": [r"\sin 2\pi u + 2", f"sin{APPLIED}2{TIMES}π{TIMES}u + 2"],
    "sin(u)cos(u^2)": [r"\sin u\cos u^2"],
    "tanh(u)": ["\tanh(u)", r"\tanh u", r"\tanh{u}"],
}


def program(text):
    return assemble(parse(tidy(text)).tree, dict(E_A=1.5, u_ig=0.1, u_off=3.0))


@pytest.mark.parametrize("meant", SAME)
def test_it_is_read_as_meant(meant):
    assert {text: program(text) for text in SAME[meant]} == dict.fromkeys(
        SAME[meant], program(meant)
    )


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("2₃", 2, "a subscript may stand only"),
        ("u₂", 1, "a subscript may stand only"),
        ("$u^2_{ig}$", 5, "before any power"),
        ("2②", 2, "circled digit two"),
        ("2º", 2, "ordinal indicator"),
        ("½u", 1, "(1/2)"),
        ("eᵃ", 2, "the name 'ᵃ' is unknown"),
        ("2⁻u", 2, "be raised too"),
        ("u²^3", 3, "two things"),
        ("u²·⁵", 3, "a point or a product"),
        ("e⁻¹/²ᵘ", 6, "two things"),
        (f"1/2{TIMES}u", 4, "two things"),
        (f"e^2{TIMES}u", 4, "two things"),
        (f"u{TIMES}-1", 3, "'-' stands where a number"),
        ("2\u20641/2", 2, "invisible plus"),
        ("\u202e3-u", 1, "right-to-left override"),
        ("〖2u〗^2", 5, "do not show"),
        ("2.^u.^2", 5, "(a^b)^c or a^(b^c)"),
        ("2.^-u^2", 6, "(a^b)^c or a^(b^c)"),
        ("u.*2^u^2", 7, "(a^b)^c or a^(b^c)"),
        (r"2 \ u", 3, "b/a"),
        ("$u^23$", 4, "only the first digit"),
        (r"\sqrt23", 6, "only the first digit"),
        (r"2\frac12", 2, "two things"),
        (r"2\mathrm{e}{-3}", 2, "power of ten"),
        (r"\sin^{-1}(u)", 5, "inverse"),
        (r"\sin{u}^2", 8, "two things"),
        (r"\ln u/2", 6, "where the argument of log ends"),
        (r"\ln 2\,u", 8, "where the argument of log ends"),
        (r"\sin 2\sqrt{u}", 7, "where the argument of sin ends"),
        ("√2u", 3, "where the argument of sqrt ends"),
        (r"\log_1 u", 1, "base"),
        (r"2\cosh(u)", 2, r"'\cosh' is unknown"),
        ("2\tan(u)", 2, r"'\tan' is unknown"),
        (r"\\frac{1}{u}", 1, "one backslash"),
        ("$u + 1", 1, "enclose the whole formula"),
        (f"  u  {ZERO_WIDTH}+   v", 11, "the name 'v'"),
    ],
)
def test_a_refusal_has_the_cause_and_its_place_as_typed(text, place, cause):
    with pytest.raises(ValueError, match=f"at character {place}: .*{re.escape(cause)}"):
        Parameters(phi=text)


def test_invisible_text_is_empty():
    with pytest.raises(ValueError, match="is empty but for invisible characters"):
        Parameters(phi=f"{ZERO_WIDTH} {APPLIED}{TIMES}")


def test_no_character_is_folded_into_another_meaning():
    read = 0
    for character in filter(unicodedata.decomposition, map(chr, range(sys.maxunicode + 1))):
        simple = unicodedata.normalize("NFKC", character)
        if simple not in (*"0123456789", "u", "U", "e"):
            continue
        style = unicodedata.decomposition(character).split()[0]
        if style in ("<font>", "<wide>", "<super>"):
            meant = f"2^{simple}" if style == "<super>" else f"2{simple}"
            assert program(f"2{character}") == program(meant)
            read += 1
        else:
            with pytest.raises(ValueError, match="at character 2"):
                tidy(f"2{character}")
    assert read > 100
