"""The columns that a table may have, and their usual spellings."""

import re
import unicodedata

from explorer.core.parameters import FIELDS
from explorer.table.errors import TableError, shown

# The column that carries each format's version, and the newest version that can be read.
VERSIONS = {"trail_version": 4, "study_version": 4}
EVIDENCE = ("residual", "largest_phase_step", "points", "closest_approach", "mesh_error")
FINDINGS = (
    *("verdict", "winding", "radius", "eigenvalue_real", "eigenvalue_imag"),
    *(*EVIDENCE, "reason"),
)
_RESULTS = (*FINDINGS, "refinement", "study", "q_weak", "solver")

_SPELLINGS = {
    "q": ("heat release",),
    "E_A": ("activation energy", "E_act", "mathcal E_A"),
    "k": ("reaction rate", "rate"),
    "D": ("diffusivity", "diffusion", "diffusion coefficient"),
    "u_plus": ("u+", "unburned state", "unburnt state"),
    "u_ig": ("u_ign", "u_ignition", "ignition", "ignition threshold", "u mathrm ig"),
    "u_off": ("cut-off", "ignition cut-off", "u mathrm off"),
    "wave": ("kind", "wave type", "wave kind", "kind of wave"),
    "phi": ("ignition function", "ignition formula", "formula"),
    "flux": ("flux function",),
    "note": ("notes", "comment", "comments", "remark", "remarks"),
    "winding": ("winding number",),
}
_SYMBOLS = {
    "u_plus": ("u+",),
    "phi": ("φ", "varphi", "phi(u)", "φ(u)", "varphi(u)"),
    "flux": ("f(u)",),
}
# What pandas, R and MATLAB call a column of row labels, also after reading one that had no name;
# and what people call a counter.
_LABEL_HEADING = re.compile(r"index|level\d|unnamed:\d+|x\d?|rows?|rownames?|id|i|no|run|case")


def _key(heading: str) -> str:
    plain = unicodedata.normalize("NFKC", heading).casefold()
    return re.sub(r"[\s_.\-{}$\\()\ufeff\u200b]", "", plain)


def _all_spellings() -> dict[str, str]:
    known = {}
    for name in (*FIELDS, "note", *_RESULTS, *VERSIONS):
        symbols = (name, *_SYMBOLS.get(name, ()))
        for words in ("", *_SPELLINGS.get(name, ())):
            for symbol in symbols:  # "q", "heat release", "q (heat release)", "heat release q"
                for spelling in filter(None, (words, symbol + words, words + symbol)):
                    known[_key(spelling)] = name
    return known


_KNOWN = _all_spellings()


def column_name(heading: str) -> str | None:
    """Return the Python name of the column with this heading, or None if it is unknown."""
    return _KNOWN.get(_key(heading))


def is_label_heading(heading: str) -> bool:
    """Whether a column on the left with this heading only labels the rows."""
    return heading == "...1" or bool(_LABEL_HEADING.fullmatch(_key(heading)))


def check_headings(headings: list[str], row: int | None) -> None:
    """Refuse unknown and repeated columns. There may be several of notes."""
    if unknown := [heading for heading in headings if heading and not column_name(heading)]:
        raise TableError(
            f"unknown column {', '.join(map(shown, unknown[:20]))}; rename or remove it. "
            f"The columns are {', '.join(FIELDS)} and note",
            row,
            unknown[0][:60],
        )
    seen: dict[str | None, str] = {}
    for heading in filter(None, headings):
        name = column_name(heading)
        if name in seen and name != "note":
            cause = f"{name} is given twice, as {shown(seen[name])} and {shown(heading)}"
            raise TableError(cause, row, heading)
        seen[name] = heading


def check_version(version: object, name: str, row: int | None = None) -> None:
    """Refuse a version of the format `name` that this release cannot read."""
    newest, column = VERSIONS[name], name if row else None
    if not isinstance(version, int) or isinstance(version, bool) or version < 1:
        cause = f"the version must be a whole number from 1 to {newest}, not {shown(version)}"
        raise TableError(cause, row, column)
    if version > newest:
        cause = f"the file has version {version}, newer than this release reads (up to {newest})"
        raise TableError(f"{cause}: upgrade majda-explorer", row, column)
