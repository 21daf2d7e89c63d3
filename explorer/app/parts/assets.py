"""The scripts, style sheets and text in static/."""

from pathlib import Path


def asset(*names: str) -> str:
    """Return files joined as text. Given a path, anywidget would start a thread to watch it."""
    folder = Path(__file__).parents[1] / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
