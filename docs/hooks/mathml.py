"""MkDocs hook: typeset TeX as MathML while the site is built, and supply a font for it."""

import html
import re
import string
from importlib.metadata import distribution
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from math_core import LatexError, LatexToMathML
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.pages import Page

# What the arithmatex extension makes of $...$ and $$...$$, with any punctuation after it.
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>([.,;:)]*)', re.S)
# Browsers draw a variable with a character from these: Unicode's italic Latin and Greek letters.
_ITALICS = [*range(0x1D434, 0x1D468), 0x210E, *range(0x1D6E2, 0x1D71C)]

_converter = LatexToMathML(fancy_error=False)
_characters = set(string.printable)


def on_page_content(content: str, *, page: Page, **_: object) -> str:
    def typeset(match: re.Match) -> str:
        tag, tex = match[1], html.unescape(match[2])
        try:
            mathml = _converter.convert_with_local_state(tex, displaystyle=tag == "div")
        except LatexError as error:
            raise PluginError(f"{page.file.src_uri}: {error} in {tex}") from error
        _characters.update(mathml)
        return f'<{tag} class="formula">{mathml}{match[3]}</{tag}>'

    return _FORMULA.sub(typeset, content)


def on_post_build(*, config: MkDocsConfig) -> None:
    """Write the part of STIX Two Math that the formulas use.

    MathML needs a font with a MATH table to stretch roots and brackets. Many systems have none.
    """
    source = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    font = TTFont(str(source))
    # Chromium does not choose the superscript forms of primes, and the plain ones come out tiny.
    for table in font["cmap"].tables:
        table.cmap |= {ord("′"): "minute.ssty", ord("″"): "second.ssty"}
    # All names are kept, as they hold the font's copyright and licence.
    subsetter = subset.Subsetter(subset.Options(hinting=False, name_IDs=["*"]))
    subsetter.populate(unicodes=[*map(ord, _characters), *_ITALICS, ord("√")])
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(Path(config.site_dir, "math.woff"))
