"""Text for the page: escaped, with its subscripts set and its terms explained."""

import html
import re

from explorer.core.analysis import Analysis, Verdict
from explorer.core.formula.tokens import SUBJECTS
from explorer.core.kinds import ignored_by, kind_of
from explorer.core.models import MODELS
from explorer.core.parameters import Parameters
from explorer.table.formulas import typed_formulas

# A pattern for each term of the trade, and what it means.
TERMS = {
    r"bench": "A flat shelf in the wave, at the height of the weak state. It grows as "
    "q nears the edge, where strong waves end. Its figure is its length.",
    r"CJ|Chapman–Jouguet": "Chapman–Jouguet: the most heat that a wave of this speed can release. "
    "There the strong and weak burned states merge.",
    r"ZND": "The wave of a gas without viscosity: a sharp shock, then a zone of burning. It is "
    "named after Zeldovich, von Neumann and Döring.",
    r"nose": "The part of the Evans image that is nearest 0; its figure is that distance. It "
    "reaches 0 where an eigenvalue appears, or where waves end.",
    r"gallop(?:s|ing)?": "The motion of some unstable waves: they surge and slow, again and again.",
    r"eigenvalues?": "A rate λ at which some disturbance changes, like exp(λt). If its real part "
    "is positive, the disturbance grows.",
    r"Evans (?:function|image)": "The Evans function E(λ) is 0 only at the rates λ at which a "
    "nudge can grow or fade. Its image is the curve that E(λ) traces as λ goes round all the rates "
    "that could grow. It goes round 0 once for each that does.",
    r"winding number": "How many times the Evans image goes round 0. It equals the number of "
    "eigenvalues inside the contour.",
    r"contour": "A closed path of λ, round a half-disc large enough to hold every growing "
    "disturbance. It consists of an arc and a stretch of the imaginary axis.",
    r"(?:high-frequency )?bound": "A radius beyond which there can be no growing disturbance, by "
    "an energy estimate.",
    r"Hopf": "Where a pair of eigenvalues crosses the imaginary axis, and galloping begins.",
    r"weak(?: state| wave| detonation)?": "Two burned states balance the heat released. A strong "
    "wave ends at the upper one, u₋. The lower is the weak state: a weak wave, which exists for "
    "one q only, ends there.",
    r"u₋": "The heat of the burned gas, far behind the front. It falls as q rises: the wave’s "
    "speed is held at 1, so a stronger fire needs less push from behind.",
    r"ignition threshold": "The heat below which the fuel does not burn.",
    r"edge(?! of the essential)": "The q beyond which there is no strong wave: at or just past "
    "that of the weak wave if there is one, and otherwise the Chapman–Jouguet value.",
    r"tail": "The stretch behind the front that the gas needs to burn out and settle, to within "
    "0.001. Its figure is its length.",
    r"trail": "The list of the places where you have come to rest.",
    r"square wave": "A wave with a long flat top, where almost nothing burns, and then a sudden "
    "fire.",
    r"essential spectrum": "The rates λ of ripples far from the front. They fill a region, and "
    "none of them grows.",
    r"eigenfunction": "The shape of the disturbance that grows at the rate of an eigenvalue.",
}
_TERM = re.compile("|".join(rf"\b({pattern})(?!\w)" for pattern in TERMS), re.IGNORECASE)
_MEANINGS = [html.escape(meaning) for meaning in TERMS.values()]
# A quotation, a file's name, or a list of names.
_VERBATIM = re.compile(
    r"""((?<!\w)'[^']*'|"[^"]*"|^(?!.*(?:phi|flux) = ').*?\.[a-zA-Z]{3,4}\b|\b\w+(?:, \w+){3,})"""
)
_SPELT = {"E_A": "Eᴀ", "u_plus": "u₊", "u_ig": "uɪɢ", "u_off": "uᴏꜰꜰ", "q_max": "qₘₐₓ"}


def markup(text: str) -> str:
    """Escape any text for HTML, and typeset the model's subscripts."""
    text = html.escape(text).replace("u_plus", "u₊").replace("u_minus", "u₋")
    return re.sub(r"\b(E|u|q)_(A|ig|off|weak|max)\b", r"\1<sub>\2</sub>", text)


