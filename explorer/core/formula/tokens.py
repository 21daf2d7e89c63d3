"""From the text of a formula to its tokens, in plain, Unicode, MATLAB, Word or LaTeX notation."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from explorer.core.errors import BadValueError
from explorer.core.formula.characters import (
    APPLIED,
    DOTS,
    LOWERED,
    LOWERED_DIGITS,
    RAISED,
    RAISED_DIGITS,
    RIGHT_TO_LEFT,
    TIMES,
    described,
    on_the_line,
    plain,
)


class Subject(NamedTuple):
    symbol: str
    heading: str  # a pattern for the name that may stand before the formula
    variables: tuple[str, ...]
    example: str


VARIABLES = ("u", "E_A", "u_ig", "u_off")
SUBJECTS = {  # by their fields in `Parameters`
    "phi": Subject("φ", r"\\?(?:var)?phi|φ", VARIABLES, "exp(-E_A/u)"),
    "flux": Subject("f", "flux|f", ("u",), "u^3/3"),
}
FUNCTIONS = ("exp", "log", "sqrt", "tanh", "sin", "cos")
# LaTeX's \{ is a bracket that shows, and ⁽ opens a raised run.
CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "〖": "〗", "⁽": "⁾"}

_NAMES = {
    **{name.lower(): name for name in (*VARIABLES, *FUNCTIONS, "pi", "e")},
    **{"ea": "E_A", "uig": "u_ig", "uoff": "u_off", "ln": "log", "π": "pi", "√": "sqrt"},
}
_COMMANDS = {
    **{name: ("name", _NAMES[name]) for name in (*FUNCTIONS, "ln", "pi")},
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), ("name", "frac")),
    **dict.fromkeys(("cdot", "times", "ast"), ("sign", "*")),
    **{"div": ("sign", "/"), "lbrack": ("sign", "["), "rbrack": ("sign", "]")},
    **dict.fromkeys(("{", "lbrace"), ("sign", "\\{")),
    **dict.fromkeys(("}", "rbrace"), ("sign", "\\}")),
}
_KNOWN = "pi, e, exp, log, ln, sqrt, tanh, sin and cos"
_SUBSCRIPTS = "a subscript may stand only in E_A, u_ig, u_off and log_10, before any power"
_DELIMITERS = "LaTeX's $…$, \\(…\\) or \\[…\\] must enclose the whole formula"
_FAULTS = {
    **dict.fromkeys(("_", *LOWERED), _SUBSCRIPTS),
    **dict.fromkeys(("$", "\\(", "\\)", "\\[", "\\]"), _DELIMITERS),
    **dict.fromkeys(RIGHT_TO_LEFT, "it makes the formula look other than it is, so remove it"),
    **dict.fromkeys("¼½¾⅓⅔", "write a fraction as in (1/2)"),
    ",": "write a decimal with a point",
    "|": "for an absolute value, write sqrt((…)^2)",
    "\\": "divide with /",
    "\\\\": "a LaTeX command has one backslash",
    "\N{INVISIBLE PLUS}": "write + in its place",
}


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE | re.ASCII)


_FONT = r"\\(?:math(?:rm|it|bf|sf)|text(?:rm|it|bf|normal)?|operatorname|mbox|rm|it|bf)(?![a-z])"
_SIZE = r"\\(?:m?left|m?right|bigg?[lr]?|(?:display|text)style)(?![a-z])"
_GAP = r"\\(?:[,;:!> ]|(?:q?quad|thinspace|enspace)(?![a-z]))"
_WORD = r" *(?P<kept>[a-z][a-z_ ]*)"
_HEADING = r"^ *(?P<kept>\{)? *(?:(?:NAME) *(?:\( *u *\) *)?:?=)? *(?:@\( *u *\))?"
_STOP = r"[.,;] *$"
# Markup that does not affect the value. Each match in turn is blanked out, except its group `kept`.
_MARKUP = (
    rf"(?P<kept>\\\\)|{_SIZE}|{_GAP}|\\(?=_)|{APPLIED}",
    _HEADING,
    _STOP,
    r"^ *(\$\$?)(?P<kept>.*?)\1 *$",
    r"^ *\\\((?P<kept>.*)\\\) *$",
    r"^ *\\\[(?P<kept>.*)\\\] *$",
    _HEADING,
    _STOP,
    rf"{_FONT} *\{{{_WORD}\}}",
    rf"\{{ *{_FONT}{_WORD}\}}",
    _FONT,
    r"[{〖] *(?P<kept>[a-z]+) *[}〗](?= *_)",
    rf"[{{〖] *(?P<kept>\\?(?:{'|'.join(FUNCTIONS)}|ln)) *[}}〗]",
)
# These look like one thing to a reader and another to LaTeX or MATLAB.
_AMBIGUITIES = {
    _pattern(rf"(?<=[\d.])(?:{_FONT} *\{{e\}}(?=\{{?[-+]?\d)|e(?=\{{[-+]?\d+\}}))"): (
        "this e could be 2.718 or a power of ten: write 2*e or 2e-3"
    ),
    _pattern(r"(?<=\^) *\d\d"): "LaTeX raises only the first digit: write ^{23} or ^2*3",
}
_LEFT_DIVISION = _pattern(r"[^\\$]*[ .](?P<sign>\\) [^\\$]*")
# Unicode has no lowered g, f or capital, so people raise them instead.
_RAISED_SUBSCRIPT = re.compile("(?<=[uU])(?:[iᵢⁱ]ᵍ|ⁱg|[oₒᵒ]ᶠᶠ|ᵒff)|(?<=E)[ᴬᵃ]")
# Unicode has no raised slash or point either, so a plain one between raised characters is raised.
_RUN = rf"[{RAISED}](?: *[/*.{TIMES}]? *[{RAISED}])*"
_RAISED_DOT = re.compile(rf"([{RAISED_DIGITS}]+)(\*)(?=[{RAISED_DIGITS}])")
_BASE = r"(?:\d+\.?\d*|(?-i:e))"
_TOKEN = _pattern(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
    rf"|(?P<log>\\?log(?: *_ *(?:[{{(〖] *{_BASE} *[}})〗]|{_BASE})|[{LOWERED_DIGITS}]+|ₑ)"
    r"|log(?:10|2)(?= *\())"
    rf"|(?P<name>[a-z][a-z\d{LOWERED}]*(?: *_ *(?:[{{(〖][\w ]*[}})〗]|[\w{LOWERED}]*))?|[π√])"
    r"|(?P<command>\\(?:[a-z]+|[{}]))"
    rf"|(?P<raised>{_RUN})"
    rf"|(?P<sign>\*\*|\.?[*/^]|[-+()\[\]{{}}〖〗{TIMES}])"
    r"|(?P<other>\\[\\()\[\]]|[^ ])"
)
# LaTeX sets names side by side, as in ue^{-u}.
_FIRST_OF_SEVERAL = _pattern(r"(?P<name>e_a|[ue])(?=[ue]+(?![a-z\d]))")
_NUMERATOR = _pattern(r"(?P<name>[ue])(?=\d)")  # as in \frac u2


class Token(NamedTuple):
    """A "number", "name", "sign", "base" of a logarithm, or the "end".

    Attributes:
        text: its one spelling.
        at: where it starts in the text as typed.
        typed: how it was typed; "" if it is only implied.
        touches: whether it follows the last token with no space.
    """

    kind: str
    text: str
    at: int
    typed: str = ""
    touches: bool = False


def refuse(field: str, text: str, at: int, fault: str) -> NoReturn:
    where = "at its end" if at == len(text) else f"at character {at + 1}"
    raise BadValueError(f"{field} = {text!r} cannot be read {where}: {fault}")


def _blanked(found: re.Match[str]) -> str:
    kept = found.groupdict().get("kept") or ""
    return (" " * (found.start("kept") - found.start()) + kept if kept else "").ljust(len(found[0]))


class Scanner:
    """Splits a text into tokens, or raises a ValueError that says where it is wrong.

    Attributes:
        tokens: all of them, in order. The last is the "end".
        is_latex: whether the text has marks that only LaTeX uses.
    """

    def __init__(self, text: str, field: str) -> None:
        self._text, self._field, self._subject = text, field, SUBJECTS[field]
        # Every later step keeps the line's length, so that these stay the places of its characters.
        self._places = [at for at, character in enumerate(text) if plain(character)]
        line = "".join(map(plain, text))
        if found := _LEFT_DIVISION.fullmatch(line):
            self._fail(found.start("sign"), "a \\ b could be a product or b/a: write * or /")
        self.is_latex = any(mark in line for mark in ("\\", "$", "_{"))
        self._parts_names = self.is_latex or "^{" in line
        if self.is_latex:
            line = line.replace("~", " ")
            for pattern, fault in _AMBIGUITIES.items():
                if found := pattern.search(line):
                    self._fail(found.start(), fault)
        for markup in _MARKUP:
            line = _pattern(markup.replace("NAME", self._subject.heading)).sub(_blanked, line)
        line = _RAISED_SUBSCRIPT.sub(lambda found: on_the_line(found[0]), line)
        line = _RAISED_DOT.sub(self._raised_dot, line)
        self.tokens = [*self._scan(line), Token("end", "", len(text))]

    def _fail(self, index: int, fault: str) -> NoReturn:
        refuse(self._field, self._text, self._places[index], fault)

    def _raised_dot(self, found: re.Match[str]) -> str:
        if self._text[self._places[found.start(2)]] not in DOTS:
            return found[0]
        if found[1] != "⁰":
            self._fail(found.start(2), "this dot could be a point or a product: write as in u^1.5")
        return "⁰."

    def _scan(self, line: str) -> Iterator[Token]:
        end = 0
        while found := _TOKEN.search(line, end):
            start = found.start()
            first = _FIRST_OF_SEVERAL.match(line, start) if self._parts_names else None
            numerator = _NUMERATOR.match(line, start) if line[:end].endswith("frac") else None
            found, touches = first or numerator or found, start == end
            kind, word, end = found.lastgroup or "", found[0].rstrip(), found.end()
            at, last = self._places[start], self._places[start + len(word) - 1]
            token = Token(kind, word, at, self._text[at : last + 1], touches)
            if kind == "raised":  # u⁻¹ is u^(-1)
                yield from (token._replace(kind="sign", text="^"), Token("sign", "⁽", at))
                yield from self._scan(" " * start + on_the_line(word))
                yield Token("sign", "⁾", last)
            elif kind == "log":
                base = re.sub(r"[^\d.e]", "", on_the_line(word))
                yield token._replace(kind="name", text="log")
                yield token._replace(kind="base", text=base)
            else:
                yield self._spelled(token)
            if first:
                yield Token("sign", TIMES, self._places[end], touches=True)

    def _spelled(self, token: Token) -> Token:
        """Give a token its one spelling, or refuse it."""
        word, variables = token.text, self._subject.variables
        allowed = ", ".join([*variables, _KNOWN])
        if token.kind == "name":
            name = _NAMES.get(re.sub("[{}()〖〗 ]", "", on_the_line(word)).lower())
            lowered = any(character in LOWERED for character in word)
            if name and (name in variables or not (lowered or name in VARIABLES)):
                return token._replace(text=name)
            hint = f"a formula may use {allowed}, with a space or * between two names"
            fault = f"the name '{token.typed}' is unknown; {_SUBSCRIPTS if lowered else hint}"
        elif token.kind == "command":
            if known := _COMMANDS.get(word[1:]):
                return token._replace(kind=known[0], text=known[1])
            fault = f"the LaTeX command '{word}' is unknown; a formula may use \\frac, {allowed}"
        elif token.kind == "other":
            what = described(token.typed) if len(word) == 1 else f"'{word}'"
            heading = {"=": f"only {self._subject.symbol}(u) = may stand before the formula"}
            hint = (_FAULTS | heading).get(word, "the signs are + - * / ^ and brackets")
            fault = f"{what} has no meaning here; {hint}"
        elif token.kind == "sign":
            return token._replace(text="^" if word == "**" else word.removeprefix("."))
        else:
            return token
        refuse(self._field, self._text, token.at, fault)
