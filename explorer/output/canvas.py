"""What all matplotlib figures share: their axes, typeset symbols, titles and files."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from string import ascii_lowercase

from explorer.core.formula.characters import APPLIED, TIMES, is_invisible, plain
from explorer.core.kinds import ignored_by, kind_of
from explorer.core.models import MODELS
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile
from explorer.table.formulas import typed_formulas
from explorer.table.writing import StrPath

try:
    import matplotlib as mpl
    from matplotlib.axes import Axes
    from matplotlib.cbook import is_math_text
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontProperties, findfont, get_font
    from matplotlib.textpath import text_to_path
except ModuleNotFoundError as error:
    if error.name != "matplotlib":
        raise
    raise ModuleNotFoundError(
        "plots need matplotlib: pip install matplotlib", name="matplotlib"
    ) from None

SYMBOLS = {
    "q": "q",
    "E_A": "E_A",
    "k": "k",
    "D": "D",
    "u_plus": "u_+",
    "u_ig": r"u_\mathrm{ig}",
    "u_off": r"u_\mathrm{off}",
    "u_minus": "u_-",
    "q_weak": r"q_\mathrm{weak}",
    "q_max": r"q_\mathrm{max}",
}
SCALED = r"$k = \exp(E_A/2)$"
_STAND_INS = str.maketrans({TIMES: "·", APPLIED: " ", "〖": "(", "〗": ")"})
STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "mathtext.fontset": "cm",
    "pdf.fonttype": 42,
    "path.simplify": False,  # it leaves corners that show when a PDF is enlarged
}


def typeset(value: float, digits: int = 4) -> str:
    """Return a number as mathtext, without the dollar signs."""
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    if not exponent:
        return mantissa
    return (rf"{mantissa}\times" if mantissa != "1" else "") + f"10^{{{int(exponent)}}}"


def equations(wave: Parameters | Profile, names: Iterable[str] | None = None) -> list[str]:
    """Return "$q = 0.3$" and so on; by default for all the parameters that play a part."""
    p = wave if isinstance(wave, Parameters) else wave.parameters
    if names is None:
        # A weak wave ignores the q that it is given, but once solved it has one of its own.
        ignored = set(ignored_by(p)) - ({"q"} if wave is not p else set())
        names = (name for name in p.stated() if name in SYMBOLS and name not in ignored)
    # q can be 10⁻⁹ from its edge.
    return [f"${SYMBOLS[n]} = {typeset(getattr(p, n), 9 if n == 'q' else 4)}$" for n in names]


def held_fixed(p: Parameters, varied: Iterable[str], scale_k: bool) -> list[str]:
    """Return the kind of wave, and the equations that hold all over a plot along `varied`."""
    heading, idle = [kind_of(p).label], set(ignored_by(p))
    if scale_k:  # then E_A sets k, even if φ does not use it
        idle = (idle | {"k"}) - {"E_A"}
        heading.append(SCALED)
    held = SYMBOLS.keys() - idle - set(varied)
    return [*heading, *equations(p, (name for name in p.stated() if name in held))]


def text_size(ax: Axes) -> str:
    """Return the size for text that has to fit the axes."""
    return "medium" if ax.bbox.width > 3.2 * ax.figure.dpi else "small"


def wrapped(ax: Axes, phrases: Iterable[str], joint: str = ", ") -> str:
    """Join phrases into lines that are narrower than the axes, in the type of `text_size`."""
    room, font = 0.94 * ax.bbox.width * 72 / ax.figure.dpi, FontProperties(size=text_size(ax))
    lines: list[str] = []
    for phrase in phrases:
        longer = joint.join([*lines[-1:], phrase])
        width = text_to_path.get_text_width_height_descent(longer, font, is_math_text(longer))[0]
        if lines and width > room:
            lines.append(phrase)
        else:
            lines[-1:] = [longer]
    return f"{joint.rstrip()}\n".join(lines)


def _drawable(formula: str) -> str:
    """Return a formula with plain characters for those that the font would not show."""
    font = get_font(findfont(FontProperties()))
    shown = (
        c if font.get_char_index(ord(c)) and not is_invisible(c) else plain(c) for c in formula
    )
    return "".join(shown).translate(_STAND_INS)


def set_title(ax: Axes, *rows: Iterable[str], of: Parameters) -> None:
    """Give each row of phrases a line of the title, or more where the axes are narrow.

    The model and the formulas `of` a point come last, unless they are the defaults. Dollar signs
    are escaped, so that matplotlib does not typeset a formula.
    """
    lines = [wrapped(ax, row) for row in rows if row]
    if of.model != Parameters.model:
        lines.append(MODELS[of.model].label)
    for symbol, formula in typed_formulas(of):
        # Break at a space, or where there is none, beside a name or a number.
        pieces = re.findall(r"\S{1,20}(?: |$)|[\w.]{1,20}|.", f"{symbol} = {_drawable(formula)}")
        lines.append(wrapped(ax, (piece.replace("$", r"\$") for piece in pieces), ""))
    ax.set_title("\n".join(lines), size=text_size(ax))


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.4, 4.4)) -> Axes:
    """Return `ax`, or for None the axes of a new pyplot figure, which a notebook then shows."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes or None, not {type(ax).__name__}")
    return ax


def new_figure(rows: int, columns: int, height: float = 3.0) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as a printed page, unknown to pyplot, with rows of this height."""
    figure = Figure((min(3.6 * columns, 7.2), height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def letter(axes: Iterable[Axes]) -> None:
    """Start the titles with (a), (b) and so on."""
    for name, ax in zip(ascii_lowercase, axes, strict=False):
        ax.title.set_text(f"({name})  {ax.get_title()}")


def save_figures(
    figures: Mapping[str, Callable[[], Figure]], folder: StrPath, kind: str
) -> Iterator[Path]:
    """Draw each figure in `STYLE` and write it as "pdf" or "png", yielding its path."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, draw in figures.items():
        path = Path(folder, f"{name}.{kind}")
        with mpl.rc_context(STYLE):  # type: ignore[arg-type]
            # The layout alone can leave text outside the page when axes have a fixed shape.
            draw().savefig(path, dpi=300, bbox_inches="tight", pad_inches=0.06)
        yield path
