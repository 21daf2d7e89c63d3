"""Viscous detonation waves in Majda's model, and their stability."""

from importlib.metadata import version

from explorer.core.parameters import Parameters

__version__ = version("majda-explorer")

__all__ = ["Parameters"]
