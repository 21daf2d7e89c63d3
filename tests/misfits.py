"""A script that lists what a reader could not read on the page."""

from pathlib import Path

MISFITS = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
