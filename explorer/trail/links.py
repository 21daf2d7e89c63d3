"""The state of the page as a URL's query. A link holds only what differs from the defaults."""

import math
import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, unquote_plus, urlencode

from explorer.core.analysis import check_radius
from explorer.core.formula.characters import plain
from explorer.core.parameters import FIELDS, Parameters
from explorer.table.formulas import FORMULAS, cell_model, is_formula
from explorer.table.numbers import is_infinite, parse_number
from explorer.trail.presets import find_preset
from explorer.trail.view import VIEW, check_view

VERSION = "1"  # what a link without `v` means
_KEYS = (*FIELDS, "radius", "preset", *VIEW, "v")
# The server's own arguments, and what mail and chat programs add.
_FOREIGN = ("token", "theme", "template", "admitted", "fbclid", "gclid", "utm_")
_ENCODED_SIGN = re.compile("%2[8ABF]", re.IGNORECASE)  # ( * + or /, as only a program writes them
_PLUS_BETWEEN_TERMS = re.compile(r"[^-+*/^(\[{ ] *\+ *[^-+*/^)\]} ]")


class Link(NamedTuple):
    """A place and a view of it. A preset's last point is the default for `parameters`."""

    parameters: Parameters = Parameters()
    radius: float | None = None
    preset: str | None = None
    view: Mapping[str, str] = MappingProxyType({})


def typed_number(name: str, text: str) -> float:
    """Read a number as someone would type it, or raise a ValueError that names it."""
    try:
        number = parse_number(text)
    except ValueError as error:
        raise ValueError(f"{name} = {text[:40]!r} {error}") from None
    if number.doubtful and number.mark == ",":
        raise ValueError(f"{name} = {text[:40]!r} is ambiguous: use a decimal point, or no mark")
    return number.value


def _origin(preset: str | None) -> Parameters:
    return Parameters() if preset is None else find_preset(preset).points[-1]


def to_query(link: Link) -> str:
    """Return the query, without its question mark. Numbers survive exactly."""
    origin, view = vars(_origin(link.preset)), check_view(link.view)
    values = {name: v for name, v in vars(link.parameters).items() if v != origin[name]}
    if link.radius is not None:
        values["radius"] = link.radius
    if "tour" in view and not (values or link.preset):  # or it would start the step again
        values["q"] = link.parameters.q
    texts = {name: str(v).removesuffix(".0").replace("+", "") for name, v in values.items()}
    texts |= {name: values[name] or "" for name in FORMULAS & values.keys()}
    preset = {"preset": link.preset} if link.preset else {}
    return urlencode(preset | texts | view, quote_via=quote)


def from_query(query: str) -> Link:
    """Read a query, or raise a ValueError that says what is wrong with it."""
    given = _given(query)
    view = check_view({key: given.pop(key) for key in VIEW if key in given})
    preset = given.pop("preset", None)
    values = {key: _value(key, text) for key, text in given.items()}
    radius = check_radius(values.pop("radius")) if "radius" in values else None
    return Link(Parameters(**vars(_origin(preset)) | values), radius, preset, view)


def names_a_place(query: str) -> bool:
    """Whether a valid query gives more than a view. If not, a step of the tour sets the place."""
    return bool(_given(query).keys() - VIEW.keys())


def _given(query: str) -> dict[str, str]:
    given: dict[str, str] = {}
    for pair in filter(None, query.removeprefix("?").split("&")):
        key, _, text = pair.partition("=")
        if (key := unquote_plus(key)).startswith(_FOREIGN):
            continue
        if key not in _KEYS:
            raise ValueError(f"{key[:40]!r} is unknown: a link may give {', '.join(_KEYS[:-1])}")
        if key in given:
            raise ValueError(f"{key} is given twice")
        given[key] = _formula(key, text) if key in FORMULAS else unquote_plus(text)
    if (version := given.pop("v", VERSION)) != VERSION:
        raise ValueError(f"it has version {version[:40]!r}, and this release reads {VERSION}")
    return given


def _formula(key: str, encoded: str) -> str:
    """Decode a formula. To a program "+" means a space, but whoever types 1+u means a sum."""
    spaced, summed = unquote_plus(encoded), unquote(encoded)
    if _ENCODED_SIGN.search(encoded) or not _PLUS_BETWEEN_TERMS.search("".join(map(plain, summed))):
        return spaced
    if is_formula(spaced, key) and is_formula(summed, key):
        raise ValueError(
            f"{key} = {summed!r} is ambiguous in a link: write %2B for a plus sign, %20 for a space"
        )
    return spaced if is_formula(spaced, key) else summed


def _value(key: str, text: str) -> Any:
    if key in FORMULAS:
        return text.strip() or None
    if key == "wave":
        return text[:40]
    if key == "model":
        return cell_model(text[:40])
    if key == "u_off" and is_infinite(text):
        return math.inf
    return typed_number(key, text.replace("e ", "e+"))  # in a query, "+" means a space
