"""From the tokens of a formula to a tree, by recursive descent.

    sum      = product (("+" | "-") product)*
    product  = signed (("*" | "/") signed | power)*      the last is a product such as 2u
    signed   = ("+" | "-") signed | power
    power    = atom ("^" signed)?
    atom     = number | name | "(" sum ")" | "frac" argument argument | "sqrt" index? argument
             | function base? ("^" atom)? ("(" sum ")" | bare)

Python's own parser would not read 2u, could not say where a pasted text is wrong, and can be made
to exhaust the stack.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple, NoReturn

from explorer.core.errors import BadValueError
from explorer.core.formula.characters import APPLIED, RAISED, TIMES, is_invisible, on_the_line
from explorer.core.formula.tokens import CLOSING, FUNCTIONS, SUBJECTS, Scanner, Token, refuse

MAX_LENGTH, MAX_NESTING = 200, 20
_CONSTANTS = {"pi": math.pi, "e": math.e}
# In a string that is not raw, Python makes a control character of the start of \frac or \tanh.
_ESCAPED = re.compile(
    "[\a\b]|\f(?=rac)|\v(?=ar)|\t(?=an|au|heta|hin|imes|ext|frac)|\r(?=ight|m|[bh])"
)
_UNESCAPED = dict(zip("\a\b\f\v\t\r", (r"\a", r"\b", r"\f", r"\v", r"\t", r"\r"), strict=True))

# A number, a variable's name, or (operation, operands…) for + − * / ^ or one of FUNCTIONS.
Tree = float | str | tuple


class Formula(NamedTuple):
    """`capitals` are the places in the text of each lone capital E, which is read as e."""

    tree: Tree
    names: frozenset[str]
    capitals: tuple[int, ...]


class _Parser:
    def __init__(self, text: str, field: str) -> None:
        scanner, self._field = Scanner(text, field), field
        self._text, self._tokens, self._is_latex = text, scanner.tokens, scanner.is_latex
        self._is_matlab = any(t.kind == "sign" and t.typed[:1] == "." for t in self._tokens)
        self._next = self._depth = 0
        self._last_atom = range(0)  # its tokens
        self._names: set[str] = set()
        self._capitals: list[int] = []

    def formula(self) -> Formula:
        tree = self._sum()
        if self._peek().kind != "end":
            self._unexpected("an operator")
        return Formula(tree, frozenset(self._names), tuple(self._capitals))

    def _peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._next + ahead, len(self._tokens) - 1)]

    def _take(self) -> Token:
        self._next += 1
        return self._peek(-1)

    def _fail(self, token: Token, fault: str) -> NoReturn:
        refuse(self._field, self._text, token.at, fault)

    def _ambiguous(self, token: Token, form: str, one: str, other: str) -> NoReturn:
        self._fail(token, f"{form} could mean two things: write {one} or {other}")

    def _unexpected(self, wanted: str) -> NoReturn:
        token = self._peek()
        if token.kind == "end":
            self._fail(token, f"{wanted} must follow")
        if token.text == "⁾":
            self._fail(token, f"{wanted} must follow, and be raised too")
        what = "an invisible times sign" if token.text == TIMES else f"'{token.typed}'"
        hint = "; write this power with ^ and brackets" if token.typed[:1] in (*RAISED,) else ""
        self._fail(token, f"{what} stands where {wanted} should{hint}")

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
            elif token.kind == "name" or token.text in (*CLOSING, TIMES):
                if last == "/":
                    self._ambiguous(token, "a/bc", "a/(b*c)", "(a/b)*c")
                self._next += token.text == TIMES
                whole = self._peek(-1).text.isdigit() and self._peek(-2).text not in ("^", "frac")
                tree = ("*", tree, factor := self._power())
                if whole and token.text == "frac" and _is_common_fraction(factor):
                    self._ambiguous(token, "a number before a fraction", "+", "* between them")
            else:
                return tree

    def _signed(self, under: Token | None = None) -> Tree:
        """`under` is the ^ whose exponent this is, if it is one."""
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            self._fail(self._peek(), f"brackets, signs and powers may nest {MAX_NESTING} deep")
        tree: Tree
        if self._peek().text in ("+", "-"):
            tree = ("*", -1.0 if self._take().text == "-" else 1.0, self._signed(under))
        else:
            tree = self._power(under)
        self._depth -= 1
        return tree

    def _power(self, under: Token | None = None) -> Tree:
        base = self._atom()
        if self._peek().text != "^":
            return base
        sign = self._take()
        if under and self._is_doubtful_tower(under, sign):
            self._ambiguous(sign, "a power of a power", "(a^b)^c", "a^(b^c)")
        tree = ("^", base, self._signed(sign))
        if self._runs_on():
            self._ambiguous(self._peek(), "a^2b", "a^(2*b)", "a^2*b")
        return tree

    def _is_doubtful_tower(self, first: Token, second: Token) -> bool:
        """MATLAB reads a^b^c as (a^b)^c, LaTeX refuses it, and u²^3 looks like (u²)³."""
        if first.typed[0] in RAISED or second.typed[0] in RAISED:
            return first.typed[0] in RAISED
        # In 2.^u the point is taken as the number's.
        dotted = any(self._text[sign.at - 1 :].startswith(".^") for sign in (first, second))
        return dotted or self._is_matlab or self._is_latex

    def _runs_on(self) -> bool:
        """Whether a name touches the exponent just read, and may have been meant as part of it."""
        last, joint = self._peek(-1), self._peek()
        times = joint.text == TIMES
        name = self._peek(times)
        if not (joint.touches and name.touches and name.kind == "name"):
            return False
        if (times or self._is_latex) and name.text in (*FUNCTIONS, "frac", "e"):
            return False
        return last.kind == "number" or (times and last.kind == "name")

    def _atom(self) -> Tree:
        start, token = self._next, self._peek()
        tree: Tree
        if token.kind == "number":
            if not math.isfinite(tree := float(self._take().text)):
                self._fail(token, "this number is too large")
        elif token.text in CLOSING:
            tree = self._group()
        elif token.kind != "name":
            self._unexpected("a number, a name or a bracket")
        elif self._take().text == "frac":
            tree = self._fraction()
        elif token.text in FUNCTIONS:
            tree = self._root(token) if token.text == "sqrt" else self._call(token)
        elif token.text in _CONSTANTS:
            tree = _CONSTANTS[token.text]
            if on_the_line(token.typed) == "E":
                self._capitals.append(token.at)
        else:
            self._names.add(tree := token.text)
        self._last_atom = range(start, self._next)
        return tree

    def _bracketed(self) -> Tree:
        opening = self._take()
        tree, closing = self._sum(), CLOSING[opening.text]
        if self._peek().text != closing:
            wanted = f"'{closing}', to close the bracket at character {opening.at + 1},"
            self._unexpected("an operator" if opening.text == "⁽" else wanted)
        self._take()
        return tree

    def _is_hidden(self, bracket: Token) -> bool:
        """Whether a bracket does not show in the typeset formula."""
        return bracket.text == "〖" or (bracket.text == "{" and self._is_latex)

    def _group(self) -> Tree:
        opening, first = self._peek(), self._next + 1
        tree = self._bracketed()
        single = self._last_atom == range(first, self._next - 1)
        raised = self._peek().text == "^" and self._tokens[first - 2].text != "^"
        if raised and self._is_hidden(opening) and not (single or _is_power(tree)):
            self._ambiguous(self._peek(), "{ab}^2, whose brackets do not show,", "(ab)^2", "ab^2")
        return tree

    def _argument(self) -> Tree:
        """Read what a LaTeX command takes: a group, a name or one digit."""
        token = self._peek()
        if token.kind == "number" and len(token.text) > 1:
            self._fail(token, f"LaTeX takes only the first digit: write {{{token.text}}}")
        return self._bracketed() if token.text in CLOSING else self._atom()

    def _fraction(self) -> Tree:
        if re.fullmatch(r"\d\d", digits := self._peek().text):  # \frac12
            self._take()
            return ("/", float(digits[0]), float(digits[1]))
        return ("/", self._argument(), self._argument())

    def _root(self, name: Token) -> Tree:
        """Read what follows sqrt, which may be an index too, as in \\sqrt[3]{u}."""
        is_command, opening = name.typed.startswith("\\"), self._peek().text
        if not (is_command or opening in CLOSING):
            return ("sqrt", self._bare(name))
        first = self._argument()
        lost_backslash = self._peek().text == "{" and self._peek(-2).text.isdigit()
        if opening == "[" and (is_command or (lost_backslash and isinstance(first, float))):
            return ("^", self._argument(), ("/", 1.0, first))
        return ("sqrt", first)

    def _call(self, name: Token) -> Tree:
        base = self._take().text if self._peek().kind == "base" else "e"
        if base != "e" and float(base) in (0, 1):
            self._fail(name, f"{base} cannot be the base of a logarithm")
        power = self._power_of(name) if self._peek().text == "^" else None
        opening, inner = self._peek(), self._peek(1)
        tree = (name.text, self._bracketed() if opening.text in CLOSING else self._bare(name))
        if self._peek().text == "^" and self._is_hidden(opening) and inner.text not in CLOSING:
            self._ambiguous(self._peek(), "f{u}^2", "f(u)^2", "f(u^2)")
        divided = tree if base == "e" else ("/", tree, math.log(float(base)))
        return divided if power is None else ("^", divided, power)

    def _power_of(self, name: Token) -> float:
        """Read the power in sin^2(u). Any but a whole one may mean something else."""
        sign, power = self._take(), None
        if self._peek().kind == "number" or self._peek().text in CLOSING:
            power = self._atom()
        if name.text == "exp":
            self._ambiguous(sign, "exp^a", "exp(a)", "exp(u)^a")
        if not (isinstance(power, float) and power.is_integer()):
            self._fail(sign, f"this power may mean an inverse: write {name.text}(u)^a for a power")
        return power

    def _bare(self, name: Token) -> Tree:
        """Read an argument without brackets, as in \\sin 2\\pi u, if its end is beyond doubt."""
        typeset = self._is_latex or APPLIED in self._text or name.typed == "√"
        if not (typeset and self._peek().kind in ("number", "name")):
            self._unexpected(f"a bracket, as in {name.text}(u),")
        tree = factor = self._power()
        while name.text != "sqrt" and isinstance(factor, float) and factor != math.e:
            times = self._peek().text == TIMES
            token = self._peek(times)
            if token.kind != "name" or token.text in (*FUNCTIONS, "frac"):
                break
            if not (token.touches or "pi" in (token.text, self._peek(-1).text)):
                break
            self._next += times
            tree = ("*", tree, factor := self._power())
        # Another function ends it too, as in sin u cos u; but sin 2 ln u and ln u √u may run on.
        joint = self._peek().text
        function = self._peek(joint in ("*", "/", TIMES)).text
        parted = function in FUNCTIONS and function != "sqrt" and not isinstance(factor, float)
        if not (parted or joint in ("", "+", "-", *CLOSING.values())):
            fault = f"it is unclear where the argument of {name.text} ends: put it in brackets"
            self._fail(self._peek(), fault)
        return tree


def _is_power(tree: Tree) -> bool:
    return isinstance(tree, tuple) and tree[0] == "^"


def _is_common_fraction(tree: Tree) -> bool:
    return isinstance(tree, tuple) and all(
        isinstance(part, float) and part.is_integer() for part in tree[1:]
    )


def tidy(text: str, field: str = "phi") -> str:
    """Return a formula with single spaces, or raise a ValueError that says where it is wrong."""
    if len(text) <= MAX_LENGTH:
        text = _ESCAPED.sub(lambda found: _UNESCAPED[found[0]], text)
    if len(text) > MAX_LENGTH:
        raise BadValueError(
            f"{field} is too long: it has {len(text):,} characters, and the limit is {MAX_LENGTH}"
        )
    if all(map(is_invisible, text)):
        but = " but for invisible characters" if text.strip() else ""
        example = SUBJECTS[field].example
        raise BadValueError(f"{field} is empty{but}: give a formula such as {example}, or None")
    parse(text, field)  # before spaces are dropped, so that a fault's place is that as typed
    return " ".join(text.split())


@lru_cache(maxsize=256)
def parse(text: str, field: str = "phi") -> Formula:
    """Read a text that `tidy` allows, or raise a ValueError that says where it is wrong."""
    return _Parser(text, field).formula()
