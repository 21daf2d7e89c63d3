"""Mathematics spelled out, for output whose encoding lacks the symbols, as on Windows."""

import codecs
import re
import sys
import unicodedata

SPELL_OUT = "majda_explorer.spell_out"  # the name of an error handler, for `encode` or a stream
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

    def bracketed(run: re.Match[str]) -> str:  # e⁻²ᵘ is e^(-2u), and not e^-2u
        encodable = run[0].encode(encoding, "ignore").decode(encoding) == run[0]
        if encodable or _POWER.fullmatch(run[0]):
            return run[0]
        return f"^({''.join(map(_spelled, run[0]))})"

    return _RAISED_RUN.sub(bracketed, text).encode(encoding, SPELL_OUT).decode(encoding)


def _spelled(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    # û becomes u, and a raised or lowered sign an ordinary one.
    parts = unicodedata.normalize("NFKD", character).replace("−", "-")
    bare = "".join(part for part in parts if not unicodedata.combining(part))
    return bare if bare.isascii() else ascii(character)[1:-1]


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Return the spelling of the symbol that could not be encoded, and where the text goes on."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    if power := _POWER.match(text, start):
        mark = "" if start and _POWER.match(text, start - 1) else "^"
        return mark + "".join(map(_spelled, power[0])), power.end()
    return _spelled(text[start]), start + 1


codecs.register_error(SPELL_OUT, _spell_out)
