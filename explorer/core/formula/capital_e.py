"""The warning about a lone capital E. Saved formulas need it to mean e, but textbooks mean E_A."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType

from explorer.core.formula.characters import RAISED
from explorer.core.formula.parse import parse

_COPIERS = ("dataclasses", "copy")


def has_capital_E(text: str | None) -> bool:
    return bool(text and parse(text).capitals)


def with_E_A(text: str) -> str:
    """Return the text with E_A for each lone capital E. It may be too long, or an invalid φ."""
    for at in reversed(parse(text).capitals):
        text = text[:at] + ("ᴱᴬ" if text[at] in RAISED else "E_A") + text[at + 1 :]
    return text


def remark_on(texts: Iterable[str | None]) -> str:
    """Return one remark on all the formulas that have a lone capital E, or "" if none has."""
    found = [text for text in dict.fromkeys(texts) if text and has_capital_E(text)]
    if not found:
        return ""
    others = f" (and {len(found) - 1:,} more)" if len(found) > 1 else ""
    return (
        f"in phi = {found[0]!r}{others}, E is read as the number e = 2.718. For the activation "
        f"energy, write {with_E_A(found[0])!r}; for the number, write a small e"
    )


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def warn_of(texts: Iterable[str | None], category: type[Warning] = UserWarning) -> None:
    """Warn once, at the line that called into this package, if any has a lone capital E."""
    if remark := remark_on(texts):
        frame, level = sys._getframe(), 1
        while frame.f_back and _package(frame) in ("explorer", "contextlib", *_COPIERS):
            frame, level = frame.f_back, level + 1
        warnings.warn(remark, category, stacklevel=level)


def is_from_user(text: str, caller: FrameType) -> bool:
    """Whether the caller of `Parameters` is outside this package, and not just copying a point."""
    while _package(caller) in _COPIERS and caller.f_back:
        if any(getattr(value, "phi", None) == text for value in caller.f_locals.values()):
            return False
        caller = caller.f_back
    return _package(caller) != "explorer"
