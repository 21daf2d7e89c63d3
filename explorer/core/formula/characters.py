"""The characters of a pasted formula: which stand for plain ones, and which stand for nothing."""

import re
import unicodedata

RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
RAISED = RAISED_DIGITS + "⁺⁻˖˗ᐟ˙ᐧ⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂ"
LOWERED_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
LOWERED = LOWERED_DIGITS + "₊₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᴀɪɢᴏꜰ"  # the page's lists use small capitals
APPLIED, TIMES = "\N{FUNCTION APPLICATION}", "\N{INVISIBLE TIMES}"
RIGHT_TO_LEFT = "\u202b\u202e\u2067"  # what follows one of these is shown in another order
DOTS = "·⋅∙\u0387"

# Zero-width spaces and joiners, the soft hyphen, direction marks and variation selectors.
_NOTHING = re.compile(
    "[\xad\u034f\u061c\u180e\u200b-\u200f\u202a\u202c\u202d\u2060\u2066\u2068\u2069\ufeff"
    "\ufe00-\ufe0f\U000e0100-\U000e01ef]"
)
_SIGNS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×∗" + DOTS, "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("Πϖ", "π"),
    **{"ˆ": "^", "ϕ": "φ", "․": "."},
}
# Unicode also folds ² and ₂ and ② into 2, but these mean something else.
_SAME_MEANING = ("<font>", "<wide>", "<small>")
_LOOKALIKES = str.maketrans("−˖˗ᐟ˙ᐧᴀɪɢᴏꜰ", "-+-/..aigof")


def plain(character: str) -> str:
    """Return the one character that this one stands for, or "" if it stands for nothing."""
    if _NOTHING.match(character):
        return ""
    if character.isspace():
        return " "
    if unicodedata.decomposition(character).startswith(_SAME_MEANING):
        simple = unicodedata.normalize("NFKC", character)
        character = simple if len(simple) == 1 else character
    return _SIGNS.get(character, character)


def on_the_line(text: str) -> str:
    """Return the text with its raised and lowered characters as ordinary ones."""
    return unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).replace("−", "-")


def is_invisible(character: str) -> bool:
    return not plain(character).strip() or unicodedata.category(character) == "Cf"


def described(character: str) -> str:
    """Name a character that may be invisible, or look like another."""
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    name = f"U+{ord(character):04X} {unicodedata.name(character, '').lower()}".strip()
    return f"'{character}' ({name})" if character.isprintable() else f"the hidden character {name}"
