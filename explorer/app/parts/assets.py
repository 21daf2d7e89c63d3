"""The scripts, style sheets and text in static/."""

from pathlib import Path

# Voilà's template includes it too, and can only find it there.
RECOVERY = "../../serve/share/voila/templates/majda/recovery.js"
_IMPORTS = {
    "bridge.js": [
        *("jupyter.js", "bqplot.js", "relay.js", "access.js", "page.js"),
        *(RECOVERY, "connection.js", "history.js", "session.js"),
    ],
    "card.js": ["jupyter.js", "bqplot.js", "fit.js", "key.js", "save.js", "enlarge.js"],
    "picker.js": [],
    "tube.js": ["tube_gas.js", "tube_film.js", "tube_paint.js", "tube_movie.js"],
}


def asset(*names: str) -> str:
    """Return files joined as text. Given a path, anywidget would start a thread to watch it."""
    folder = Path(__file__).parents[1] / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def module(name: str) -> str:
    """Return a widget's script, with the files that it needs."""
    return asset("hearing.js", *_IMPORTS[name], name)