def markup_error(text: str) -> str:
    """As `markup`, but what the user gave, or may type, stays exactly as it is."""
    parts = _VERBATIM.split(text)
    return "".join(html.escape(part) if i % 2 else markup(part) for i, part in enumerate(parts))


def shortened(error: str, field: str, text: str) -> str:
    """Return a formula's error for under its box, where it need not repeat the text."""
    symbol = SUBJECTS[field].symbol
    for quoted in text, " ".join(text.split()):
        error = error.replace(f"{field} = {quoted!r}", symbol)
    return error.removesuffix(", or None").replace(f"{field} is", f"{symbol} is", 1) + "."


def explained(text: str) -> str:
    """As `markup`, and the first use of each term can be pointed at for its meaning."""
    seen: set[int] = set()

    def explain(match: re.Match[str]) -> str:
        if (index := match.lastindex or 0) in seen:
            return match[0]
        seen.add(index)
        return f'<abbr tabindex="0" title="{_MEANINGS[index - 1]}">{match[0]}</abbr>'

    return _TERM.sub(explain, markup(text))


def definition(text: str) -> str:
    """Return the meaning of the first term in some text, or nothing if it has none."""
    found = _TERM.search(text)
    return list(TERMS.values())[(found.lastindex or 0) - 1] if found else ""


def unmarked(text: str) -> str:
    """Spell the subscripts as well as plain text can, for a list's options."""
    for raw, spelt in _SPELT.items():
        text = text.replace(raw, spelt)
    return text


def short_number(name: str, value: float) -> str:
    """Write a parameter with the digits that matter: q can be 10⁻⁹ from its edge."""
    if name == "q":
        return f"{value:.9f}".rstrip("0").rstrip(".") if value >= 1e-4 else f"{value:.5g}"
    return f"{value:.{4 if value > 1e4 else 6}g}"


def model_name(p: Parameters) -> str:
    return MODELS[p.model].label.replace("'", "’")


def describe_point(p: Parameters, without: tuple[str, ...] = ()) -> str:
    """Return the model, the kind of wave and every parameter that plays a part, in one line."""
    kind = kind_of(p)
    values = [
        f"{name.replace('_plus', '₊')} = {short_number(name, value)}"
        for name, value in p.stated().items()
        if not (isinstance(value, str) or name in (*ignored_by(p), *without))
    ]
    if "wave" in p.stated():
        values.insert(0, kind.label)
    if "model" in p.stated():
        values.insert(0, model_name(p))
    # static/fit.js sets no subscripts between these quotes.
    for symbol, formula in typed_formulas(p):
        # LaTeX's \, must not end the phrase.
        values.append(f"{symbol} = “{formula}”".replace(", ", ",\N{NO-BREAK SPACE}"))
    return ", ".join(values)


def meaning(analysis: Analysis) -> str:
    """Say in a plain sentence what a verdict means for the wave."""
    if analysis.verdict == Verdict.STABLE:
        return "No small nudge grows."
    if analysis.verdict == Verdict.UNRESOLVED:
        return "This says nothing about the wave."
    if analysis.verdict == Verdict.NO_WAVE:
        if kind_of(analysis.parameters).finds_q:
            return "This gas has no weak wave."
        return "This gas releases too much heat, too soon."
    if not len(analysis.eigenvalues):
        return "A small nudge grows."
    if analysis.eigenvalues[0].imag:
        return "A small nudge grows, swinging to and fro."
    return "A small nudge grows, without swinging."


def times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def reason_sentence(analysis: Analysis) -> str:
    """Return the verdict's reason as a sentence. A symbol that begins it keeps its case."""
    return re.sub(r"^(a|[a-z]{2,})\b", lambda word: word[0].capitalize(), analysis.reason) + "."


def describe_wave(analysis: Analysis) -> str:
    """As `describe_point`, with the q that was found where none is given."""
    words = describe_point(analysis.parameters)
    if analysis.profile and kind_of(analysis.parameters).finds_q:
        words += f", q_weak = {short_number('q', analysis.profile.parameters.q)}"
    return words
