"""Mathematics spelled out, for output whose encoding lacks the symbols, as on Windows."""

import re
import sys
import unicodedata

_SYMBOLS = {
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "∞": "inf", "√": "sqrt", "→": "->"},
    **{"λ": "lambda", "·": "*", "×": "x", "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"'},
    **{"ᐟ": "/", "˙": "."},
    **dict.fromkeys("−–—", "-"),
}
_POWER = re.compile("[⁰¹²³⁴-⁹⁺⁻]+")
_RAISED_RUN = re.compile("[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁱⁿʰ-ʸˡ-ˣᴬ-ᵡᶜ-ᶿᐟ˙]{2,}|[ⁱⁿʰ-ʸˡ-ˣᴬ-ᵡᶜ-ᶿ]")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def printable(text: str) -> str:
    """Return `text`, with whatever standard output cannot encode spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    parts, start = [], 0
    while True:
        try:
            text[start:].encode(encoding)
        except UnicodeEncodeError as error:
            at = start + error.start
            if run := _formula_power(text, at):  # e⁻²ᵘ is e^(-2u), and not e^-2u
                parts += [text[start : run.start()], "^(", *map(_spelled, run[0]), ")"]
                start = run.end()
                continue
            parts.append(text[start:at])
            spelled, start = _spell_at(text, at)
            parts.append(spelled)
        else:
            return "".join(parts) + text[start:]


def _formula_power(text: str, at: int) -> re.Match[str] | None:
    """Return the raised run that holds this place, if it is more than a number."""
    runs = (run for run in _RAISED_RUN.finditer(text) if run.start() <= at < run.end())
    return next((run for run in runs if not _POWER.fullmatch(run[0])), None)


def _spelled(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    # û becomes u, and a raised or lowered sign an ordinary one.
    parts = unicodedata.normalize("NFKD", character).replace("−", "-")
    bare = "".join(part for part in parts if not unicodedata.combining(part))
    return bare if bare.isascii() else ascii(character)[1:-1]


def spell_out(error: UnicodeError) -> tuple[str, int]:
    """An error handler for `codecs`, which a program may give to its own streams."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return _spell_at(error.object, error.start)


def _spell_at(text: str, start: int) -> tuple[str, int]:
    """Return the spelling of the symbol at `start`, and where the text goes on."""
    if power := _POWER.match(text, start):
        mark = "" if start and _POWER.match(text, start - 1) else "^"
        return mark + "".join(map(_spelled, power[0])), power.end()
    return _spelled(text[start]), start + 1
