"""How a place is looked at: the choices of the page that links and sessions carry."""

from collections.abc import Mapping

_SWITCH = ("0", "1")
_AXES = ("k", "D", "u_plus", "u_ig", "u_off")
_PICTURES = (
    *("profile", "evans", "contour", "turns", "map", "eigenvalues", "eigenfunction"),
    *("simulation", "x-t", "speed", "surges", "trail", "approach"),
)
SLIDERS = ("q", "E_A", *_AXES)

# Each key's allowed values, its default first. Stored links hold them, so none may be withdrawn.
VIEW: dict[str, tuple[str, ...]] = {
    "tab": ("wave", "maps", "eigenvalues", "simulation", "trail", "help"),
    "normalisation": ("auto", "half-height", "balanced", "flattened"),
    "frame": ("auto", "linear", "log", "curve", "origin"),
    "front": _SWITCH,
    "beside": ("auto", "none", "weak", "znd"),
    "across": ("E_A", "q", *_AXES),
    "up": ("q", "E_A", *_AXES),
    "shade": ("verdict", "growth", "frequency"),
    "portrait": _SWITCH,
    "whole": _SWITCH,
    "large": _SWITCH,
    "tour": ("off", "wave", "contour", "bench", "cj", "galloping", "motion"),
    "why": _SWITCH,
    "present": _SWITCH,
    "first": ("tube", *_PICTURES),
    "second": (*_PICTURES, "tube", "none"),
    "sliders": ("q-E_A", "none"),  # or any others of SLIDERS, joined in the same way
}


def check_view(view: Mapping[str, str]) -> dict[str, str]:
    """Return what differs from the defaults, or raise a ValueError that lists the choices."""
    for key, value in view.items():
        if key not in VIEW:
            raise ValueError(f"{str(key)[:40]!r} is unknown: a view may give {', '.join(VIEW)}")
        if key == "sliders" and value not in VIEW[key]:
            if not set(str(value).split("-")) <= set(SLIDERS):
                raise ValueError(
                    f"sliders = {str(value)[:40]!r} is unknown: give 'none', or some of "
                    f"{', '.join(SLIDERS)}, joined by hyphens"
                )
        elif value not in VIEW[key]:
            raise ValueError(
                f"{key} = {str(value)[:40]!r} is unknown: choose one of {', '.join(VIEW[key])}"
            )
    return {key: view[key] for key, values in VIEW.items() if view.get(key, values[0]) != values[0]}
