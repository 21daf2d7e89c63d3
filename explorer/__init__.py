"""Viscous detonation waves in Majda's model, and their stability."""

from importlib.metadata import version

from explorer.core.analysis import Analysis, Verdict, analyze
from explorer.core.edge import weak_heat_release
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.evans import log_evans
from explorer.core.parameters import Parameters
from explorer.core.profile import Profile, solve_profile

__version__ = version("majda-explorer")

__all__ = [
    "Analysis",
    "NoProfileError",
    "Parameters",
    "Profile",
    "UnresolvedError",
    "Verdict",
    "analyze",
    "log_evans",
    "solve_profile",
    "weak_heat_release",
]
