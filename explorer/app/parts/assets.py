"""The scripts, style sheets and text in static/.

They go to anywidget as text. Given a path, it would start a thread to watch the file.
"""

import json
import re
from pathlib import Path

_STATIC = Path(__file__).parents[1] / "static"
_IMPORT = re.compile(r' from "([./\w]*/\w+\.js)";')
_JSDOC = re.compile(r"/\*\*.*?\*/", re.DOTALL)


def asset(*names: str) -> str:
    """Return files joined as text."""
    return "\n".join((_STATIC / name).read_text(encoding="utf-8") for name in names)


def module(name: str) -> str:
    """Return a widget's `_esm`: the loader, with the module `name` and all that it imports."""
    sources = json.dumps(_with_imports(_STATIC / name), ensure_ascii=False)
    loader = _read(_STATIC / "loader.js")
    return f'{loader}export default loadWidget("{name}", {sources});'


def _with_imports(path: Path) -> dict[str, str]:
    sources = {path.name: _read(path)}
    for imported in _IMPORT.findall(sources[path.name]):
        sources |= _with_imports(path.parent / imported)
    return sources


def _read(path: Path) -> str:
    """Leave out the JSDoc, which is a third of the text, but keep the line numbers."""
    return _JSDOC.sub(lambda doc: "\n" * doc[0].count("\n"), path.read_text(encoding="utf-8"))
