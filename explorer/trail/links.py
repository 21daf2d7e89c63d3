"""The state of the page as a URL's query. A link holds only what differs from the defaults."""

from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from explorer.core.analysis import check_radius
from explorer.core.parameters import NAMES, Parameters
from explorer.table.numbers import parse_number
from explorer.trail.presets import find_preset

VERSION = "1"  # what a link without `v` means
_KEYS = (*NAMES, "radius", "preset", "v")
# The server's own arguments, and what mail and chat programs add.
_FOREIGN = ("token", "theme", "template", "fbclid", "gclid", "utm_")


class Link(NamedTuple):
    """A place. With a preset, `parameters` is its last point unless the link says otherwise."""

    parameters: Parameters = Parameters()
    radius: float | None = None
    preset: str | None = None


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
    origin = vars(_origin(link.preset))
    numbers = {name: v for name, v in vars(link.parameters).items() if v != origin[name]}
    if link.radius is not None:
        numbers["radius"] = link.radius
    texts = {name: repr(v).removesuffix(".0").replace("+", "") for name, v in numbers.items()}
    return urlencode(({"preset": link.preset} if link.preset else {}) | texts)


def from_query(query: str) -> Link:
    """Read a query, or raise a ValueError that says what is wrong with it."""
    given: dict[str, str] = {}
    for key, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        if key.startswith(_FOREIGN):
            continue
        if key not in _KEYS:
            raise ValueError(f"{key[:40]!r} is unknown: a link may give {', '.join(_KEYS[:-1])}")
        if key in given:
            raise ValueError(f"{key} is given twice")
        given[key] = text.replace("e ", "e+") if key != "preset" else text  # "+" means a space
    if (version := given.pop("v", VERSION)) != VERSION:
        raise ValueError(f"it has version {version[:40]!r}, and this release reads {VERSION}")
    preset = given.pop("preset", None)
    numbers = {key: typed_number(key, text) for key, text in given.items()}
    radius = check_radius(numbers.pop("radius")) if "radius" in numbers else None
    return Link(Parameters(**vars(_origin(preset)) | numbers), radius, preset)  # type: ignore[arg-type]
