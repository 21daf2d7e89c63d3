"""From the text of a formula to a tree, by recursive descent.

    sum      = product (("+" | "-") product)*
    product  = signed (("*" | "/") signed | power)*      the last is a product such as 2u
    signed   = ("+" | "-") signed | power
    power    = atom ("^" signed)?
    atom     = number | name | function "(" sum ")" | "(" sum ")"

Python's own parser would not read 2u, could not say where a pasted text is wrong, and can be made
to exhaust the stack.
"""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple, NoReturn

from explorer.core.errors import BadValueError

MAX_LENGTH, MAX_NESTING = 200, 20
VARIABLES = ("u", "E_A", "u_ig", "u_off")
FUNCTIONS = ("exp", "log", "sqrt", "tanh", "sin", "cos")
_CONSTANTS = {"pi": math.pi, "e": math.e}
_SPELLINGS = {
    **{name.lower(): name for name in (*VARIABLES, *FUNCTIONS, *_CONSTANTS)},
    **{"ea": "E_A", "uig": "u_ig", "uoff": "u_off", "ln": "log", "π": "pi", "√": "sqrt"},
}
_KNOWN = "u, E_A, u_ig, u_off, pi, e, exp, log, ln, sqrt, tanh, sin and cos"
_SIGNS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∙∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    "ˆ": "^",
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)"
    r"|(?P<name>[a-z][a-z0-9_]*|[π√])"
    rf"|(?P<raised>⁻?[{_RAISED[:-1]}]+)"
    r"|(?P<sign>\*\*|\S)"
)

# A number, a variable's name, or (operation, operands…) for + − * / ^ or one of FUNCTIONS.
Tree = float | str | tuple


class Formula(NamedTuple):
    tree: Tree
    names: frozenset[str]


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


def _plain(character: str) -> str:
    """Return one character for one, so that places in the text stay as they are."""
    if character in _RAISED:
        return character
    simple = unicodedata.normalize("NFKC", character).lower()
    return _SIGNS.get(simple, simple) if len(simple) == 1 else character


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for found in _TOKEN.finditer("".join(map(_plain, text))):
        kind, word, at = found.lastgroup or "", found[0], found.start()
        if kind == "raised":  # u² is u^2
            power = unicodedata.normalize("NFKC", word).replace("−", "-")
            tokens += [_Token("sign", "^", at), _Token("raised", power, at)]
        else:
            tokens.append(_Token(kind, "^" if word == "**" else word, at))
    return [*tokens, _Token("end", "", len(text))]


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens, self._next, self._depth = text, _tokens(text), 0, 0
        self._names: set[str] = set()

    def formula(self) -> Formula:
        tree = self._sum()
        if self._peek().kind != "end":
            self._unexpected("an operator")
        return Formula(tree, frozenset(self._names))

    def _peek(self, ahead: int = 0) -> _Token:
        return self._tokens[self._next + ahead]

    def _take(self) -> _Token:
        self._next += 1
        return self._peek(-1)

    def _fail(self, token: _Token, fault: str) -> NoReturn:
        where = "at its end" if token.kind == "end" else f"at character {token.at + 1}"
        raise BadValueError(f"phi = {self._text!r} cannot be read {where}: {fault}")

    def _unexpected(self, wanted: str) -> NoReturn:
        token = self._peek()
        if token.kind == "end":
            self._fail(token, f"{wanted} must follow")
        typed = self._text[token.at : token.at + len(token.text)]
        hint = "; write a decimal with a point" if token.text == "," else ""
        self._fail(token, f"{typed!r} stands where {wanted} should{hint}")

    def _sum(self) -> Tree:
        tree = self._product()
        while self._peek().text in ("+", "-"):
            tree = (self._take().text, tree, self._product())
        return tree

    def _product(self) -> Tree:
        tree, last = self._signed(), "*"
        while True:
            token = self._peek()
            if token.text in ("*", "/"):
                last = self._take().text
                tree = (last, tree, self._signed())
            elif token.kind == "name" or token.text in _CLOSING:
                if last == "/":
                    self._fail(token, "a/bc could mean two things: write a/(b*c) or (a/b)*c")
                tree = ("*", tree, self._power())
            else:
                return tree

    def _signed(self) -> Tree:
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            self._fail(self._peek(), f"brackets, signs and powers may nest {MAX_NESTING} deep")
        tree: Tree
        if self._peek().text in ("+", "-"):
            tree = ("*", -1.0 if self._take().text == "-" else 1.0, self._signed())
        else:
            tree = self._power()
        self._depth -= 1
        return tree

    def _power(self) -> Tree:
        base = self._atom()
        if self._peek().text != "^":
            return base
        self._take()
        tree = ("^", base, self._signed())
        last, following = self._peek(-1), self._peek()
        if last.kind == "number" and following.kind == "name" and _touch(last, following):
            self._fail(following, "a^2b could mean two things: write a^(2*b) or a^2*b")
        return tree

    def _atom(self) -> Tree:
        token = self._peek()
        if token.kind in ("number", "raised"):
            if not math.isfinite(value := float(self._take().text)):
                self._fail(token, "this number is too large")
            return value
        if token.text in _CLOSING:
            return self._bracketed()
        if token.kind != "name":
            self._unexpected("a number, a name or a bracket")
        if (name := _SPELLINGS.get(self._take().text)) is None:
            typed = self._text[token.at : token.at + len(token.text)]
            self._fail(token, f"the name {typed!r} is unknown; a formula may use {_KNOWN}")
        if name in FUNCTIONS:
            if self._peek().text not in _CLOSING:
                self._unexpected(f"a bracket, as in {name}(u),")
            return (name, self._bracketed())
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        self._names.add(name)
        return name

    def _bracketed(self) -> Tree:
        opening = self._take()
        tree, closing = self._sum(), _CLOSING[opening.text]
        if self._peek().text != closing:
            self._unexpected(f"{closing!r}, to close the bracket at character {opening.at + 1},")
        self._take()
        return tree


def _touch(first: _Token, second: _Token) -> bool:
    return first.at + len(first.text) == second.at


def tidy(text: str) -> str:
    """Return the text with single spaces, or raise a ValueError if it is empty or too long."""
    if len(text) > MAX_LENGTH:
        raise BadValueError(
            f"phi is too long: it has {len(text):,} characters, and the limit is {MAX_LENGTH}"
        )
    if not text.strip():
        raise BadValueError("phi is empty: give a formula such as exp(-E_A/u), or None")
    return " ".join(text.split())


@lru_cache(maxsize=256)
def parse(text: str) -> Formula:
    """Read a tidy text, or raise a ValueError that says where it is wrong."""
    return _Parser(text).formula()
