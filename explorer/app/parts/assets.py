"""The scripts, style sheets and text in static/."""

from pathlib import Path

# Voilà's template includes it too, and can only find it there.
RECOVERY = "../../serve/share/voila/templates/majda/recovery.js"


def asset(*names: str) -> str:
    """Return files joined as text. Given a path, anywidget would start a thread to watch it."""
    folder = Path(__file__).parents[1] / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
